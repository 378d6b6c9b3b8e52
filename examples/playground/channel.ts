/** Runs one panel's jobs, and shows how they are going. A new job stops the one before it. */
import type { Progress, TaskOptions } from "pixloom";
import type { Pipeline, Settings } from "./chain.ts";
import { byId } from "./dom.ts";
import { backendName, explain, STAGE_NAMES } from "./messages.ts";
import type { Runner } from "./runner.ts";

type Load = <Kind extends Pipeline = Pipeline>(settings: Settings) => Promise<Kind>;
type Job = (load: Load, task: TaskOptions) => Promise<void>;

export class Channel {
  readonly #runner: Runner;
  readonly #status: HTMLElement;
  readonly #stop: HTMLElement;
  #current: AbortController | undefined;

  constructor(runner: Runner, status: HTMLElement, stop: HTMLElement) {
    this.#runner = runner;
    this.#status = status;
    this.#stop = stop;
    stop.addEventListener("click", () => this.#current?.abort());
  }

  get isBusy(): boolean {
    return this.#current !== undefined;
  }

  /** Never rejects: a failure is shown. */
  async start(job: Job): Promise<void> {
    this.#current?.abort();
    const own = this.#current = new AbortController();
    const onProgress = ({ stage, done, total }: Progress): void =>
      this.say(`${STAGE_NAMES[stage]}… ${Math.round(100 * done / total)}%`);
    const task = { signal: own.signal, onProgress };
    const load = async (settings: Settings): Promise<Pipeline> => {
      own.signal.throwIfAborted();
      const pipeline = await this.#runner.pipelineFor(settings, task);
      byId("backend").textContent = `Running on ${backendName(pipeline.backend)}`;
      return pipeline;
    };
    this.say("Working…");
    this.#stop.hidden = false;
    await this.#runner.inTurn(() => job(load as Load, task)).catch((error: unknown) => {
      if (this.#current === own) this.say(own.signal.aborted ? "Stopped." : explain(error), !own.signal.aborted);
    });
    if (this.#current !== own) return;
    this.#current = undefined;
    if (document.activeElement === this.#stop) (this.#stop.previousElementSibling as HTMLElement).focus();
    this.#stop.hidden = true;
  }

  say(text: string, failed: boolean = false): void {
    this.#status.textContent = text;
    this.#status.classList.toggle("failed", failed);
  }
}
