/** The controls of one chain. Any generator can be had, and every other picker offers what fits it. */
import { namesFor } from "pixloom";
import { codeOf, type Settings } from "./chain.ts";
import { create } from "./dom.ts";
import { ChoiceField, MethodField } from "./field.ts";
import { OptionFields } from "./option_fields.ts";

const STARTERS = { starters: true };
const SIZES = [128, 32];
const FOLLOWERS = ["tokenizer", "quantizer", "sampler", "guidance"] as const;
const DEVICES = { auto: "the fastest", wasm: "WebAssembly", ..."gpu" in navigator && { webgpu: "WebGPU" } };

export class ChainPicker {
  readonly #root: HTMLElement;
  readonly #generator: MethodField;
  readonly #followers: Record<(typeof FOLLOWERS)[number], MethodField>;
  readonly #size: ChoiceField;
  readonly #device: ChoiceField;
  readonly #options: OptionFields;
  readonly #code = create("pre", { tabIndex: 0, ariaLabel: "This chain as code" });

  /** The ids of its controls begin with `prefix`. */
  constructor(root: HTMLElement, prefix: string) {
    const method = (stage: "generator" | (typeof FOLLOWERS)[number]): MethodField => new MethodField(stage, prefix);
    const [tokenizer, quantizer, sampler, guidance] = FOLLOWERS.map(method) as MethodField[];
    this.#root = root;
    this.#generator = method("generator");
    this.#followers = { tokenizer: tokenizer!, quantizer: quantizer!, sampler: sampler!, guidance: guidance! };
    this.#size = new ChoiceField("Size", `${prefix}size`, "The 32 px models are blurry, and serve to compare methods.");
    this.#device = new ChoiceField("Device", `${prefix}device`, "Where the model runs.");
    this.#device.offer(Object.keys(DEVICES), "auto", (name) => DEVICES[name as keyof typeof DEVICES]!);
    this.#options = new OptionFields(prefix);
    this.#code.id = `${prefix}code`;

    const group = (...fields: (ChoiceField | undefined)[]): HTMLElement =>
      create("div", { className: "fields" }, ...fields.map((field) => field!.element));
    const title = create("summary", {}, "Expert options");
    const expert = create("details", {}, title, this.#options.element, group(tokenizer, quantizer, this.#device));
    root.append(group(this.#generator, this.#size, sampler, guidance), expert, this.#code);
    // The browser cannot point at a wrong value that is folded away.
    expert.addEventListener("invalid", () => expert.open = true, true);
    root.addEventListener("input", ({ target }) => {
      if (this.#options.element.contains(target as Node)) this.#options.shutConflicts(this.#chain());
      else this.restore(this.state(), target === this.#generator.control);
      this.#code.textContent = codeOf(this.settings());
    });
  }

  settings(): Settings {
    return { ...this.#chain(), options: this.#options.values() };
  }

  /** The text of each control that has any, by its id. */
  state(): Map<string, string> {
    const controls = [...this.#root.querySelectorAll<HTMLInputElement>("input, select")];
    return new Map(controls.filter(({ value }) => value !== "").map(({ id, value }) => [id, value]));
  }

  /** What is missing or does not fit gets its default. A new generator starts at its largest size. */
  restore(state: ReadonlyMap<string, string>, isNewGenerator: boolean = false): void {
    const wanted = ({ control }: ChoiceField): string => state.get(control.id) ?? "";
    this.#generator.offer(namesFor("generator", {}, STARTERS), wanted(this.#generator));
    const generator = this.#generator.value;
    const sizes = SIZES.filter((size) => namesFor("generator", { size }, STARTERS).includes(generator));
    this.#size.offer(sizes.map(String), isNewGenerator ? "" : wanted(this.#size), (size) => `${size} px`);
    const chosen: Record<string, string | number> = { generator, size: Number(this.#size.value) };
    for (const stage of FOLLOWERS) {
      const field = this.#followers[stage];
      field.offer(namesFor(stage, chosen, STARTERS), wanted(field));
      if (field.value) chosen[stage] = field.value;
    }
    this.#options.show(this.#chain(), (id) => state.get(id) ?? "");
    this.#code.textContent = codeOf(this.settings());
  }

  #chain(): Settings {
    const names = Object.fromEntries(FOLLOWERS.map((stage) => [stage, this.#followers[stage].value || undefined]));
    const device = this.#device.value as Settings["device"];
    return { ...names, generator: this.#generator.value, size: Number(this.#size.value), device };
  }
}
