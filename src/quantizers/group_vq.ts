/** Group-VQ (Zheng and Li, arXiv 2510.13331): each group of codes is a learned affine image of one frozen core. */
import * as z from "zod/mini";
import { invalidChain } from "../errors.ts";
import { Random } from "../math/random.ts";
import { SEEDS } from "../math/seed_range.ts";
import { type Tensor, zeros } from "../math/tensor.ts";
import { matrix, oneOf, validate, wholeNumber } from "../validation.ts";
import { codebookIdOf, invalidVectors } from "./checked.ts";
import type { CreatedQuantizer, QuantizerContext } from "./factory.ts";
import type { CheckedQuantizer } from "./quantizer.ts";
import { plainSearch, type Search } from "./search.ts";
import { vq } from "./vq.ts";

export interface GroupVqOptions {
  /** Resizes the trained codebook, with no training. */
  codebookSize?: number | undefined;
  /** `"extend"` keeps the trained codes and their ids, and is the default where they fit. `"resample"` replaces all. */
  resize?: "extend" | "resample" | undefined;
  /** For the new codes. Defaults to 0. */
  seed?: number | undefined;
}

const groupVqOptions: z.ZodMiniType<GroupVqOptions> = z.strictObject({
  codebookSize: z.optional(wholeNumber(2, 2 ** 18)),
  resize: z.optional(oneOf(["extend", "resample"])),
  seed: z.optional(wholeNumber(0, SEEDS - 1)),
});

export interface GroupVqWeights {
  /** [rows, rank], drawn from the standard normal. */
  readonly core: readonly (readonly number[])[];
  /** [groups, rank, dimensions] */
  readonly projections: readonly (readonly (readonly number[])[])[];
  /** [groups, dimensions] */
  readonly centres: readonly (readonly number[])[];
}

export interface GroupVq extends CheckedQuantizer {
  /** Its options with the defaults filled in; empty if it is the trained codebook. */
  readonly resizing: GroupVqOptions;
  /** Whether the codebook of that id and size is the beginning of this one, so that its ids hold here. */
  startsWith(codebookId: string, size?: number): boolean;
}

const groupVqWeights = z.object({ core: matrix, projections: z.array(matrix), centres: matrix }).check(z.refine(
  ({ core, projections, centres }) =>
    projections.length === centres.length &&
    projections.every((rows) => rows.length === core[0]?.length && rows[0]?.length === centres[0]?.length),
  { error: "must hold a core, projections and centres of matching sizes" },
));

/** Ids are row · groups + group, so that more core rows only append ids. */
function buildCodebook(
  { core, projections, centres }: GroupVqWeights,
  size: number,
  seed: number,
  keep: boolean,
): Tensor {
  const random = new Random(seed);
  const codebook = zeros([size, centres[0]!.length]);
  let row: readonly number[] = [];
  for (let id = 0, index = 0; id < size; id++) {
    const group = id % centres.length;
    if (group === 0) row = (keep ? core[id / centres.length] : undefined) ?? core[0]!.map(() => random.normal());
    centres[group]!.forEach((centre, axis) => {
      codebook.data[index++] = row.reduce((sum, value, n) => sum + value * projections[group]![n]![axis]!, centre);
    });
  }
  return codebook;
}

export function groupVq(weights: GroupVqWeights, options: GroupVqOptions = {}, search: Search = plainSearch): GroupVq {
  validate(groupVqWeights, weights, "Group-VQ's codebook is not usable", "invalid-model");
  const trainedSize = weights.core.length * weights.centres.length;
  const given = validate(groupVqOptions, options, "groupVq()");
  const { codebookSize = trainedSize, resize = codebookSize < trainedSize ? "resample" : "extend", seed = 0 } = given;
  if (resize === "extend" && codebookSize < trainedSize) {
    throw invalidVectors(`A codebook of ${trainedSize} cannot be extended to ${codebookSize}. Use "resample".`);
  }
  const codebook = buildCodebook(weights, codebookSize, seed, resize === "extend");
  return {
    ...vq(codebook, search),
    name: "group-vq",
    resizing: resize === "extend" && codebookSize === trainedSize ? {} : { codebookSize, resize, seed },
    startsWith: (codebookId, size = trainedSize) =>
      size <= codebookSize && codebookIdOf(codebook.data.subarray(0, size * codebook.shape[1]!)) === codebookId,
  };
}

export function createGroupVq(
  { codebook, options, search, generates }: QuantizerContext<GroupVqOptions>,
): CreatedQuantizer {
  const quantizer = groupVq(codebook as GroupVqWeights, options, search);
  if (generates && quantizer.resizing.resize === "resample") {
    throw invalidChain("No generator was trained on a resampled codebook. Extend it, or leave its size alone.");
  }
  return {
    quantizer,
    settings: { ...quantizer.resizing },
    trained: quantizer.resizing.resize ? groupVq(codebook as GroupVqWeights, {}, search) : quantizer,
    reads: ({ codebookId, quantizerOptions }) =>
      quantizer.startsWith(codebookId, quantizerOptions.codebookSize as number),
  };
}
