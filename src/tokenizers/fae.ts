/** FAE (Gao et al., arXiv 2512.07829): latents restore a frozen backbone's features, and those are painted as pixels. */
import { columnsOf, zeros } from "../math/tensor.ts";
import type { Graph } from "../runtime/graph.ts";
import { type ConvShapes, convTokenizer } from "./conv.ts";
import type { Tokenizer, TokenizerContext } from "./tokenizer.ts";

export interface FaeShapes extends ConvShapes {
  /** How many of the restored channels are the backbone's. The others hold alpha. */
  readonly features: number;
}

/** Its halo is wide, so larger tiles waste less. */
const TILE_SIDE = 1024;

export function faeTokenizer(
  { encoder, features, decoder }: Readonly<Record<"encoder" | "features" | "decoder", Graph>>,
  shapes: FaeShapes,
): Tokenizer {
  const bothDecoders: Pick<Graph, "run"> = {
    run: async (inputs, signal) =>
      decoder.run({ latents: (await features.run(inputs, signal)).floats("features") }, signal),
  };
  return {
    ...convTokenizer(encoder, bothDecoders, { tile: TILE_SIDE, ...shapes }),

    async features({ data, shape }, { width, height }, { signal, onProgress }) {
      const rows = Math.ceil(height / shapes.stride);
      const columns = Math.ceil(width / shapes.stride);
      const restored = zeros([rows, columns, shapes.features]);
      // A patch's features depend on its own latent alone.
      for (let row = 0; row < rows; row++) {
        const line = data.subarray(row * shape[1]! * shapes.dimensions).subarray(0, columns * shapes.dimensions);
        const latents = { data: line, shape: [1, 1, columns, shapes.dimensions] };
        const all = (await features.run({ latents }, signal)).floats("features");
        restored.data.set(columnsOf(all.data, all.shape[3]!, 0, shapes.features), row * columns * shapes.features);
        onProgress?.({ stage: "decode", done: row + 1, total: rows });
      }
      return restored;
    },
  };
}

export function createFae({ graph, shapes }: TokenizerContext<FaeShapes>): Tokenizer {
  return faeTokenizer({ encoder: graph("encoder"), features: graph("features"), decoder: graph("decoder") }, shapes);
}
