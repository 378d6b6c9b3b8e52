/** The binary arithmetic decoder of JPEG (ITU-T T.81, annex D). */

// The standard's table D.2, and one more state that never adapts.
// deno-fmt-ignore
const LESS_LIKELY_SHARE = [
  23069, 9606, 4372, 2059, 984, 474, 229, 111, 54, 26, 13, 6, 3, 1, 23167, 16165, 11506, 8316, 6073, 4482, 3311, 2465,
  1839, 1372, 1030, 771, 576, 433, 324, 245, 183, 138, 104, 78, 59, 44, 23265, 18508, 14861, 12017, 9759, 7987, 6568,
  5400, 4471, 3700, 3067, 2552, 2145, 1798, 1485, 1246, 1039, 867, 724, 604, 504, 420, 352, 293, 246, 203, 171, 143,
  23314, 19716, 16684, 14296, 12264, 10556, 9081, 7903, 6825, 5966, 5156, 4508, 3947, 3409, 2998, 2624, 22578, 19740,
  17294, 15325, 13550, 11950, 10650, 9494, 21872, 19625, 17625, 15906, 14372, 12980, 11799, 22184, 20294, 18405,
  16847, 15421, 14174, 21041, 19471, 17977, 16734, 22055, 20711, 19333, 21911, 20559, 23056, 21794, 23019, 23069,
];
// deno-fmt-ignore
const AFTER_LIKELY = [
  1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 13, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31,
  32, 33, 34, 35, 9, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 58, 59, 60,
  61, 62, 63, 32, 65, 66, 67, 68, 69, 70, 71, 72, 73, 74, 75, 76, 77, 78, 79, 48, 81, 82, 83, 84, 85, 86, 87, 71, 89,
  90, 91, 92, 93, 94, 86, 96, 97, 98, 99, 100, 93, 102, 103, 104, 99, 106, 107, 103, 109, 107, 111, 109, 111, 113,
];
// deno-fmt-ignore
const AFTER_LESS_LIKELY = [
  1, 14, 16, 18, 20, 23, 25, 28, 30, 33, 35, 9, 10, 12, 15, 36, 38, 39, 40, 42, 43, 45, 46, 48, 49, 51, 52, 54, 56,
  57, 59, 60, 62, 63, 32, 33, 37, 64, 65, 67, 68, 69, 70, 72, 73, 74, 75, 77, 78, 79, 48, 50, 50, 51, 52, 53, 54, 55,
  56, 57, 58, 59, 61, 61, 65, 80, 81, 82, 83, 84, 86, 87, 87, 72, 72, 74, 74, 75, 77, 77, 80, 88, 89, 90, 91, 92, 93,
  86, 88, 95, 96, 97, 99, 99, 93, 95, 101, 102, 103, 104, 99, 105, 106, 107, 103, 105, 108, 109, 110, 111, 110, 112,
  112, 113,
];
const SWAPS = new Set([0, 14, 36, 64, 80, 88, 95, 105, 110, 112]);
const EVEN_ODDS = 113;

export class QmDecoder {
  readonly #data: Uint8Array;
  readonly #even = Uint8Array.of(EVEN_ODDS << 1);
  #at: number;
  #code = 0;
  #interval = 0x10000;
  #spareBits = 0;

  constructor(data: Uint8Array, start: number) {
    this.#data = data;
    this.#at = start;
    this.#code = (this.#nextByte() << 24 | this.#nextByte() << 16) >>> 0;
  }

  /** How far it has read. It never reads past a marker. */
  get position(): number {
    return this.#at;
  }

  /** A bin holds its state, and below that its likelier decision. */
  decide(bins: Uint8Array, bin: number): number {
    const state = bins[bin]! >> 1;
    const likely = bins[bin]! & 1;
    const share = LESS_LIKELY_SHARE[state]!;
    this.#interval -= share;
    const inLower = this.#code >>> 16 < this.#interval;
    if (inLower && this.#interval >= 0x8000) return likely;
    const wasLikely = inLower !== this.#interval < share;
    if (!inLower) {
      this.#code -= this.#interval * 0x10000;
      this.#interval = share;
    }
    bins[bin] = wasLikely
      ? AFTER_LIKELY[state]! << 1 | likely
      : AFTER_LESS_LIKELY[state]! << 1 | likely ^ Number(SWAPS.has(state));
    for (; this.#interval < 0x8000; this.#interval <<= 1) {
      if (this.#spareBits === 0) this.#code += this.#nextByte() << 8;
      this.#spareBits = this.#spareBits + 7 & 7;
      this.#code = this.#code << 1 >>> 0;
    }
    return wasLikely ? likely : 1 - likely;
  }

  /** A decision whose outcomes are equally likely. */
  toss(): number {
    return this.decide(this.#even, 0);
  }

  #nextByte(): number {
    const byte = this.#data[this.#at];
    if (byte === undefined || byte === 0xff && this.#data[this.#at + 1] !== 0) return 0;
    this.#at += byte === 0xff ? 2 : 1;
    return byte;
  }
}
