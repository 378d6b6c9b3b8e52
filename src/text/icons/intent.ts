/** Settles what a prompt that says no is asking for: the thing beside what it rules out, or that crossed out. */
import { PixloomError, quote } from "../../errors.ts";
import { namesPeopleOrPlace } from "../harm.ts";
import { isFigure, isGuarded, isPerson } from "../harm/guarded.ts";
import { cannotCrossOut, type Negation, ruledOutWarnings, splitNegation } from "../negation.ts";
import { namesNothing } from "../refusals.ts";
import { listed } from "../word_list.ts";
import { CROSSED_OUT, namesOf, oppositeOf, saysNo, SIGNS } from "./opposites.ts";
import type { IconPromptReader, IconReading, Origin } from "./reader.ts";

export interface Intent {
  readonly reading: IconReading;
  /** The words that were read. */
  readonly english: string;
  /** The thing is to be crossed out. */
  readonly negated: boolean;
  readonly warnings: readonly string[];
}

const MAX_CHECKED = 5;
const kinOf = (thing: string): string => thing.replace(/^oncoming | face$/g, "");

class IntentReader {
  readonly #reader: IconPromptReader;
  readonly #origin: Origin;

  constructor(reader: IconPromptReader, origin: Origin) {
    this.#reader = reader;
    this.#origin = origin;
  }

  async read(text: string): Promise<Intent> {
    const names = namesOf(this.#reader.vocabulary);
    let negation = splitNegation(text.replace(/[🚱🚳🚷📴]/gu, (sign) => ` ${SIGNS.get(sign)} `), names);
    const spelt = await this.#withOppositesSpelt(negation.kept);
    if (spelt !== negation.kept) {
      const more = splitNegation(spelt, { ...names, isPhrase: () => false });
      negation = { kept: more.kept, ruledOut: [...more.ruledOut, ...negation.ruledOut] };
    }
    // In "Miete ohne Katze" the thing is the word that could not be translated.
    const lostThing = Boolean(this.#origin.translation?.unknownWords.length) && /^without\b/.test(text);
    const crosses = negation.ruledOut.length > 0 && !lostThing && !this.#reader.hasSubject(negation.kept);
    return await (crosses ? this.#crossedOut(negation) : this.#kept(negation));
  }

  #read(english: string): Promise<IconReading> {
    return this.#reader.read(english, this.#origin);
  }

  #tryRead(english: string): Promise<IconReading | undefined> {
    return this.#read(english).catch((error: unknown) => {
      if (namesNothing(error)) return undefined;
      throw error;
    });
  }

  /** The encoder takes "incomplete" for "complete", so where such a word would pick the thing it becomes "non-complete". */
  async #withOppositesSpelt(text: string): Promise<string> {
    const { vocabulary } = this.#reader;
    const words = [...new Set(text.toLowerCase().match(/\p{L}+/gu))];
    const opposites = words.flatMap((word) => oppositeOf(word, vocabulary) ?? []).slice(0, MAX_CHECKED);
    if (opposites.length === 0) return text;
    const whole = await this.#tryRead(text);
    const isNamed = whole?.kind !== "guess" && whole?.corrections.length === 0;
    if (whole && saysNo(whole.thing)) return text;
    for (const { word, positive, isSure } of opposites) {
      if (isNamed && !(whole.words.length === 1 && whole.words[0] === word)) continue;
      const other = await this.#tryRead(positive);
      if (!other) continue;
      // A guess that is far from the positive word, as "unlucky" is from "lucky", is left alone.
      const isMisled = !whole || whole.corrections.length > 0 ||
        other.runnersUp.slice(0, MAX_CHECKED).some(({ thing }) => thing === whole.thing);
      if (other.thing !== whole?.thing && !(isSure && isMisled && other.kind !== "guess")) continue;
      text = text.replace(new RegExp(`(?<!\\p{L})${word}(?!\\p{L})`, "giu"), `non-${positive}`);
    }
    return text;
  }

  async #kept(negation: Negation): Promise<Intent> {
    const reading = await this.#read(negation.kept);
    const unwanted = new Set<string>();
    for (const what of negation.ruledOut.slice(0, MAX_CHECKED)) {
      const other = await this.#tryRead(what);
      if (!other || other.kind === "guess") continue;
      unwanted.add(kinOf(other.thing));
      // "Fruit, but no apple" would be an apple. "A pizza without pepperoni" is still a pizza.
      if (reading.kind !== "name" && other.kind === "name" && kinOf(other.thing) === kinOf(reading.thing)) {
        const fault = `The nearest thing to ${quote(negation.kept.trim())} is ${
          quote(reading.thing)
        }, which the prompt rules out.`;
        throw new PixloomError("unknown-prompt", `${fault} Name the thing to draw.`);
      }
    }
    const runnersUp = reading.runnersUp.filter(({ thing }) => !unwanted.has(kinOf(thing)));
    const english = negation.kept.trim();
    const colour = reading.colour === undefined ? await this.#otherColour(reading.thing, negation) : undefined;
    if (colour === undefined) {
      return { reading: { ...reading, runnersUp }, english, negated: false, warnings: ruledOutWarnings(negation) };
    }
    const warnings = [`Painted ${quote(reading.thing)} ${colour}, as the prompt rules out its own colour.`];
    return { reading: { ...reading, runnersUp, colour }, english: `${colour} ${english}`, negated: false, warnings };
  }

  /** For a thing whose own colour is ruled out. */
  async #otherColour(thing: string, { ruledOut }: Negation): Promise<string | undefined> {
    const { colour, things } = this.#reader.vocabulary;
    const isColourList = (words: string[]) =>
      words.every((word) => colour.adjectives.has(word) || /^(?:n?or|and|in)$/.test(word));
    const unwanted = ruledOut.map((what) => what.toLowerCase().split(/\P{L}+/u)).filter(isColourList).flat()
      .map((word) => colour.adjectives.get(word));
    if (unwanted.length === 0 || isPerson(thing) || isFigure(thing)) return undefined;
    const { COLOUR_NAMES, MAIN_COLOURS } = await import("./main_colours.ts");
    const own = [...listed(MAIN_COLOURS)[things.indexOf(thing)] ?? ""].map((digit) =>
      listed(COLOUR_NAMES)[parseInt(digit, 16)]
    );
    if (!own.some((name) => name && unwanted.includes(name))) return undefined;
    return ["green", "blue", "purple", ...colour.drawn].find((name) => !unwanted.includes(name));
  }

  async #crossedOut({ kept, ruledOut: [first, ...others] }: Negation): Promise<Intent> {
    const english = first!.trim();
    const reading = await this.#read(english);
    // A sign that bars a people is no less hateful for having no slur in it.
    if (isGuarded(reading.thing) || english.split(/\P{L}+/u).some(namesPeopleOrPlace)) throw cannotCrossOut(english);
    const warnings = ruledOutWarnings({ kept, ruledOut: others });
    const own = reading.kind === "guess" ? undefined : CROSSED_OUT.get(reading.thing);
    const thing = own ?? (/^(?:no |prohibited)/.test(reading.thing) ? reading.thing : undefined);
    if (thing === undefined) return { reading, english, negated: true, warnings };
    return {
      reading: { ...reading, ...this.#reader.named(thing), runnersUp: [] },
      english: thing,
      negated: false,
      warnings,
    };
  }
}

/** Takes plain English. Throws `unknown-prompt` if that names nothing that the model draws. */
export function readIntent(text: string, reader: IconPromptReader, origin: Origin): Promise<Intent> {
  return new IntentReader(reader, origin).read(text);
}
