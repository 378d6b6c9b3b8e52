import * as z from "zod/mini";
import { generatorsWhere } from "../catalog/edits.ts";
import { SCALE_OPTIONS } from "../catalog/guidance.ts";
import { schemaOf, withoutAliases } from "../catalog/options.ts";
import { STEP_OPTIONS } from "../catalog/samplers.ts";
import { SIDES } from "../enlarging/sides.ts";
import { alternatives, quote, refuseOption } from "../errors.ts";
import type { Framing } from "../image/framing.ts";
import { SEEDS } from "../math/seed_range.ts";
import type { Seed } from "../math/seeds.ts";
import type { TaskOptions } from "../tasks.ts";
import type { Layer } from "../text/layer.ts";
import { taskFields, trueOrFalse, validate, wholeNumber } from "../validation.ts";
import type { LoadedGenerator } from "./components.ts";
import type { ImageInput } from "./inputs.ts";

export interface GivenLayer extends Layer {
  /** A picture of your own, in place of `thing`. */
  readonly image?: ImageInput | undefined;
}

export interface EnlargeOptions extends TaskOptions {
  /** The result's longer side, from 16 to 1024. */
  size: number;
}

export interface GenerateOptions extends TaskOptions, Framing {
  /** What to draw: text, or a class's name or index. A list gives `count` pictures of each. Only avatars need none. */
  prompt?: string | readonly string[] | undefined;
  /** Is drawn, with a warning, in place of a prompt that names nothing. Hate is refused all the same. */
  fallback?: string | undefined;
  /** With the 128 px icon models: the parts of a sticker, in place of a prompt. */
  layers?: readonly GivenLayer[] | undefined;
  /** With the 128 px icon and avatar models: the side of the pictures, from 16 to 1024. */
  size?: number | undefined;
  /** With `diffusion`: what guidance steers away from. */
  negativePrompt?: string | undefined;
  /** One of the pipeline's `styles`. If left out, the seed picks one. */
  style?: string | undefined;
  /**
   * 0 to 2³² − 1, or any id as text, which stands for such a number; random if left out. Picture `i` is the one that
   * the number plus `i` gives alone.
   */
  seed?: Seed | undefined;
  /** Pictures for each prompt. Defaults to 1. */
  count?: number | undefined;
  /**
   * With `tada`: a relative of the seed's picture, which is variation 0. With `count`, this counts up in place of the
   * seed. The sampler's `detail` says how far variations stray.
   */
  variation?: number | undefined;
  /** Overrides the number of model calls of a continuous sampler, or of `maskgit`. */
  steps?: number | undefined;
  /** Overrides the guidance scale. */
  scale?: number | undefined;
  /** Another name for `scale`. */
  guidanceScale?: number | undefined;
}

const MAX_PICTURES = 10_000;
/** A gigabyte. */
const MAX_PIXELS = 2 ** 28;
export const sideField: z.ZodMiniNumber = wholeNumber(SIDES.least, SIDES.most);
export const promptText = z.string({ error: "must be text" }).check(z.maxLength(32_000, {
  error: "must have at most 32,000 characters",
}));

export const scaleField: z.ZodMiniOptional<z.ZodMiniNumber> = z.optional(
  schemaOf(SCALE_OPTIONS.scale) as z.ZodMiniNumber,
);

/** A BigInt that is too large stays one, and so is shown whole in the error. */
const asNumber = z.transform((seed) => typeof seed === "bigint" && seed < SEEDS ? Number(seed) : seed);

const MAX_ID = 1000;
const isSeed = (seed: unknown): boolean =>
  typeof seed === "string"
    ? seed.trim() !== "" && seed.length <= MAX_ID
    : Number.isInteger(seed) && seed as number >= 0 && seed as number < SEEDS;
