/** Cuts plain English at the words that relate one thing to another. All lists are model-labelled. */
import type { Relation } from "../text/layer.ts";
import { listed } from "../text/word_list.ts";
import { withColoursAsHex } from "./colour_words.ts";

/** An `aside` adds to what came before, and an `action` is a relation that cannot be drawn. */
export type Link = Exclude<Relation, "badge" | "backdrop"> | "with" | "and" | "above" | "aside" | "action";

export interface Clause {
  /** Missing for the first. */
  readonly link: Link | undefined;
  /** The link as it was typed. */
  readonly said: string;
  readonly words: readonly string[];
}

const SAYINGS: Record<Link, string> = {
  wearing: "wearing wears wear dressed_in sporting",
  holding: `holding holds carrying carries hugging hugs eating eats drinking drinks sipping reading reads playing plays
    playing_with plays_with waving using offering giving catching wielding`,
  riding:
    `riding rides riding_on rides_on riding_in driving drives flying flying_on flying_in sailing sailing_in piloting
    surfing_on skating_on`,
  on: "on on_top_of atop upon onto against",
  above: "above over",
  in: "in inside inside_of within into out_of from_inside",
  under: "under underneath beneath below",
  beside: "next_to beside by near alongside together_with",
  with: "with has having featuring",
  and: "and & + plus",
  aside: ", ; . for as to while",
  action:
    "behind in_front_of around through between across towards toward versus vs chasing chases kicking kicks fighting fights pulling pulls pushing pushes",
};

const LINKS = new Map(
  Object.entries(SAYINGS).flatMap(([link, sayings]) => listed(sayings).map((each) => [each, link as Link])),
);
/** These only say how a thing is in or on another. */
const POSTURES = new Set(listed(`
  is are that which who sitting sits sat seated standing stands perched lying lies resting floating hovering hiding peeking
  popping coming balancing placed centered centred set sheltering
`));
const TOKEN =
  /#[\da-f]{3,8}\b|[\p{L}\p{N}]+(?:['’-][\p{L}\p{N}]+)*|\p{Extended_Pictographic}(?:\p{Emoji_Modifier}|\ufe0f|\u200d\p{Extended_Pictographic})*|[,;&+]|\.(?!\d)/gu;
const REQUEST =
  /^(?:(?:please|can|could|you|i|want|need|would|like|draw|make|create|generate|give|show|me|an?|cute|simple|flat|app|small) )*(?:icon|sticker|emoji|picture|image|logo|drawing|illustration|thumbnail|button)s? (?:of|for|showing|with) /;
/** At a prompt's start, the "in" or "on" after one of these relates nothing. */
const PHRASAL = /^(?:log|sign|check|plug|zoom|turn|switch|tune|opt|clock|fill) (?:in|on|into)$/;
const LONGEST_LINK = 3;
const LONGEST_NAME = 6;

export const isArticle = (word = ""): boolean => /^(?:an?|the|some|its|his|her|their|my)$/.test(word);

export function wordsOf(text: string): string[] {
  const tokens = withColoursAsHex(text).toLowerCase().match(TOKEN) ?? [];
  const joined = tokens.join(" ").replace(REQUEST, "").replace(/\b(black) and (white)\b/g, "$1-and-$2");
  return joined.split(" ").filter(Boolean);
}

function linkAt(words: readonly string[], at: number): { link: Link; length: number } | undefined {
  for (let length = Math.min(LONGEST_LINK, words.length - at); length > 0; length--) {
    const link = LINKS.get(words.slice(at, at + length).join(" "));
    if (link) return { link, length };
  }
  const isVerb = /^\p{L}{3,}ing$/u.test(words[at]!) && !POSTURES.has(words[at]!);
  const toArticle = /^(?:at|to|after)$/.test(words[at + 1] ?? "") ? 2 : 1;
  return isVerb && /^(?:an?|the)$/.test(words[at + toArticle] ?? "")
    ? { link: "action", length: toArticle }
    : undefined;
}

/** `isName` keeps "fork and knife" whole, and `describes` tells the words that may stand before such a name. */
export function clausesOf(
  words: readonly string[],
  isName: (phrase: string) => boolean,
  describes: (word: string) => boolean,
): Clause[] {
  const clauses = [{ link: undefined as Link | undefined, said: "", words: [] as string[] }];
  const endsClause = (at: number): boolean => at === words.length || linkAt(words, at) !== undefined;
  for (let at = 0; at < words.length;) {
    const { words: own } = clauses.at(-1)!;
    const isOpening = own.every(describes);
    let length = isOpening && !isArticle(words[at]) ? Math.min(LONGEST_NAME, words.length - at) : 0;
    const isWhole = (span: readonly string[]): boolean =>
      !span.some((word) => /^[,;.#]/.test(word)) && endsClause(at + span.length) && isName(span.join(" "));
    while (length > 1 && !isWhole(words.slice(at, at + length))) length--;
    const isFirst = clauses.length === 1 && own.every(isArticle);
    const isPhrasal = at === 1 && PHRASAL.test(words.slice(0, 2).join(" "));
    const found = length > 1 || isFirst || isPhrasal ? undefined : linkAt(words, at);
    if (found) {
      while (POSTURES.has(own.at(-1) ?? "")) own.pop();
      clauses.push({ link: found.link, said: words.slice(at, at + found.length).join(" "), words: [] });
    } else if (length > 1 || !isArticle(words[at])) own.push(...words.slice(at, at + Math.max(1, length)));
    at += found?.length ?? Math.max(1, length);
  }
  // In "a cat, and a dog" and "while holding" only the second link counts.
  return clauses.filter(({ words }, index) => index === 0 || words.length > 0);
}
