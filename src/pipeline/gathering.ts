/** Draws small calls that wait at the same time as one batch, which costs little more than one of them. */
import { abortError } from "../tasks.ts";
import type { Latents } from "../tokens/latents.ts";
import type { Tokens } from "../tokens/tokens.ts";
import { batchSize, draw, type Drawing, type Generation, type Orders, type Parts, resultOf } from "./drawing.ts";

type Settings = Pick<Drawing, "negativePrompt" | "steps" | "scale">;

interface Call<Result extends Tokens | Latents> extends Orders {
  readonly signal: AbortSignal;
  resolve(generation: Generation<Result>): void;
  reject(error: unknown): void;
}

export class Gathering<Result extends Tokens | Latents> {
  readonly #parts: Parts;
  /** By their settings. A key stands for as long as a batch of those is under way. */
  readonly #waiting = new Map<string, Call<Result>[]>();

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  takes({ orders }: Orders): boolean {
    return this.#parts.generating.gathers && orders.length < batchSize(this.#parts.generating);
  }

  async draw(orders: Orders, { negativePrompt, steps, scale, signal }: Drawing): Promise<Generation<Result>> {
    const settings = { negativePrompt, steps, scale };
    const key = JSON.stringify(settings);
    let leave!: () => void;
    try {
      return await new Promise((resolve, reject) => {
        signal.addEventListener("abort", leave = () => reject(abortError(signal)));
        const call = { ...orders, signal, resolve, reject };
        if (this.#waiting.has(key)) this.#waiting.get(key)!.push(call);
        else this.#drain(key, [call], settings);
      });
    } finally {
      signal.removeEventListener("abort", leave);
    }
  }

  async #drain(key: string, waiting: Call<Result>[], settings: Settings): Promise<void> {
    this.#waiting.set(key, waiting);
    // Calls that are made in the same turn join the first batch.
    await undefined;
    while (waiting.length > 0) {
      let room = batchSize(this.#parts.generating);
      const beyond = waiting.findIndex(({ orders }) => (room -= orders.length) < 0);
      const calls = waiting.splice(0, beyond < 0 ? waiting.length : beyond).filter(({ signal }) => !signal.aborted);
      if (calls.length > 0) await this.#drawTogether(calls, settings);
    }
    this.#waiting.delete(key);
  }

  async #drawTogether(calls: readonly Call<Result>[], settings: Settings): Promise<void> {
    const batch = new AbortController();
    const stopIfUnwanted = (): void => {
      if (calls.every(({ signal }) => signal.aborted)) batch.abort();
    };
    for (const { signal } of calls) signal.addEventListener("abort", stopIfUnwanted);
    try {
      const all = { ...calls[0]!, orders: calls.flatMap(({ orders }) => orders) };
      const drawn = await resultOf(draw<Result>(this.#parts, all, { ...settings, signal: batch.signal }));
      for (const { orders, seed, unknownWords, resolve } of calls) {
        const images = drawn.images.splice(0, orders.length) as Generation<Result>["images"];
        resolve({ images, seed, unknownWords, statistics: { ...drawn.statistics } });
      }
    } catch (error) {
      for (const { reject } of calls) reject(error);
    } finally {
      for (const { signal } of calls) signal.removeEventListener("abort", stopIfUnwanted);
    }
  }
}
