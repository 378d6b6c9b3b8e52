/** Reads free text as a thing, with perhaps a colour, a badge and a hat, for the 128 px icon models. */
import { alternatives, PixloomError, quote } from "../../errors.ts";
import type { Graph } from "../../runtime/graph.ts";
import { namesPeopleOrPlace } from "../harm.ts";
import { describeUnknown } from "../prompt.ts";
import type { Suggestion, UnknownWord } from "../prompt_encoder.ts";
import { emojiOfThings, isSameEmoji } from "./emoji.ts";
import { captionsAmong, CONFIDENCE, type Fit } from "./fit.ts";
import { paintsSkin } from "./guard.ts";
import type { Translation } from "./languages/translate.ts";
import { captionOf, Sentence } from "./sentence.ts";
import { findSubject, type Subject } from "./subject.ts";
import { type Mention, takeAccessories, takeColours } from "./traits.ts";
import { IconVocabulary, type Trait } from "./vocabulary.ts";
import { type Correction, type KnownWords, knownWords, type Word } from "./words.ts";

/** What was understood of a prompt, and what was not. */
export interface IconReading extends Pick<Fit, "kind" | "confidence"> {
  readonly thing: string;
  readonly emoji?: string;
  /** What a stand-in stands in for, as typed. */
  readonly asked?: string;
  /** That is a country's flag. */
  readonly lacksFlag?: boolean;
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
  readonly runnersUp: Suggestion[];
}

/** Where some plain English came from. */
export interface Origin {
  /** The prompt, which a refusal quotes. */
  readonly typed: string;
  readonly translation?: Translation | undefined;
  readonly signal?: AbortSignal | undefined;
}

interface Parts {
  readonly subject: readonly Word[];
  readonly colours: readonly Mention[];
  readonly badges: readonly Mention[];
  readonly hats: readonly Mention[];
  /** All the words but filler. */
  readonly meant: readonly Word[];
}

const SAYING = /^(?:say|says|saying|with|for|of|to|in|on|and|has)$/;
const NEAREST_NAMED = 3;
/** A shorter word is one slip from many others. */
const SURELY_MENDED = 6;
const rounded = (score: number): number => Number(score.toPrecision(2));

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
  return new PixloomError("unknown-prompt", `${cause} Name a thing in plain words, such as "a blue fox".`);
}

/** A mended word may have been another, and an unknown one may be the thing that was asked for. */
function doubtOf({ used }: Fit, { corrections, unknownWords }: KnownWords, translation?: Translation): number {
  const mended = corrections.filter(({ read }) => used.some(({ known }) => read.split(" ").includes(known)));
  const ofSpelling = mended.length === 0 ? 1 : mended.every(({ typed }) => typed.length >= SURELY_MENDED) ? 0.88 : 0.7;
  const ofTranslation = !translation?.language ? 1 : translation.hasGuess ? 0.6 : 0.96;
  return ofSpelling * ofTranslation * (unknownWords.length > 0 ? 0.8 : 1);
}

export class IconPromptReader {
  readonly vocabulary: IconVocabulary;
  readonly #graph: Pick<Graph, "run">;
  readonly #emoji: ReadonlyMap<string, string>;

  constructor(vocabularyJson: unknown, graph: Pick<Graph, "run">) {
    this.vocabulary = new IconVocabulary(vocabularyJson);
    this.#emoji = emojiOfThings(this.vocabulary);
    this.#graph = graph;
  }

