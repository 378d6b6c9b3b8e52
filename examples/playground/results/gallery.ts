/** The place of one result. It is made for one request, and never shows another's pictures. */
import type { Pixels } from "pixloom";
import type { Settings } from "../chain.ts";
import { button, create, paint } from "../page/dom.ts";
import { seconds } from "../page/messages.ts";
import { type Image, numberOf, type Result, titlesOf } from "./result.ts";

/** The buttons under a picture, by their names. */
export type Actions = (image: Image, result: Result) => Record<string, (() => void) | undefined>;

function nameOf({ generator, tokenizer, quantizer, sampler, guidance, source }: Settings): string {
  return source ? "SDXS" : [generator, quantizer ?? tokenizer, sampler, guidance].filter(Boolean).join(" · ");
}

export class Gallery {
  readonly element: HTMLElement;
  #result: Result | undefined;
  readonly #title = create("strong", {}, "Waiting…");
  readonly #details = create("span");
  readonly #canvases: HTMLCanvasElement[];

  constructor(settings: Settings, count: number) {
    this.#canvases = Array.from({ length: count }, () => create("canvas", { role: "img", ariaLabel: "Not drawn" }));
    this.#details.textContent = nameOf(settings);
    const pictures = create("ul", {}, ...this.#canvases.map((canvas) => create("li", {}, canvas)));
    const caption = create("p", { className: "caption" }, this.#title, this.#details);
    this.element = create("div", { className: "gallery" }, caption, pictures);
    this.element.style.setProperty("--count", `${count}`);
  }

  get result(): Result | undefined {
    return this.#result;
  }

  preview(images: readonly Pixels[]): void {
    images.forEach((image, index) => paint(this.#canvases[index]!, image));
  }

  /** Says why there are no pictures, unless there are. */
  giveUp(reason: string): void {
    if (this.#result) return;
    this.#title.textContent = reason;
    for (const canvas of this.#canvases) canvas.height = canvas.width;
  }

  show(result: Result, actions: Actions): void {
    this.#result = result;
    this.preview(result.images);
    for (const unused of this.#canvases.slice(result.images.length)) unused.parentElement!.remove();
    this.element.style.setProperty("--count", `${result.images.length}`);
    result.images.forEach((image, index) => {
      const canvas = this.#canvases[index]!;
      canvas.ariaLabel = `${image.title}, seed ${numberOf(image)}`;
      const buttons = Object.entries(actions(image, result)).flatMap(([name, act]) =>
        act ? [button(name, act, { ariaLabel: `${name} seed ${numberOf(image)}` })] : []
      );
      canvas.after(create("div", {}, ...buttons));
    });
    this.#title.title = this.#title.textContent = titlesOf(result);
    const calls = Math.round(result.modelCalls);
    const cost = create("span", {}, `${seconds(result.milliseconds)}, ${calls} ${calls === 1 ? "call" : "calls"}`);
    this.#details.after(" ", cost);
  }
}
