/** Cuts a run of Chinese, Japanese or Korean letters into words. `Intl.Segmenter` would cut it otherwise in each runtime. */
import { type Entry, keyOf, type Lexicon } from "./lexicon.ts";

export interface Segment {
  readonly typed: string;
  /** Missing for letters that are no known word. */
  readonly entry?: Entry | undefined;
}

const LONGEST_WORD = 12;
const SCRIPTS = [/\p{sc=Han}/u, /\p{sc=Hiragana}/u, /[\p{sc=Katakana}ー]/u, /\p{sc=Hangul}/u];
const HAN = 0;
const HIRAGANA = 1;
const KATAKANA = 2;
const OTHER = -1;

const scriptOf = (letter = ""): number => SCRIPTS.findIndex((script) => script.test(letter));
const isFiller = (entry: Entry | undefined): boolean => entry?.english === "-" || entry?.english === "'";

/** The longest words win, and among them those that name something for sure. */
function bestCut(letters: readonly string[], lexicon: Lexicon): Segment[] {
  const keys = letters.map(keyOf);
  const best = [{ score: 0, start: 0, entry: undefined as Entry | undefined }];
  for (let end = 1; end <= letters.length; end++) {
    best[end] = { score: best[end - 1]!.score, start: end - 1, entry: undefined };
    for (let start = Math.max(0, end - LONGEST_WORD); start < end; start++) {
      const entry = lexicon.exact(keys.slice(start, end).join(""));
      const length = end - start;
      const script = scriptOf(letters[start]);
      const isInside = script === scriptOf(letters[start - 1]) || script === scriptOf(letters[end]);
      // One kana among others is a particle at most, and Latin letters are not cut.
      const isPiece = script === OTHER ? isInside : length === 1 && isInside &&
        (script === KATAKANA || (script === HIRAGANA && !isFiller(entry) && entry?.english !== "and"));
      if (!entry || isPiece) continue;
      const weight = entry.english === undefined || entry.isGuess ? 0.8 : 1;
      const score = best[start]!.score + weight * length ** 1.5;
      if (score > best[end]!.score) best[end] = { score, start, entry };
    }
  }
  const segments: Segment[] = [];
  for (let end = letters.length; end > 0; end = best[end]!.start) {
    const { start, entry } = best[end]!;
    const typed = letters.slice(start, end).join("");
    const next = segments.at(-1);
    if (!entry && next && !next.entry && scriptOf(typed) === scriptOf([...next.typed][0])) {
      segments[segments.length - 1] = { typed: typed + next.typed };
    } else segments.push({ typed, entry });
  }
  return segments.reverse();
}

export function segment(run: string, lexicon: Lexicon): Segment[] {
  const segments = bestCut([...run], lexicon);
  return segments.map((each, index) => {
    const letters = [...each.typed];
    if (each.entry?.english === undefined || isFiller(each.entry)) return each;
    const touches = (other: Segment | undefined, theirs: number, ours: number): boolean =>
      other !== undefined && !other.entry && scriptOf([...other.typed].at(theirs)) === scriptOf(letters.at(ours));
    const followsUnknown = touches(segments[index - 1], -1, 0);
    const leadsUnknown = touches(segments[index + 1], 0, -1);
    const script = scriptOf(letters[0]);
    const isShort = letters.length <= (script === HAN ? 1 : 2) || script === KATAKANA;
    if (!isShort || !(followsUnknown || leadsUnknown) || /^(?:no|not|without)$/.test(each.entry.english)) return each;
    // It may be part of a word that is not listed. The last part of a compound at least says its kind.
    const isKind = !leadsUnknown && (script === HAN || letters.length > 2);
    return isKind ? { ...each, entry: { ...each.entry, isGuess: true } } : { typed: each.typed };
  });
}
