/** The words of a prompt, from which filler and traits are taken until its subject is left. */
import { pluralize } from "../plurals.ts";
import type { Caption, IconVocabulary, Phrases } from "./vocabulary.ts";
import type { Word } from "./words.ts";

/** The words from `start` up to, but without, `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Match extends Span {
  readonly meaning: string;
}

const LONGEST_PHRASE = 5;

/** A "screw driver" is a screwdriver, but a "green house" is no greenhouse. */
function mayBeOneWord(parts: readonly string[], vocabulary: IconVocabulary): boolean {
  return parts.length === 2 && parts.every((part) => part.length > 2 && !vocabulary.links.has(part)) &&
    !vocabulary.colour.adjectives.has(parts[0]!);
}

/** The caption that the words are, in the singular or the plural. */
export function captionOf(words: readonly Word[], vocabulary: IconVocabulary): Caption | undefined {
  const parts = words.map(({ known }) => known);
  const phrase = parts.join(" ");
  const forms = [phrase];
  if (phrase.endsWith("s")) forms.push([...parts.slice(0, -1), pluralize.singular(parts.at(-1)!)].join(" "));
  if (parts.length > 1) forms.push(`${phrase}s`);
  if (mayBeOneWord(parts, vocabulary)) forms.push(parts.join(""));
  return forms.map((form) => vocabulary.captions.get(form)).find(Boolean);
}

export class Sentence {
  readonly vocabulary: IconVocabulary;
  readonly words: readonly Word[];
  readonly #taken = new Set<number>();
  /** For each word, the caption of several words that it is part of. */
  readonly #idioms = new Map<number, Span>();

  constructor(words: readonly Word[], vocabulary: IconVocabulary) {
    this.vocabulary = vocabulary;
    this.words = words;
    // From the right, where the noun is: a "red light bulb" is no red light.
    for (let end = words.length; end > 1; end--) {
      for (let start = Math.max(0, end - LONGEST_PHRASE); start < end - 1; start++) {
        if (!captionOf(words.slice(start, end), vocabulary)) continue;
        for (let index = start; index < end; index++) this.#idioms.set(index, { start, end });
        end = start + 1;
      }
    }
  }

  /** The longest of `phrases` that begins at `start`, among the words that are left. */
  match(phrases: Phrases, start: number): Match | undefined {
    let found: Match | undefined;
    let phrase = "";
    for (let end = start + 1; end <= start + LONGEST_PHRASE && this.isLeft(end - 1); end++) {
      phrase += (phrase && " ") + this.words[end - 1]!.known;
      const meaning = phrases.get(phrase);
      if (meaning !== undefined) found = { start, end, meaning };
    }
    return found;
  }

  /** Whether the span can be taken without breaking a caption, as "red" cannot from "red wine". */
  isFree({ start, end }: Span): boolean {
    return (this.#idioms.get(start)?.start ?? start) >= start && (this.#idioms.get(end - 1)?.end ?? end) <= end;
  }

  isLeft(index: number): boolean {
    return index >= 0 && index < this.words.length && !this.#taken.has(index);
  }

  /** Whether a word is left there that does more than join others. */
  isContent(index: number): boolean {
    if (!this.isLeft(index)) return false;
    const { known } = this.words[index]!;
    if (this.#idioms.has(index) || !this.vocabulary.links.has(known)) return true;
    // At either end "plus" joins nothing, and is a thing.
    return (index === 0 || index === this.words.length - 1) && this.vocabulary.captions.has(known);
  }

  isName(index: number): boolean {
    return this.isLeft(index) && captionOf([this.words[index]!], this.vocabulary)?.isName === true;
  }

  hasContent(start: number, end = this.words.length): boolean {
    for (let index = start; index < end; index++) if (this.isContent(index)) return true;
    return false;
  }

  hasContentOutside({ start, end }: Span): boolean {
    return this.hasContent(0, start) || this.hasContent(end);
  }

  take({ start, end }: Span): void {
    for (let index = start; index < end; index++) this.#taken.add(index);
  }

  /** Takes each of `phrases` that is not part of a caption, and that `may` allows. */
  takeAll(phrases: Phrases, may: (span: Span) => boolean = () => true): void {
    for (let start = 0; start < this.words.length; start++) {
      const match = this.match(phrases, start);
      if (match && this.isFree(match) && may(match)) this.take(match);
    }
  }

  left(): Word[] {
    return this.words.filter((_, index) => this.isLeft(index));
  }

  /** The words that are left, without joining words at either end. */
  subject(): Word[] {
    const first = this.words.findIndex((_, index) => this.isContent(index));
    const last = this.words.findLastIndex((_, index) => this.isContent(index));
    return this.words.filter((_, index) => index >= first && index <= last && this.isLeft(index));
  }
}
