import process from "node:process";
import { quote } from "../../src/errors.ts";
import { collect, FILE_LIMIT, fileTooLarge } from "../../src/store/bytes.ts";
import { streamFile } from "../../src/store/files.ts";

/** In place of a path, this means standard input or output. */
export const PIPE = "-";

export function readInput(path: string): Promise<Uint8Array> {
  return path === PIPE ? collect(process.stdin, FILE_LIMIT, () => fileTooLarge("standard input")) : readWhole(path);
}

export function readWhole(path: string): Promise<Uint8Array> {
  return collect(streamFile(path, FILE_LIMIT), FILE_LIMIT, () => fileTooLarge(quote(path)));
}
