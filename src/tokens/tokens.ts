import * as z from "zod/mini";
import { sizeOf } from "../math/tensor.ts";
import { isA } from "../typed_arrays.ts";
import { validate, wholeNumber } from "../validation.ts";
import { MAX_BITS, packBits, unpackBits, wordWidths } from "./bits.ts";
import { npyShapeOf, writeNpy } from "./npy.ts";
import { Encoded, nameField, type Origin, originFields, type Settings, settingsField, shapeField } from "./origin.ts";
import { checkPayload, DAMAGED, type PxlContent, readContainer, refuse, writeContainer } from "./pxl.ts";

export interface TokenData extends Origin {
  readonly quantizer: string;
  readonly quantizerOptions: Settings;
  readonly codebookId: string;
  /** Of one id. */
  readonly bits: number;
  /** Of the ids: most often rows and columns. */
  readonly shape: readonly number[];
  /** In row-major order. An id of more than 32 bits takes several numbers in a row, the lowest bits first. */
  readonly ids: Uint32Array;
}

const tokenHeader = z.safeExtend(originFields, {
  quantizer: nameField,
  quantizerOptions: settingsField,
  codebookId: nameField,
  bits: wholeNumber(1, MAX_BITS),
  shape: shapeField,
});

function checked(data: TokenData): TokenData {
  const header = validate(tokenHeader, data, "These are not tokens", "invalid-tokens");
  const { ids } = data;
  const limits = wordWidths(header.bits).map((width) => 2 ** width);
  if (!isA(ids, Uint32Array)) refuse("Token ids must be a Uint32Array.");
  const length = sizeOf(header.shape) * limits.length;
  if (ids.length !== length) {
    refuse(`Tokens of shape [${header.shape}] need ${length} numbers, but have ${ids.length}.`);
  }
  const position = ids.findIndex((id, index) => id >= limits[index % limits.length]!);
  if (position < 0) return { ...header, ids };
  refuse(`Token ${Math.floor(position / limits.length)} holds ${ids[position]}, too large for ${header.bits} bits.`);
}

export function readTokens({ header, payload }: PxlContent): Tokens {
  if (header.storage !== "ids") refuse("The .pxl file holds continuous latents, not tokens. Read it with readPxl().");
  const fields = validate(tokenHeader, header, DAMAGED, "invalid-tokens");
  checkPayload(payload, Math.ceil(sizeOf(fields.shape) * fields.bits / 8));
  return new Tokens({ ...fields, ids: unpackBits(payload, fields.bits, sizeOf(fields.shape)) });
}

/** A picture as whole numbers. To edit some: `new Tokens({ ...tokens, ids })`. */
export class Tokens extends Encoded implements TokenData {
  declare readonly quantizer: string;
  declare readonly quantizerOptions: Settings;
  declare readonly codebookId: string;
  declare readonly bits: number;
  declare readonly ids: Uint32Array;

  constructor(data: TokenData) {
    super();
    Object.assign(this, checked(data));
  }

  /** Reads a `.pxl` file of tokens, and refuses one that is truncated or altered. */
  static fromPxl(file: Uint8Array | ArrayBuffer): Tokens {
    return readTokens(readContainer(file));
  }

  get bitsPerPixel(): number {
    return sizeOf(this.shape) * this.bits / (this.width * this.height);
  }

  pxl(): Uint8Array<ArrayBuffer> {
    const { ids, ...header } = checked(this);
    return writeContainer({ header: { ...header, storage: "ids" }, payload: packBits(ids, header.bits) });
  }

  npy(): Uint8Array<ArrayBuffer> {
    return writeNpy(this.ids, npyShapeOf(this));
  }
}
