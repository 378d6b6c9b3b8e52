/** Tokens or latents, whichever is given. */
import { type LatentData, Latents, readLatents } from "./latents.ts";
import { readContainer } from "./pxl.ts";
import { readTokens, type TokenData, Tokens } from "./tokens.ts";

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
