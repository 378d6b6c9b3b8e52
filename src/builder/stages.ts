/** Adds each stage to a chain. These checks are the run-time twins of those in `chain_types.ts`. */
import { type FamilyName, familyOf, isFamily, MODEL_IDS, type ModelId } from "../../zoo/starters.ts";
import { entryOf, type Stage, STAGES } from "../catalog/catalog.ts";
import { type Chain, checkGuidance, customSamplerMisfit, holderOf, withoutAny } from "../catalog/chain.ts";
import { type CustomMethods, fittingNames, modelsFor, namesFor, sizesFor } from "../catalog/compatibility.ts";
import { checkOptions, type HasOptions, integer, listChoices, type OptionValues } from "../catalog/options.ts";
import { SIDES } from "../enlarging/sides.ts";
import { alternatives, invalidChain, quote } from "../errors.ts";
import { didYouMean } from "../misspelling.ts";
import { describeValue } from "../validation.ts";
import { customGenerator, customGuidance, customQuantizer, customSampler } from "./custom.ts";

export const EMPTY_CHAIN: Chain = { names: {}, custom: {}, options: {}, generates: false, models: [] };

/** Every generator takes it. It picks a model, and no method sees it. */
const SIZE = integer(1, 4096, "the side of the pictures");

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;

function withName(chain: Chain, stage: Stage, name: unknown): Chain {
  const custom = { ...chain.custom, [stage]: undefined };
  const canGenerate = (each: string): boolean =>
    modelsFor({ ...chain.names, [stage]: each }, custom).some(({ generator }) => generator);
  const fitting = fittingNames(stage, chain.names, custom).filter((each) => !chain.generates || canGenerate(each));
  if (name === undefined || fitting.includes(name as string)) {
    return { ...chain, names: { ...chain.names, [stage]: name }, custom };
  }
  const fault = entryOf(stage, name)
    ? `The ${stage} ${describeValue(name)} does not fit the rest of this chain.`
    : `There is no ${stage} ${describeValue(name)}.${didYouMean(name, namesFor(stage))}`;
  throw invalidChain(
    `${fault} ${fitting.length > 0 ? `Use ${alternatives(fitting)}.` : withoutAny(stage, chain.names)}`,
  );
}

function withCustom<Name extends keyof CustomMethods>(
  chain: Chain,
  stage: Name,
  method: CustomMethods[Name],
  name?: string,
): Chain {
  return { ...chain, names: { ...chain.names, [stage]: name }, custom: { ...chain.custom, [stage]: method } };
}

export function stageOptions(
  stage: Stage,
  name: string | undefined,
  given: unknown,
  entry: HasOptions<OptionValues> | undefined = entryOf(stage, name),
): OptionValues {
  return checkOptions(entry, given, `${stage === "tokenizer" ? "" : "."}${stage}(${name ? `"${name}"` : ""})`);
}

function withOptions(chain: Chain, stage: Stage, options: OptionValues): Chain {
  return { ...chain, options: { ...chain.options, [stage]: options } };
}

/** A generator needs the very tokens that it was trained on. */
export function checkGeneratorFits(chain: Chain): Chain {
  if (!chain.generates) return chain;
  const generator = modelsFor(chain.names, chain.custom).find((model) => model.generator)?.generator;
  if (!generator) throw invalidChain(withoutAny("generator", chain.names));
  if (!chain.custom.quantizer) return chain;
  const fitting = alternatives(fittingNames("quantizer", { generator }, chain.custom));
  throw invalidChain(`No generator was trained on the tokens of your own quantizer. Use ${fitting}.`);
}

export function withTokenizer(name: unknown, options: unknown): Chain {
  const chain = withName(EMPTY_CHAIN, "tokenizer", name);
  return withOptions(chain, "tokenizer", stageOptions("tokenizer", chain.names.tokenizer, options));
}

export function withQuantizer(before: Chain, given: unknown, options: unknown): Chain {
  const chain = isObject(given)
    ? withCustom(before, "quantizer", customQuantizer(given))
    : withName(before, "quantizer", given);
  return withOptions(chain, "quantizer", stageOptions("quantizer", chain.names.quantizer, options));
}

