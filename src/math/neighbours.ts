import { largest } from "./select.ts";
import type { Tensor } from "./tensor.ts";

/** For a row of `codes`, the `count` − 1 other rows nearest to it, in order. Each list is made when first needed. */
export function neighboursIn({ data, shape }: Tensor, count: number): (code: number) => Uint32Array {
  const [size, dimensions] = shape as [number, number];
  const lists = new Map<number, Uint32Array>();
  return (code) => {
    if (lists.has(code)) return lists.get(code)!;
    const nearness = new Float32Array(size);
    for (let other = 0; other < size; other++) {
      let sum = 0;
      for (let axis = 0; axis < dimensions; axis++) {
        const gap = data[other * dimensions + axis]! - data[code * dimensions + axis]!;
        sum += gap * gap;
      }
      nearness[other] = other === code ? 1 : -sum;
    }
    return lists.set(code, Uint32Array.from(largest(nearness, count).slice(1))).get(code)!;
  };
}
