/** Turns a call's prompts into a request for each picture. */
import { messageOf, PixloomError, quote } from "../errors.ts";
import { randomSeed } from "../math/random.ts";
import { SEEDS } from "../math/seed_range.ts";
import { seedOf } from "../math/seeds.ts";
import type { Prompt, PromptEncoder, Reading, ReadOptions, Understood, UnknownWord } from "../text/prompt_encoder.ts";
import { namesNothing } from "../text/refusals.ts";
import type { GenerateOptions } from "./generate_options.ts";

export interface ImageRequest {
  /** The call's `fallback`, where that was drawn. */
  readonly prompt: string;
  /** The words of the prompt that the model read. */
  readonly words: readonly string[];
  /** With the 128 px models: what the prompt was taken to mean. */
  readonly understood?: Understood;
  /** With `variation`, gives this picture again, alone or in any batch. */
  readonly seed: number;
  readonly variation: number;
}

export interface PromptNotes {
  /** Words that the model does not know, and left out. */
  readonly unknownWords: readonly UnknownWord[];
  /** Sentences on whatever else was not taken as typed: a mended spelling, a word that is not drawn, a guess. */
  readonly warnings: readonly string[];
}

export interface ImageRequests extends PromptNotes {
  readonly requests: readonly ImageRequest[];
  /** The first picture's seed. */
  readonly seed: number;
}

export interface ReadPrompt extends Reading {
  readonly prompt: string;
}

/** Each note once. */
export function notesOf(readings: readonly Pick<Reading, keyof PromptNotes>[]): PromptNotes {
  const unknown = new Map(readings.flatMap(({ unknownWords }) => unknownWords).map((each) => [each.word, each]));
  return {
    unknownWords: [...unknown.values()],
    warnings: [...new Set(readings.flatMap(({ warnings = [] }) => warnings))],
  };
}

async function readOrFallBack(
  prompt: string,
  fallback: string | undefined,
  encoder: PromptEncoder,
  options: ReadOptions,
): Promise<ReadPrompt> {
  try {
    return { ...await encoder.read(prompt, options), prompt };
  } catch (error) {
    if (fallback === undefined || !namesNothing(error)) throw error;
    const reading = await readOrFallBack(fallback, undefined, encoder, options).catch((cause: unknown) => {
      if (!namesNothing(cause)) throw cause;
      throw new PixloomError("unknown-prompt", `The fallback cannot be drawn either. ${messageOf(cause)}`, { cause });
    });
    const note = `Drew the fallback ${quote(fallback)}, as ${quote(prompt)} names nothing that the model can draw.`;
    return { ...reading, warnings: [note, ...reading.warnings ?? []] };
  }
}

/** Without a prompt, pictures get the null prompt. */
export async function readPrompts(
  prompts: GenerateOptions["prompt"] | undefined,
  encoder: PromptEncoder,
  { fallback, ...options }: ReadOptions & Pick<GenerateOptions, "fallback">,
): Promise<ReadPrompt[]> {
  if (prompts === undefined) return [{ prompt: "", words: [], unknownWords: [] }];
  const readings = [];
  for (const prompt of [prompts].flat()) readings.push(await readOrFallBack(prompt, fallback, encoder, options));
  return readings;
}

/** What a generator may be asked for a reading. The pipeline never looks into a meaning. */
export function meaningsOf({ prompt, words, choices }: ReadPrompt): Prompt[] {
  return choices?.map((understood) => ({ prompt, words, understood })) ?? [{ prompt, words }];
}

/** Seeds take a prompt's meanings in turn, unless `chosen` has an index for that prompt. */
export function requestsOf(
  readings: readonly ReadPrompt[],
  { count = 1, seed: given = randomSeed(), variation }: Pick<GenerateOptions, "count" | "seed" | "variation">,
  chosen: readonly (number | undefined)[] = [],
): ImageRequests {
  const seed = seedOf(given);
  const meanings = readings.map(meaningsOf);
  const requests = Array.from({ length: readings.length * count }, (_, index): ImageRequest => {
    const which = Math.floor(index / count);
    const own = meanings[which]!;
    const numbers = variation === undefined
      ? { seed: (seed + index) % SEEDS, variation: 0 }
      : { seed: (seed + which) % SEEDS, variation: (variation + index % count) % SEEDS };
    return { ...own[chosen[which] ?? numbers.seed % own.length]!, ...numbers };
  });
  return { requests, seed, ...notesOf(readings) };
}