function withSize(chain: Chain, size: number | undefined): Chain {
  if (size === undefined) return chain;
  const sizes = sizesFor(chain.names, chain.custom);
  if (sizes.includes(size)) return { ...chain, names: { ...chain.names, size } };
  const resizes = sizes.includes(SIDES.drawn);
  if (resizes && size >= SIDES.least && size <= SIDES.most) {
    return { ...chain, names: { ...chain.names, size: SIDES.drawn }, side: size };
  }
  const choices = resizes ? `${SIDES.least} to ${SIDES.most}` : listChoices(sizes);
  const advice = sizes.length > 0 ? `Use ${choices}` : 'Leave "size" out';
  throw invalidChain(`${holderOf(chain.names.family)} has no generator of the size ${size} for this chain. ${advice}.`);
}

function withCustomGenerator(before: Chain, given: object): Chain {
  const generator = customGenerator(given);
  const chain = withCustom(before, "generator", generator, generator.weights);
  if (modelsFor(chain.names, chain.custom).length > 0) return chain;
  throw invalidChain(`Your own generator ${quote(generator.name)} does not fit the rest of this chain.`);
}

export function withGenerator(before: Chain, given: unknown, options: unknown): Chain {
  const anySize = { ...before, names: { ...before.names, size: undefined }, side: undefined };
  const chain = isObject(given) ? withCustomGenerator(anySize, given) : withName(anySize, "generator", given);
  const entry = chain.custom.generator ?? entryOf("generator", chain.names.generator);
  const { size, ...own } = checkOptions(
    { ...entry, options: { ...entry?.options, size: SIZE } },
    options,
    ".generator()",
  );
  return withSize(withOptions({ ...chain, generates: true }, "generator", own), size as number | undefined);
}

/** Takes the chain's steps again within the family, so that the first which it cannot fill is the one reported. */
function withFamily(before: Chain, family: FamilyName): Chain {
  let names: Chain["names"] = { family };
  for (const stage of STAGES) {
    const name = before.names[stage];
    const fitting = fittingNames(stage, names, before.custom);
    const isOwn = stage === "generator" && before.custom.generator;
    if (name !== undefined && !isOwn && !fitting.includes(name)) {
      const advice = fitting.length > 0 ? `Use ${alternatives(fitting)}` : "Leave it out";
      throw invalidChain(`${holderOf(family)} has no ${stage} "${name}" for this chain. ${advice}.`);
    }
    names = { ...names, [stage]: name };
  }
  return withSize({ ...before, names }, before.side ?? before.names.size);
}

/** A family's name stands for no one model. Naming one of its models names the family too. */
export function withModel(before: Chain, reference: unknown): Chain {
  if (!(reference instanceof URL || typeof reference === "string" && reference !== "")) {
    throw invalidChain(
      `.model() takes a family, a zoo id, a folder, a URL or "hf:owner/repo", but got ${describeValue(reference)}.`,
    );
  }
  const family = familyOf(reference) ?? before.names.family;
  const added = isFamily(reference) ? [] : [reference instanceof URL ? new URL(reference) : reference];
  const chain = { ...before, models: [...before.models, ...added] };
  if (!family) return chain;
  const stranger = chain.models.find((id) => MODEL_IDS.includes(id as ModelId) && familyOf(id) !== family);
  if (stranger) throw invalidChain(`The model "${stranger}" is not of the family "${family}". Name one of the two.`);
  return withFamily(chain, family);
}

function requireGenerator(chain: Chain, stage: Stage): void {
  if (chain.generates) return;
  throw invalidChain(`Call .generator() before .${stage}(). Use ${alternatives(namesFor("generator"))}.`);
}

export function withSampler(before: Chain, given: unknown, options: unknown): Chain {
  requireGenerator(before, "sampler");
  const custom = isObject(given) ? customSampler(given) : undefined;
  const chain = custom ? withCustom(before, "sampler", custom) : withName(before, "sampler", given ?? null);
  if (custom && modelsFor(chain.names, chain.custom).length === 0) throw customSamplerMisfit(custom.kind);
  return withOptions(chain, "sampler", stageOptions("sampler", chain.names.sampler, options, custom));
}

export function withGuidance(before: Chain, given: unknown, options: unknown): Chain {
  requireGenerator(before, "guidance");
  const custom = isObject(given) ? customGuidance(given) : undefined;
  const chain = custom ? withCustom(before, "guidance", custom) : withName(before, "guidance", given ?? null);
  const checked = stageOptions("guidance", chain.names.guidance, options, custom);
  const guided = withOptions(chain, "guidance", checked);
  if (custom) return guided;
  const mayDrawLatents = modelsFor(chain.names, chain.custom).some(({ quantizer }) => quantizer === undefined);
  checkGuidance(given as string, entryOf("guidance", given)!.traits?.(checked) ?? {}, guided, mayDrawLatents);
  return guided;
}
