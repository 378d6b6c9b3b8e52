/** Everything that a user's program can name. Run this file to print the list that `project/surface_test.ts` holds. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { compareCommand } from "../../cli/compare.ts";
import { decodeCommand } from "../../cli/decode.ts";
import { editCommand } from "../../cli/edit.ts";
import { encodeCommand } from "../../cli/encode.ts";
import { generateCommand } from "../../cli/generate.ts";
import { serveCommand } from "../../cli/serve.ts";
import { zooCommand } from "../../cli/zoo.ts";
import { Latents, namesFor, Picture, tokenizer, Tokens } from "../../mod.ts";
import { optionsFor, STAGES } from "../../src/catalog/catalog.ts";
import { EDIT_METHODS } from "../../src/catalog/edits.ts";
import { GeneratorPipeline } from "../../src/pipeline/generator_pipeline.ts";
import { BUNDLED } from "../../zoo/bundled.ts";
import { BUNDLED as ON_DEMAND } from "../../zoo/bundled_on_demand.ts";
import { FAMILY_NAMES } from "../../zoo/starters.ts";
import { ROOT } from "./index.ts";

const read = (path: string) => readFileSync(join(ROOT, path), "utf8");
const matches = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map(([, found]) => found);

/** From the source, because types leave no trace at run time. */
export function exportsOf(path: string): string[] {
  const source = read(path);
  return [
    ...matches(source, /^export (?:type )?\{([^}]*)\}/gm).flatMap((list) => matches(list, /(\w+)\s*(?:,|$)/g)),
    ...matches(source, /^export const (\w+)/gm),
    ...matches(source, /^export \* from "(.*)"/gm).flatMap(exportsOf),
  ].sort();
}

function membersOf(prototype: object): string[] {
  if (prototype === Object.prototype) return [];
  const own = Object.getOwnPropertyNames(prototype).filter((name) => name !== "constructor");
  return [...new Set([...own, ...membersOf(Object.getPrototypeOf(prototype))])].sort();
}

function flagsOf(command, name = `pixloom ${command.name()}`): [string, string[]][] {
  const flags = command.options.map(({ long }) => long).sort();
  return [[name, flags], ...command.commands.flatMap((each) => flagsOf(each, `${name} ${each.name()}`))];
}

export function surface(): Record<string, readonly string[]> {
  const entries = Object.entries(JSON.parse(read("deno.json")).exports);
  const classes = { Builder: tokenizer().constructor, GeneratorPipeline, Picture, Tokens, Latents };
  const commands = [
    generateCommand,
    editCommand,
    encodeCommand,
    decodeCommand,
    compareCommand,
    zooCommand,
    serveCommand,
  ];
  return Object.fromEntries([
    ...entries.map(([subpath, path]) => [`import ${join("pixloom", subpath)}`, exportsOf(path)]),
    ...Object.entries(classes).map(([name, { prototype }]) => [`class ${name}`, membersOf(prototype)]),
    ...STAGES.map((step) => [`${step} names`, namesFor(step)]),
    ["families", FAMILY_NAMES],
    ["edit methods", EDIT_METHODS],
    ...STAGES.flatMap((stage) =>
      namesFor(stage).map((name) => [`${name} options`, Object.keys(optionsFor(stage, name))])
    )
      .filter(([, options]) => options.length > 0),
    ["error codes", matches(read("src/errors.ts"), /^ {2}\| "(.*)"/gm)],
    ["routes", matches(read("src/serve/handler.ts"), /^ {2}\["(\/.*?)"/gm)],
    ...commands.flatMap((make) => flagsOf(make())),
    // A manifest holds the hashes of its files.
    [
      "models",
      Object.entries({ ...BUNDLED, ...ON_DEMAND }).map(([id, { manifest }]) => `${id} ${manifest.sha256.slice(0, 16)}`),
    ],
  ]);
}

if (import.meta.main) console.log(JSON.stringify(surface(), undefined, 2));
