/** Makes a chain's tokenizer from its model's files. Each method is imported when a chain first names it. */
import type { TokenizerName } from "../../zoo/catalog.ts";
import type { TokenizerManifest } from "../../zoo/manifest.ts";
import type { FaeShapes } from "../tokenizers/fae.ts";
import type { Tokenizer } from "../tokenizers/tokenizer.ts";
import type { Chain } from "./chain.ts";
import type { ModelFiles } from "../loading/model_files.ts";

type Maker = (files: ModelFiles<TokenizerManifest>, chain: Chain) => Promise<Tokenizer>;

const convolutional: Maker = async ({ graph, manifest }) =>
  (await import("../tokenizers/conv.ts")).convTokenizer(graph("encoder"), graph("decoder"), manifest.shapes!);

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

const foreign: Maker = async ({ graph, manifest: { layout, files, shapes } }) => {
  const { janusTokenizer, optimumTokenizer } = await import("../tokenizers/pretrained.ts");
  const { PretrainedGraph } = await import("../runtime/pretrained_graph.ts");
  const encoder = files.encoder && new PretrainedGraph(graph("encoder"));
  const decoder = new PretrainedGraph(graph("decoder"));
  return layout === "janus" ? janusTokenizer(decoder, shapes!) : optimumTokenizer(encoder, decoder, shapes!);
};

export const makeTokenizer: Maker = (files, chain) =>
  (files.manifest.layout ? foreign : TOKENIZERS[files.manifest.tokenizer])(files, chain);
