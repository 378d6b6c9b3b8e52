/** Joins a model's files into methods. Those that the default chain lacks are imported when needed. */
import { namesFor, type SamplerName, type TokenizerName } from "../../zoo/catalog.ts";
import type { GeneratorManifest, TokenizerManifest } from "../../zoo/manifest.ts";
import { bitdance } from "../generators/bitdance.ts";
import { Vocabulary } from "../text/prompt.ts";
import { convTokenizer } from "../tokenizers/conv.ts";
import type { FaeShapes } from "../tokenizers/fae.ts";
import type { Tokenizer } from "../tokenizers/tokenizer.ts";
import type { Chain } from "./chain.ts";
import type { GeneratorParts } from "./generator_pipeline.ts";
import type { ModelFiles } from "./loader.ts";
import { chooseSampler } from "./methods.ts";
import type { Quantizing } from "./quantizing.ts";

type Maker = (files: ModelFiles<TokenizerManifest>, chain: Chain) => Tokenizer | Promise<Tokenizer>;

const convolutional: Maker = ({ graph, manifest }) =>
  convTokenizer(graph("encoder"), graph("decoder"), manifest.shapes!);

const TOKENIZERS: Record<TokenizerName, Maker> = {
  conv: convolutional,
  // Its modulation is inside the decoder's graph, and its chunks are the quantizer's affair.
  movq: convolutional,
  async wavelet({ json }, { tokenizerOptions }) {
    const { waveletTokenizer } = await import("../tokenizers/wavelet.ts");
    return waveletTokenizer(tokenizerOptions, tokenizerOptions.projection ? await json("projections") : undefined);
  },
  async bright({ graph, manifest }) {
    const { brightTokenizer } = await import("../tokenizers/bright.ts");
    return brightTokenizer(graph("encoder"), graph("decoder"), manifest.shapes!);
  },
  async fae({ graph, manifest }) {
    const { faeTokenizer } = await import("../tokenizers/fae.ts");
    const graphs = { encoder: graph("encoder"), features: graph("features"), decoder: graph("decoder") };
    return faeTokenizer(graphs, manifest.shapes as FaeShapes);
  },
};

export const makeTokenizer: Maker = (files, chain) => TOKENIZERS[files.manifest.tokenizer](files, chain);

export async function makeGenerator(
  { manifest, graph, json }: ModelFiles<GeneratorManifest>,
  tokenizer: Tokenizer,
  { quantizer, trained = quantizer }: Quantizing,
  chain: Chain,
): Promise<GeneratorParts> {
  const { shapes } = manifest;
  const graphs = { prompt: graph("prompt"), backbone: graph("backbone"), head: graph("head") };
  const latentShape = tokenizer.latentShape({ width: shapes.size, height: shapes.size, opaque: false });
  return {
    manifest,
    vocabulary: new Vocabulary(await json("vocabulary")),
    generator: bitdance({ graphs, quantizer: trained, shapes, latentShape }),
    sampler: chain.sampler ?? chooseSampler(namesFor("sampler", { generator: manifest.generator })[0] as SamplerName),
    guidance: chain.guidance ?? {},
  };
}
