/** The autoencoders in others' repositories. They know RGB alone, so transparent pictures are laid on white. */
import { PixloomError } from "../errors.ts";
import { Picture } from "../image/picture.ts";
import { channelsFirst, channelsLast } from "../math/layout.ts";
import type { Tensor } from "../math/tensor.ts";
import { bitsFor, checked } from "../quantizers/checked.ts";
import type { CheckedQuantizer } from "../quantizers/quantizer.ts";
import { PretrainedGraph } from "../runtime/pretrained_graph.ts";
import { type Autoencoder, type ConvShapes, tiledTokenizer } from "./conv.ts";
import { writePlanes } from "./planes.ts";
import type { Tokenizer, TokenizerContext } from "./tokenizer.ts";

function noEncoder(): never {
  throw new PixloomError(
    "invalid-chain",
    "This model's repository has no encoder, so it can generate and decode, but not encode or edit.",
  );
}

function onWhite({ data, shape }: Tensor): Tensor {
  const area = data.length / 4;
  const rgb = data.slice(0, 3 * area).map((value, index) => value + 1 - data[3 * area + index % area]!);
  return { data: rgb, shape: shape.with(1, 3) };
}

function withAlpha({ data }: Tensor): Float32Array {
  const planes = new Float32Array(data.length / 3 * 4).fill(1);
  planes.set(data);
  return planes;
}

/** Stable Diffusion's. A picture's latents are the means of its posterior. */
export function optimumTokenizer(
  encoder: PretrainedGraph | undefined,
  decoder: PretrainedGraph,
  shapes: ConvShapes,
): Tokenizer {
  const autoencoder: Autoencoder = {
    async encode(image, [, rows, columns, dimensions], signal) {
      const { data } = (await (encoder ?? noEncoder()).run({ sample: onWhite(image) }, signal)).floats(
        "latent_parameters",
      );
      return channelsLast({
        data: data.subarray(0, rows! * columns! * dimensions!),
        shape: [1, dimensions!, rows!, columns!],
      });
    },
    async decode(latents, shape, signal) {
      // An export whose input has this name takes the denoiser's latents, and scales them itself.
      const scale = decoder.shapeOf("latent") ? shapes.latentScale ?? 1 : 1;
      const latent_sample = channelsFirst({ ...latents, data: latents.data.map((value) => value * scale) });
      return withAlpha((await decoder.run({ latent_sample }, signal)).floats("sample", shape.with(1, 3)));
    },
  };
  // `withAlpha` takes one picture.
  return { ...tiledTokenizer(autoencoder, shapes), decodeAll: undefined };
}

/** Janus's decoder holds its own codebook, so a token's "latent" is just its id. */
export function janusQuantizer(codebookSize: number): CheckedQuantizer {
  const dequantize = (ids: Uint32Array): Float32Array => Float32Array.from(ids);
  return checked(1, { name: "vq", bits: bitsFor(codebookSize), codebookSize, quantize: noEncoder, dequantize });
}

export function janusTokenizer(decoder: PretrainedGraph, { stride }: ConvShapes): Tokenizer {
  return {
    latentShape: ({ width, height }) => [Math.ceil(height / stride), Math.ceil(width / stride), 1],
    encode: noEncoder,
    async decode({ data }, { width, height }, { signal }) {
      const outputs = await decoder.run({ generated_tokens: { data, shape: [1, data.length] } }, signal);
      const picture = new Picture({ width, height, data: new Uint8ClampedArray(4 * width * height) });
      const whole = (end: number) => ({ start: 0, end, readStart: 0, readEnd: end });
      const tile = { x: whole(width), y: whole(height) };
      writePlanes(withAlpha(outputs.floats("decoded_image", [1, 3, height, width])), tile, picture, true);
      return picture;
    },
  };
}

export function createOptimumTokenizer({ has, graph, shapes }: TokenizerContext<ConvShapes>): Tokenizer {
  const encoder = has("encoder") ? new PretrainedGraph(graph("encoder")) : undefined;
  return optimumTokenizer(encoder, new PretrainedGraph(graph("decoder")), shapes);
}

export function createJanusTokenizer({ graph, shapes }: TokenizerContext<ConvShapes>): Tokenizer {
  return janusTokenizer(new PretrainedGraph(graph("decoder")), shapes);
}
