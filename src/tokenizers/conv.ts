/** Runs a convolutional encoder and decoder on pictures of any size. Large ones go through in tiles. */
import { Picture } from "../image/picture.ts";
import { joined, type Tensor, zeros } from "../math/tensor.ts";
import type { Graph } from "../runtime/graph.ts";
import { readPlanes, writePlanes } from "./planes.ts";
import { type Tile, tiles } from "./tiles.ts";
import type { Frame, Tokenizer, TokenizerContext } from "./tokenizer.ts";

export interface ConvShapes {
  readonly stride: number;
  readonly alignment: number;
  readonly halo: number;
  readonly dimensions: number;
  /** The longest side of a tile. */
  readonly tile?: number | undefined;
  /** The one side that its graphs take, where they take no other. */
  readonly size?: number | undefined;
  /** Of Stable Diffusion's: what its denoiser's latents are, as a multiple of these. */
  readonly latentScale?: number | undefined;
}

/** Between planes [N, 4, H, W] and latents [N, h, w, d]. `shape` is that of the result. */
export interface Autoencoder {
  encode(image: Tensor, shape: readonly number[], signal?: AbortSignal): Promise<Tensor>;
  decode(latents: Tensor, shape: readonly number[], signal?: AbortSignal): Promise<Float32Array>;
}

const TILE_SIDE = 768;
/** In less, every latent touches two opposite borders, and colours come out up to a tenth of the range off. */
const MIN_SIDE = 16;
/** Of the pictures that are decoded in one call. More would not stay in the processor's cache. */
const PIXELS_AT_ONCE = 2 ** 13;

const blank = ({ width, height }: Frame): Picture =>
  new Picture({ width, height, data: new Uint8ClampedArray(4 * width * height) });

export function convTokenizer(encoder: Graph, decoder: Pick<Graph, "run">, shapes: ConvShapes): Tokenizer {
  return tiledTokenizer({
    encode: async (image, shape, signal) => (await encoder.run({ image }, signal)).floats("latents", shape),
    decode: async (latents, shape, signal) => (await decoder.run({ latents }, signal)).floats("image", shape).data,
  }, shapes);
}

export function tiledTokenizer(autoencoder: Autoencoder, shapes: ConvShapes): Tokenizer {
  const { stride, alignment, halo, dimensions, tile: side = TILE_SIDE } = shapes;
  const aligned = (length: number): number => Math.ceil(Math.max(length, MIN_SIDE) / alignment) * alignment;
  const cover = (width: number, height: number): Tile[] =>
    tiles(aligned(width), aligned(height), { side, halo, alignment });
  const windowShape = ({ x, y }: Tile): number[] => [
    1,
    (y.readEnd - y.readStart) / stride,
    (x.readEnd - x.readStart) / stride,
    dimensions,
  ];
  /** Where the latent of the pixel (x, y) begins. */
  const offset = ({ shape }: Tensor, x: number, y: number): number => (y * shape.at(-2)! + x) / stride * dimensions;

  const latentShape = (
    { width, height }: Pick<Frame, "width" | "height">,
  ): number[] => [aligned(height) / stride, aligned(width) / stride, dimensions];

  const tokenizer: Tokenizer = {
    latentShape,

    async encode(pixels, { signal, onProgress }) {
      const latents = zeros(latentShape(pixels));
      const all = cover(pixels.width, pixels.height);
      for (const [index, tile] of all.entries()) {
        const { x, y } = tile;
        const window = await autoencoder.encode(readPlanes(pixels, tile), windowShape(tile), signal);
        for (let row = y.start; row < y.end; row += stride) {
          const at = (column: number): number => offset(window, column - x.readStart, row - y.readStart);
          latents.data.set(window.data.subarray(at(x.start), at(x.end)), offset(latents, x.start, row));
        }
        onProgress?.({ stage: "encode", done: index + 1, total: all.length });
      }
      return latents;
    },

    async decode(latents, frame, { signal, onProgress }) {
      const picture = blank(frame);
      const all = cover(frame.width, frame.height);
      for (const [index, tile] of all.entries()) {
        const { x, y } = tile;
        const window = zeros(windowShape(tile));
        for (let row = y.readStart; row < y.readEnd; row += stride) {
          const line = latents.data.subarray(offset(latents, x.readStart, row), offset(latents, x.readEnd, row));
          window.data.set(line, offset(window, 0, row - y.readStart));
        }
        const planes = await autoencoder.decode(
          window,
          [1, 4, y.readEnd - y.readStart, x.readEnd - x.readStart],
          signal,
        );
        writePlanes(planes, tile, picture, frame.opaque);
        onProgress?.({ stage: "decode", done: index + 1, total: all.length });
      }
      return picture;
    },

    async decodeAll(all, frame, task) {
      const [tile, second] = cover(frame.width, frame.height);
      const pictures = [] as Picture[];
      const height = aligned(frame.height);
      const width = aligned(frame.width);
      const most = second ? 1 : Math.ceil(PIXELS_AT_ONCE / width / height);
      while (pictures.length < all.length) {
        const some = all.slice(pictures.length, pictures.length + most);
        if (some.length === 1) {
          pictures.push(await tokenizer.decode(some[0]!, frame, task));
          continue;
        }
        const latents = { data: joined(some.map(({ data }) => data)), shape: [some.length, ...latentShape(frame)] };
        const planes = await autoencoder.decode(latents, [some.length, 4, height, width], task.signal);
        for (let start = 0, size = 4 * height * width; start < planes.length; start += size) {
          pictures.push(blank(frame));
          writePlanes(planes.subarray(start, start + size), tile!, pictures.at(-1)!, frame.opaque);
        }
      }
      return pictures;
    },
  };
  return tokenizer;
}

export async function createConv({ graph, shapes }: TokenizerContext<ConvShapes>): Promise<Tokenizer> {
  const { size, tile } = shapes;
  const decoder = graph("decoder");
  const tokenizer = convTokenizer(graph("encoder"), decoder, { ...shapes, tile: size ?? tile });
  if (!size) return tokenizer;
  const fixed = (await import("./fixed_size.ts")).atFixedSize(tokenizer, size);
  if (!decoder.signature().outputs.some(({ name }) => name === "coverage")) return fixed;
  return {
    ...fixed,
    isFlat: true,
    async coverage({ data, shape }, { signal }) {
      const coverage = (await decoder.run({ latents: { data, shape: [1, ...shape] } }, signal)).floats("coverage");
      return { ...coverage, shape: coverage.shape.slice(1) };
    },
  };
}
