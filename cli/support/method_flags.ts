/** The flags for the methods' options, as the catalog describes them. */
import { type Command, Option } from "commander";
import { type CodingOptions, optionsFor, type SamplingOptions, type Stage } from "../../src/catalog/catalog.ts";
import { type MethodNames, namesFor } from "../../src/catalog/compatibility.ts";
import type { OptionSpec, OptionValues } from "../../src/catalog/options.ts";
import { alternatives } from "../../src/errors.ts";
import { numberFlag, wrongUsage } from "./command.ts";

export type MethodFlags = CodingOptions & SamplingOptions;
type OptionName = keyof MethodFlags;

export interface OfModel {
  /** The generator that `--model` brings. */
  readonly modelGenerator?: string | undefined;
  /** The sampler that it asks for, if any. */
  readonly modelSampler?: string | undefined;
}

export const flagOf = (name: string): string => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

export function takes(stage: Stage, method: string | undefined, name: string): boolean {
  return Object.hasOwn(optionsFor(stage, method), name);
}

export function methodsTaking(stage: Stage, name: string): string[] {
  return namesFor(stage).filter((method) => takes(stage, method, name));
}

export function optionNames(stage: Stage, methods: readonly string[] = namesFor(stage)): OptionName[] {
  return [...new Set(methods.flatMap((method) => Object.keys(optionsFor(stage, method))))] as OptionName[];
}

export function givenOptions(
  flags: { readonly [Name in OptionName]?: unknown },
  stages: readonly Stage[],
): OptionName[] {
  return [...new Set(stages.flatMap((stage) => optionNames(stage)))].filter((name) => flags[name] !== undefined);
}

/** The stage whose named method takes an option, or else the last stage in which any does. */
function ownerOf(name: string, stages: readonly Stage[], named: MethodNames = {}): Stage {
  return stages.find((stage) => takes(stage, named[stage], name)) ??
    stages.findLast((stage) => methodsTaking(stage, name).length > 0)!;
}

function numbersFlag(text: string): number | number[] {
  return text.includes(",") ? text.split(",").map(numberFlag) : numberFlag(text);
}

export function parsedOption(flag: string, spec: OptionSpec, help: string): Option {
  switch (spec.type) {
    case "boolean":
      return new Option(flag, help);
    case "model":
      return new Option(`${flag} <model>`, help);
    case "number":
    case "integer":
      return new Option(`${flag} <n>`, help).argParser(numberFlag);
    case "integers":
    case "interval":
      return new Option(`${flag} <n,…>`, help).argParser(numbersFlag);
    case "choice": {
      const described = `${help} (${spec.choices.join(", ")})`;
      if (typeof spec.choices[0] === "string") return new Option(`${flag} <name>`, described);
      return new Option(`${flag} <n>`, described).argParser(numberFlag);
    }
  }
}

/** Methods that share an option's name share its flag. */
export function withMethodFlags(
  program: Command,
  stages: readonly Stage[],
  names: readonly string[] = stages.flatMap((stage) => optionNames(stage)),
): Command {
  for (const name of new Set(names)) {
    const takers = stages.flatMap((stage) =>
      methodsTaking(stage, name).map((method) => ({ method, spec: optionsFor(stage, method)[name]! }))
    );
    const help = [...new Set(takers.map(({ spec }) => spec.help))]
      .map((text) =>
        `${takers.filter(({ spec }) => spec.help === text).map(({ method }) => method).join(", ")}: ${text}`
      )
      .join(". ");
    const { spec } = takers[0]!;
    const heading = `Options of the ${ownerOf(name, stages)}:`;
    program.addOption(parsedOption(flagOf(name), spec, help).helpGroup(heading));
    // A model's default may be true.
    if (spec.type === "boolean") {
      program.addOption(new Option(flagOf(name).replace("--", "--no-"), "do not").helpGroup(heading));
    }
  }
  return program;
}

/** The chain's names, and each stage's options. A flag implies the first method that takes it, where none is named. */
export function methodsFrom(
  flags: MethodFlags,
  { modelGenerator, modelSampler, ...flagged }: MethodNames & OfModel,
  stages: readonly Stage[],
): { names: MethodNames; options: Partial<Record<Stage, OptionValues>> } {
  const named = { ...flagged, generator: flagged.generator ?? modelGenerator };
  const names = { ...named };
  const options: Partial<Record<Stage, OptionValues>> = {};
  for (const stage of stages) {
    const given = optionNames(stage).filter((name) =>
      flags[name] !== undefined && ownerOf(name, stages, named) === stage
    );
    options[stage] = Object.fromEntries(given.map((name) => [name, flags[name]]));
    if (given.length === 0) continue;
    // Other steps are no reason to leave the sampler that a model was made for.
    if (stage === "sampler" && given.every((name) => name === "steps")) names.sampler ??= modelSampler;
    const { generator, sampler, guidance } = names;
    // A generator alone decides which methods fit, whatever its size and its tokens.
    const fitting = names[stage]
      ? [names[stage]]
      : namesFor(stage, generator ? { generator, sampler, guidance } : names);
    // Where nothing fits, the builder says why.
    const candidates = fitting.length > 0 ? fitting : namesFor(stage);
    names[stage] = candidates.find((method) => given.every((name) => takes(stage, method, name)));
    if (names[stage] !== undefined) continue;
    const stray = given.find((name) => !takes(stage, candidates[0], name))!;
    throw wrongUsage(
      `${flagOf(stray)} is for the ${stage} ${alternatives(methodsTaking(stage, stray))}, not "${candidates[0]}".`,
    );
  }
  // The builder checks a named generator against the zoo's sizes, which a user's own model need not have.
  if (Object.keys(options.generator ?? {}).length === 0) names.generator = flagged.generator;
  return { names, options };
}
