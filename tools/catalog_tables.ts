/** The manual's tables that follow from the catalog and the zoo. Each lies between `<!-- catalog: NAME -->` and `<!-- end -->`. */
import { aboutMethod, CATALOG, optionsFor, type Stage, STAGES } from "../src/catalog/catalog.ts";
import { namesFor } from "../src/catalog/compatibility.ts";
import { listChoices, type OptionSpec } from "../src/catalog/options.ts";
import { formatBytes } from "../src/store/progress.ts";
import { PRETRAINED } from "../zoo/pretrained.ts";
import { FAMILY_MODELS, FAMILY_NAMES, MODEL_IDS, MODELS } from "../zoo/starters.ts";

export const CATALOG_PAGES: readonly string[] = ["api", "generators", "models", "pretrained", "tokenizers"]
  .map((name) => `docs/${name}.md`);

const code = (names: readonly string[]): string => names.map((name) => `\`${name}\``).join(", ");
const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

function table(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  return [headings, headings.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** A long run of methods is given by its ends, in the order of the stage's own table. */
function someOf(stage: Stage, names: readonly string[]): string {
  const all: readonly string[] = namesFor(stage);
  if (names.length === all.length) return "All";
  const first = all.indexOf(names[0]!);
  const isRun = names.length > 3 && names.every((name, index) => name === all[first + index]);
  return isRun ? `${code([names[0]!])} to ${code([names.at(-1)!])}` : code(names);
}

function valuesOf(spec: OptionSpec): string {
  switch (spec.type) {
    case "number":
    case "integer":
      return `${spec.min} to ${spec.max}`;
    case "integers":
      return `${spec.min} to ${spec.max}, or a list`;
    case "choice":
      return listChoices(spec.choices);
    case "boolean":
      return "true or false";
    case "interval":
      return "[from, to], within 0 to 1";
    case "model":
      return "As for `.model()`";
  }
}

/** Methods that describe an option alike share its row. */
function optionsTable(stage: Stage): string {
  const uses = namesFor(stage).flatMap((method) =>
    Object.entries(optionsFor(stage, method)).map(([name, spec]) => {
      const usual = CATALOG[stage][method]!.defaults?.[name];
      const needs = spec.needs ? `. Implies the ${spec.needs[0]} "${spec.needs[1]}"` : "";
      const meaning = capitalised(spec.help) + needs +
        (usual === undefined ? "" : `. Defaults to ${JSON.stringify(usual)}`);
      return { method, name, values: valuesOf(spec), meaning };
    })
  );
  const rows = [...Map.groupBy(uses, ({ name, meaning }) => `${name} ${meaning}`).values()].map((group) => {
    const { name, values, meaning } = group[0]!;
    return [code([name]), someOf(stage, group.map(({ method }) => method)), values, meaning];
  });
  return table(["Option", "For", "Values", "Meaning"], rows);
}

/** `more` gives a further column, by its heading. */
function methodsTable(stage: Stage, more: Record<string, (name: string) => string> = {}): string {
  const rows = namesFor(stage).map((name) => {
    const { summary, paper } = aboutMethod(stage, name);
    const described = paper ? `${summary} ([paper](${paper}))` : summary;
    return [code([name]), described, ...Object.values(more).map((cell) => cell(name))];
  });
  return table([capitalised(stage), "What it does", ...Object.keys(more)], rows);
}

const generatorsFor = (stage: Stage) => (name: string): string =>
  someOf("generator", namesFor("generator", { [stage]: name }));

function standsOn(generator: string): string {
  const tokenizers = [undefined, ...FAMILY_NAMES].flatMap((family) => namesFor("tokenizer", { generator, family }));
  return [...new Set(tokenizers)].map((tokenizer) => {
    const quantizers = namesFor("quantizer", { tokenizer, generator }).map((name) => code([name])).join(" or ");
    return code([tokenizer]) + (quantizers && ` with ${quantizers}`);
  }).join("; ");
}

function modelsTable(): string {
  const chains = [...MODELS, ...FAMILY_MODELS];
  const columns = [
    chains.filter(({ generator }) => !generator).map(({ id }) => id),
    chains.filter(({ generator }) => generator).map(({ id }) => id),
    MODEL_IDS.filter((id) => !chains.some((chain) => chain.id === id)),
  ];
  const length = Math.max(...columns.map((ids) => ids.length));
  const rows = Array.from({ length }, (_, row) => columns.map((ids) => code(ids.slice(row, row + 1))));
  return table(["Tokenizers and quantizers", "Generators", "Helpers and others"], rows);
}

function pretrainedTable(): string {
  const rows = PRETRAINED.map(({ name, bytes, memory, licence, runsOn, source }) => {
    const repository = source.split("@")[0]!;
    return [name, formatBytes(bytes), formatBytes(memory), licence, runsOn, code([repository])];
  });
  return table(["Model", "Size", "Memory", "Licence", "Runs on", "From"], rows);
}

const TABLES: Record<string, () => string> = {
  stages: () =>
    table(
      ["Step", "Names"],
      STAGES.map((stage, index) => [code([`${index ? "." : ""}${stage}()`]), code(namesFor(stage))]),
    ),
  tokenizers: () => methodsTable("tokenizer"),
  quantizers: () => methodsTable("quantizer"),
  generators: () => methodsTable("generator", { "Tokenizer and quantizer": standsOn }),
  samplers: () => methodsTable("sampler", { "Works with": generatorsFor("sampler") }),
  guidance: () => methodsTable("guidance", { "Works with": generatorsFor("guidance") }),
  "generator options": () => optionsTable("generator"),
  "sampler options": () => optionsTable("sampler"),
  "guidance options": () => optionsTable("guidance"),
  models: modelsTable,
  pretrained: pretrainedTable,
};

/** The page with its tables written afresh. `deno fmt` aligns their columns. */
export function withCatalogTables(page: string): string {
  return page.replace(/<!-- catalog: (.*?) -->[^]*?<!-- end -->/g, (_, name: string) => {
    const write = TABLES[name];
    if (!write) throw new Error(`There is no table "${name}". Use ${Object.keys(TABLES).join(", ")}.`);
    return `<!-- catalog: ${name} -->\n\n${write()}\n\n<!-- end -->`;
  });
}

if (import.meta.main) {
  for (const path of CATALOG_PAGES) {
    const url = new URL(`../${path}`, import.meta.url);
    Deno.writeTextFileSync(url, withCatalogTables(Deno.readTextFileSync(url)));
  }
}
