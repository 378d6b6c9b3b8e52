/** The controls of one chain. Any generator can be had, and every other picker offers what fits it. */
import { type FamilyName, namesFor } from "pixloom";
import { codeOf, type Settings } from "../chain.ts";
import { create } from "../page/dom.ts";
import { ChoiceField, fieldGroup, MethodField } from "../page/field.ts";
import { type Link, linkOf } from "../page/link.ts";
import { OptionFields } from "./option_fields.ts";

const STARTERS = { starters: true };
const SIZES = [128, 32];
const FOLLOWERS = ["tokenizer", "quantizer", "sampler", "guidance"] as const;
const DEVICES = { auto: "the fastest", wasm: "WebAssembly", ..."gpu" in navigator && { webgpu: "WebGPU" } };

export class ChainPicker {
  readonly element: HTMLFieldSetElement = create("fieldset");
  readonly #prefix: string;
  readonly #family: FamilyName | undefined;
  readonly #generator: MethodField;
  readonly #followers: Record<(typeof FOLLOWERS)[number], MethodField>;
  readonly #size: ChoiceField;
  readonly #device: ChoiceField;
  readonly #options: OptionFields;
  readonly #code = create("pre", { tabIndex: 0, ariaLabel: "This chain as code" });

  /** The ids of its controls begin with `prefix`. */
  constructor(prefix: string, family?: FamilyName) {
    const method = (stage: "generator" | (typeof FOLLOWERS)[number]): MethodField => new MethodField(stage, prefix);
    const [tokenizer, quantizer, sampler, guidance] = FOLLOWERS.map(method) as MethodField[];
    this.#prefix = prefix;
    this.#family = family;
    this.#generator = method("generator");
    this.#followers = { tokenizer: tokenizer!, quantizer: quantizer!, sampler: sampler!, guidance: guidance! };
    this.#size = new ChoiceField("Size", `${prefix}size`, "The 32 px models are blurry, and serve to compare methods.");
    this.#device = new ChoiceField("Device", `${prefix}device`, "Where the model runs.");
    this.#device.offer(Object.keys(DEVICES), "auto", (name) => DEVICES[name as keyof typeof DEVICES]!);
    this.#options = new OptionFields(prefix);
    this.#code.id = `${prefix}code`;

    this.#size.element.hidden = family !== undefined;

    const title = create("summary", {}, "Expert options");
    const expert = create(
      "details",
      {},
      title,
      this.#options.element,
      fieldGroup(tokenizer!, quantizer!, this.#device),
    );
    this.element.append(fieldGroup(this.#generator, this.#size, sampler!, guidance!), expert, this.#code);
    // The browser cannot point at a wrong value that is folded away.
    expert.addEventListener("invalid", () => expert.open = true, true);
    this.element.addEventListener("input", ({ target }) => {
      if (this.#options.element.contains(target as Node)) this.#options.shutConflicts(this.#chain());
      else this.restore(this.#state(), target === this.#generator.control);
      this.#code.textContent = codeOf(this.settings());
    });
  }

  settings(): Settings {
    return { ...this.#chain(), options: this.#options.values() };
  }

  /** What `restore` takes to give those settings again. The device is the visitor's own affair. */
  linkTo({ tokenizer, quantizer, generator, size, sampler, guidance, options }: Settings): Link {
    const given = Object.entries({ ...options?.sampler, ...options?.guidance });
    const texts = Object.fromEntries(given.map(([name, value]) => [name, JSON.stringify(value)]));
    return linkOf({ generator, size, sampler, guidance, tokenizer, quantizer, ...texts }, this.#prefix);
  }

  /** The text of each control that has any, by its id. */
  #state(): Map<string, string> {
    const controls = [...this.element.querySelectorAll<HTMLInputElement>("input, select")];
    return new Map(controls.filter(({ value }) => value !== "").map(({ id, value }) => [id, value]));
  }

  /** What is missing or does not fit gets its default. A new generator starts at its largest size. */
  restore(state: Link, isNewGenerator: boolean = false): void {
    const wanted = ({ control }: ChoiceField): string => state.get(control.id) ?? "";
    const family = this.#family;
    this.#generator.offer(namesFor("generator", { family }, STARTERS), wanted(this.#generator));
    const generator = this.#generator.value;
    const sizes = SIZES.filter((size) => namesFor("generator", { size, family }, STARTERS).includes(generator));
    this.#size.offer(sizes.map(String), isNewGenerator ? "" : wanted(this.#size), (size) => `${size} px`);
    const chosen: Settings = { generator, family, size: Number(this.#size.value) };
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
    return { ...names, generator: this.#generator.value, size: Number(this.#size.value), family: this.#family, device };
  }
}
