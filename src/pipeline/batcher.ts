/**
 * Draws small calls that wait at the same time as one batch, which costs little more than one of them.
 *
 * One of the calls draws each batch, the others wait on its promise, and none reads another's signal. Workers need all
 * three: they drop what a finished request left running, cancel one that waits on nothing but its own promise, and tie
 * a signal to its request. So when the call that draws is aborted, another begins the batch again.
 */
import { indexPassing } from "../math/select.ts";
import { throwIfAborted } from "../tasks.ts";
import type { Latents } from "../tokens/latents.ts";
import type { Tokens } from "../tokens/tokens.ts";
import { untilAborted } from "./call_runner.ts";
import {
  batchSize,
  type Components,
  generate,
  type Generation,
  type GenerationSettings,
  resultOf,
} from "./generate.ts";
import type { ImageRequests } from "./requests.ts";

type Settings = Pick<GenerationSettings, "negativePrompt" | "steps" | "scale">;

interface Call<Result extends Tokens | Latents> extends ImageRequests {
  hasLeft: boolean;
  /** Called as it leaves. */
  wake?(): void;
  outcome?(): Generation<Result> | Promise<never>;
}

/** The calls that have the same settings. */
interface BatchQueue<Result extends Tokens | Latents> {
  readonly waiting: Call<Result>[];
  calls: number;
  running?: Promise<void> | undefined;
}

export class Batcher<Result extends Tokens | Latents> {
  readonly #components: Components;
  readonly #queues = new Map<string, BatchQueue<Result>>();

  constructor(components: Components) {
    this.#components = components;
  }

  takes({ requests }: ImageRequests): boolean {
    return this.#components.drawer.batchable && requests.length < batchSize(this.#components.drawer);
  }

  async generate(
    requests: ImageRequests,
    { negativePrompt, steps, scale, signal }: GenerationSettings,
  ): Promise<Generation<Result>> {
    const settings = { negativePrompt, steps, scale };
    const key = JSON.stringify(settings);
    const queue = this.#queues.get(key) ?? { waiting: [], calls: 0 };
    const call: Call<Result> = { ...requests, hasLeft: false };
    const leave = (): void => {
      call.hasLeft = true;
      call.wake?.();
    };
    signal.addEventListener("abort", leave);
    this.#queues.set(key, queue);
    queue.waiting.push(call);
    queue.calls++;
    // Calls that are made in the same turn join the first batch.
    await undefined;
    while (!call.outcome && !call.hasLeft) {
      if (queue.running) {
        await new Promise<void>((wake) => {
          call.wake = wake;
          queue.running!.then(wake);
        });
      } else {
        queue.running = this.#runNext(call, queue.waiting, settings).then(() => {
          queue.running = undefined;
        });
        await queue.running;
      }
    }
    queue.calls--;
    if (queue.calls === 0) this.#queues.delete(key);
    signal.removeEventListener("abort", leave);
    throwIfAborted(signal);
    return await call.outcome!();
  }

  /** Ends as soon as the leader leaves, with the rest of its batch at the head of the queue again. */
  async #runNext(leader: Call<Result>, waiting: Call<Result>[], settings: Settings): Promise<void> {
    const beyond = indexPassing(waiting.map(({ requests }) => requests.length), batchSize(this.#components.drawer));
    const calls = waiting.splice(0, beyond < 0 ? waiting.length : beyond).filter(({ hasLeft }) => !hasLeft);
    if (calls.length === 0) return;
    const batch = new AbortController();
    const stopIfUnwanted = (): void => {
      if (leader.hasLeft || calls.every(({ hasLeft }) => hasLeft)) batch.abort();
    };
    leader.wake = stopIfUnwanted;
    try {
      const all = { ...calls[0]!, requests: calls.flatMap(({ requests }) => requests) };
      const { signal } = batch;
      const previews = generate<Result>(this.#components, all, { ...settings, signal, onProgress: stopIfUnwanted });
      const drawn = await untilAborted(resultOf(previews), signal);
      for (const call of calls) {
        const { requests, seed, unknownWords, warnings } = call;
        const images = drawn.images.splice(0, requests.length) as Generation<Result>["images"];
        call.outcome = () => ({ images, seed, unknownWords, warnings, statistics: { ...drawn.statistics } });
      }
    } catch (error) {
      if (batch.signal.aborted) waiting.unshift(...calls.filter(({ hasLeft }) => !hasLeft));
      else for (const call of calls) call.outcome = () => Promise.reject(error);
    }
  }
}
