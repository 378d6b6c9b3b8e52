/** The words and captions of an icon model. `zoo/recipes/icons/prompts/vocabulary.py` writes the file. */
import * as z from "zod/mini";
import { validate, wholeNumber } from "../../validation.ts";
import { mayUseCaption } from "../harm/guarded.ts";
import { STAND_INS } from "./stand_ins.ts";

const list = z.array(z.string());
const table = z.record(z.string(), z.string());
const vocabularyFile = z.object({
  things: list,
  colours: list,
  badges: list,
  hats: list,
  colourWords: table,
  shades: list,
  badgeWords: table,
  badgeAdjectives: table,
  badgeNouns: list,
  hatWords: table,
  hatAdjectives: table,
  attaching: list,
  links: list,
  fillers: list,
  greetings: list,
  unreported: list,
  encodedThings: wholeNumber(1, 1_000_000),
  maxWords: wholeNumber(1, 1024),
  words: z.string(),
  names: list,
  uses: list,
  ownColours: table,
  emoji: table,
}).check(
  z.refine(
    ({ things, names, uses, encodedThings }) =>
      names.length === things.length && uses.length === things.length && encodedThings <= things.length,
    { error: "must have names and uses for each thing" },
  ),
);

/** From a phrase to what it means. A map, since a prompt may say "constructor". */
export type Phrases = ReadonlyMap<string, string>;

export interface Caption {
  readonly thing: number;
  /** It says what the thing is, and not only what it stands for. */
  readonly isName: boolean;
  /** It names some other thing, for which this one is drawn. */
  readonly isStandIn: boolean;
}

/** Something that a thing can be given: a colour, a badge or a hat. */
export interface Trait {
  /** Those that the model draws. */
  readonly drawn: readonly string[];
  readonly nouns: Phrases;
  readonly adjectives: Phrases;
}

const fromTable = (entries: Record<string, string>): Phrases => new Map(Object.entries(entries));
const fromList = (phrases: readonly string[]): Phrases => new Map(phrases.map((phrase) => [phrase, phrase]));

export class IconVocabulary {
  readonly things: readonly string[];
  /** How many of the things the encoder scores. The rest were added later. */
  readonly encodedThings: number;
  readonly maxWords: number;
  readonly colour: Trait;
  readonly badge: Trait;
  readonly hat: Trait;
  readonly shades: Phrases;
  readonly badgeNouns: Phrases;
  readonly attaching: Phrases;
  readonly links: Phrases;
  readonly fillers: Phrases;
  readonly greetings: Phrases;
  readonly unreported: Phrases;
  readonly ownColours: Phrases;
  readonly emoji: Phrases;
  /** The encoder's id for each word. Id 0 pads. */
  readonly ids = new Map<string, number>();
  readonly captions = new Map<string, Caption>();
  readonly #captionsOf: readonly string[];
  readonly #addedWords = new Set<string>();
  #likelihoods?: Map<string, number>;

  constructor(json: unknown) {
    const file = validate(vocabularyFile, json, "The model's vocabulary is damaged", "invalid-model");
    const trait = (drawn: string[], nouns: Record<string, string>, adjectives: Record<string, string>): Trait => ({
      drawn: Object.freeze(drawn),
      nouns: fromTable(nouns),
      adjectives: fromTable(adjectives),
    });
    this.things = Object.freeze(file.things);
    this.encodedThings = file.encodedThings;
    this.maxWords = file.maxWords;
    this.colour = trait(file.colours, {}, file.colourWords);
    this.badge = trait(file.badges, file.badgeWords, file.badgeAdjectives);
    this.hat = trait(file.hats, file.hatWords, file.hatAdjectives);
    this.shades = fromList(file.shades);
    this.badgeNouns = fromList(file.badgeNouns);
    this.attaching = fromList(file.attaching);
    this.links = fromList(file.links);
    this.fillers = fromList(file.fillers);
    this.greetings = fromList(file.greetings);
    this.unreported = fromList(file.unreported);
    this.ownColours = fromTable(file.ownColours);
    this.emoji = fromTable(file.emoji);
    this.#captionsOf = file.names.map((names, thing) => `${names},${file.uses[thing]}`);
    file.words.split(" ").forEach((word, index) => this.ids.set(word, index + 1));
    file.names.forEach((names, thing) => {
      this.#addCaptions(file.uses[thing]!, { thing, isName: false });
      this.#addCaptions(names, { thing, isName: true });
    });
    for (let thing = file.encodedThings; thing < file.things.length; thing++) {
      for (const word of this.wordsOf(thing)) this.#addedWords.add(word);
    }
  }

  knows(word: string): boolean {
    return this.ids.has(word) || this.#addedWords.has(word);
  }

  /** Whether the word is in the caption of an icon that a user added. */
  isAdded(word: string): boolean {
    return this.#addedWords.has(word);
  }

  /** A thing's own name, as a caption. */
  nameOf(thing: number): string {
    return this.#captionsOf[thing]!.split(",", 1)[0]!;
  }

  /** The words of a thing's captions. */
  wordsOf(thing: number): Set<string> {
    return new Set(this.#captionsOf[thing]!.split(/[ ,]/).filter(Boolean));
  }

  /** Every word, with a measure of how likely it is to be asked for. Only slips need it, so it is made late. */
  get likelihoods(): ReadonlyMap<string, number> {
    if (this.#likelihoods) return this.#likelihoods;
    const counts = new Map<string, number>();
    const count = (phrase: string, weight: number): void => {
      for (const word of phrase.split(" ")) counts.set(word, (counts.get(word) ?? 0) + weight);
    };
    for (const word of this.ids.keys()) counts.set(word, 0);
    for (const [phrase, { isName }] of this.captions) count(phrase, phrase.includes(" ") ? 1 : isName ? 4 : 3);
    for (const captions of this.#captionsOf) count(captions.slice(0, captions.indexOf(",")), 3);
    for (const phrase of [...this.colour.adjectives.keys(), ...this.fillers.keys()]) count(phrase, 3);
    return this.#likelihoods = counts;
  }

  #addCaptions(joined: string, caption: Omit<Caption, "isStandIn">): void {
    const isAdded = caption.thing >= this.encodedThings;
    for (const phrase of joined === "" ? [] : joined.split(",")) {
      if (isAdded || mayUseCaption(phrase, caption.isName, this.things[caption.thing]!)) {
        this.captions.set(phrase, { ...caption, isStandIn: !isAdded && STAND_INS.has(phrase) });
      }
    }
  }
}
