/** Runs jobs on a pipeline in the worker, and shows how they are going. */
import type { Progress, TaskOptions } from "pixloom";
import { connectChain, type WorkerChain } from "pixloom/worker";
import type { Pipeline, Settings } from "./chain.ts";
import { byId } from "./dom.ts";
import { currentSettings } from "./pickers.ts";

const STAGES = {
  download: "Downloading",
  load: "Loading",
  generate: "Drawing",
  encode: "Encoding",
  quantize: "Quantizing",
  decode: "Decoding",
  compare: "Comparing",
};

type Job = (pipeline: Pipeline, task: TaskOptions) => Promise<void>;

const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
let loaded: { key: string; pipeline: Pipeline } | undefined;
/** Jobs take turns, so that none loses its pipeline to a change of chain. */
let lastJob: Promise<void> = Promise.resolve();

async function pipelineFor(settings: Settings, task: TaskOptions): Promise<Pipeline> {
  const key = JSON.stringify(settings);
  if (loaded?.key === key) return loaded.pipeline;
  await loaded?.pipeline.dispose();
  loaded = undefined;
  const chain = connectChain<WorkerChain<Pipeline>>(worker, settings);
  loaded = { key, pipeline: await chain.load({ device: settings.device, ...task }) };
  return loaded.pipeline;
}

/** One panel's jobs. A new job stops the one before it. */
export class Channel {
  readonly #status: HTMLElement;
  #current: AbortController | undefined;

  constructor(status: HTMLElement) {
    this.#status = status;
  }

  get isBusy(): boolean {
    return this.#current !== undefined;
  }

  /** Never rejects: a failure is shown. */
  start(job: Job, settings: Settings = currentSettings()): Promise<void> {
    this.stop();
    const own = this.#current = new AbortController();
    const onProgress = ({ stage, done, total }: Progress): void =>
      this.say(`${STAGES[stage]}… ${Math.round(100 * done / total)}%`);
    const task = { signal: own.signal, onProgress };
    this.say("Working…");
    return lastJob = lastJob.then(async () => {
      try {
        const pipeline = await pipelineFor(settings, task);
        byId("backend").textContent = `Running on ${pipeline.backend}`;
        await job(pipeline, task);
      } catch (error) {
        if (this.#current !== own) return;
        if (own.signal.aborted) this.say("Stopped.");
        else this.say((error as Error).message, true);
      } finally {
        if (this.#current === own) this.#current = undefined;
      }
    });
  }

  stop(): void {
    this.#current?.abort();
  }

  say(text: string, failed: boolean = false): void {
    this.#status.textContent = text;
    this.#status.classList.toggle("failed", failed);
  }
}