  /** Takes plain English. Throws `unknown-prompt` if that names nothing that the model draws. */
  async read(english: string, { typed, translation, signal }: Origin = { typed: english }): Promise<IconReading> {
    const { vocabulary } = this;
    const inEnglish = knownWords(english, vocabulary);
    const untranslated = translation?.unknownWords.map((word) => ({ word, suggestions: [] })) ?? [];
    const known = { ...inEnglish, unknownWords: [...inEnglish.unknownWords, ...untranslated] };
    const parts = takeApart(known.words, vocabulary);
    const spelt = parts.subject.filter((word) => !word.isEmoji);
    // Beside a named thing an emoji is decoration. Otherwise it is the thing, and its label is read as a prompt.
    const isNamed = (word: Word): boolean => captionOf([word], vocabulary)?.isName === true;
    const emoji = spelt.some(isNamed) ? undefined : parts.subject.find((word) => word.isEmoji);
    const label = emoji && takeApart(knownWords(emoji.known, vocabulary).words, vocabulary);
    const subject = await findSubject(label?.subject ?? spelt, vocabulary, this.#graph, signal);
    if (subject.thing === undefined) {
      const nearest = subject.runnersUp.slice(0, NEAREST_NAMED).map(({ thing }) => vocabulary.things[thing]!);
      throw refusal(typed, known.unknownWords, nearest);
    }

    const thing = vocabulary.things[subject.thing]!;
    const labelColour = label?.colours.map(({ name }) => name).find((name) => vocabulary.colour.drawn.includes(name));
    const fit = emoji ? this.#fitOfEmoji(emoji, subject, labelColour !== undefined) : subject;
    const used = new Set(fit.used);
    const notDrawn = new Set<Word>();
    const choose = (mentions: readonly Mention[], { drawn }: Trait): string | undefined => {
      for (const { name, words } of mentions) if (!drawn.includes(name)) words.forEach((word) => notDrawn.add(word));
      const chosen = mentions.find(({ name, isAside }) => drawn.includes(name) && !isAside);
      chosen?.words.forEach((word) => used.add(word));
      return chosen?.name;
    };
    const wanted = choose(parts.colours, vocabulary.colour) ?? labelColour;
    const isSkin = wanted !== undefined && subject.thing < vocabulary.encodedThings &&
      wanted !== vocabulary.ownColours.get(thing) && paintsSkin(wanted, thing, parts.meant.map(({ known }) => known));
    const colour = isSkin ? undefined : wanted;
    const badge = choose(parts.badges, vocabulary.badge);
    const hat = choose(parts.hats, vocabulary.hat);
    const words = shown(parts.meant.filter((word) => used.has(word)));
    const isIgnored = (word: Word): boolean =>
      !used.has(word) && !notDrawn.has(word) && !vocabulary.links.has(word.known) &&
      !vocabulary.unreported.has(word.known) &&
      !(word.isEmoji && captionOf([word], vocabulary)?.thing === subject.thing);
    const ignoredWords = shown(parts.meant.filter(isIgnored)).filter((word) => !words.includes(word));
    const lacksFlag = /\bflags?$/.test(thing) &&
      [...ignoredWords, ...known.unknownWords.map(({ word }) => word)].some(namesPeopleOrPlace);
    const asked = lacksFlag ? english.trim() : fit.asked && shown(fit.asked).join(" ");
    const confidence = rounded(
      (lacksFlag ? Math.min(fit.confidence, CONFIDENCE.standIn) : fit.confidence) * doubtOf(fit, known, translation),
    );
    return {
      ...this.named(thing),
      kind: lacksFlag ? "stand-in" : fit.kind,
      confidence,
      ...asked && { asked },
      ...lacksFlag && { lacksFlag },
      ...(colour !== undefined && colour !== vocabulary.ownColours.get(thing) && { colour }),
      ...isSkin && { skinColour: wanted },
      ...(badge !== undefined && { badge }),
      ...(hat !== undefined && { hat }),
      words,
      corrections: [...known.corrections],
      unknownWords: [...known.unknownWords, ...shown([...notDrawn]).map((word) => ({ word, suggestions: [] }))],
      ignoredWords,
      runnersUp: this.#runnersUp(subject, spelt.filter(isIgnored), confidence),
    };
  }

  /** Whether the text has a word that might name a thing, beside filler and colours. */
  hasSubject(english: string): boolean {
    const { words, unknownWords } = knownWords(english, this.vocabulary);
    const { subject } = takeApart(words, this.vocabulary);
    return unknownWords.length > 0 ||
      subject.some(({ known }) => !this.vocabulary.unreported.has(known) && !SAYING.test(known));
  }

  /** The thing with its emoji, where it has one. */
  named(thing: string): Pick<Suggestion, "thing" | "emoji"> {
    const emoji = this.#emoji.get(thing);
    return { thing, ...emoji && { emoji } };
  }

  #fitOfEmoji(emoji: Word, { thing, kind }: Subject, isRecoloured: boolean): Fit {
    const isSame = isSameEmoji(emoji.shown, this.named(this.vocabulary.things[thing!]!).emoji) ||
      thing! >= this.vocabulary.encodedThings ||
      (isRecoloured && kind === "name");
    return isSame
      ? { kind: "name", used: [emoji], confidence: CONFIDENCE.name }
      : { kind: "stand-in", used: [emoji], asked: [emoji], confidence: CONFIDENCE.standIn };
  }

  /** First the other things that the prompt names, and then those that are near in meaning. None outdoes the drawn one. */
  #runnersUp({ thing, runnersUp }: Subject, ignored: readonly Word[], confidence: number): Suggestion[] {
    const scores = new Map(
      runnersUp.map((other) => [other.thing, Math.min(other.share * CONFIDENCE.guess, confidence)]),
    );
    for (const { caption } of captionsAmong(ignored.slice(0, this.vocabulary.maxWords), this.vocabulary)) {
      if (caption.thing === thing || caption.isStandIn) continue;
      scores.set(caption.thing, Math.max(scores.get(caption.thing) ?? 0, confidence * (caption.isName ? 0.6 : 0.4)));
    }
    return [...scores].sort((a, b) => b[1] - a[1]).map(([other, score]) => ({
      ...this.named(this.vocabulary.things[other]!),
      score: rounded(score),
    }));
  }
}
