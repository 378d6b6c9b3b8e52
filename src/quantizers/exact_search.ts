/**
 * Nearest-code search with the answers of float64, at the speed of a float32 graph.
 *
 * A graph scores a code c for a vector x as x·c − |c|²/2, whose terms cancel when both lie far from the origin. So the
 * origin is moved among the vectors, and the graph only rules out codes that lose by more than its rounding can explain.
 */
import type { Tensor } from "../math/tensor.ts";
import type { Graph } from "../runtime/graph.ts";
import { sleep } from "../tasks.ts";
import { lookUp, plainSearch, type Search } from "./search.ts";

/** Bounds the table of scores that the graph holds. */
const SCORES_PER_CALL = 2 ** 21;
/** With fewer, laying out the codes costs more than comparing them all. */
const MIN_VECTORS = 2;
/** A vector whose nearest code may be in more rows is tried again, about an origin nearer to it. */
const MAX_ROWS = 3;
const MAX_SPLITS = 16;
/** ONNX Runtime finds maxima fastest along long rows. */
const MIN_COLUMNS = 32;
const CENTRE_SAMPLES = 64;
/** Float32 holds every id below this. */
const MAX_CODES = 2 ** 24;
/** Of a code's length. Beyond it, scores could overflow. */
const LARGEST_SQUARE = 1e37;
const BELOW_ANY_SCORE = -1e38;

interface Scorer {
  /** That of `peak_search_graph.ts`, whose recipe explains it. */
  readonly graph: Graph;
  /** The relative error of one product on its device. */
  readonly productError: number;
}

function centreOf(vectors: Float32Array, dimensions: number): Float32Array {
  const count = vectors.length / dimensions;
  const samples = Math.min(count, CENTRE_SAMPLES);
  const centre = new Float64Array(dimensions);
  for (let sample = 0; sample < samples; sample++) {
    const start = Math.floor(sample * count / samples) * dimensions;
    for (let axis = 0; axis < dimensions; axis++) centre[axis]! += vectors[start + axis]! / samples;
  }
  return Float32Array.from(centre);
}

/** The codes about `centre`, as [rows, columns, dimensions + 1] with −|c|²/2 last. Nothing, if float32 cannot do. */
function gridOf({ data: codes, shape }: Tensor, centre: Float32Array): Tensor | undefined {
  const [count, dimensions] = shape as [number, number];
  if (count > MAX_CODES) return undefined;
  const columns = Math.min(count, Math.max(MIN_COLUMNS, 2 ** Math.floor(Math.log2(count) / 2)));
  const rows = Math.ceil(count / columns);
  const data = new Float32Array(rows * columns * (dimensions + 1));
  for (let cell = 0, from = 0, to = 0; cell < count; cell++) {
    let square = 0;
    for (let axis = 0; axis < dimensions; axis++) {
      const value = codes[from++]! - centre[axis]!;
      data[to++] = value;
      square += value * value;
    }
    if (!(square < LARGEST_SQUARE)) return undefined;
    data[to++] = -square / 2;
  }
  for (let cell = count; cell < rows * columns; cell++) data[cell * (dimensions + 1) + dimensions] = BELOW_ANY_SCORE;
  return { data, shape: [rows, columns, dimensions + 1] };
}

/** Weights that count the places which are kept, and add them up. */
function tallyOf(places: number): Tensor {
  const data = new Float32Array(2 * places).fill(1);
  for (let place = 0; place < places; place++) data[places + place] = place;
  return { data, shape: [2, places] };
}

/** The rows or the columns that the graph kept for a vector. */
function keptFor(vector: number, { data, shape }: Tensor): number[] {
  const kept = [];
  for (let place = 0; place < shape[1]!; place++) if (data[vector * shape[1]! + place]) kept.push(place);
  return kept;
}

/** The first nearest code, in float64, among the sums of a row's start and a column. */
function nearestAmong(vector: Float32Array, codes: Float32Array, starts: number[], columns: number[]): number {
  let nearest = 0;
  let least = Infinity;
  for (const start of starts) {
    for (const column of columns) {
      const at = (start + column) * vector.length;
      if (at >= codes.length) break;
      let distance = 0;
      for (let axis = 0; axis < vector.length; axis++) distance += (vector[axis]! - codes[at + axis]!) ** 2;
      if (!(distance < least)) continue;
      least = distance;
      nearest = start + column;
    }
  }
  return nearest;
}

