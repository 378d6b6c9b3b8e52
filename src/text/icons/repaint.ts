/** Finds the colour that an edit asks for, among all those that it names. */
import { alternatives, PixloomError, quote } from "../../errors.ts";
import { PERSON_WORDS, RACE_COLOURS } from "../harm/guarded.ts";
import { splitNegation } from "../negation.ts";
import type { Reading } from "../prompt_encoder.ts";
import { forbid } from "../refusals.ts";
import { listed } from "../word_list.ts";
import { namesOf } from "./opposites.ts";
import { Sentence } from "./sentence.ts";
import type { Mention } from "./traits.ts";
import type { IconVocabulary } from "./vocabulary.ts";
import { describeCorrection, listOf } from "./warnings.ts";
import { knownWords, type Word } from "./words.ts";

interface Repaint {
  readonly wanted: Mention | undefined;
  /** Parts that the prompt gives a colour of their own. */
  readonly parts: readonly string[];
}

/** A clause with one of these describes the picture, or says what is to stay. */
const KEEPS = new Set(
  listed("keep keeping kept leave leaving preserve preserving retain retaining stay stays remain remains unchanged"),
);
const DESCRIBES = new Set(listed("from was currently too replace replacing swap remove less"));
/** After one of these a colour is asked for only if no other is: "a duck that is blue". */
const REMARKS = new Set(listed("is its are looks hate dislike like"));
const TARGETS = new Set(listed("to into with by for more be make turn paint"));
const PARTS = new Set(listed(`
  background backdrop outline border shadow eye beak nose mouth lip ear hair tail wing leg foot feet paw belly cheek
  tongue teeth stripe spot dot roof door window wheel handle leaf leaves stem petal lid collar hat shirt scarf text edge
  horn fin feather ribbon button whisker mane
`));
/** Commas and conjunctions, but not the "and" of "black and white". */
const CLAUSE_BREAK =
  /[,;.!?\n]|\b(?:while|but|and(?= (?:then |also )?(?:keep|leave|make|turn|give|paint|colou?r|its)\b))\b|(?=\b(?:keeping|leaving)\b)/i;

const MAX_CLAUSES = 40;

interface Candidate extends Mention {
  readonly rank: number;
}

function findRepaint(clauses: readonly (readonly Word[])[], vocabulary: IconVocabulary): Repaint {
  const candidates: Candidate[] = [];
  const parts: string[] = [];
  for (const words of clauses) {
    const known = words.map((word) => word.known);
    if (known.some((word) => KEEPS.has(word))) continue;
    const sentence = new Sentence(words, vocabulary);
    const isPart = (index: number): boolean =>
      PARTS.has(known[index] ?? "") || PARTS.has(known[index]?.slice(0, -1) ?? "") && known[index]!.endsWith("s");
    for (let start = 0; start < words.length; start++) {
      const match = sentence.match(vocabulary.colour.adjectives, start);
      if (!match || !vocabulary.colour.drawn.includes(match.meaning)) continue;
      const link = known.findLastIndex((word, index) =>
        index < start && [TARGETS, DESCRIBES, REMARKS].some((words) => words.has(word))
      );
      // "Green eyes", and "make the background blue". Alone, "a blue hat" is the picture's own thing.
      const owner = known.findLastIndex((_, index) => index < start && isPart(index));
      const isOwned = isPart(match.end) && known.slice(0, start).some((word) =>
            /^(?:give|add|with|on|its|has)$/.test(word)
          ) ||
        /^(?:background|eyes?|outline|border)$/.test(known[match.end] ?? "");
      const isAfterPart = owner >= 0 && !known.slice(0, owner).includes("with") &&
        !isWhole(known[owner]!, known, vocabulary);
      if (isOwned || isAfterPart) parts.push(words[isOwned ? match.end : owner]!.shown);
      else if (!DESCRIBES.has(known[link] ?? "")) {
        // "The yellow duck" says which thing, and "to blue" or a closing "blue" what it is to become.
        const isAttribute = sentence.isName(match.end) || REMARKS.has(known[link] ?? "") || known[match.end] === "is";
        candidates.push({ name: match.meaning, words: words.slice(start, match.end), rank: isAttribute ? 0 : 1 });
      }
      start = match.end - 1;
    }
  }
  const best = Math.max(...candidates.map(({ rank }) => rank));
  // Where a part is given a colour, one that only says which thing is not asked for.
  const wanted =
    best === 0 && parts.length > 0 && clauses.some((words) => words.some(({ known }) => /^(?:give|add)$/.test(known)))
      ? undefined
      : candidates.findLast(({ rank }) => rank === best);
  return { wanted, parts };
}

/** A door or a leaf may be the whole icon, unless it is said to be something's. */
function isWhole(part: string, words: readonly string[], vocabulary: IconVocabulary): boolean {
  const isThing = (word: string): boolean => word !== part && vocabulary.captions.get(word)?.isName === true;
  return /^(?:door|window|wheel|leaf|hat|shirt|scarf|feather|ribbon|button)$/.test(part) &&
    !words.some((word) =>
      /^(?:its|his|her|only|just)$/.test(word) || (isThing(word) && !vocabulary.colour.adjectives.has(word))
    );
}

/** For repainting, where a prompt need name no thing. `typed` is quoted in a refusal. */
export function readRepaint(english: string, typed: string, vocabulary: IconVocabulary): Reading {
  const { kept, ruledOut } = splitNegation(english, { ...namesOf(vocabulary), isPhrase: () => false });
  const { corrections, unknownWords } = knownWords(kept, vocabulary);
  const clauses = kept.split(CLAUSE_BREAK, MAX_CLAUSES).map((clause) =>
    knownWords(clause, vocabulary).words.flatMap((word) =>
      word.isEmoji ? word.known.split(" ").map((known) => ({ ...word, known })) : word
    )
  );
  const { wanted, parts } = findRepaint(clauses, vocabulary);
  const ofParts = `Only the main colour can change, and not that of ${listOf([...new Set(parts)])} alone.`;
  if (!wanted) {
    if (parts.length > 0) throw forbid(`${ofParts} Inpaint with a mask, or name one colour for the whole.`);
    const fault = `${quote(typed)} ${
      ruledOut.length > 0 ? "asks for" : "names"
    } no colour, and without a mask this model changes nothing else.`;
    throw new PixloomError(
      "unknown-prompt",
      `${fault} Use ${alternatives(vocabulary.colour.drawn)}, or inpaint with a mask.`,
    );
  }
  if (RACE_COLOURS.has(wanted.name) && clauses.flat().some(({ known }) => PERSON_WORDS.has(known))) {
    throw forbid("This model cannot draw a skin tone, and does not paint people.");
  }
  return {
    words: [...new Set(wanted.words.map(({ shown }) => shown))],
    unknownWords,
    warnings: [...corrections.map(describeCorrection), ...parts.length > 0 ? [ofParts] : []],
    choices: [{ colour: wanted.name }],
  };
}
