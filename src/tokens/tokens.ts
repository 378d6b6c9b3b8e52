import { PixloomError } from "../errors.ts";
import { validate } from "../validation.ts";
import { readPxl, type TokenData, tokenHeader, writePxl } from "./pxl.ts";

function checked(data: TokenData): TokenData {
  const header = validate(tokenHeader, data, "These are not tokens", "invalid-tokens");
  const { ids } = data;
  if (!(ids instanceof Uint32Array)) throw new PixloomError("invalid-tokens", "Token ids must be a Uint32Array.");
  const values = 2 ** header.bits;
  const position = ids.findIndex((id) => id >= values);
  if (position < 0) return { ...header, ids };
  throw new PixloomError("invalid-tokens", `Token ${position} is ${ids[position]}, too large for ${header.bits} bits.`);
}

/** A picture as whole numbers. To edit some: `new Tokens({ ...tokens, ids })`. */
export class Tokens implements TokenData {
  declare readonly ids: Uint32Array;
  declare readonly width: number;
  declare readonly height: number;
  declare readonly opaque: boolean;
  declare readonly model: string;
  declare readonly fingerprint: string;
  declare readonly quantizer: string;
  declare readonly codebookId: string;
  declare readonly bits: number;
  declare readonly latentShape: readonly number[];

  constructor(data: TokenData) {
    Object.assign(this, checked(data));
  }

  /** Reads a `.pxl` file, and refuses one that is truncated or altered. */
  static fromPxl(file: Uint8Array | ArrayBuffer): Tokens {
    if (file instanceof Uint8Array) return new Tokens(readPxl(file));
    if (file instanceof ArrayBuffer) return new Tokens(readPxl(new Uint8Array(file)));
    throw new PixloomError("invalid-tokens", "Pass the bytes of a .pxl file, as a Uint8Array or an ArrayBuffer.");
  }

  get bitsPerPixel(): number {
    return this.ids.length * this.bits / (this.width * this.height);
  }

  /** The bytes of a `.pxl` file. */
  pxl(): Uint8Array<ArrayBuffer> {
    return writePxl(checked(this));
  }
}
