/** Reads free text as a thing, with perhaps a colour, a badge and a hat, for the 128 px icon models. */
import { alternatives, PixloomError, quote } from "../../errors.ts";
import type { Graph } from "../../runtime/graph.ts";
import { refuseHate } from "../harm.ts";
import { PERSON_WORDS, RACE_COLOURS } from "../harm/guarded.ts";
import { forbid } from "../refusals.ts";
import { paintsSkin } from "./guard.ts";
import { captionOf, Sentence } from "./sentence.ts";
import { findSubject } from "./subject.ts";
import { colourMentions, type Mention, takeAccessories, takeColours } from "./traits.ts";
import { IconVocabulary, type Trait } from "./vocabulary.ts";
import { type Correction, type KnownWords, knownWords, type Word } from "./words.ts";
import { type PlainPrompt, plainPrompt } from "../pasted.ts";
import { describeUnknown } from "../prompt.ts";
import type { UnknownWord } from "../prompt_encoder.ts";

/** What was understood of a prompt, and what was not. */
export interface IconReading {
  readonly thing: string;
  /** Missing where the thing keeps its own colours. */
  readonly colour?: string;
  /** A colour that was said of a person, and is left out. */
  readonly skinColour?: string;
  readonly badge?: string;
  readonly hat?: string;
  /** The words that were used, in the order typed. */
  readonly words: string[];
  readonly corrections: Correction[];
  readonly unknownWords: UnknownWord[];
  /** Words that are known and are not filler, but are not drawn. */
  readonly ignoredWords: string[];
  /** The next-best things. */
  readonly alternatives: string[];
  /** The prompt does not clearly name the thing, which is only the nearest in meaning. It deserves a warning. */
  readonly isGuess: boolean;
}

export interface ColourReading extends Omit<KnownWords, "words"> {
  readonly colour?: string;
  readonly words: string[];
}

interface Parts {
  readonly subject: readonly Word[];
  readonly colours: readonly Mention[];
  readonly badges: readonly Mention[];
  readonly hats: readonly Mention[];
  /** All the words but filler. */
  readonly meant: readonly Word[];
}

const MAX_REPORTED = 20;

const shown = (words: readonly Word[]): string[] => [...new Set(words.map((word) => word.shown))];

function withoutFiller(words: readonly Word[], vocabulary: IconVocabulary): Word[] {
  const sentence = new Sentence(words, vocabulary);
  sentence.takeAll(vocabulary.fillers, ({ start }) => !words[start]!.isEmoji);
  sentence.takeAll(vocabulary.greetings, (greeting) => sentence.hasContentOutside(greeting));
  return sentence.left();
}

function takeApart(words: readonly Word[], vocabulary: IconVocabulary): Parts {
  if (captionOf(words, vocabulary)) return { subject: words, colours: [], badges: [], hats: [], meant: words };
  const meant = withoutFiller(words, vocabulary);
  if (captionOf(meant, vocabulary)) return { subject: meant, colours: [], badges: [], hats: [], meant };
  const sentence = new Sentence(meant, vocabulary);
  const hats = takeAccessories(sentence, vocabulary.hat);
  const badges = takeAccessories(sentence, vocabulary.badge);
  const colours = takeColours(sentence);
  return { subject: sentence.subject(), colours, badges, hats, meant };
}

function refusal(prompt: string, unknownWords: readonly UnknownWord[], nearest: readonly string[]): PixloomError {
  const unknown = unknownWords.slice(0, 5).map(describeUnknown).join(", ");
  const causes = [
    nearest.length > 0 && `The model draws nothing like ${quote(prompt)}; the nearest is ${alternatives(nearest)}.`,
    unknown && `The model does not know ${unknown}.`,
  ].filter(Boolean);
  const cause = causes.join(" ") || `The prompt ${quote(prompt)} names nothing to draw.`;
  return new PixloomError("unknown-prompt", `${cause} Name a thing in plain English, such as "a blue fox".`);
}

export class IconPromptReader {
  readonly things: readonly string[];
  readonly colours: readonly string[];
  readonly badges: readonly string[];
  readonly hats: readonly string[];
  readonly #vocabulary: IconVocabulary;
  readonly #graph: Pick<Graph, "run">;

  constructor(vocabularyJson: unknown, graph: Pick<Graph, "run">) {
    const vocabulary = new IconVocabulary(vocabularyJson);
    this.things = vocabulary.things;
    this.colours = vocabulary.colour.drawn;
    this.badges = vocabulary.badge.drawn;
    this.hats = vocabulary.hat.drawn;
    this.#vocabulary = vocabulary;
    this.#graph = graph;
  }

