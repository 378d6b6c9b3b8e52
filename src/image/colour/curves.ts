/** The tone curves of ICC profiles, from 0–1 to 0–1. */
import { bytesAt, textAt, viewOf } from "../binary.ts";

export type Curve = (value: number) => number;

const PARAMETER_COUNTS = [1, 3, 4, 5, 7];

export const clamped = (value: number): number => value > 0 ? Math.min(1, value) : 0;

export function fixedNumbers(bytes: Uint8Array, start: number, length: number): number[] {
  const view = viewOf(bytes);
  return Array.from({ length }, (_, index) => view.getInt32(start + 4 * index) / 65_536);
}

/** `count` numbers of one or two bytes, as shares of their range. */
export function sharesAt(bytes: Uint8Array, start: number, count: number, each: number): Float32Array {
  const data = bytesAt(bytes, start, count * each);
  return new Float32Array(count).map((_, at) =>
    each === 1 ? data[at]! / 255 : (data[2 * at]! << 8 | data[2 * at + 1]!) / 65_535
  );
}

export function sampledCurve(points: Float32Array): Curve {
  if (points.length < 2) throw new Error("a curve has too few points");
  return (value) => {
    const place = clamped(value) * (points.length - 1);
    const below = Math.min(points.length - 2, Math.floor(place));
    return points[below]! + (points[below + 1]! - points[below]!) * (place - below);
  };
}

function parametricCurve(kind: number, parameters: number[]): Curve {
  const [gamma = 1, a = 1, b = 0, c = 0, d = 0, e = 0, f = 0] = parameters;
  const power = (value: number): number => Math.max(0, a * value + b) ** gamma;
  if (kind <= 2) return (value) => clamped(power(value) + c);
  return (value) => clamped(value >= d ? power(value) + e : c * value + f);
}

/** The curve at the start of `bytes`, and how many bytes it takes. */
export function readCurve(bytes: Uint8Array): { curve: Curve; length: number } {
  const view = viewOf(bytes);
  const type = textAt(bytes, 0, 4);
  if (type === "curv") {
    const count = view.getUint32(8);
    const curve = count > 1
      ? sampledCurve(sharesAt(bytes, 12, count, 2))
      : parametricCurve(0, [count === 0 ? 1 : view.getUint16(12) / 256]);
    return { curve, length: 12 + 2 * count };
  }
  const kind = view.getUint16(8);
  const count = PARAMETER_COUNTS[kind];
  if (type !== "para" || !count) throw new Error("a curve is of an unknown kind");
  return { curve: parametricCurve(kind, fixedNumbers(bytes, 12, count)), length: 12 + 4 * count };
}
