/** A worker and the pipelines that it has loaded. */
import type { TaskOptions } from "pixloom";
import { connectChain, type WorkerChain } from "pixloom/worker";
import type { Pipeline, Settings } from "./chain.ts";

/** Two chains side by side, and an editor. */
const MOST_PIPELINES = 3;

export class Runner {
  #worker: Worker | undefined;
  #pipelines = new Map<string, Pipeline>();
  #lastJob: Promise<unknown> = Promise.resolve();

  /** Jobs take turns, so that none loses its pipeline to another, and each is timed alone. */
  inTurn<Report>(job: () => Promise<Report>): Promise<Report> {
    const turn = this.#lastJob.then(job);
    this.#lastJob = turn.catch(() => {});
    return turn;
  }

  async pipelineFor(settings: Settings, task: TaskOptions): Promise<Pipeline> {
    this.#worker ??= new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    const pipelines = this.#pipelines;
    const key = settings.pxl ? crypto.getRandomValues(new Uint32Array(2)).join() : JSON.stringify(settings);
    const pipeline = pipelines.get(key) ??
      await connectChain<WorkerChain<Pipeline>>(this.#worker, settings).load({ device: settings.device, ...task });
    pipelines.delete(key);
    pipelines.set(key, pipeline);
    for (const [oldest, unused] of [...pipelines].slice(0, -MOST_PIPELINES)) {
      pipelines.delete(oldest);
      unused.dispose();
    }
    return pipeline;
  }

  /** Ends even work that is too busy to hear an abort. The next job starts a new worker. */
  terminate(): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#pipelines = new Map();
  }
}

/** Draws and edits. Photos have a worker of their own, so that a large one holds nothing up. */
export const sharedRunner: Runner = new Runner();
