/** The controls of a request: its prompt, style and seed. */
import type { Settings } from "../chain.ts";
import { button, create } from "../page/dom.ts";
import { ChoiceField, Field } from "../page/field.ts";
import type { Link } from "../page/link.ts";
import type { Request } from "../results/result.ts";

const SEEDS = 2 ** 32;
/** The same at every visit, so that arrivals do not fill the shelf. */
const FIRST_SEED = "1";

export function stylesOf({ family, size }: Settings): string[] {
  return family ? ["flat", "bold", "toon"] : size === 128 ? ["noto", "twemoji", "fluent"] : [];
}

const text = (id: string, more: Partial<HTMLInputElement>): HTMLInputElement =>
  create("input", { id, autocomplete: "off", autocapitalize: "none", maxLength: 500, ...more });

export class PromptForm {
  readonly elements: readonly HTMLElement[];
  readonly submit: HTMLButtonElement = create("button", { id: "go", className: "primary" });
  readonly style: ChoiceField = new ChoiceField("Style", "style", "Fixes the look, so that a set matches.");
  readonly seed: Field<HTMLInputElement> = new Field(
    "Seed",
    text("seed", { placeholder: "random" }),
    "A number, or any id. It always gives the same pictures.",
  );
  readonly #prompt: HTMLInputElement;

  /** The first example is the prompt to begin with. */
  constructor(help: string, examples: readonly string[]) {
    this.#prompt = text("prompt", { ariaLabel: "Prompt", defaultValue: examples[0]!, required: true });
    this.#prompt.setAttribute("aria-describedby", "prompt-help");
    const pick = (example: string): void => {
      this.#prompt.value = example;
      this.submit.click();
    };
    const chips = examples.slice(1).map((example) => button(example, () => pick(example)));
    this.elements = [
      create("div", { className: "prompt" }, this.#prompt, this.submit),
      create("small", { id: "prompt-help" }, help),
      create("div", { className: "examples", role: "group", ariaLabel: "Example prompts" }, ...chips),
    ];
  }

  offerStyles(chains: readonly Settings[], wanted?: string): void {
    this.style.offer(["", ...new Set(chains.flatMap(stylesOf))], wanted, (style) => style || "any");
  }

  request(): Request {
    const seed = this.seed.value.trim() || Math.floor(Math.random() * 1e6);
    return { prompt: this.#prompt.value, seed, style: this.style.value || undefined };
  }

  /** Gives the link's request. Its seed stays out of the field, so that Draw goes on to new pictures. */
  restore(link: Link, chains: readonly Settings[]): Request {
    this.#prompt.value = link.get("prompt")?.slice(0, this.#prompt.maxLength) || this.#prompt.defaultValue;
    this.offerStyles(chains, link.get("style") ?? "");
    const variation = Number(link.get("variation"));
    return {
      ...this.request(),
      seed: link.get("seed")?.trim().slice(0, this.seed.control.maxLength) || FIRST_SEED,
      variation: Number.isInteger(variation) && variation >= 0 && variation < SEEDS ? variation : undefined,
    };
  }
}
