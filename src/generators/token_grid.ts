import { patchOrder } from "../math/patches.ts";
import type { StepResult } from "./generator.ts";

/** Square grids of ids that are filled patch by patch. */
export class TokenGrids {
  readonly #order: readonly number[];
  readonly #words: number;
  readonly #ids: Uint32Array[];
  readonly #drawn: Uint8Array;

  /** An id takes `words` numbers. */
  constructor(pictures: number, side: number, patch: number, words: number = 1) {
    this.#order = patchOrder(side, side, patch).flat();
    this.#words = words;
    this.#ids = Array.from({ length: pictures }, () => new Uint32Array(side ** 2 * words));
    this.#drawn = new Uint8Array(side ** 2);
  }

  /** Writes ids from `position` on, in the order of drawing. */
  write(picture: number, position: number, ids: ArrayLike<number>): void {
    for (let index = 0; index < ids.length; index++) {
      const cell = this.#order[position + Math.floor(index / this.#words)]!;
      this.#ids[picture]![cell * this.#words + index % this.#words] = ids[index]!;
    }
  }

  /** Shows the first `tokens` of each picture. */
  result(done: number, tokens: number): StepResult {
    for (const cell of this.#order.slice(0, tokens)) this.#drawn[cell] = 1;
    return { done, ids: this.#ids, ...tokens < this.#order.length && { drawn: this.#drawn } };
  }
}
