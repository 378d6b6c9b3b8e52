/** Between our [batch, rows, columns, channels] and PyTorch's [batch, channels, rows, columns]. */
import type { Tensor } from "./tensor.ts";

function swapped(data: Float32Array, outer: number, inner: number): Float32Array {
  const result = new Float32Array(data.length);
  for (let start = 0; start < data.length; start += outer * inner) {
    for (let row = 0; row < outer; row++) {
      for (let column = 0; column < inner; column++) {
        result[start + column * outer + row] = data[start + row * inner + column]!;
      }
    }
  }
  return result;
}

export function channelsFirst({ data, shape }: Tensor): Tensor {
  const [batch, rows, columns, channels] = shape as [number, number, number, number];
  return { data: swapped(data, rows * columns, channels), shape: [batch, channels, rows, columns] };
}

export function channelsLast({ data, shape }: Tensor): Tensor {
  const [batch, channels, rows, columns] = shape as [number, number, number, number];
  return { data: swapped(data, channels, rows * columns), shape: [batch, rows, columns, channels] };
}
