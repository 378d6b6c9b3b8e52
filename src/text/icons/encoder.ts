/** Encodes prompts for the 128 px icon models: text to a drawing, a colour, a badge and a hat, and those to a sketch. */
import * as z from "zod/mini";
import { alternatives, PixloomError, quote } from "../../errors.ts";
import type { ModelFiles } from "../../runtime/model_files.ts";
import { validate } from "../../validation.ts";
import { IconPromptReader, type IconReading } from "./reader.ts";
import { colourLeftOut } from "../harm/guarded.ts";
import { withIgnored } from "../pasted.ts";
import type { Correction } from "./words.ts";
import type { PromptEncoder, Reading, ReadOptions, Understood } from "../prompt_encoder.ts";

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

type Drawing = Required<Pick<Understood, "thing" | "style" | "drawing">>;

/** The style of the icons that `make_model` adds. They take the place of the starter drawings of their thing. */
const OWN_STYLE = "own";
const IDS = 4;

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

const describeCorrection = ({ typed, read }: Correction): string => `Read ${quote(typed)} as ${quote(read)}.`;

function warningsOf({ thing, corrections, ignoredWords, isGuess, alternatives: others }: IconReading): string[] {
  const next = others.length > 0 ? ` Next would be ${alternatives(others)}.` : "";
  return [
    ...corrections.map(describeCorrection),
    ...isGuess ? [`Drew ${quote(thing)}, the nearest thing that the model knows.${next}`] : [],
    ...ignoredWords.length > 0 ? [`Drew ${quote(thing)} without ${ignoredWords.map(quote).join(", ")}.`] : [],
  ];
}

export async function createIconEncoder({ graph, json }: ModelFiles): Promise<PromptEncoder> {
  const reader = new IconPromptReader(await json("vocabulary"), graph("text"));
  const file = validate(
    drawingsFile,
    await json("drawings"),
    "The model's list of drawings is damaged",
    "invalid-model",
  );
  const standIns = new Map(Object.entries(file.standIns));
  const drawingsOf = (wanted: string, withHat: boolean): Drawing[] =>
    file.drawings.flatMap(([thing, style, wearsHat], index) =>
      thing === wanted && wearsHat === withHat ? { thing, style, drawing: index + 1 } : []
    );
  const sketcher = graph("prompt");

  function readColour(prompt: string): Reading {
    const { colour, words, corrections, unknownWords } = reader.readColour(prompt);
    if (colour === undefined) {
      const fault = `${quote(prompt)} names no colour, and without a mask this model changes nothing else.`;
      throw new PixloomError("unknown-prompt", `${fault} Use ${alternatives(file.colours)}, or inpaint with a mask.`);
    }
    return { words, unknownWords, warnings: corrections.map(describeCorrection), choices: [{ colour }] };
  }

  async function readThing(prompt: string, { style, signal }: ReadOptions): Promise<Reading> {
    const reading = await reader.read(prompt, signal);
    const { thing, colour, badge, hat, words, unknownWords } = reading;
    const wearers = hat && style !== OWN_STYLE ? drawingsOf(standIns.get(thing) ?? thing, true) : [];
    const isWorn = wearers.length > 0;
    const traits = { ...colour && { colour }, ...badge && { badge }, ...hat && isWorn && { hat } };
    const drawings = inStyle(thing, isWorn ? wearers : drawingsOf(thing, false), style);
    const warnings = warningsOf(reading);
    if (reading.skinColour) warnings.push(colourLeftOut(reading.skinColour));
    if (/\p{Emoji_Modifier}/u.test(prompt)) {
      warnings.push("Left out the emoji's skin tone, which this model cannot draw.");
    }
    if (hat && !isWorn) {
      warnings.push(`Drew ${quote(thing)} without the ${hat}: only some faces and round things wear one.`);
    }
    return { words, unknownWords, warnings, choices: drawings.map((drawing) => ({ ...drawing, ...traits })) };
  }

  return {
    words: reader.things,
    styles: [...new Set(file.drawings.map(([, style]) => style))],

    async read(prompt, options = {}) {
      const plain = reader.plain(prompt);
      const text = plain.text.trim();
      return withIgnored(options.colourOnly ? readColour(text) : await readThing(text, options), plain);
    },

    async encode({ pictures, signal }) {
      const ids = { data: new Int32Array(2 * pictures.length * IDS), shape: [2 * pictures.length, IDS] };
      pictures.forEach(({ understood: { drawing = 0, colour = "", badge = "", hat = "" } = {} }, row) => {
        const extras = [file.badges.indexOf(badge) + 1, file.hats.indexOf(hat) + 1];
        ids.data.set([drawing, file.colours.indexOf(colour) + 1, ...extras], row * IDS);
        // The null prompt lacks only the colour, so that is what guidance strengthens.
        ids.data.set([drawing, 0, ...extras], (pictures.length + row) * IDS);
      });
      return (await sketcher.run({ ids }, signal)).floats("condition");
    },
  };
}
