/** A view's latest galleries, and under them all that it made before. The browser keeps those between visits. */
import { createStore, del, set, type UseStore, values } from "idb-keyval";
import type { Settings } from "../chain.ts";
import { button, create } from "../page/dom.ts";
import { type Actions, Gallery } from "./gallery.ts";
import type { Result } from "./result.ts";
import { offerToSave } from "./save_dialog.ts";

const MOST_KEPT = 60;
const MOST_STORED_BYTES = 2 ** 22;

export class Shelf {
  readonly latest: HTMLElement = create("div", { className: "latest" });
  readonly element: HTMLElement;
  readonly #list = create("div", { className: "earlier" });
  readonly #actions: Actions;
  readonly #store: UseStore;
  #latest: Gallery[] = [];
  #earlier: Gallery[] = [];

  /** Every picture has Save, and then the buttons of `actions`. */
  constructor(name: string, actions: Actions) {
    this.#actions = (image, result) => ({
      Save: () => offerToSave([{ ...result, images: [image] }]),
      ...actions(image, result),
    });
    this.#store = createStore(`pixloom-playground-${name}`, "results");
    const heading = create(
      "div",
      { className: "heading" },
      create("h2", {}, "Earlier"),
      create("small", {}, `This browser keeps the last ${MOST_KEPT}.`),
      button("Save all", () => offerToSave([...this.#latest, ...this.#earlier].flatMap(({ result }) => result ?? []))),
      button("Clear", () => confirm("Throw these pictures away?") && this.#keep([], this.#earlier)),
    );
    this.element = create("section", { className: "shelf", hidden: true }, heading, this.#list);
    this.#stored(values<Result>).then((results = []) => this.#restore(results));
  }

  /** The results that are on top. */
  get results(): Result[] {
    return this.#latest.flatMap(({ result }) => result ?? []);
  }

  /** Makes room for a request's results. */
  begin(chains: readonly Settings[], count: number): Gallery[] {
    this.retire(0);
    this.#latest = chains.map((settings) => new Gallery(settings, count));
    this.latest.replaceChildren(...this.#latest.map(({ element }) => element));
    return this.#latest;
  }

  /** Moves the latest galleries from that one on to the earlier ones. */
  retire(first: number): void {
    const leaving = this.#latest.slice(first);
    this.#latest = this.#latest.slice(0, first);
    for (const { element } of leaving) element.remove();
    const byId = new Map(leaving.filter(({ result }) => result).map((gallery) => [gallery.result!.id, gallery]));
    this.#keep([...byId.values(), ...this.#earlier]);
  }

  fill(gallery: Gallery, result: Result): void {
    if (!this.#latest.includes(gallery)) return;
    gallery.show(result, this.#actions);
    this.#keep(this.#earlier.filter((each) => each.result!.id !== result.id));
    if (result.images[0]!.data.length <= MOST_STORED_BYTES) this.#stored((store) => set(result.id, result, store));
  }

  #keep(galleries: readonly Gallery[], dropped: readonly Gallery[] = galleries.slice(MOST_KEPT)): void {
    this.#earlier = galleries.slice(0, MOST_KEPT);
    this.#list.replaceChildren(...this.#earlier.map(({ element }) => element));
    this.element.hidden = this.#earlier.length === 0;
    for (const { result } of dropped) this.#stored((store) => del(result!.id, store));
  }

  #restore(results: readonly Result[]): void {
    const shown = new Set([...this.#latest, ...this.#earlier].map(({ result }) => result?.id));
    const galleries = results.filter(({ id }) => !shown.has(id)).sort((a, b) => b.madeAt - a.madeAt).map((result) => {
      const gallery = new Gallery(result.settings, result.images.length);
      gallery.show(result, this.#actions);
      return gallery;
    });
    this.#keep([...this.#earlier, ...galleries]);
  }

  /** Where storage is full or forbidden, pictures last only as long as the page. */
  async #stored<Value>(use: (store: UseStore) => Promise<Value>): Promise<Value | undefined> {
    try {
      return await use(this.#store);
    } catch {
      return undefined;
    }
  }
}
