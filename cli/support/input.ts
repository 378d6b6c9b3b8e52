import process from "node:process";
import { collect } from "../../src/store/bytes.ts";
import { streamFile } from "../../src/store/files.ts";

/** In place of a path, this means standard input or output. */
export const PIPE = "-";

export function readInput(path: string): Promise<Uint8Array> {
  return collect(path === PIPE ? process.stdin : streamFile(path));
}
