/** The wavelet tokenizer's block projection: each finer level is narrowed by a matrix of its own. */
import * as z from "zod/mini";
import { alternatives, PixloomError } from "../errors.ts";
import { type Tensor, zeros } from "../math/tensor.ts";
import { matrix, validate } from "../validation.ts";

export interface BlockProjection {
  /** How many channels it removes. */
  readonly saved: number;
  narrow(latents: Tensor): Tensor;
  /** The matrices have orthonormal rows, so their transposes give the nearest coefficients that they can. */
  widen(latents: Tensor): Tensor;
}

/** The two coarsest levels, which stay as they are. */
const KEPT = 12 + 36;

/** `file` gives, for names such as "haar-4", a matrix [narrow, wide] for each finer level, coarse to fine. */
export function blockProjection(file: unknown, filter: string, levels: number): BlockProjection {
  const all = validate(z.record(z.string(), z.array(matrix)), file, "The projections are not usable", "invalid-model");
  const blocks = all[`${filter}-${levels}`];
  if (!blocks) {
    const message = `There is no projection for ${filter} with ${levels} levels`;
    throw new PixloomError("invalid-option", `${message}; the model has ${alternatives(Object.keys(all))}.`);
  }
  const wide = blocks.reduce((sum, rows) => sum + rows[0]!.length, 0);
  const saved = wide - blocks.reduce((sum, rows) => sum + rows.length, 0);
  if (KEPT + wide !== 1.5 * 4 ** levels) {
    throw new PixloomError("invalid-model", `The projection for ${filter} with ${levels} levels has the wrong width.`);
  }

  function apply({ data, shape }: Tensor, narrowing: boolean): Tensor {
    const from = shape[2]!;
    const result = zeros(shape.with(2, from + (narrowing ? -saved : saved)));
    for (let token = 0; token < data.length / from; token++) {
      const source = data.subarray(token * from, (token + 1) * from);
      const target = result.data.subarray(token * result.shape[2]!);
      const [full, narrowed] = narrowing ? [source, target] : [target, source];
      target.set(source.subarray(0, KEPT));
      let start = KEPT;
      let channel = KEPT;
      for (const rows of blocks!) {
        for (const row of rows) {
          for (let index = 0; index < row.length; index++) {
            if (narrowing) narrowed[channel]! += row[index]! * full[start + index]!;
            else full[start + index]! += row[index]! * narrowed[channel]!;
          }
          channel++;
        }
        start += rows[0]!.length;
      }
      const [alphaFrom, alphaTo] = narrowing ? [start, channel] : [channel, start];
      target.set(source.subarray(alphaFrom), alphaTo);
    }
    return result;
  }

  return { saved, narrow: (latents) => apply(latents, true), widen: (latents) => apply(latents, false) };
}
