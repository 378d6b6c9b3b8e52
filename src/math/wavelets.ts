/** The orthogonal wavelet transform of a plane, with periodic borders: PyWavelets' mode "periodization". */

export interface Plane {
  readonly data: Float32Array;
  readonly width: number;
  readonly height: number;
}

export type WaveletFilter = "haar" | "coif1";

const ROOT_7 = Math.sqrt(7);
const LOW_PASS: Record<WaveletFilter, number[]> = {
  haar: [Math.SQRT1_2, Math.SQRT1_2],
  coif1: [ROOT_7 - 3, 1 - ROOT_7, 14 - 2 * ROOT_7, 14 + 2 * ROOT_7, 5 + ROOT_7, 1 - ROOT_7].map((tap) =>
    tap / (16 * Math.SQRT2)
  ),
};

export function filterPair(filter: WaveletFilter): [low: number[], high: number[]] {
  const low = LOW_PASS[filter];
  return [low, low.map((_, tap) => (tap % 2 === 0 ? -1 : 1) * low.at(-1 - tap)!)];
}

/** Filters `lines` lines of `length` values in place. Forwards, each becomes its low half and then its high half. */
function filterLines(
  data: Float32Array,
  [lines, lineStride]: [number, number],
  [length, stride]: [number, number],
  filter: WaveletFilter,
  inverse: boolean,
): void {
  const [low, high] = filterPair(filter);
  const half = length / 2;
  const taps = low.length;
  const places = Int32Array.from({ length: half * taps }, (_, index) => {
    const place = 2 * Math.floor(index / taps) + taps / 2 - index % taps;
    return (place + taps * length) % length;
  });
  const source = new Float64Array(length);
  const target = new Float64Array(length);
  for (let line = 0; line < lines; line++) {
    for (let index = 0; index < length; index++) source[index] = data[line * lineStride + index * stride]!;
    target.fill(0);
    for (let pair = 0; pair < half; pair++) {
      for (let tap = 0; tap < taps; tap++) {
        const place = places[pair * taps + tap]!;
        if (inverse) target[place]! += low[tap]! * source[pair]! + high[tap]! * source[half + pair]!;
        else {
          target[pair]! += low[tap]! * source[place]!;
          target[half + pair]! += high[tap]! * source[place]!;
        }
      }
    }
    for (let index = 0; index < length; index++) data[line * lineStride + index * stride] = target[index]!;
  }
}

function filterLevel({ data, width, height }: Plane, level: number, filter: WaveletFilter, inverse: boolean): void {
  const rows = height >> level;
  const columns = width >> level;
  filterLines(data, [rows, width], [columns, 1], filter, inverse);
  filterLines(data, [columns, 1], [rows, width], filter, inverse);
}

/** In place. Each level leaves its coarse plane at the top left, and its three detail planes around that. */
export function analyse(plane: Plane, levels: number, filter: WaveletFilter): void {
  for (let level = 0; level < levels; level++) filterLevel(plane, level, filter, false);
}

export function synthesise(plane: Plane, levels: number, filter: WaveletFilter): void {
  for (let level = levels - 1; level >= 0; level--) filterLevel(plane, level, filter, true);
}
