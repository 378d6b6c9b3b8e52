/** Fits tables of codes to a user's own vectors. */
import * as z from "zod/mini";
import { Random } from "../math/random.ts";
import { SEEDS } from "../math/seed_range.ts";
import { indexPassing } from "../math/select.ts";
import { addTo, columnsOf, type Tensor } from "../math/tensor.ts";
import { callback, taskFields, validate, wholeNumber } from "../validation.ts";
import { invalidVectors, type Rows, toMatrix } from "./checked.ts";
import { lookUp, plainSearch, type Search } from "./search.ts";

export interface KMeansOptions {
  /** Codes in each table. */
  size: number;
  /** The most passes over the vectors. Defaults to 25. */
  iterations?: number | undefined;
  /** Defaults to 0. */
  seed?: number | undefined;
  /** A pipeline's `search` is far faster than the default, which is plain JavaScript. */
  search?: Search | undefined;
  signal?: AbortSignal | undefined;
}

const kMeansOptions = z.strictObject({
  size: wholeNumber(1, 2 ** 20),
  iterations: z.optional(wholeNumber(0, 10_000)),
  seed: z.optional(wholeNumber(0, SEEDS - 1)),
  search: z.optional(callback<Search>()),
  signal: taskFields.signal,
});

/** k-means++: each code is a vector, drawn with a chance that grows as its squared distance from the codes so far. */
function firstCodes(vectors: Tensor, size: number, random: Random): Tensor {
  const [count, dimensions] = vectors.shape as [number, number];
  const distances = new Float64Array(count).fill(Infinity);
  const picks = new Uint32Array(size);
  for (let code = 0, pick = Math.floor(random.uniform() * count); code < size; code++) {
    picks[code] = pick;
    let total = 0;
    for (let row = 0; row < count; row++) {
      let distance = 0;
      for (let axis = 0; axis < dimensions; axis++) {
        distance += (vectors.data[row * dimensions + axis]! - vectors.data[pick * dimensions + axis]!) ** 2;
      }
      const least = Math.min(distances[row]!, distance);
      distances[row] = least;
      total += least;
    }
    pick = Math.max(0, indexPassing(distances, random.uniform() * total));
  }
  return { data: lookUp(picks, vectors), shape: [size, dimensions] };
}

/** A table for `vq()`, by Lloyd's algorithm. */
export async function kMeans(rows: Rows, options: KMeansOptions): Promise<Tensor> {
  const vectors = toMatrix(rows, "The vectors");
  const [count, dimensions] = vectors.shape as [number, number];
  const { size, iterations = 25, seed = 0, search = plainSearch, signal } = validate(
    kMeansOptions,
    options,
    "Fitting codes",
  );
  if (size > count) throw invalidVectors(`${size} codes need at least as many vectors, but there are ${count}.`);
  const codes = firstCodes(vectors, size, new Random(seed));
  let previous: Uint32Array | undefined;
  for (let iteration = 0; iteration < iterations; iteration++) {
    const ids = await search(vectors.data, codes, signal);
    if (previous?.every((id, row) => id === ids[row])) break;
    const sums = new Float64Array(codes.data.length);
    const members = new Uint32Array(size);
    ids.forEach((id, row) => {
      members[id]!++;
      for (let axis = 0; axis < dimensions; axis++) {
        sums[id * dimensions + axis]! += vectors.data[row * dimensions + axis]!;
      }
    });
    sums.forEach((sum, index) => {
      const share = members[Math.floor(index / dimensions)]!;
      if (share > 0) codes.data[index] = sum / share;
    });
    previous = ids;
  }
  return codes;
}

/** Tables for `pq()`. The blocks are as equal as the dimensions allow. */
export async function fitPq(rows: Rows, options: KMeansOptions & { blocks: number }): Promise<Tensor[]> {
  const { data, shape } = toMatrix(rows, "The vectors");
  const [count, dimensions] = shape as [number, number];
  const { blocks, ...each } = validate(
    z.extend(kMeansOptions, { blocks: wholeNumber(1, dimensions) }),
    options,
    "fitPq()",
  );
  const tables = [];
  for (let block = 0; block < blocks; block++) {
    const start = Math.floor(block * dimensions / blocks);
    const end = Math.floor((block + 1) * dimensions / blocks);
    tables.push(await kMeans({ data: columnsOf(data, dimensions, start, end), shape: [count, end - start] }, each));
  }
  return tables;
}

/** Tables for `rq()`. */
export async function fitRq(rows: Rows, options: KMeansOptions & { rounds: number }): Promise<Tensor[]> {
  const left = toMatrix(rows, "The vectors");
  const { rounds, ...each } = validate(z.extend(kMeansOptions, { rounds: wholeNumber(1, 256) }), options, "fitRq()");
  const tables = [];
  for (let round = 0; round < rounds; round++) {
    const table = await kMeans(left, each);
    addTo(left.data, lookUp(await (each.search ?? plainSearch)(left.data, table, each.signal), table), -1);
    tables.push(table);
  }
  return tables;
}