/** Parts `members` at the middle of the axis along which those vectors spread most. */
function halves(members: readonly number[], vectors: Float32Array, dimensions: number): number[][] {
  let widest = { axis: 0, middle: 0, spread: -1 };
  for (let axis = 0; axis < dimensions; axis++) {
    let least = Infinity;
    let most = -Infinity;
    for (const member of members) {
      least = Math.min(least, vectors[member * dimensions + axis]!);
      most = Math.max(most, vectors[member * dimensions + axis]!);
    }
    if (most - least > widest.spread) widest = { axis, middle: (least + most) / 2, spread: most - least };
  }
  const isLow = (member: number): boolean => vectors[member * dimensions + widest.axis]! < widest.middle;
  return [members.filter(isLow), members.filter((member) => !isLow(member))];
}

export function exactSearch({ graph, productError }: Scorer): Search {
  async function search(
    vectors: Float32Array,
    codebook: Tensor,
    signal: AbortSignal | undefined,
    splits: number,
  ): Promise<Uint32Array> {
    const [codes, dimensions] = codebook.shape as [number, number];
    const ids = new Uint32Array(vectors.length / dimensions);
    const centre = centreOf(vectors, dimensions);
    const grid = ids.length >= MIN_VECTORS && gridOf(codebook, centre);
    if (!grid) return await plainSearch(vectors, codebook, signal);
    const [rows, columns] = grid.shape as [number, number];
    const fixed = {
      centre: { data: centre, shape: [dimensions] },
      grid,
      row_tally: tallyOf(rows),
      column_tally: tallyOf(columns),
      // A dot product's usual bound, with the rounding of its inputs, and doubled to be safe.
      error: { data: Float32Array.of(productError + (dimensions + 4) * 2 ** -23), shape: [1] },
    };
    const each = Math.ceil(SCORES_PER_CALL / (codes + 3 * dimensions));
    const firstRows = new Int32Array(Math.min(each, ids.length));
    for (let vector = 0; vector < firstRows.length; vector++) firstRows[vector] = vector * rows;
    const everyColumn = Array.from({ length: columns }, (_, column) => column);
    const putOff: number[] = [];
    for (let first = 0; first < ids.length; first += each) {
      const data = vectors.subarray(first * dimensions, (first + each) * dimensions);
      const count = data.length / dimensions;
      const outputs = await graph.run({
        vectors: { data, shape: [count, dimensions] },
        first_rows: { data: firstRows.subarray(0, count), shape: [count] },
        ...fixed,
      }, signal);
      const found = outputs.integers("ids").data;
      ids.set(found, first);
      let vector = found.indexOf(-1);
      if (vector < 0) continue;
      const keptRows = outputs.floats("kept_rows");
      const keptColumns = outputs.floats("kept_columns");
      const remote = outputs.integers("remote").data;
      for (; vector >= 0; vector = found.indexOf(-1, vector + 1)) {
        const starts = keptFor(vector, keptRows).map((row) => row * columns);
        const places = starts.length === 1 ? keptFor(vector, keptColumns) : everyColumn;
        const own = data.subarray(vector * dimensions, (vector + 1) * dimensions);
        if (starts.length > MAX_ROWS && remote[vector] && splits < MAX_SPLITS) {
          putOff.push(first + vector);
        } else ids[first + vector] = nearestAmong(own, codebook.data, starts, places);
      }
    }
    if (putOff.length === 0) return ids;
    // Clusters that are far apart each need their own origin.
    await sleep(0, signal);
    for (const members of halves(putOff, vectors, dimensions)) {
      const own = lookUp(Uint32Array.from(members), { data: vectors, shape: [ids.length, dimensions] });
      (await search(own, codebook, signal, splits + 1)).forEach((id, index) => ids[members[index]!] = id);
    }
    return ids;
  }
  return (vectors, codebook, signal) => search(vectors, codebook, signal, 0);
}
