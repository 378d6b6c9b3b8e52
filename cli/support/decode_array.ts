/** Decodes numbers that name no model: a `.npy` file, or `{ ids, shape }` as JSON, of one picture or of a stack. */
import * as z from "zod/mini";
import {
  type BareLatents,
  type BareTokens,
  type LatentData,
  Latents,
  type Quantizer,
  type TokenData,
  Tokens,
} from "../../mod.ts";
import { sizeOf } from "../../src/math/tensor.ts";
import { isNpy } from "../../src/tokens/npy.ts";
import { shapeField } from "../../src/tokens/origin.ts";
import { refuse } from "../../src/tokens/pxl.ts";
import { type NumberArray, readNpy } from "../../src/tokens/read_npy.ts";
import { listBatch } from "./file_jobs.ts";
import { type JobFlags, outputFolder } from "./job_flags.ts";
import type { Batch, FileJob } from "./job_run.ts";
import { jsonAs, type StackIndex } from "./stack_index.ts";

export interface RowJob extends FileJob {
  readonly row: number;
}

const isJson = (file: Uint8Array): boolean => /^\s*\{/.test(new TextDecoder().decode(file.subarray(0, 64)));

export const isArrayFile = (file: Uint8Array): boolean => isNpy(file) || isJson(file);

export function readArray(file: Uint8Array): NumberArray {
  if (isNpy(file)) return readNpy(file);
  const schema = z.object({ ids: z.array(z.unknown()), shape: shapeField });
  const { ids, shape } = jsonAs(schema, file, "The file must hold { ids, shape }");
  const flat = Float64Array.from(ids.flat(shape.length), (id) => typeof id === "number" ? id : NaN);
  if (flat.length !== sizeOf(shape)) {
    refuse(`The shape [${shape}] needs ${sizeOf(shape)} ids, but there are ${flat.length}.`);
  }
  return { shape, values: (start, end) => flat.slice(start, end) };
}

/** Whether the first axis counts pictures. Flat rows look like one picture's grid, unless a square's size is given. */
export function isStack({ shape }: NumberArray, quantizer: Quantizer | undefined, size: number | undefined): boolean {
  const { dimensions = 1 } = Object(quantizer) as { dimensions?: number };
  const axes = quantizer ? (quantizer.idShape?.([1, 1, dimensions]).length ?? 2) + Number(quantizer.bits > 32) : 3;
  return shape.length > axes || shape.length === 2 && (axes > 2 || size !== undefined && shape[0] !== shape[1]);
}

export function rowOf({ shape: [, ...shape], values }: NumberArray, row: number): NumberArray {
  return { shape, values: () => values(row * sizeOf(shape), (row + 1) * sizeOf(shape)) };
}

export function bare({ shape, values }: NumberArray, areIds: boolean, frame: object): BareTokens | BareLatents {
  return { ...frame, shape, ...areIds ? { ids: values() } : { data: values() } };
}

/** The first row, with all that a `.pxl` file would say of it. */
export function firstOf(array: NumberArray, { chain, frames }: StackIndex): Tokens | Latents {
  if (frames.length !== array.shape[0]) refuse(`Its index lists ${frames.length} files for ${array.shape[0]} rows.`);
  // Their constructors check the fields.
  const fields = { ...chain, ...frames[0] } as TokenData & LatentData;
  const values = rowOf(array, 0).values();
  return "quantizer" in chain
    ? new Tokens({ ...fields, ids: Uint32Array.from(values) })
    : new Latents({ ...fields, data: Float32Array.from(values) });
}

/** Rows are named after the index's files, or else by their numbers. */
export async function rowBatch(
  input: string,
  array: NumberArray,
  { index, extension }: { index: StackIndex | undefined; extension: string },
  flags: JobFlags,
): Promise<Batch<RowJob>> {
  const folder = outputFolder(input, flags, extension);
  const count = array.shape[0]!;
  const named = index && (await listBatch(index.files, extension, { out: folder })).jobs;
  const jobs = Array.from({ length: count }, (_, row) => ({
    row,
    place: `${input}, row ${row}`,
    name: named?.length === count
      ? named[row]!.name
      : `${String(row).padStart(String(count - 1).length, "0")}${extension}`,
    read: () => Promise.resolve(new Uint8Array(rowOf(array, row).values().buffer)),
  }));
  return { folder, jobs, ignored: [], failed: [] };
}
