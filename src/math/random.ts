import { mersenne } from "pure-rand/generator/mersenne";
import { sha256Hex } from "./hash.ts";

/** A seeded stream, the same in every runtime. Its uniform numbers are those of NumPy's `RandomState(seed)`. */
export class Random {
  readonly #bits: { next(): number };

  constructor(seed: number) {
    this.#bits = mersenne(seed);
  }

  /** In [0, 1). */
  uniform(): number {
    return ((this.#bits.next() >>> 5) * 2 ** 26 + (this.#bits.next() >>> 6)) / 2 ** 53;
  }

  /** Box–Muller. Rounding to float32 hides the last bits of `log` and `cos`, in which engines differ. */
  normal(): number {
    return Math.fround(Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform()));
  }
}

export function randomSeed(): number {
  return crypto.getRandomValues(new Uint32Array(1))[0]!;
}

/** `each` standard normal numbers from every stream in turn, so that a picture's noise ignores its batch. */
export function batchNoise(streams: readonly Random[], each: number): Float64Array {
  const noise = new Float64Array(streams.length * each);
  for (let index = 0; index < noise.length; index++) noise[index] = streams[Math.floor(index / each)]!.normal();
  return noise;
}

/** A seed for a second stream, unrelated to those of neighbouring seeds. */
export function mixedSeed(seed: number, salt: number): number {
  return parseInt(sha256Hex(`${seed} ${salt}`).slice(0, 8), 16);
}
