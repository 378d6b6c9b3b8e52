/** Says in sentences where a reading differs from its prompt. */
import { alternatives, quote } from "../../errors.ts";
import { colourLeftOut } from "../harm/guarded.ts";
import { describeUnknown } from "../prompt.ts";
import type { UnknownWord } from "../prompt_encoder.ts";
import type { IconReading } from "./reader.ts";
import type { Correction } from "./words.ts";

const MAX_NAMED = 20;
const RUNNERS_UP = 3;

export const describeCorrection = ({ typed, read }: Correction): string => `Read ${quote(typed)} as ${quote(read)}.`;

export function listOf(words: readonly string[]): string {
  const more = words.length > MAX_NAMED ? ` and ${words.length - MAX_NAMED} more` : "";
  return words.slice(0, MAX_NAMED).map(quote).join(", ") + more;
}

export function unknownWarnings(words: readonly UnknownWord[]): string[] {
  return words.length > 0 ? [`Left out ${words.map(describeUnknown).join(", ")}, which the model does not know.`] : [];
}

export function warningsOf(reading: IconReading): string[] {
  const { thing, kind, asked, ignoredWords, skinColour } = reading;
  const others = reading.runnersUp.slice(0, RUNNERS_UP).map((other) => other.thing);
  const next = others.length > 0 ? ` Next would be ${alternatives(others)}.` : "";
  const remark = reading.lacksFlag ? " It draws no country's flag." : "";
  return [
    ...reading.corrections.map(describeCorrection),
    ...kind === "guess" ? [`Drew ${quote(thing)}, the nearest thing that the model knows.${next}`] : [],
    ...asked ? [`Drew ${quote(thing)} as a stand-in: the model has no ${quote(asked)}.${remark}`] : [],
    ...ignoredWords.length > 0 ? [`Drew ${quote(thing)} without ${listOf(ignoredWords)}.`] : [],
    ...skinColour ? [colourLeftOut(skinColour)] : [],
  ];
}
