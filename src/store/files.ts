/** Local files, with errors that a person can act on. */
import { createReadStream } from "node:fs";
import { readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf, PixloomError, quote } from "../errors.ts";
import { fileTooLarge } from "./bytes.ts";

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

/** Deno's refusal names the flag that is missing, which may be for another action than the one that was meant. */
export function missingPermission(error: unknown): string | undefined {
  return /run again with the (--allow-\w+) flag/.exec(messageOf(error))?.[1];
}

export function fileError(action: "read" | "write", path: string, cause: unknown): PixloomError {
  const flag = missingPermission(cause);
  if (flag) {
    const message = `Deno needs the flag ${flag} for ${quote(path)}. Run again with that flag, or with -A.`;
    return new PixloomError("file-error", message, { cause });
  }
  const code = systemCode(cause);
  const missing = action === "read" && (code === "ENOENT" || code === "ENOTDIR");
  const message = `Cannot ${action} ${quote(path)}: ${REASONS[code] ?? messageOf(cause)}.`;
  return new PixloomError(missing ? "not-found" : "file-error", message, { cause });
}

/** A file of more than `limit` bytes is refused unread. */
export async function* streamFile(file: URL | string, limit: number = Infinity): AsyncGenerator<Uint8Array> {
  let path = String(file);
  try {
    if (file instanceof URL) path = fileURLToPath(file);
    if (IN_BUN_BINARY.test(path)) return yield await readFile(path);
    if (limit < Infinity && (await stat(path)).size > limit) throw fileTooLarge(quote(path));
    yield* createReadStream(path, { highWaterMark: 2 ** 20 });
  } catch (cause) {
    throw cause instanceof PixloomError ? cause : fileError("read", path, cause);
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
