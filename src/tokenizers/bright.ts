/** BRIGHT (Yang et al., arXiv 2305.18601). The hash tables that its keys point into are inside the decoder's graph. */
import type { Graph } from "../runtime/graph.ts";
import { type ConvShapes, convTokenizer } from "./conv.ts";
import type { Tokenizer, TokenizerContext } from "./tokenizer.ts";

/** Rounds keys to 255ths, which moves them far less than the noise in training did, and lets files hold bytes. */
export function brightTokenizer(encoder: Graph, decoder: Graph, shapes: ConvShapes): Tokenizer {
  const tiled = convTokenizer(encoder, decoder, shapes);
  return {
    ...tiled,
    // This decoder rounds otherwise in a batch, and a picture must not depend on its company.
    decodeAll: undefined,
    async encode(pixels, task) {
      const { data, shape } = await tiled.encode(pixels, task);
      return { data: data.map((key) => Math.round(255 * key) / 255), shape };
    },
  };
}

export function createBright({ graph, shapes }: TokenizerContext<ConvShapes>): Tokenizer {
  return brightTokenizer(graph("encoder"), graph("decoder"), shapes);
}
