/** Turns the parameters in a generated PNG back into the flags of `generate`. */
import * as z from "zod/mini";
import { modelOptionOf, SAMPLING_STAGES } from "../../src/catalog/catalog.ts";
import { PixloomError, quote } from "../../src/errors.ts";
import { parametersIn } from "../../src/image/png_text.ts";
import { CALL_FIELDS, GENERATE_FIELDS, promptText } from "../../src/pipeline/generate_options.ts";
import { isZooId } from "../../src/store/source.ts";
import { validate } from "../../src/validation.ts";
import { familyOf } from "../../zoo/starters.ts";
import type { ChainFlags } from "./chain_flags.ts";
import { wrongUsage } from "./command.ts";
import { readInput } from "./input.ts";
import { flagOf, takes } from "./method_flags.ts";

const method = z.looseObject({ name: z.string(), size: z.optional(z.number()) });
const { negativePrompt, style, seed, variation, steps, scale, background, round } = GENERATE_FIELDS;
const schema = z.object({
  ...{ prompt: promptText, negativePrompt, style, seed, variation, steps, scale, background, round, ...CALL_FIELDS },
  ...{ models: z.array(z.string()), generator: method, sampler: method, guidance: method },
});

/** Flags that are given win. A file may name starter models only, so that it cannot start a download. */
export async function withFlagsOfPicture<Flags extends ChainFlags>(path: string, given: Flags): Promise<Flags> {
  const found = parametersIn(await readInput(path));
  if (found === undefined) {
    throw new PixloomError(
      "invalid-image",
      `${quote(path)} does not say how it was drawn. Only a PNG from generate does.`,
    );
  }
  const { models, generator, sampler, guidance, ...call } = validate(schema, found, path, "invalid-image");
  const methods = { generator, sampler, guidance };
  const flags: Record<string, unknown> = {};
  for (const stage of SAMPLING_STAGES) {
    const { name, ...options } = methods[stage];
    if ((given[stage] ?? name) !== name) continue;
    flags[stage] = name;
    for (const [option, value] of Object.entries(options)) if (takes(stage, name, option)) flags[option] = value;
  }
  const named = [
    { option: "model", ids: models },
    ...SAMPLING_STAGES.flatMap((stage) => {
      const option = modelOptionOf(stage, methods[stage].name);
      return option ? { option, ids: [flags[option] ?? []].flat() } : [];
    }),
  ];
  for (const { option, ids } of named.filter(({ option }) => !Reflect.get(given, option))) {
    const outside = ids.findLast((id) => !isZooId(id));
    if (outside === undefined) continue;
    throw wrongUsage(
      `${quote(path)} was drawn with the model ${quote(String(outside))}. Name it with ${flagOf(option)}.`,
    );
  }
  const picksModel = given.generator !== undefined || given.size !== undefined;
  const family = familyOf(models.at(-1));
  const model = picksModel ? family && [family] : models.slice(-1);
  return { ...flags, ...call, ...model && { model }, ...given };
}
