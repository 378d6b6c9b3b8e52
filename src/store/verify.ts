import { bytesToHex } from "@noble/hashes/utils.js";
import { PixloomError } from "../errors.ts";
import type { Hasher } from "../math/hash.ts";
import { throwIfAborted } from "../tasks.ts";
import type { FileEntry } from "./manifest.ts";

/** Names the two things that servers most often send in place of a file, from its first bytes. */
export function rejectImpostor(start: Uint8Array, label: string): void {
  const text = new TextDecoder().decode(start.subarray(0, 200)).trimStart();
  if (/^<(!doctype|html|head|body|!--|\?xml)/i.test(text)) {
    const advice = "The server may have a login page, or answer unknown paths with its index page.";
    throw new PixloomError("invalid-model", `${label} is an HTML page, not the file itself. ${advice}`);
  }
  if (text.startsWith("version https://git-lfs")) {
    const advice = "Run `git lfs pull`, or use the address of the file's content.";
    throw new PixloomError("invalid-model", `${label} is a Git LFS pointer, not the file itself. ${advice}`);
  }
}

export async function entryOf(
  name: string,
  chunks: AsyncIterable<Uint8Array>,
  hasher: Hasher,
  signal?: AbortSignal,
): Promise<FileEntry> {
  let bytes = 0;
  for await (const chunk of chunks) {
    throwIfAborted(signal);
    if (bytes === 0) rejectImpostor(chunk, name);
    bytes += chunk.length;
    hasher.update(chunk);
  }
  return { name, bytes, sha256: bytesToHex(hasher.digest()) };
}

/** Passes a file through, and throws before the stream ends unless its size and SHA-256 are the entry's. */
export async function* verified(
  chunks: AsyncIterable<Uint8Array>,
  entry: FileEntry,
  { hasher, label }: { hasher: Hasher; label: string },
): AsyncGenerator<Uint8Array> {
  const mismatch = (fault: string): PixloomError =>
    new PixloomError(
      "checksum-mismatch",
      `${label} is not the file that its manifest lists: ${fault}. Get the model again.`,
    );
  let length = 0;
  for await (const chunk of chunks) {
    if (length === 0) rejectImpostor(chunk, label);
    length += chunk.length;
    if (length > entry.bytes) throw mismatch(`it has more than ${entry.bytes} bytes`);
    hasher.update(chunk);
    yield chunk;
  }
  if (length < entry.bytes) throw mismatch(`it has ${length} of ${entry.bytes} bytes`);
  if (bytesToHex(hasher.digest()) !== entry.sha256) throw mismatch("its SHA-256 differs");
}
