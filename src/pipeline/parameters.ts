/** What draws a picture again. */
import type { OptionValues } from "../catalog/options.ts";
import type { Framing } from "../image/framing.ts";
import type { Layer } from "../text/layer.ts";

/** A method's name, and the options that the chain gave it. The model's defaults hold for the rest. */
export type MethodParameters = OptionValues & { readonly name: string };

export interface ChainParameters {
  /** By their ids, the generator's last. No path or address is kept. */
  readonly models: readonly string[];
  readonly generator: MethodParameters;
  readonly sampler: MethodParameters;
  readonly guidance: MethodParameters;
}

export interface PictureParameters extends ChainParameters, Readonly<Framing> {
  readonly prompt: string;
  /** Never the id that it may have come from, which a shared picture would give away. */
  readonly seed: number;
  readonly negativePrompt?: string;
  readonly style?: string;
  /** Where it is not the model's own. */
  readonly size?: number;
  /** Of a sticker that was given as layers, none of them a picture. */
  readonly layers?: readonly Layer[];
  readonly variation?: number;
  readonly steps?: number;
  readonly scale?: number;
}
