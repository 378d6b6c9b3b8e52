/** Group-VQ (Zheng and Li, arXiv 2510.13331): each group of codes is a learned affine image of one frozen core. */
import * as z from "zod/mini";
import { Random } from "../math/random.ts";
import { type Tensor, zeros } from "../math/tensor.ts";
import { matrix, validate } from "../validation.ts";
import { codebookIdOf, invalidVectors } from "./checked.ts";
import { type GroupVqOptions, groupVqOptions } from "./group_vq_options.ts";
import type { CheckedQuantizer } from "./quantizer.ts";
import { plainSearch, type Search } from "./search.ts";
import { vq } from "./vq.ts";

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
