/** What the built-in quantizers share: checks on their input, and a name for their codes. */
import { PixloomError } from "../errors.ts";
import { sha256Hex } from "../math/hash.ts";
import { allFinite, sizeOf, type Tensor } from "../math/tensor.ts";
import { MAX_BITS, wordsPerId } from "../tokens/bits.ts";
import { isA } from "../typed_arrays.ts";
import type { CheckedQuantizer, Quantizer } from "./quantizer.ts";

/** Rows of equal length: as lists of numbers, or as a tensor whose last axis is the row's. */
export type Rows = Tensor | readonly (readonly number[] | Float32Array)[];

export function invalidVectors(message: string): PixloomError {
  return new PixloomError("invalid-option", message);
}

function checkShape(shape: readonly number[], dimensions: number | undefined, label: string): void {
  if (
    !Array.isArray(shape) || shape.length === 0 || !shape.every((length) => Number.isInteger(length) && length >= 0)
  ) {
    throw invalidVectors(`${label} need a shape: a list of whole numbers, such as [count, dimensions].`);
  }
  if (dimensions !== undefined && shape.at(-1) !== dimensions) {
    throw invalidVectors(`${label} have ${shape.at(-1)} dimensions, but this quantizer takes ${dimensions}.`);
  }
}

function checkTensor(tensor: Tensor, dimensions: number | undefined, label: string): void {
  if (!isA(tensor?.data, Float32Array)) throw invalidVectors(`${label} must be { data: Float32Array, shape }.`);
  const { data, shape } = tensor;
  checkShape(shape, dimensions, label);
  if (data.length !== sizeOf(shape)) {
    throw invalidVectors(`${label} have ${data.length} numbers, but the shape [${shape}] needs ${sizeOf(shape)}.`);
  }
  if (!allFinite(data)) throw invalidVectors(`${label} hold NaN or infinity.`);
}

function stack(rows: Exclude<Rows, Tensor>, label: string): Tensor {
  const width = rows[0]?.length ?? 0;
  const data = new Float32Array(rows.length * width);
  rows.forEach((row, index) => {
    if (row?.length !== width) throw invalidVectors(`${label} must be rows of one length, but row ${index} is not.`);
    data.set(row, index * width);
  });
  return { data, shape: [rows.length, width] };
}

/** A checked copy [rows, dimensions]. `label` is a plural, such as "The codes". */
export function toMatrix(rows: Rows, label: string): Tensor {
  const tensor = Array.isArray(rows) ? stack(rows, label) : rows as Tensor;
  checkTensor(tensor, undefined, label);
  if (tensor.data.length === 0) throw invalidVectors(`${label} are empty.`);
  const width = tensor.shape.at(-1)!;
  return { data: tensor.data.slice(), shape: [tensor.data.length / width, width] };
}

export function toTables(tables: readonly Rows[]): Tensor[] {
  if (!Array.isArray(tables) || tables.length === 0) {
    throw invalidVectors("Pass a list of at least one table of codes.");
  }
  return tables.map((table, index) => toMatrix(table, `The codes of table ${index}`));
}

/** Changes with any of the numbers. */
export function codebookIdOf(...tables: readonly Float32Array[]): string {
  const hashes = tables.map((table) => sha256Hex(new Uint8Array(table.buffer, table.byteOffset, table.byteLength)));
  return sha256Hex(hashes.join()).slice(0, 8);
}

export function bitsFor(...sizes: readonly number[]): number {
  return (sizes.reduce((product, size) => product * BigInt(size), 1n) - 1n).toString(2).length;
}

/** Unless it says otherwise, `quantizer` gives one id for each vector. */
export function checked(dimensions: number, quantizer: Quantizer): CheckedQuantizer {
  const { bits, codebookSize = 2 ** bits, idShape = (shape) => shape.slice(0, -1) } = quantizer;
  if (bits > MAX_BITS) throw invalidVectors(`One id would take ${bits} bits, and the limit is ${MAX_BITS}.`);
  return {
    ...quantizer,
    dimensions,
    idShape,

    async quantize(latents, options = {}) {
      checkTensor(latents, dimensions, "The vectors");
      return await quantizer.quantize(latents, options);
    },

    async dequantize(ids, shape) {
      checkShape(shape, dimensions, "The vectors");
      const length = sizeOf(idShape(shape)) * wordsPerId(bits);
      if (!isA(ids, Uint32Array) || ids.length !== length) {
        throw new PixloomError(
          "invalid-tokens",
          `Vectors of shape [${shape}] need a Uint32Array of ${length} numbers.`,
        );
      }
      const position = bits > 32 ? -1 : ids.findIndex((id) => id >= codebookSize);
      if (position < 0) return await quantizer.dequantize(ids, shape);
      const message = `Token ${position} is ${ids[position]}, but the codebook ends at ${codebookSize - 1}.`;
      throw new PixloomError("invalid-tokens", message);
    },
  };
}
