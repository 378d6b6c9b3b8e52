/** A k-d tree over codes. Where they have few dimensions, it finds the nearest sooner than a graph can be called. */
import { partitionAt } from "../math/select.ts";
import type { Tensor } from "../math/tensor.ts";
import { lookUp, type Search } from "./search.ts";

const LEAF = 8;
/** For each term of a float32 score x·c − |c|²/2: twice what rounding can hide of a gap, as a share of |c|². */
const ROUNDING = 2 ** -20;

/** The codes, in an order in which every span that is not a leaf is split at its middle, along `axes[middle]`. */
interface Tree {
  readonly ids: Uint32Array;
  readonly codes: Float32Array;
  readonly axes: Uint8Array;
  /** The value on that axis which parts the span's halves. */
  readonly splits: Float32Array;
}

const trees = new WeakMap<Tensor, Tree>();

function treeOf(codebook: Tensor): Tree {
  const [count, dimensions] = codebook.shape as [number, number];
  const ids = new Uint32Array(count).map((_, id) => id);
  const axes = new Uint8Array(count);
  const splits = new Float32Array(count);
  const scratch = new Float32Array(count);

  function split(start: number, end: number, axis: number): void {
    if (end - start <= LEAF) return;
    const middle = start + end >> 1;
    const values = scratch.subarray(start, end);
    for (let place = start; place < end; place++) {
      values[place - start] = codebook.data[ids[place]! * dimensions + axis]!;
    }
    partitionAt(values, middle - start, ids.subarray(start, end));
    axes[middle] = axis;
    splits[middle] = values[middle - start]!;
    split(start, middle, (axis + 1) % dimensions);
    split(middle, end, (axis + 1) % dimensions);
  }

  split(0, count, 0);
  return { ids, codes: lookUp(ids, codebook), axes, splits };
}

/** One vector's way through a tree. Distances are squared. */
class Walk {
  nearest = 0;
  #least = Infinity;
  #second = Infinity;
  /** Float32 might prefer any code within this distance. */
  #reach = Infinity;
  #length = 0;
  readonly #tree: Tree;
  readonly #vector: Float32Array;

  constructor(tree: Tree, vector: Float32Array) {
    this.#tree = tree;
    this.#vector = vector;
    for (let axis = 0; axis < vector.length; axis++) this.#length += vector[axis]! * vector[axis]!;
    this.#length = Math.sqrt(this.#length);
    this.#visit(0, tree.ids.length);
  }

  get isClose(): boolean {
    return this.#second <= this.#reach;
  }

  #visit(start: number, end: number): void {
    if (end - start <= LEAF) return this.#compare(start, end);
    const middle = start + end >> 1;
    const gap = this.#vector[this.#tree.axes[middle]!]! - this.#tree.splits[middle]!;
    if (gap < 0) this.#visit(start, middle);
    if (gap >= 0 || gap * gap <= this.#reach) this.#visit(middle, end);
    if (gap >= 0 && gap * gap <= this.#reach) this.#visit(start, middle);
  }

  #compare(start: number, end: number): void {
    const vector = this.#vector;
    const { codes, ids } = this.#tree;
    for (let place = start, at = start * vector.length; place < end; place++) {
      let distance = 0;
      for (let axis = 0; axis < vector.length; axis++) {
        const gap = vector[axis]! - codes[at++]!;
        distance += gap * gap;
      }
      if (distance >= this.#second) continue;
      this.#second = Math.max(distance, this.#least);
      if (distance >= this.#least) continue;
      this.#least = distance;
      this.nearest = ids[place]!;
      const farthest = this.#length + Math.sqrt(distance);
      this.#reach = distance + (vector.length + 1) * ROUNDING * farthest * farthest;
    }
  }
}

/** Gives what `inFloat32` would, and asks it only about vectors that have two codes all but equally near. */
export function treeSearch(inFloat32: Search): Search {
  return async (vectors, codebook, signal) => {
    if (!trees.has(codebook)) trees.set(codebook, treeOf(codebook));
    const tree = trees.get(codebook)!;
    const dimensions = codebook.shape[1]!;
    const found = new Uint32Array(vectors.length / dimensions);
    const close: number[] = [];
    for (let row = 0; row < found.length; row++) {
      const walk = new Walk(tree, vectors.subarray(row * dimensions, (row + 1) * dimensions));
      found[row] = walk.nearest;
      if (walk.isClose) close.push(row);
    }
    if (close.length === 0) return found;
    // ONNX Runtime multiplies a lone row in another order, and so rounds it otherwise.
    if (close.length === 1 && found.length > 1) close.push(close[0]!);
    const asked = lookUp(Uint32Array.from(close), { data: vectors, shape: [found.length, dimensions] });
    (await inFloat32(asked, codebook, signal)).forEach((id, index) => found[close[index]!] = id);
    return found;
  };
}
