/** The flags for the options of generators, samplers and guidance methods. */
import { type Command, Option } from "commander";
import { alternatives } from "../../src/errors.ts";
import { OPTIONS_OF } from "../../src/pipeline/sampling.ts";
import { type MethodNames, namesFor } from "../../zoo/catalog.ts";
import type { SamplingOption, SamplingOptions } from "../../zoo/sampling.ts";
import { numberFlag, wrongUsage } from "./command.ts";

export const SAMPLING_STAGES = ["generator", "sampler", "guidance"] as const;
type Stage = (typeof SAMPLING_STAGES)[number];

/** What each flag takes, and its help. `<n>` is a number, and `<n,…>` one or more. */
const FLAGS: Record<SamplingOption, [argument: string, help: string]> = {
  steps: ["<n>", "model calls for a picture, or with bitdance for each patch"],
  scale: ["<n>", "guidance scale; 1 is none"],
  shift: ["<n>", "below 1, more calls are made at high noise"],
  grid: ["<name>", "uniform or quadratic"],
  order: ["<n>", "of the solver, 1 to 3"],
  states: ["<n>", "how many derivatives are carried"],
  detail: ["<n>", "how far variations stray"],
  temperature: ["<n>", "0 always takes the likeliest code"],
  topK: ["<n>", "keep this many of the likeliest codes"],
  topP: ["<n>", "keep the likeliest codes that hold this share"],
  delta: ["<n>", "the probability that a draft may borrow; 0 is exact"],
  ratio: ["<n>", "the same, as a multiple of the draft's own"],
  neighbours: ["<n>", "among how many nearest codes"],
  draft: ["<name>", "chain or tree"],
  depth: ["<n>", "how many tokens ahead to guess"],
  breadth: ["<n>", "of a tree"],
  nodes: ["<n>", "of a tree"],
  drafter: ["<model>", "a smaller generator that drafts"],
  candidates: ["<n,…>", "maps to draw at each scale"],
  firstScale: ["<n>", "the first scale with several"],
  width: ["<n>", "in pixels"],
  height: ["<n>", "in pixels"],
  renoise: ["", "corrupt guesses as training did"],
  randomness: ["<n>", "the weight of chance in which proposals are kept"],
  refinements: ["<n>", "further passes at each level"],
  ramp: ["<name>", "constant, linear or power-cosine"],
  power: ["<n>", "of power-cosine"],
  interval: ["<n,…>", "guide only from one share of the steps to another"],
  strength: ["<n>", "how far to extrapolate"],
  prior: ["<name>", "interpolated or zero-padded"],
  keepAmplitude: ["", "keep the last scale's amplitude"],
  mode: ["<name>", "slow, fast, mixed or zigzag"],
  slowSteps: ["<n>", "of the mode mixed"],
};
const NAMES = Object.keys(FLAGS) as SamplingOption[];

export const flagOf = (name: string): string => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

export function takes(method: string | undefined, name: SamplingOption): boolean {
  return OPTIONS_OF[method as keyof typeof OPTIONS_OF]?.includes(name) ?? false;
}

/** The step whose named method takes an option, or else the last step in which any does. */
function ownersOf(name: SamplingOption, named: MethodNames = {}): { stage: Stage; methods: string[] } {
  const owners = SAMPLING_STAGES.map((stage) => ({
    stage,
    methods: namesFor(stage).filter((each) => takes(each, name)),
  }));
  return owners.find(({ stage }) => takes(named[stage], name)) ?? owners.findLast(({ methods }) => methods.length > 0)!;
}

function numbersFlag(text: string): number | number[] {
  return text.includes(",") ? text.split(",").map(numberFlag) : numberFlag(text);
}

export function withSamplingFlags(program: Command, names: readonly SamplingOption[] = NAMES): Command {
  for (const name of names) {
    const [argument, help] = FLAGS[name];
    const heading = `Options of the ${ownersOf(name).stage}:`;
    const option = new Option(
      `${flagOf(name)} ${argument}`.trim(),
      `${SAMPLING_STAGES.flatMap((stage) => namesFor(stage)).filter((each) => takes(each, name)).join(", ")}: ${help}`,
    );
    if (argument.startsWith("<n") && argument !== "<name>") {
      option.argParser(argument === "<n>" ? numberFlag : numbersFlag);
    }
    program.addOption(option.helpGroup(heading));
    if (name === "renoise") program.addOption(new Option("--no-renoise", "tensor-ar: do not").helpGroup(heading));
  }
  return program;
}

export function givenOptions(flags: SamplingOptions): SamplingOption[] {
  return NAMES.filter((name) => flags[name] !== undefined);
}

/** The chain's names, and each step's options. A flag implies the first method that takes it, where none is named. */
export function samplingFrom(
  flags: SamplingOptions,
  choice: MethodNames,
): [MethodNames, Record<Stage, Record<string, unknown>>] {
  const names = { ...choice };
  const options = { generator: {}, sampler: {}, guidance: {} };
  for (const stage of SAMPLING_STAGES) {
    const given = givenOptions(flags).filter((name) => ownersOf(name, choice).stage === stage);
    const fitting = names[stage] === undefined ? namesFor(stage, names) : [names[stage]];
    // Where nothing fits, the builder says why.
    if (given.length === 0 || fitting.length === 0) continue;
    const method = fitting.find((each) => given.every((name) => takes(each, name)));
    if (method === undefined) {
      const stray = given.find((name) => !takes(fitting[0], name))!;
      throw wrongUsage(
        `${flagOf(stray)} is for the ${stage} ${alternatives(ownersOf(stray).methods)}, not "${fitting[0]}".`,
      );
    }
    names[stage] = method;
    options[stage] = Object.fromEntries(given.map((name) => [name, flags[name]]));
  }
  return [names, options];
}
