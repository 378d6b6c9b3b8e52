/** The compression of black-and-white scans (ITU-T T.4 and T.6). */
import type { Size } from "../resize.ts";
import { CUT_SHORT } from "./format.ts";

// The standard's codes for runs of 0 to 63 pixels, and then of 64 to 2560 in steps of 64. A 1 stands before each.
// deno-fmt-ignore
const WHITE_CODES = [
  309, 71, 23, 24, 27, 28, 30, 31, 51, 52, 39, 40, 72, 67, 116, 117, 106, 107, 167, 140, 136, 151, 131, 132, 168, 171,
  147, 164, 152, 258, 259, 282, 283, 274, 275, 276, 277, 278, 279, 296, 297, 298, 299, 300, 301, 260, 261, 266, 267,
  338, 339, 340, 341, 292, 293, 344, 345, 346, 347, 330, 331, 306, 307, 308, 59, 50, 87, 183, 310, 311, 356, 357, 360,
  359, 716, 717, 722, 723, 724, 725, 726, 727, 728, 729, 730, 731, 664, 665, 666, 88, 667, 2056, 2060, 2061, 4114,
  4115, 4116, 4117, 4118, 4119, 4124, 4125, 4126, 4127,
];
// deno-fmt-ignore
const BLACK_CODES = [
  1079, 10, 7, 6, 11, 19, 18, 35, 69, 68, 132, 133, 135, 260, 263, 536, 1047, 1048, 1032, 2151, 2152, 2156, 2103,
  2088, 2071, 2072, 4298, 4299, 4300, 4301, 4200, 4201, 4202, 4203, 4306, 4307, 4308, 4309, 4310, 4311, 4204, 4205,
  4314, 4315, 4180, 4181, 4182, 4183, 4196, 4197, 4178, 4179, 4132, 4151, 4152, 4135, 4136, 4184, 4185, 4139, 4140,
  4186, 4198, 4199, 1039, 4296, 4297, 4187, 4147, 4148, 4149, 8300, 8301, 8266, 8267, 8268, 8269, 8306, 8307, 8308,
  8309, 8310, 8311, 8274, 8275, 8276, 8277, 8282, 8283, 8292, 8293, 2056, 2060, 2061, 4114, 4115, 4116, 4117, 4118,
  4119, 4124, 4125, 4126, 4127,
];
const RUNS = [WHITE_CODES, BLACK_CODES].map((codes) =>
  new Map(codes.map((code, index) => [code, index < 64 ? index : 64 * (index - 63)]))
);
/** A number says how far an edge lies from that of the row above. */
const MODES = new Map<number, number | "pass" | "runs">([
  [0b1_1, 0],
  [0b1_011, 1],
  [0b1_010, -1],
  [0b1_000011, 2],
  [0b1_000010, -2],
  [0b1_0000011, 3],
  [0b1_0000010, -3],
  [0b1_0001, "pass"],
  [0b1_001, "runs"],
]);

class Codes {
  readonly #data: Uint8Array;
  #at = 0;

  constructor(data: Uint8Array) {
    this.#data = data;
  }

  bit(): number {
    if (this.#at >= 8 * this.#data.length) throw new Error(CUT_SHORT);
    return this.#data[this.#at >>> 3]! >> 7 - (this.#at++ & 7) & 1;
  }

  next<T>(table: ReadonlyMap<number, T>): T {
    for (let code = 2 | this.bit(); code < 2 ** 14; code = code << 1 | this.bit()) {
      if (table.has(code)) return table.get(code)!;
    }
    throw new Error("its compressed data is broken");
  }

  run(colour: number): number {
    for (let total = 0;;) {
      const part = this.next(RUNS[colour]!);
      total += part;
      if (part < 64) return total;
    }
  }

  skipRowMark(): void {
    for (let zeros = 0; zeros < 11;) zeros = this.bit() ? 0 : zeros + 1;
    while (!this.bit());
  }

  skipPadding(): void {
    this.#at += -this.#at & 7;
  }
}

/** The columns at which the colour changes, from white at first. */
function readEdges(codes: Codes, width: number, above: readonly number[] | undefined): number[] {
  const edges: number[] = [];
  for (let x = above ? -1 : 0, match = 0; x < width;) {
    const colour = edges.length % 2;
    const mode = above ? codes.next(MODES) : "runs";
    if (!above || mode === "runs") {
      edges.push(x = Math.max(0, x) + codes.run(colour));
      if (above) edges.push(x += codes.run(1 - colour));
      continue;
    }
    // The next edge of the row above that changes from this colour.
    match = Math.max(colour, match - 2 - (match + colour) % 2);
    while (above[match]! <= x) match += 2;
    if (mode === "pass") x = above[match + 1] ?? width;
    else edges.push(x = Math.max(x, 0, (above[match] ?? width) + mode));
  }
  return edges;
}

/**
 * Rows are runs that are `padded` to bytes or `marked` at their start, or are `relative` to the row above. In `mixed`
 * data, a bit after each mark says which.
 */
export function expandFax(
  data: Uint8Array,
  { width, height }: Size,
  style: "padded" | "marked" | "mixed" | "relative",
): Uint8Array {
  const codes = new Codes(data);
  const stride = Math.ceil(width / 8);
  const rows = new Uint8Array(stride * height);
  for (let row = 0, edges: number[] = []; row < height; row++) {
    if (style === "padded") codes.skipPadding();
    else if (style !== "relative") codes.skipRowMark();
    edges = readEdges(codes, width, style === "relative" || style === "mixed" && !codes.bit() ? edges : undefined);
    for (let edge = 0; edge < edges.length; edge += 2) {
      const end = Math.min(width, edges[edge + 1] ?? width);
      for (let x = edges[edge]!; x < end; x++) rows[row * stride + (x >> 3)]! |= 0x80 >> (x & 7);
    }
  }
  return rows;
}
