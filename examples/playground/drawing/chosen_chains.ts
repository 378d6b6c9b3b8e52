/** One chain of the visitor's choice, or two side by side. */
import type { FamilyName } from "pixloom";
import type { Settings } from "../chain.ts";
import { create } from "../page/dom.ts";
import type { Link } from "../page/link.ts";
import { ChainPicker } from "./chain_picker.ts";
import type { Methods } from "./methods.ts";

export class ChosenChains implements Methods {
  readonly element: HTMLElement;
  readonly #pickers: readonly [ChainPicker, ChainPicker];
  readonly #compare = create("input", { id: "compare", type: "checkbox", oninput: () => this.#showSecond() });

  constructor(family?: FamilyName) {
    const [first, second] = this.#pickers = [new ChainPicker("", family), new ChainPicker("b-", family)];
    const tick = create("label", { className: "tick" }, this.#compare, "Compare with a second chain");
    this.element = create("div", {}, first.element, tick, second.element);
  }

  chains(): Settings[] {
    return this.#pickers.slice(0, this.#compare.checked ? 2 : 1).map((picker) => picker.settings());
  }

  restore(link: Link): void {
    this.#compare.checked = link.has("b-generator");
    this.#pickers[0].restore(link);
    this.#pickers[1].restore(this.#compare.checked ? link : new Map([["b-generator", "maskgit"]]));
    this.#showSecond();
  }

  linkTo(chains: readonly Settings[]): Link {
    return new Map(chains.flatMap((chain, index) => [...this.#pickers[index]!.linkTo(chain)]));
  }

  /** The 128 px icons are recalled, whatever the noise. */
  varies({ sampler, options, family, size }: Settings): boolean {
    return sampler === "tada" && options?.sampler.states !== 1 && (family !== undefined || size === 32);
  }

  /** Disabled as well, or a wrong value in it would block the form unseen. */
  #showSecond(): void {
    const { element } = this.#pickers[1];
    element.hidden = element.disabled = !this.#compare.checked;
  }
}
