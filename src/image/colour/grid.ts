/** Interpolates three outputs over a grid of up to four inputs: in tetrahedra, and linearly along a fourth. */
export class Grid {
  readonly #sizes: readonly number[];
  readonly #strides: number[];
  readonly #nodes: Float32Array;
  readonly #shares = new Float64Array(4);
  readonly #order = new Uint8Array(3);

  /** The last input runs fastest through `nodes`. */
  constructor(sizes: readonly number[], nodes: Float32Array) {
    if (sizes.some((size) => size < 2)) throw new Error("a table has too few points");
    this.#sizes = sizes;
    this.#strides = sizes.map((_, axis) => sizes.slice(axis + 1).reduce((product, size) => product * size, 3));
    this.#nodes = nodes;
  }

  /** Inputs are from 0 to 1. */
  interpolate(point: ArrayLike<number>, result: number[]): number[] {
    const sizes = this.#sizes;
    const shares = this.#shares;
    const order = this.#order;
    const firstAxis = sizes.length === 4 ? 1 : 0;
    let corner = 0;
    for (let axis = 0; axis < sizes.length; axis++) {
      const place = point[axis]! * (sizes[axis]! - 1);
      const below = Math.min(sizes[axis]! - 2, Math.floor(place));
      corner += below * this.#strides[axis]!;
      shares[axis] = place - below;
      if (axis < firstAxis) continue;
      let rank = axis - firstAxis;
      for (; rank > 0 && shares[order[rank - 1]!]! < shares[axis]!; rank--) order[rank] = order[rank - 1]!;
      order[rank] = axis;
    }
    result[0] = result[1] = result[2] = 0;
    this.#addTetrahedron(corner, firstAxis ? 1 - shares[0]! : 1, result);
    if (firstAxis) this.#addTetrahedron(corner + this.#strides[0]!, shares[0]!, result);
    return result;
  }

  /** Walks to the opposite corner, along the axes with the largest shares first. */
  #addTetrahedron(corner: number, weight: number, result: number[]): void {
    const axes = Math.min(3, this.#sizes.length);
    for (let step = 0, at = corner, before = 1; step <= axes; step++) {
      const share = step < axes ? this.#shares[this.#order[step]!]! : 0;
      for (let output = 0; output < 3; output++) {
        result[output]! += weight * (before - share) * this.#nodes[at + output]!;
      }
      if (step < axes) at += this.#strides[this.#order[step]!]!;
      before = share;
    }
  }
}
