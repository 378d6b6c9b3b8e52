/** Local files, with errors that a person can act on. */
import { createReadStream } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf, PixloomError, quote } from "../errors.ts";

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "a part of the path is a file, not a folder",
  EEXIST: "a part of the path is a file, not a folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  ENAMETOOLONG: "the name is too long",
};

/** Such a file can be read whole, but not opened. */
const IN_BUN_BINARY = /^(\/\$bunfs\/|B:.~BUN)/;

export function systemCode(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code);
}

export function fileError(action: "read" | "write", path: string, cause: unknown): PixloomError {
  const code = systemCode(cause);
  const missing = action === "read" && (code === "ENOENT" || code === "ENOTDIR");
  const message = `Cannot ${action} ${quote(path)}: ${REASONS[code] ?? messageOf(cause)}.`;
  return new PixloomError(missing ? "not-found" : "file-error", message, { cause });
}

export async function* streamFile(file: URL | string): AsyncGenerator<Uint8Array> {
  let path = String(file);
  try {
    if (file instanceof URL) path = fileURLToPath(file);
    if (IN_BUN_BINARY.test(path)) yield await readFile(path);
    else yield* createReadStream(path, { highWaterMark: 2 ** 20 });
  } catch (cause) {
    throw fileError("read", path, cause);
  }
}

/** Empty for anything but a local folder. */
export async function listFiles(folder: URL): Promise<string[]> {
  if (folder.protocol !== "file:") return [];
  const within = (name: string): Promise<string[]> => readdir(join(fileURLToPath(folder), name)).catch(() => []);
  const names = await within("");
  const below = await Promise.all(names.map(async (name) => (await within(name)).map((inner) => `${name}/${inner}`)));
  return [...names, ...below.flat()];
}
