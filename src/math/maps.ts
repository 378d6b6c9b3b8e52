/** Resizing and filtering of square maps [side, side, channels], any number of them end to end. */
import { matrixOf, type Tensor, zeros } from "./tensor.ts";

/** The matrix [to, from] of area averaging. Bins overlap where `to` does not divide `from`, as PyTorch's do. */
export function areaWeights(from: number, to: number): Tensor {
  const weights = zeros([to, from]);
  for (let bin = 0; bin < to; bin++) {
    const start = Math.floor(bin * from / to);
    const end = Math.ceil((bin + 1) * from / to);
    weights.data.fill(1 / (end - start), bin * from + start, bin * from + end);
  }
  return weights;
}

function cubic(distance: number): number {
  const a = -0.75;
  if (distance <= 1) return ((a + 2) * distance - (a + 3)) * distance ** 2 + 1;
  return a * (((distance - 5) * distance + 8) * distance - 4);
}

/** The matrix [to, from] of bicubic interpolation, with half-pixel centres and clamped borders. */
export function bicubicWeights(from: number, to: number): Tensor {
  const weights = zeros([to, from]);
  for (let target = 0; target < to; target++) {
    const centre = (target + 0.5) * from / to - 0.5;
    for (let source = Math.floor(centre) - 1; source <= Math.floor(centre) + 2; source++) {
      weights.data[target * from + Math.min(from - 1, Math.max(0, source))]! += cubic(Math.abs(source - centre));
    }
  }
  return weights;
}

/** The same for bilinear interpolation. */
export function bilinearWeights(from: number, to: number): Tensor {
  return matrixOf(to, from, (target, source) => {
    const centre = Math.min(from - 1, Math.max(0, (target + 0.5) * from / to - 0.5));
    return Math.max(0, 1 - Math.abs(source - centre));
  });
}

/** The orthonormal DCT-II, as a matrix [frequencies, positions]. */
export function dctWeights(side: number): Tensor {
  return matrixOf(
    side,
    side,
    (wave, at) => Math.sqrt((wave === 0 ? 1 : 2) / side) * Math.cos(Math.PI * (2 * at + 1) * wave / (2 * side)),
  );
}

/** Applies a matrix along the axis whose steps are `stride` apart. */
function alongAxis(values: Float32Array, { data: weights, shape }: Tensor, stride: number): Float32Array {
  const [to, from] = shape as [number, number];
  const result = new Float32Array(values.length / from * to);
  for (let line = 0; line < result.length / stride; line++) {
    const first = Math.floor(line / to) * from;
    for (let source = 0; source < from; source++) {
      const weight = weights[line % to * from + source]!;
      if (weight === 0) continue;
      for (let index = 0; index < stride; index++) {
        result[line * stride + index]! += weight * values[(first + source) * stride + index]!;
      }
    }
  }
  return result;
}

export function resize(maps: Float32Array, weights: Tensor, channels: number): Float32Array {
  return alongAxis(alongAxis(maps, weights, channels), weights, weights.shape[0]! * channels);
}

/** A 3×3 convolution [channels, channels, 3, 3] with zero padding. */
export function convolve(maps: Float32Array, side: number, kernel: Float32Array, bias: Float32Array): Float32Array {
  const channels = bias.length;
  const result = new Float32Array(maps.length);
  for (let cell = 0; cell < maps.length / channels; cell++) {
    const row = Math.floor(cell / side) % side;
    const column = cell % side;
    for (let output = 0; output < channels; output++) {
      let sum = bias[output]!;
      for (let down = row > 0 ? -1 : 0; down <= (row < side - 1 ? 1 : 0); down++) {
        for (let across = column > 0 ? -1 : 0; across <= (column < side - 1 ? 1 : 0); across++) {
          const source = (cell + down * side + across) * channels;
          const tap = output * channels * 9 + 3 * down + across + 4;
          for (let input = 0; input < channels; input++) sum += kernel[tap + 9 * input]! * maps[source + input]!;
        }
      }
      result[cell * channels + output] = sum;
    }
  }
  return result;
}