  plain(prompt: string): PlainPrompt {
    refuseHate(prompt, (word) => this.#vocabulary.isAdded(word));
    return plainPrompt(prompt, (word) => this.#vocabulary.isAdded(word));
  }

  /** For repainting, where a prompt need name no thing. Of several colours the last counts, as in "red to blue". */
  readColour(prompt: string): ColourReading {
    const vocabulary = this.#vocabulary;
    const { words, corrections, unknownWords } = knownWords(prompt, vocabulary);
    const spelt = words.flatMap((word) =>
      word.isEmoji ? word.known.split(" ").map((known) => ({ ...word, known })) : word
    );
    const mention = colourMentions(new Sentence(spelt, vocabulary)).findLast(({ name }) => this.colours.includes(name));
    if (mention && RACE_COLOURS.has(mention.name) && spelt.some(({ known }) => PERSON_WORDS.has(known))) {
      throw forbid("This model cannot draw a skin tone, and does not paint people.");
    }
    return { ...mention && { colour: mention.name }, words: shown(mention?.words ?? []), corrections, unknownWords };
  }

  /** Throws `unknown-prompt` if the prompt names nothing that the model draws. */
  async read(prompt: string, signal?: AbortSignal): Promise<IconReading> {
    const vocabulary = this.#vocabulary;
    const known = knownWords(prompt, vocabulary);
    const parts = takeApart(known.words, vocabulary);
    const typed = parts.subject.filter((word) => !word.isEmoji);
    // Beside a named thing an emoji is decoration. Otherwise it is the thing, and its label is read as a prompt.
    const isNamed = (word: Word): boolean => captionOf([word], vocabulary)?.isName === true;
    const emoji = typed.some(isNamed) ? undefined : parts.subject.find((word) => word.isEmoji);
    const label = emoji && takeApart(knownWords(emoji.known, vocabulary).words, vocabulary);
    const subject = await findSubject(label?.subject ?? typed, vocabulary, this.#graph, signal);
    const runnersUp = subject.runnersUp.map((index) => this.things[index]!);
    if (subject.thing === undefined) throw refusal(prompt, known.unknownWords, runnersUp);

    const thing = this.things[subject.thing]!;
    const used = new Set(emoji ? [emoji] : subject.used);
    const notDrawn = new Set<Word>();
    const choose = (mentions: readonly Mention[], { drawn }: Trait): string | undefined => {
      for (const { name, words } of mentions) if (!drawn.includes(name)) words.forEach((word) => notDrawn.add(word));
      const chosen = mentions.find(({ name, isAside }) => drawn.includes(name) && !isAside);
      chosen?.words.forEach((word) => used.add(word));
      return chosen?.name;
    };
    const labelColour = label?.colours.map(({ name }) => name).find((name) => this.colours.includes(name));
    const asked = choose(parts.colours, vocabulary.colour) ?? labelColour;
    const isSkin = asked !== undefined && subject.thing < vocabulary.encodedThings &&
      asked !== vocabulary.ownColours.get(thing) && paintsSkin(asked, thing, parts.meant.map(({ known }) => known));
    const colour = isSkin ? undefined : asked;
    const badge = choose(parts.badges, vocabulary.badge);
    const hat = choose(parts.hats, vocabulary.hat);
    const isIgnored = (word: Word): boolean =>
      !used.has(word) && !notDrawn.has(word) && !vocabulary.links.has(word.known) &&
      !vocabulary.unreported.has(word.known) &&
      !(word.isEmoji && captionOf([word], vocabulary)?.thing === subject.thing);
    return {
      thing,
      ...(colour !== undefined && colour !== vocabulary.ownColours.get(thing) && { colour }),
      ...isSkin && { skinColour: asked },
      ...(badge !== undefined && { badge }),
      ...(hat !== undefined && { hat }),
      words: shown(parts.meant.filter((word) => used.has(word))),
      corrections: [...known.corrections],
      unknownWords: [...known.unknownWords, ...shown([...notDrawn]).map((word) => ({ word, suggestions: [] }))],
      ignoredWords: shown(parts.meant.filter(isIgnored)).slice(0, MAX_REPORTED),
      alternatives: runnersUp,
      isGuess: subject.isGuess,
    };
  }
}
