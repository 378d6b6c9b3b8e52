import { sizeOf } from "../math/tensor.ts";
import { Tokens } from "../tokens/tokens.ts";
import type { Drawn } from "./drawing.ts";

export interface Usage {
  /** The words of the prompt that the model read. */
  readonly text: number;
  /** The tokens of the picture that was edited. */
  readonly image: number;
  readonly output: number;
}

/** What a call read and drew. A latent vector counts as a token. */
export function usageOf({ images, method }: Drawn): Usage {
  const [{ tokens, words }] = images;
  const each = sizeOf(tokens instanceof Tokens ? tokens.shape : tokens.shape.slice(0, 2));
  return { text: words.length, image: method ? each : 0, output: each * images.length };
}
