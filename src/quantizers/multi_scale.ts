/**
 * VAR's quantizer (Tian et al., arXiv 2404.02905): maps of tokens of growing side, each coding what the coarser ones
 * left. Latents larger than the last side are coded in square windows of that side.
 */
import * as z from "zod/mini";
import { areaWeights, bicubicWeights, convolve, resize } from "../math/maps.ts";
import { addTo, columnsOf, setColumns, sizeOf } from "../math/tensor.ts";
import { matrix, validate, wholeNumber } from "../validation.ts";
import { bitsFor, checked, codebookIdOf, invalidVectors, type Rows, toMatrix } from "./checked.ts";
import { type CreatedQuantizer, type QuantizerContext, tablesOf } from "./factory.ts";
import type { CheckedQuantizer } from "./quantizer.ts";
import { lookUp, plainSearch, type Search } from "./search.ts";

export interface ScaleFilter {
  /** A 3×3 convolution [outputs, inputs, 3, 3], in PyTorch's layout. */
  readonly kernel: readonly (readonly (readonly (readonly number[])[])[])[];
  readonly bias: readonly number[];
}

export interface MultiScaleWeights {
  readonly codes: Rows;
  /** Rising. The last is the window's. */
  readonly sides: readonly number[];
  /** The paper's φ. Without them, enlarged maps are added as they are. */
  readonly filters?: readonly ScaleFilter[] | undefined;
  readonly filterOfScale?: readonly number[] | undefined;
}

export interface MultiScaleQuantizer extends CheckedQuantizer {
  readonly sides: readonly number[];
  /** The area means of windows of latents, at a scale's side. */
  shrink(windows: Float32Array, scale: number): Float32Array;
  /** A new window of latents: `sum`, and what a scale's map of ids adds to it. */
  added(sum: Float32Array, ids: Uint32Array, scale: number): Float32Array;
}

function layoutSchema(dimensions: number): z.ZodMiniType<Omit<MultiScaleWeights, "codes">> {
  const taps = matrix.check(z.refine((rows) => rows.length === 3 && rows[0]!.length === 3, { error: "must be 3×3" }));
  const kernel = z.array(z.array(taps).check(z.length(dimensions))).check(z.length(dimensions));
  return z.object({
    sides: z.array(wholeNumber(1, 256)).check(z.minLength(1))
      .check(z.refine((sides) => sides.every((side, scale) => side > (sides[scale - 1] ?? 0)), { error: "must rise" })),
    filters: z.optional(z.array(z.object({ kernel, bias: z.array(z.number()).check(z.length(dimensions)) }))),
    filterOfScale: z.optional(z.array(z.number())),
  }).check(z.refine(
    ({ sides, filters, filterOfScale }) => !filters || sides.every((_, k) => filters[filterOfScale?.[k] ?? -1]),
    {
      error: "must name one of its filters for each scale",
    },
  ));
}

/** Ids are arranged [rows of windows, columns of windows, tokens], with a window's maps from coarse to fine. */
export function multiScale(weights: MultiScaleWeights, search: Search = plainSearch): MultiScaleQuantizer {
  const codebook = toMatrix(weights?.codes, "The codes");
  const [codebookSize, dimensions] = codebook.shape as [number, number];
  const { sides, filters, filterOfScale } = validate(layoutSchema(dimensions), weights, "multiScale()");
  const window = sides.at(-1)!;
  let tokens = 0;
  const scales = sides.map((side, index) => {
    const filter = filters?.[filterOfScale![index]!];
    const start = tokens;
    tokens += side ** 2;
    return {
      start,
      end: tokens,
      down: areaWeights(window, side),
      up: bicubicWeights(side, window),
      kernel: Float32Array.from(filter?.kernel.flat(3) ?? []),
      bias: Float32Array.from(filter?.bias ?? []),
    };
  });

  function contribution(ids: Uint32Array, { up, kernel, bias }: (typeof scales)[number]): Float32Array {
    const enlarged = resize(lookUp(ids, codebook), up, dimensions);
    if (!filters) return enlarged;
    return convolve(enlarged, window, kernel, bias).map((value, index) => (value + enlarged[index]!) / 2);
  }

  function idShape(shape: readonly number[]): [number, number, number] {
    if (shape.length !== 3) throw invalidVectors(`Multi-scale takes [rows, columns, dimensions], but got [${shape}].`);
    return [Math.ceil(shape[0]! / window), Math.ceil(shape[1]! / window), tokens];
  }

  /** Visits the cells of one row of windows. Those beyond the latents stand on the nearest cell within. */
  function eachCell(
    shape: readonly number[],
    band: number,
    visit: (inWindows: number, inLatents: number, within: boolean) => void,
  ): void {
    const [rows, columns] = shape as [number, number];
    for (let cell = 0; cell < Math.ceil(columns / window) * window ** 2; cell++) {
      const row = band * window + Math.floor(cell / window) % window;
      const column = Math.floor(cell / window ** 2) * window + cell % window;
      const nearest = Math.min(row, rows - 1) * columns + Math.min(column, columns - 1);
      visit(cell * dimensions, nearest * dimensions, row < rows && column < columns);
    }
  }

  const quantizer = checked(dimensions, {
    name: "multi-scale",
    codebookId: codebookIdOf(
      codebook.data,
      Float32Array.from(sides),
      ...scales.flatMap((each) => [each.kernel, each.bias]),
    ),
    bits: bitsFor(codebookSize),
    codebookSize,
    idShape,

    async quantize({ data, shape }, options) {
      const [bands, across] = idShape(shape);
      const ids = new Uint32Array(bands * across * tokens);
      for (let band = 0; band < bands; band++) {
        const left = new Float32Array(across * window ** 2 * dimensions);
        eachCell(shape, band, (to, from) => left.set(data.subarray(from, from + dimensions), to));
        for (const scale of scales) {
          const chosen = await search(resize(left, scale.down, dimensions), codebook, options?.signal);
          addTo(left, contribution(chosen, scale), -1);
          setColumns(ids.subarray(band * across * tokens), tokens, scale.start, scale.end, chosen);
        }
        options?.onProgress?.({ stage: "quantize", done: band + 1, total: bands });
      }
      return ids;
    },

    dequantize(ids, shape) {
      const [bands, across] = idShape(shape);
      const latents = new Float32Array(sizeOf(shape));
      for (let band = 0; band < bands; band++) {
        const sum = new Float32Array(across * window ** 2 * dimensions);
        const ofBand = ids.subarray(band * across * tokens, (band + 1) * across * tokens);
        for (const scale of scales) addTo(sum, contribution(columnsOf(ofBand, tokens, scale.start, scale.end), scale));
        eachCell(shape, band, (from, to, within) => within && latents.set(sum.subarray(from, from + dimensions), to));
      }
      return latents;
    },
  });
  return {
    ...quantizer,
    sides,
    shrink: (windows, scale) => resize(windows, scales[scale]!.down, dimensions),
    added: (sum, ids, scale) => contribution(ids, scales[scale]!).map((value, index) => sum[index]! + value),
  };
}

export function createMultiScale({ codebook, search }: QuantizerContext): CreatedQuantizer {
  const weights = { ...codebook as MultiScaleWeights, codes: tablesOf(codebook)[0]! };
  return { quantizer: multiScale(weights, search), codesWholeWindows: true };
}
