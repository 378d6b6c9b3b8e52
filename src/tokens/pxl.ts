/** The `.pxl` file. `docs/formats.md` gives its layout. */
import { sha256 } from "@noble/hashes/sha2.js";
import { concatBytes } from "@noble/hashes/utils.js";
import * as z from "zod";
import { PixloomError } from "../errors.ts";
import { PIXEL_LIMIT } from "../image/picture.ts";
import { validate, wholeNumber } from "../validation.ts";
import { packBits, unpackBits } from "./bits.ts";

/** Everything but the ids that is needed to get a picture back. */
export interface TokenHeader {
  readonly width: number;
  readonly height: number;
  /** Whether every pixel had full alpha. */
  readonly opaque: boolean;
  /** The id of the tokenizer's model. */
  readonly model: string;
  /** Names that model's bytes. */
  readonly fingerprint: string;
  readonly quantizer: string;
  readonly codebookId: string;
  /** Bits for each id. */
  readonly bits: number;
  /** Of the latents: rows, columns and dimensions. */
  readonly latentShape: readonly number[];
}

export interface TokenData extends TokenHeader {
  /** With a codebook, one for each latent, row by row. */
  readonly ids: Uint32Array;
}

const MAGIC = [0x89, 0x50, 0x58, 0x4c];
const VERSION = 1;
const PREFIX_BYTES = 13;
const CHECKSUM_BYTES = 8;

const name = z.string().max(200);
export const tokenHeader: z.ZodType<TokenHeader> = z.object({
  width: wholeNumber(1, PIXEL_LIMIT),
  height: wholeNumber(1, PIXEL_LIMIT),
  opaque: z.boolean(),
  model: name,
  fingerprint: name,
  quantizer: name,
  codebookId: name,
  bits: wholeNumber(1, 32),
  latentShape: z.array(wholeNumber(1, PIXEL_LIMIT)).min(1).max(8),
}).refine(({ width, height }) => width * height <= PIXEL_LIMIT, { error: `must be within ${PIXEL_LIMIT} pixels` });

const checksum = (bytes: Uint8Array): Uint8Array => sha256(bytes).subarray(0, CHECKSUM_BYTES);

function refuse(cause: string): never {
  throw new PixloomError("invalid-tokens", cause);
}

export function writePxl({ ids, ...fields }: TokenData): Uint8Array<ArrayBuffer> {
  const header = new TextEncoder().encode(JSON.stringify(fields));
  const prefix = new DataView(Uint8Array.from({ ...[...MAGIC, VERSION], length: PREFIX_BYTES }).buffer);
  prefix.setUint32(5, header.length, true);
  prefix.setUint32(9, ids.length, true);
  const body = concatBytes(new Uint8Array(prefix.buffer), header, packBits(ids, fields.bits));
  return new Uint8Array(concatBytes(body, checksum(body)));
}

export function readPxl(file: Uint8Array): TokenData {
  if (file.length === 0) refuse("The .pxl file is empty.");
  if (MAGIC.slice(0, file.length).some((byte, index) => file[index] !== byte)) {
    refuse("The file is not a .pxl file. Make one with `encode`.");
  }
  if (file.length < PREFIX_BYTES + CHECKSUM_BYTES) refuse("The .pxl file is truncated: it ends within its header.");
  if (file[4] !== VERSION) {
    refuse(`The .pxl file has format version ${file[4]}, and this Pixloom reads version ${VERSION}. Upgrade Pixloom.`);
  }
  const prefix = new DataView(file.buffer, file.byteOffset);
  const [headerEnd, count] = [PREFIX_BYTES + prefix.getUint32(5, true), prefix.getUint32(9, true)];
  if (headerEnd > file.length) refuse("The .pxl file is truncated: it ends within its header.");
  let json: unknown;
  try {
    json = JSON.parse(new TextDecoder().decode(file.subarray(PREFIX_BYTES, headerEnd)));
  } catch {
    refuse("The .pxl file is damaged: its header cannot be read.");
  }
  const header = validate(tokenHeader, json, "The .pxl file is damaged", "invalid-tokens");
  const bodyEnd = headerEnd + Math.ceil(count * header.bits / 8);
  const length = bodyEnd + CHECKSUM_BYTES;
  if (file.length < length) refuse(`The .pxl file is truncated: it has ${file.length} of ${length} bytes.`);
  if (file.length > length || checksum(file.subarray(0, bodyEnd)).some((byte, at) => file[bodyEnd + at] !== byte)) {
    refuse("The .pxl file is damaged: its checksum does not match its content.");
  }
  return { ...header, ids: unpackBits(file.subarray(headerEnd, bodyEnd), header.bits, count) };
}
