/** The wavelet tokenizer (Zhu and Soricut, arXiv 2405.18616). `docs/tokenizers.md` gives the order of its channels. */
import { isOpaque } from "../image/picture.ts";
import { emptyPlanes, fillPlanes, type Planes, planesToPicture } from "../image/ycbcr.ts";
import { sparsify } from "../math/sparsify.ts";
import { type Tensor, zeros } from "../math/tensor.ts";
import { analyse, synthesise, type WaveletFilter } from "../math/wavelets.ts";
import { sleep, type TaskOptions } from "../tasks.ts";
import type { Frame, Tokenizer, TokenizerContext } from "./tokenizer.ts";
import { blockProjection } from "./wavelet_projection.ts";

export interface WaveletOptions {
  /** Defaults to `"haar"`. */
  filter?: WaveletFilter | undefined;
  /** 2 to 6. One vector stands for a square with 2 to this power as its side. Defaults to 4. */
  levels?: number | undefined;
  /** The share of coefficients that is set to zero, the smallest first. Defaults to 0.8. */
  sparsity?: number | undefined;
  /** Narrows the finer levels with the model's matrices. For 3 or 4 levels. */
  projection?: boolean | undefined;
}

/** One of the four quarters of a level, whose `cells`² values for each token lie side by side. */
interface Band {
  readonly plane: number;
  readonly quarter: number;
  readonly cells: number;
}

/** Coarse to fine. Chroma starts at half the size, so it lacks the finest level. */
function bandsOf(planes: readonly number[], levels: number): Band[] {
  const details = Array.from({ length: levels }, (_, depth) =>
    (depth < levels - 1 ? planes : planes.slice(0, 1))
      .flatMap((plane) => [1, 2, 3].map((quarter) => ({ plane, quarter, cells: 2 ** depth }))));
  return [...planes.map((plane) => ({ plane, quarter: 0, cells: 1 })), ...details.flat()];
}

function exchange(planes: Planes, latents: Tensor, levels: number, direction: "to latents" | "to planes"): void {
  const [rows, columns, channels] = latents.shape as [number, number, number];
  let first = 0;
  for (const { plane, quarter, cells } of [...bandsOf([0, 1, 2], levels), ...planes[3] ? bandsOf([3], levels) : []]) {
    const { data, width } = planes[plane]!;
    const corner = (quarter >> 1) * rows * cells * width + quarter % 2 * columns * cells;
    for (let y = 0; y < rows * cells; y++) {
      const line = Math.floor(y / cells) * columns * channels + first + y % cells * cells;
      for (let x = 0; x < columns * cells; x++) {
        const inPlane = corner + y * width + x;
        const inLatents = line + Math.floor(x / cells) * channels + x % cells;
        if (direction === "to latents") latents.data[inLatents] = data[inPlane]!;
        else data[inPlane] = latents.data[inLatents]!;
      }
    }
    first += cells ** 2;
  }
}

/** `projections` is the content of the model's file, and is needed only with the option `projection`. */
export function waveletTokenizer(options: WaveletOptions, projections?: unknown): Tokenizer {
  const { filter = "haar", levels = 4, sparsity = 0.8 } = options;
  const projection = options.projection ? blockProjection(projections, filter, levels) : undefined;
  const side = 2 ** levels;
  const colourChannels = 1.5 * side ** 2;
  const fullShape = ({ width, height, opaque }: Frame): [number, number, number] => [
    Math.ceil(height / side),
    Math.ceil(width / side),
    colourChannels + (opaque ? 0 : side ** 2),
  ];

  async function transform(planes: Planes, stage: "encode" | "decode", task: TaskOptions): Promise<void> {
    for (const [index, plane] of planes.entries()) {
      await sleep(0, task.signal);
      (stage === "encode" ? analyse : synthesise)(plane, index % 3 === 0 ? levels : levels - 1, filter);
      task.onProgress?.({ stage, done: index + 1, total: planes.length });
    }
  }

  return {
    settings: { filter, levels, projection: projection !== undefined },

    latentShape(frame) {
      const [rows, columns, channels] = fullShape(frame);
      return [rows, columns, channels - (projection?.saved ?? 0)];
    },

    async encode(pixels, task) {
      const opaque = isOpaque(pixels);
      const [rows, columns, channels] = fullShape({ width: pixels.width, height: pixels.height, opaque });
      const planes = emptyPlanes(columns * side, rows * side, opaque);
      fillPlanes(planes, pixels);
      await transform(planes, "encode", task);
      const latents = zeros([rows, columns, channels]);
      exchange(planes, latents, levels, "to latents");
      sparsify(latents.data, sparsity, channels, colourChannels);
      return projection?.narrow(latents) ?? latents;
    },

    async decode(latents, frame, task) {
      const [rows, columns] = fullShape(frame);
      const planes = emptyPlanes(columns * side, rows * side, frame.opaque);
      exchange(planes, projection?.widen(latents) ?? latents, levels, "to planes");
      await transform(planes, "decode", task);
      return planesToPicture(planes, frame.width, frame.height);
    },
  };
}

export async function createWavelet({ json, options }: TokenizerContext<unknown, WaveletOptions>): Promise<Tokenizer> {
  return waveletTokenizer(options, options.projection ? await json("projections") : undefined);
}
