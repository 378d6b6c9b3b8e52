/** Sends jobs to the worker, and shows how they are going. */
import { currentSettings } from "./pickers.ts";
import { byId } from "./dom.ts";
import type { Job, News, Order, Settings } from "./messages.ts";

const STAGES = {
  download: "Downloading",
  load: "Loading",
  generate: "Drawing",
  encode: "Encoding",
  quantize: "Quantizing",
  decode: "Decoding",
  compare: "Comparing",
};

const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
const send = (order: Order): void => worker.postMessage(order);
let lastId = 0;

/** One panel's line to the worker. A new job stops the one before it. */
export class Channel {
  readonly #status: HTMLElement;
  #id = 0;

  constructor(status: HTMLElement, listen: (news: News) => void) {
    this.#status = status;
    worker.addEventListener("error", () => this.say("The worker could not start. Reload the page.", true));
    worker.addEventListener("message", ({ data: { id, news } }: MessageEvent<{ id: number; news: News }>) => {
      if (id !== this.#id) return;
      if (news.kind === "progress") {
        this.say(`${STAGES[news.progress.stage]}… ${Math.round(100 * news.progress.done / news.progress.total)}%`);
      }
      if (news.kind === "loaded") byId("backend").textContent = `Running on ${news.backend}`;
      if (news.kind === "failed") this.say(news.message, true);
      if (news.kind === "stopped") this.say("Stopped.");
      listen(news);
    });
  }

  start(job: Job, settings: Settings = currentSettings()): void {
    this.stop();
    this.#id = ++lastId;
    this.say("Working…");
    send({ id: this.#id, settings, job });
  }

  stop(): void {
    send({ id: this.#id, stop: true });
  }

  say(text: string, failed: boolean = false): void {
    this.#status.textContent = text;
    this.#status.classList.toggle("failed", failed);
  }
}
