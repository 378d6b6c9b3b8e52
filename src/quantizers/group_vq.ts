/** Group-VQ (Zheng and Li, arXiv 2510.13331): each group of codes is a learned affine image of one frozen core. */
import * as z from "zod";
import type { Tensor } from "../math/tensor.ts";
import { validate } from "../validation.ts";

const matrix = z.array(z.array(z.number()).min(1)).min(1);
const isShaped = (rows: number[][], height: number, width: number): boolean =>
  rows.length === height && rows.every((row) => row.length === width);

const groupVqFile = z.object({ core: matrix, projections: z.array(matrix), centres: matrix }).refine(
  ({ core, projections, centres }) => {
    const [rank, dimensions] = [core[0]!.length, centres[0]!.length];
    return isShaped(core, core.length, rank) && isShaped(centres, projections.length, dimensions) &&
      projections.every((projection) => isShaped(projection, rank, dimensions));
  },
  { error: "must hold a core, projections and centres of matching sizes" },
);

/** The table of codes. Ids are row · groups + group, so that more core rows would only append ids. */
export function groupVqCodebook(json: unknown): Tensor {
  const { core, projections, centres } = validate(
    groupVqFile,
    json,
    "The model's codebook is damaged",
    "invalid-model",
  );
  const codes = core.flatMap((row) =>
    centres.flatMap((centre, group) =>
      centre.map((offset, axis) => row.reduce((sum, value, n) => sum + value * projections[group]![n]![axis]!, offset))
    )
  );
  return { data: Float32Array.from(codes), shape: [core.length * centres.length, centres[0]!.length] };
}
