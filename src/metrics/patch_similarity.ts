import * as z from "zod/mini";
import { PixloomError } from "../errors.ts";
import { sizeOf, type Tensor, zeros } from "../math/tensor.ts";
import { isA } from "../typed_arrays.ts";
import { validate, wholeNumber } from "../validation.ts";

const isGrid = (tensor: Tensor): boolean =>
  isA(tensor?.data, Float32Array) && tensor.shape?.length === 3 && sizeOf(tensor.shape) === tensor.data.length;

/**
 * The cosine [rows, columns] between one patch of `features` and every patch of `others`, by default the same picture.
 * Both are [rows, columns, channels], as `pipeline.features()` gives them.
 */
export function patchSimilarity(
  features: Tensor,
  patch: { row: number; column: number },
  others: Tensor = features,
): Tensor {
  if (!isGrid(features) || !isGrid(others) || features.shape[2] !== others.shape[2]) {
    const message = "patchSimilarity() takes features { data, shape: [rows, columns, channels] } with equal channels.";
    throw new PixloomError("invalid-option", message);
  }
  const [rows, columns, channels] = features.shape as [number, number, number];
  const place = z.strictObject({ row: wholeNumber(0, rows - 1), column: wholeNumber(0, columns - 1) });
  const { row, column } = validate(place, patch, "patchSimilarity()");
  const query = features.data.subarray((row * columns + column) * channels).subarray(0, channels);
  const length = Math.hypot(...query);
  const { data, shape } = zeros(others.shape.slice(0, 2));
  for (let index = 0; index < data.length; index++) {
    let product = 0;
    let square = 0;
    for (let channel = 0; channel < channels; channel++) {
      const value = others.data[index * channels + channel]!;
      product += value * query[channel]!;
      square += value * value;
    }
    data[index] = product / (length * Math.sqrt(square)) || 0;
  }
  return { data, shape };
}
