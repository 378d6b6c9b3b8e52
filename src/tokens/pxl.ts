/** The container of a `.pxl` file. `docs/formats.md` gives its layout. */
import { sha256 } from "@noble/hashes/sha2.js";
import { PixloomError } from "../errors.ts";
import { isA } from "../typed_arrays.ts";

export interface PxlContent {
  /** Its field `storage` says how to read the payload. */
  readonly header: Readonly<Record<string, unknown>>;
  readonly payload: Uint8Array;
}

const MAGIC = [0x89, 0x50, 0x58, 0x4c];
const VERSION = 1;
const PREFIX_BYTES = 13;
const CHECKSUM_BYTES = 8;
export const DAMAGED = "The .pxl file is damaged";

const checksum = (bytes: Uint8Array): Uint8Array => sha256(bytes).subarray(0, CHECKSUM_BYTES);

export function refuse(cause: string): never {
  throw new PixloomError("invalid-tokens", cause);
}

export function checkPayload(payload: Uint8Array, length: number): void {
  if (payload.length !== length) {
    refuse(`${DAMAGED}: it holds ${payload.length} bytes of data, and its header needs ${length}.`);
  }
}

/** Whether these bytes could be the start of a `.pxl` file. Four are enough to tell. */
export function beginsAsPxl(file: Uint8Array): boolean {
  return MAGIC.slice(0, file.length).every((byte, index) => file[index] === byte);
}

export function writeContainer({ header, payload }: PxlContent): Uint8Array<ArrayBuffer> {
  const text = new TextEncoder().encode(JSON.stringify(header));
  const bodyEnd = PREFIX_BYTES + text.length + payload.length;
  const file = new Uint8Array(bodyEnd + CHECKSUM_BYTES);
  file.set([...MAGIC, VERSION]);
  new DataView(file.buffer).setUint32(5, text.length, true);
  new DataView(file.buffer).setUint32(9, payload.length, true);
  file.set(text, PREFIX_BYTES);
  file.set(payload, PREFIX_BYTES + text.length);
  file.set(checksum(file.subarray(0, bodyEnd)), bodyEnd);
  return file;
}

export function readContainer(given: Uint8Array | ArrayBuffer): PxlContent {
  const file = isA(given, ArrayBuffer) ? new Uint8Array(given) : given;
  if (!isA(file, Uint8Array)) refuse("Pass the bytes of a .pxl file, as a Uint8Array or an ArrayBuffer.");
  if (file.length === 0) refuse("The .pxl file is empty.");
  if (!beginsAsPxl(file)) refuse("The file is not a .pxl file. Make one with `encode`.");
  if (file.length < PREFIX_BYTES) refuse("The .pxl file is truncated: it ends within its header.");
  if (file[4] !== VERSION) {
    refuse(`The .pxl file has format version ${file[4]}, and this Pixloom reads version ${VERSION}. Upgrade Pixloom.`);
  }
  const prefix = new DataView(file.buffer, file.byteOffset);
  const headerEnd = PREFIX_BYTES + prefix.getUint32(5, true);
  const bodyEnd = headerEnd + prefix.getUint32(9, true);
  const length = bodyEnd + CHECKSUM_BYTES;
  if (file.length < length) refuse(`The .pxl file is truncated: it has ${file.length} of ${length} bytes.`);
  if (file.length > length || checksum(file.subarray(0, bodyEnd)).some((byte, at) => file[bodyEnd + at] !== byte)) {
    refuse(`${DAMAGED}: its checksum does not match its content.`);
  }
  try {
    const header = JSON.parse(new TextDecoder().decode(file.subarray(PREFIX_BYTES, headerEnd)));
    return { header: { ...header }, payload: file.subarray(headerEnd, bodyEnd) };
  } catch {
    refuse(`${DAMAGED}: its header cannot be read.`);
  }
}
