/** Reads blocks of coefficients from one restart interval of an arithmetic-coded scan (ITU-T T.81, F.2.4 and G.2). */
import type { Scan } from "./jpeg_segments.ts";
import type { QmDecoder } from "./qm_decoder.ts";

/** By table, with 16 added for an AC table. */
export type Conditioning = ReadonlyMap<number, number>;

const DEFAULT_DC_BOUNDS = 0x10;
const DEFAULT_AC_SPLIT = 5;
const FIRST_MAGNITUDE_BIN = { dc: 20, lowAc: 189, highAc: 217 };

function broken(): never {
  throw new Error("its compressed data is broken");
}

export class BlockReader {
  readonly #decoder: QmDecoder;
  readonly #scan: Scan;
  readonly #conditioning: Conditioning;
  readonly #bins: Uint8Array[] = [];
  readonly #lastDc = [0, 0, 0, 0];
  readonly #dcContext = [0, 0, 0, 0];

  constructor(decoder: QmDecoder, scan: Scan, conditioning: Conditioning) {
    this.#decoder = decoder;
    this.#scan = scan;
    this.#conditioning = conditioning;
  }

  read(block: Int16Array, { index, dcTable, acTable }: Scan["members"][number]): void {
    const { first, last, refines, shift } = this.#scan;
    if (first === 0 && refines) block[0]! |= this.#decoder.toss() << shift;
    else if (first === 0) block[0] = (this.#lastDc[index]! += this.#dcDifference(index, dcTable)) << shift;
    if (last === 0) return;
    if (refines) this.#refineAc(block, 16 + acTable);
    else this.#readAc(block, 16 + acTable);
  }

  #binsOf(table: number): Uint8Array {
    return this.#bins[table] ??= new Uint8Array(256);
  }

  /** A number of at least `least`: first its highest bit, and then the others. */
  #magnitude(bins: Uint8Array, firstBin: number, least: number): number {
    let bin = firstBin;
    let highest = least;
    for (; this.#decoder.decide(bins, bin); bin++) if ((highest <<= 1) === 0x8000) broken();
    let value = highest;
    while ((highest >>= 1) > 0) value |= highest * this.#decoder.decide(bins, bin + 14);
    return value;
  }

  #dcDifference(component: number, table: number): number {
    const bins = this.#binsOf(table);
    const context = this.#dcContext[component]!;
    this.#dcContext[component] = 0;
    if (!this.#decoder.decide(bins, context)) return 0;
    const sign = this.#decoder.decide(bins, context + 1);
    const size = this.#decoder.decide(bins, context + 2 + sign) && this.#magnitude(bins, FIRST_MAGNITUDE_BIN.dc, 1);
    const bounds = this.#conditioning.get(table) ?? DEFAULT_DC_BOUNDS;
    if (size >= 1 << (bounds & 15) >> 1) this.#dcContext[component] = (size >= 1 << (bounds >> 4) ? 12 : 4) + 4 * sign;
    return sign ? -size - 1 : size + 1;
  }

  #readAc(block: Int16Array, table: number): void {
    const { first, last, shift } = this.#scan;
    const decoder = this.#decoder;
    const bins = this.#binsOf(table);
    const split = this.#conditioning.get(table) ?? DEFAULT_AC_SPLIT;
    for (let k = Math.max(1, first); k <= last && !decoder.decide(bins, 3 * k - 3); k++) {
      while (!decoder.decide(bins, 3 * k - 2)) if (++k > last) broken();
      const sign = decoder.toss();
      let size = decoder.decide(bins, 3 * k - 1);
      if (size && decoder.decide(bins, 3 * k - 1)) {
        size = this.#magnitude(bins, k <= split ? FIRST_MAGNITUDE_BIN.lowAc : FIRST_MAGNITUDE_BIN.highAc, 2);
      }
      block[k] = (sign ? -size - 1 : size + 1) << shift;
    }
  }

  #refineAc(block: Int16Array, table: number): void {
    const { first, last, shift } = this.#scan;
    const decoder = this.#decoder;
    const bins = this.#binsOf(table);
    let lastKnown = last;
    while (lastKnown > 0 && block[lastKnown] === 0) lastKnown--;
    for (let k = first; k <= last && (k <= lastKnown || !decoder.decide(bins, 3 * k - 3)); k++) {
      while (block[k] === 0 && !decoder.decide(bins, 3 * k - 2)) if (++k > last) broken();
      if (block[k] === 0) block[k] = (decoder.toss() ? -1 : 1) << shift;
      else if (decoder.decide(bins, 3 * k - 1)) block[k]! += Math.sign(block[k]!) << shift;
    }
  }
}