export const seedField = z.optional(z.pipe(
  asNumber,
  z.custom<number | string>(isSeed, {
    error: ({ input }) =>
      typeof input === "string"
        ? `must be a number, or an id of 1 to ${MAX_ID} characters`
        : `must be a whole number from 0 to ${SEEDS - 1}`,
  }),
));

export const GENERATE_FIELDS = {
  prompt: z.union([promptText, z.array(promptText).check(z.minLength(1, { error: "must hold a prompt" }))], {
    error: "must be text, or a list of texts",
  }),
  fallback: z.optional(promptText),
  negativePrompt: z.optional(promptText),
  style: z.optional(z.string({ error: "must be text" })),
  seed: seedField,
  count: z.optional(wholeNumber(1, MAX_PICTURES)),
  variation: z.optional(wholeNumber(0, SEEDS - 1)),
  steps: z.optional(schemaOf(STEP_OPTIONS.steps) as z.ZodMiniNumber),
  scale: scaleField,
  guidanceScale: scaleField,
  background: z.optional(z.string({ error: "must be text" })),
  round: z.optional(trueOrFalse),
};
/** Only the 128 px models take these. */
export const CALL_FIELDS = { layers: z.optional(z.unknown()), size: z.optional(sideField) };
const generateOptions = z.strictObject({ ...GENERATE_FIELDS, ...CALL_FIELDS, ...taskFields }, {
  error: 'must be an object such as { prompt: "cat face" }',
});

const withoutPrompt = z.extend(generateOptions, { prompt: z._default(GENERATE_FIELDS.prompt, "") });

/** Gives the options without aliases, and with a prompt. */
export function checkGenerateOptions(given: GenerateOptions, chain: LoadedGenerator, context: string): GenerateOptions {
  const checked = validate(
    chain.needsPrompt && given?.layers === undefined ? generateOptions : withoutPrompt,
    given,
    context,
  );
  const options = withoutAliases(SCALE_OPTIONS, checked, context) as GenerateOptions;
  const { prompt, negativePrompt, style, count = 1, variation, steps, scale } = options;
  const refuse = (fault: string): never => refuseOption(context, fault);
  if ([prompt].flat().length * count > MAX_PICTURES) refuse(`one call makes at most ${MAX_PICTURES} pictures.`);
  const { size = chain.side ?? 0 } = options;
  if ([prompt].flat().length * count * size ** 2 > MAX_PIXELS) {
    refuse(`one call makes at most ${Math.floor(MAX_PIXELS / size ** 2)} pictures of ${size} px.`);
  }
  if (options.size !== undefined && !chain.resizes && (size !== chain.size.width || size !== chain.size.height)) {
    refuse(`"size" is for icons and avatars. Leave it out, or use .generator("bitdance", { size: ${size} }).`);
  }
  if (options.layers !== undefined) refuse(`"layers" is for icons. Use .generator("bitdance", { size: 128 }).`);
  if (steps !== undefined && chain.steps === undefined) {
    refuse(`the generator ${quote(chain.name)} has a fixed number of steps. Leave "steps" out.`);
  }
  const { styles = [] } = chain.prompts;
  if (style !== undefined && !styles.includes(style)) {
    refuse(
      styles.length > 0
        ? `"style" must be ${alternatives(styles)}, but is ${quote(style)}.`
        : `this model has no styles. Leave "style" out, or use the generator "bitdance" with the size 128.`,
    );
  }
  if (variation !== undefined && !chain.varies) {
    refuse(`variations need the sampler "tada" with two or more states. Use that, or another seed.`);
  }
  if (negativePrompt?.trim()) {
    if (!chain.entry.negativePrompt) {
      refuse(
        `"negativePrompt" is for the generator ${alternatives(generatorsWhere((entry) => entry.negativePrompt))}.`,
      );
    }
    if ((scale ?? chain.scale) === 1) refuse('"negativePrompt" has no effect without guidance. Set "scale" above 1.');
  }
  if (scale !== undefined && chain.fixedScale) refuse(chain.fixedScale);
  return options;
}
