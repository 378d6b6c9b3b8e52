/** One chain's pictures, with their time, and what can be done with each. */
import type { GeneratedPicture, Generation } from "pixloom";
import type { Encoded, Settings } from "./chain.ts";
import { attach, create, paint } from "./dom.ts";
import { seconds } from "./messages.ts";

export const COUNT = 4;

type Image = GeneratedPicture<Encoded>;

export interface Actions {
  edit(image: Image): void;
  /** Left out where the sampler has no variations. */
  vary?: ((image: Image) => void) | undefined;
}

export class Gallery {
  readonly element: HTMLElement;
  readonly #caption = create("p", { className: "caption" });
  readonly #slots = Array.from({ length: COUNT }, () => ({
    canvas: create("canvas", { role: "img", ariaLabel: "Not drawn yet" }),
    save: create("a", {}, "Save"),
    edit: create("button", { title: "Recolour this icon, or redraw a part" }, "Edit"),
    vary: create("button", { title: "Draw close relatives of this icon" }, "Vary"),
  }));

  constructor() {
    const items = this.#slots.map(({ canvas, save, edit, vary }) =>
      create("li", {}, canvas, create("div", {}, save, edit, vary))
    );
    this.element = create("div", { className: "gallery unfinished" }, this.#caption, create("ul", {}, ...items));
  }

  preview(images: readonly Image[]): void {
    this.element.classList.add("unfinished");
    images.forEach((image, index) => paint(this.#slots[index]!.canvas, image));
  }

  async show(result: Generation<Encoded>, chain: Settings, milliseconds: number, actions: Actions): Promise<void> {
    const files = await Promise.all(result.images.map((image) => image.blob()));
    result.images.forEach((image, index) => {
      const { canvas, save, edit, vary } = this.#slots[index]!;
      const number = image.variation > 0 ? `${image.seed}-v${image.variation}` : image.seed;
      paint(canvas, image);
      canvas.ariaLabel = `${image.words.join(" ")}, seed ${number}`;
      attach(save, "href", files[index]);
      Object.assign(save, { download: `${image.words.join("-")}-${number}.png`, ariaLabel: `Save seed ${number}` });
      edit.onclick = () => actions.edit(image);
      Object.assign(vary, { hidden: !actions.vary, onclick: () => actions.vary?.(image) });
    });
    const name = create("strong", {}, [chain.generator, chain.sampler, chain.guidance].join(" · "));
    const calls = Math.round(result.statistics.modelCalls);
    this.#caption.replaceChildren(name, ` ${chain.size} px, ${seconds(milliseconds)}, ${calls} model calls`);
    this.element.classList.remove("unfinished");
  }
}
