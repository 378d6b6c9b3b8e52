/** Runs one panel's jobs, and shows how they are going. A new job stops the one before it, which then says no more. */
import type { Progress, TaskOptions } from "pixloom";
import type { Pipeline, Settings } from "../chain.ts";
import type { Runner } from "../runner.ts";
import { button, byId, create, reveal } from "./dom.ts";
import { backendName, explain, needsRestart, progressText } from "./messages.ts";

export interface Job {
  /** For every call of the SDK. */
  readonly task: TaskOptions & { signal: AbortSignal };
  load<Kind extends Pipeline = Pipeline>(settings: Settings): Promise<Kind>;
  /** Names the part of a long job that begins. */
  begin(part: string): void;
  /** Notes a failure after which the job goes on. */
  fail(error: unknown): void;
}

export class Channel {
  readonly element: HTMLElement;
  readonly #runner: Runner;
  readonly #status = create("p", { role: "status" });
  readonly #bar = create("progress", { ariaLabel: "Progress" });
  readonly #stop = button("Stop", () => this.stop());
  #current: AbortController | undefined;
  readonly #endsWorker: boolean;

  /** `endsWorker` is for work that is too busy to hear an abort. */
  constructor(runner: Runner, { endsWorker = false }: { endsWorker?: boolean } = {}) {
    this.#runner = runner;
    this.#endsWorker = endsWorker;
    this.element = create("div", { className: "activity" }, this.#status, this.#bar, this.#stop);
  }

  stop(): void {
    if (!this.#current) return;
    this.#current.abort();
    if (this.#endsWorker) this.#runner.terminate();
  }

  /** Ends the job in hand without a word, since what it was for is gone. */
  reset(text: string = ""): void {
    this.stop();
    this.#settle();
    this.say(text);
  }

  /** `work` gives its report. This never rejects: a failure is shown. */
  async start(work: (job: Job) => Promise<string>): Promise<void> {
    this.reset("Working…");
    const own = this.#current = new AbortController();
    const failures = new Set<string>();
    const job = this.#jobOf(own.signal, failures);
    this.element.classList.add("busy");
    const report = await this.#runner.inTurn(() => work(job).catch(job.fail));
    if (this.#current !== own) return;
    this.#settle();
    const hasFailed = failures.size > 0 && !own.signal.aborted;
    this.#show(own.signal.aborted ? "Stopped." : [...failures, report ?? ""].join(" ").trim(), hasFailed);
    // The start was in view, so a visitor who is elsewhere went there on purpose.
    if (hasFailed) reveal(this.element);
  }

  say(text: string): void {
    this.#show(text, false);
    if (text) reveal(this.element);
  }

  #show(text: string, failed: boolean): void {
    this.#status.textContent = text;
    this.#status.classList.toggle("failed", failed);
  }

  #settle(): void {
    this.#current = undefined;
    if (document.activeElement === this.#stop) this.#stop.form?.querySelector<HTMLElement>(".primary")?.focus();
    this.element.classList.remove("busy");
    this.#bar.value = 0;
  }

  #jobOf(signal: AbortSignal, failures: Set<string>): Job {
    let part = "";
    const show = (text: string, share: number = 0): void => {
      if (signal.aborted) return;
      this.#status.textContent = part ? `${part}: ${text}` : text;
      this.#bar.value = share;
    };
    const onProgress = (progress: Progress): void => show(progressText(progress), progress.done / progress.total || 0);
    const task = { signal, onProgress };
    return {
      task,
      load: async <Kind>(settings: Settings) => {
        signal.throwIfAborted();
        const pipeline = await this.#runner.pipelineFor(settings, task);
        byId("backend").textContent = `Running on ${backendName(pipeline.backend)}`;
        show("Working…");
        return pipeline as Kind;
      },
      begin(name) {
        part = name;
        show("Working…");
      },
      fail: (error) => {
        if (signal.aborted) return;
        failures.add(explain(error));
        if (needsRestart(error)) this.#runner.terminate();
      },
    };
  }
}
