/** Tokens or latents, whichever is given. */
import { type LatentData, Latents, readLatents } from "./latents.ts";
import { readContainer } from "./pxl.ts";
import { readTokens, type TokenData, Tokens } from "./tokens.ts";

/** Without a size, the picture is the largest that has this shape. */
interface Bare {
  /** As in `Tokens` or `Latents`, or one number for a square picture's flat list. */
  readonly shape: readonly number[];
  readonly width?: number | undefined;
  readonly height?: number | undefined;
  /** Ignores the alpha that the decoder predicts. */
  readonly opaque?: boolean | undefined;
}

/** Ids that name no model, such as those that your own has drawn. A pipeline takes them as its own. */
export interface BareTokens extends Bare {
  readonly ids: ArrayLike<number | bigint>;
}

export interface BareLatents extends Bare {
  readonly data: ArrayLike<number>;
}

export function isBare(input: unknown): input is BareTokens | BareLatents {
  const has = (name: string): boolean => name in Object(input);
  return has("shape") && (has("ids") || has("data")) && !has("fingerprint") && !has("model");
}

/** Reads any `.pxl` file, and refuses one that is truncated or altered. It needs no model. */
export function readPxl(file: Uint8Array | ArrayBuffer): Tokens | Latents {
  const content = readContainer(file);
  return content.header.storage === "ids" ? readTokens(content) : readLatents(content);
}

export function isLatentData(input: unknown): input is LatentData {
  return typeof input === "object" && input !== null && "data" in input && "fingerprint" in input;
}

/** Checks plain objects too, such as those that have come from a worker. */
export function toEncoded(input: TokenData | LatentData): Tokens | Latents {
  return isLatentData(input) ? new Latents(input) : new Tokens(input);
}
