/** Encodes prompts for the 128 px icon models: text to the ids of a drawing, a colour, a badge and a hat. */
import * as z from "zod/mini";
import { alternatives, messageOf, PixloomError, quote } from "../../errors.ts";
import type { Tensor } from "../../math/tensor.ts";
import type { ModelFiles } from "../../runtime/model_files.ts";
import { validate } from "../../validation.ts";
import type {
  Prompt,
  PromptEncoder,
  Reading,
  ReadOptions,
  Suggestion,
  SuggestOptions,
  Understood,
} from "../prompt_encoder.ts";
import { cannotCrossOut } from "../negation.ts";
import { namesNothing } from "../refusals.ts";
import { splitPrompt } from "./tokens.ts";
import { emojiWarnings } from "./emoji.ts";
import { englishReader } from "./english.ts";
import { readIntent } from "./intent.ts";
import { namesOf } from "./opposites.ts";
import { IconPromptReader, type Origin } from "./reader.ts";
import { readRepaint } from "./repaint.ts";
import { unknownWarnings, warningsOf } from "./warnings.ts";

const names = z.array(z.string());
const drawingsFile = z.object({
  colours: names,
  badges: names,
  hats: names,
  /** For a thing that wears no hat itself, the one that does so in its place: "cat face" for "cat". */
  standIns: z.record(z.string(), z.string()),
  /** For each id from 1 on: the thing, the style, and whether the drawing leaves room for a hat. */
  drawings: z.array(z.tuple([z.string(), z.string(), z.boolean()])),
});

export interface IconEncoder extends Omit<PromptEncoder, "encode"> {
  /** All that a generator learns of the prompts: a row of four for each, and then as many for the null prompt. */
  ids(pictures: readonly Prompt[]): Tensor<Int32Array>;
}

type Drawing = Required<Pick<Understood, "thing" | "style" | "drawing">>;

/** The style of the icons that `make_model` adds. They take the place of the starter drawings of their thing. */
const OWN_STYLE = "own";
const IDS = 4;
const SUGGESTIONS = 5;
const LEAST_SCORE = 1e-5;

function inStyle(thing: string, drawings: readonly Drawing[], style: string | undefined): readonly Drawing[] {
  const fitting = drawings.filter((each) => each.style === (style ?? OWN_STYLE));
  if (fitting.length > 0) return fitting;
  if (drawings.length === 0) {
    throw new PixloomError("unknown-prompt", `This model was not taught to draw ${quote(thing)}. Name another thing.`);
  }
  if (style === undefined) return drawings;
  const styles = alternatives([...new Set(drawings.map((each) => each.style))]);
  throw new PixloomError(
    "invalid-option",
    `The model has no ${quote(thing)} in the style ${quote(style)}. Use ${styles}.`,
  );
}

export async function createIconEncoder({ graph, json, starterJson }: ModelFiles): Promise<IconEncoder> {
  const reader = new IconPromptReader(await json("vocabulary"), graph("text"));
  const file = validate(
    drawingsFile,
    await json("drawings"),
    "The model's list of drawings is damaged",
    "invalid-model",
  );
  const standIns = new Map(Object.entries(file.standIns));
  const byThing = new Map<string, (readonly [Drawing, boolean])[]>();
  file.drawings.forEach(([thing, style, wearsHat], index) => {
    byThing.set(thing, [...byThing.get(thing) ?? [], [{ thing, style, drawing: index + 1 }, wearsHat]]);
  });
  const drawingsOf = (thing: string, withHat: boolean): Drawing[] =>
    byThing.get(thing)?.flatMap(([drawing, wearsHat]) => wearsHat === withHat ? drawing : []) ?? [];

  const { vocabulary } = reader;
  const inEnglish = englishReader(vocabulary, starterJson);

  async function readThing(text: string, origin: Origin, { style, crossesOut }: ReadOptions): Promise<Reading> {
    const { reading, english, negated, warnings: ofNegation } = await readIntent(text, reader, origin);
    if (negated && !crossesOut) throw cannotCrossOut(english);
    const { thing, emoji, confidence, colour, badge, hat, words, unknownWords, ignoredWords } = reading;
    const wearers = hat && style !== OWN_STYLE ? drawingsOf(standIns.get(thing) ?? thing, true) : [];
    const isWorn = wearers.length > 0;
    const traits = { ...colour && { colour }, ...badge && { badge }, ...hat && isWorn && { hat } };
    const drawings = inStyle(thing, isWorn ? wearers : drawingsOf(thing, false), style);
    const unworn = hat && !isWorn ? [hat] : [];
    const warnings = [
      ...warningsOf(reading),
      ...unknownWarnings(unknownWords),
      ...ofNegation,
      ...emojiWarnings(english, emoji),
      ...unworn.map((hat) => `Drew ${quote(thing)} without the ${hat}: only some faces and round things wear one.`),
    ];
    const language = origin.translation?.language;
    // The warnings name English words, which the prompt did not have.
    if (language && warnings.length > 0) warnings.unshift(`Read ${quote(origin.typed)} as ${quote(text)}.`);
    const choices = drawings.map((drawing) => ({
      ...drawing,
      ...reader.named(drawing.thing),
      confidence,
      ...traits,
      ...negated && { negated },
      ...language && { language },
    }));
    return { words, unknownWords, warnings, choices, english, leftOut: [...ignoredWords, ...unworn] };
  }

  async function suggest(typed: string, { count = SUGGESTIONS, signal }: SuggestOptions = {}): Promise<Suggestion[]> {
    try {
      const { text, translation } = await inEnglish(typed, { signal });
      const { reading, negated } = await readIntent(text, reader, { typed, translation, signal });
      const { thing, emoji, confidence, runnersUp } = reading;
      if (negated) return [];
      const others = runnersUp.filter(({ score }) => score >= LEAST_SCORE);
      return [{ thing, ...emoji && { emoji }, score: confidence }, ...others].slice(0, count);
    } catch (error) {
      if (namesNothing(error)) return [];
      throw error;
    }
  }

  return {
    words: vocabulary.things,
    styles: [...new Set(file.drawings.map(([, style]) => style))],
    suggest,
    isName: (phrase) => namesOf(vocabulary).isPhrase(splitPrompt(phrase).map(({ text }) => text).join(" ")),

    async read(prompt, options = {}) {
      const { text, warnings, translation, lack } = await inEnglish(prompt, options);
      try {
        const origin = { typed: prompt, translation, signal: options.signal };
        const reading = options.colourOnly
          ? readRepaint(text, prompt, vocabulary)
          : await readThing(text, origin, options);
        return { ...reading, warnings: [...warnings, ...reading.warnings ?? []] };
      } catch (cause) {
        if (!lack || !namesNothing(cause)) throw cause;
        throw new PixloomError("unknown-prompt", `${messageOf(cause)} ${lack}`, { cause });
      }
    },

    ids(pictures) {
      const ids = { data: new Int32Array(2 * pictures.length * IDS), shape: [2 * pictures.length, IDS] };
      pictures.forEach(({ understood: { drawing = 0, colour = "", badge = "", hat = "" } = {} }, row) => {
        const extras = [file.badges.indexOf(badge) + 1, file.hats.indexOf(hat) + 1];
        ids.data.set([drawing, file.colours.indexOf(colour) + 1, ...extras], row * IDS);
        // The null prompt lacks only the colour, so that is what guidance strengthens.
        ids.data.set([drawing, 0, ...extras], (pictures.length + row) * IDS);
      });
      return ids;
    },
  };
}
