/**
 * Draws small calls that wait at the same time as one batch, which costs little more than one of them.
 *
 * One of the calls draws each batch, the others wait on its promise, and none reads another's signal. Workers need all
 * three: they drop what a finished request left running, cancel one that waits on nothing but its own promise, and tie
 * a signal to its request.
 */
import { throwIfAborted } from "../tasks.ts";
import type { Latents } from "../tokens/latents.ts";
import type { Tokens } from "../tokens/tokens.ts";
import { batchSize, draw, type Drawing, type Generation, type Orders, type Parts, resultOf } from "./drawing.ts";

type Settings = Pick<Drawing, "negativePrompt" | "steps" | "scale">;

interface Call<Result extends Tokens | Latents> extends Orders {
  hasLeft: boolean;
  /** Called as it leaves. */
  wake?(): void;
  outcome?(): Generation<Result> | Promise<never>;
}

/** The calls that have the same settings. */
interface Lane<Result extends Tokens | Latents> {
  readonly waiting: Call<Result>[];
  calls: number;
  drawing?: Promise<void> | undefined;
}

export class Gathering<Result extends Tokens | Latents> {
  readonly #parts: Parts;
  readonly #lanes = new Map<string, Lane<Result>>();

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  takes({ orders }: Orders): boolean {
    return this.#parts.generating.gathers && orders.length < batchSize(this.#parts.generating);
  }

  async draw(orders: Orders, { negativePrompt, steps, scale, signal }: Drawing): Promise<Generation<Result>> {
    const settings = { negativePrompt, steps, scale };
    const key = JSON.stringify(settings);
    const lane = this.#lanes.get(key) ?? { waiting: [], calls: 0 };
    const call: Call<Result> = { ...orders, hasLeft: false };
    const leave = (): void => {
      call.hasLeft = true;
      call.wake?.();
    };
    signal.addEventListener("abort", leave);
    this.#lanes.set(key, lane);
    lane.waiting.push(call);
    lane.calls++;
    // Calls that are made in the same turn join the first batch.
    await undefined;
    while (!call.outcome && !call.hasLeft) {
      if (lane.drawing) await new Promise<void>((wake) => lane.drawing!.then(call.wake = wake));
      else await (lane.drawing = this.#drawNext(call, lane.waiting, settings).then(() => lane.drawing = undefined));
    }
    if (--lane.calls === 0) this.#lanes.delete(key);
    signal.removeEventListener("abort", leave);
    throwIfAborted(signal);
    return await call.outcome!();
  }

  async #drawNext(leader: Call<Result>, waiting: Call<Result>[], settings: Settings): Promise<void> {
    let room = batchSize(this.#parts.generating);
    const beyond = waiting.findIndex(({ orders }) => (room -= orders.length) < 0);
    const calls = waiting.splice(0, beyond < 0 ? waiting.length : beyond).filter(({ hasLeft }) => !hasLeft);
    if (calls.length === 0) return;
    const batch = new AbortController();
    const stopIfUnwanted = leader.wake = (): void => {
      if (calls.every(({ hasLeft }) => hasLeft)) batch.abort();
    };
    try {
      const all = { ...calls[0]!, orders: calls.flatMap(({ orders }) => orders) };
      const drawn = await resultOf(
        draw<Result>(this.#parts, all, { ...settings, signal: batch.signal, onProgress: stopIfUnwanted }),
      );
      for (const call of calls) {
        const { orders, seed, unknownWords } = call;
        const images = drawn.images.splice(0, orders.length) as Generation<Result>["images"];
        call.outcome = () => ({ images, seed, unknownWords, statistics: { ...drawn.statistics } });
      }
    } catch (error) {
      for (const call of calls) call.outcome = () => Promise.reject(error);
    }
  }
}
