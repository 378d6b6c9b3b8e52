/** Parts what a prompt asks for from what it rules out. */
import { quote } from "../errors.ts";
import { PERSON_WORDS } from "./harm/guarded.ts";
import { forbid } from "./refusals.ts";
import { listed } from "./word_list.ts";

export interface Negation {
  /** The prompt without what it rules out. */
  readonly kept: string;
  readonly ruledOut: readonly string[];
}

/** What a model knows, of words in lower case without articles. */
export interface Names {
  /** Whether some words are a name of their own, as "no smoking" and "face without mouth" are. */
  isPhrase(words: string): boolean;
  /** Whether the word is the name of a thing. */
  isThing(word: string): boolean;
}

/** These rule out what follows them. */
const BEFORE = new Set(listed(`
  no not non without w/o sans never neither nor except excluding exclude lacking lacks avoid anti dont doesnt isnt arent
  cant cannot wont shouldnt didnt hasnt havent wasnt instead_of rather_than other_than free_of free_from devoid_of
  anything_but everything_but leave_out omit omitting zero
`));
/** These do so only after a thing: a "minus" is a thing itself. */
const BEFORE_INSIDE = new Set(listed("minus missing"));
/** These rule out the words before them. */
const AFTER = new Set(listed(`
  off slash slashed disabled crossed_out struck_out struck_through strikethrough not_allowed not_permitted not_available
  not_supported not_found not_working not_connected not_included isnt_allowed arent_allowed isnt_working turned_off
  switched_off prohibited forbidden banned unavailable blocked disconnected deactivated offline muted mute free
`));
/** Only at the start: "turn off" has its object after it. */
const LEADING = new Set(listed(`
  turn_off switch_off disable disabled deactivate crossed_out cross_out slashed ban banned mute muted disconnected
`));
/** These end what is ruled out. */
const RESUMES = new Set(listed("but just only please draw make show give instead"));
/** So do these, unless the prompt began by ruling out: "no dogs on the beach" asks for no beach. */
const ADDS = new Set(listed("with wearing holding in on at for while"));
/** What follows these is wanted: "don't forget the milk". */
const UNDOES = /^(?:just|only|forget|wait|miss|without|\d+)$/;
const VERB_OFF =
  /^(?:tak|took|lift|blast|show|kick|set|log|sign|day|time|drop|tear|pay|run|jump|fl[iy]|fall|go|doz|nod|\d)/;
const PERMITTED = / (?:(?:is |are )?(?:allowed|permitted|available|found|here))$/i;
const ARTICLE = /^(?:an?|the|any)$/;
const TOKEN = /w\/o\b|[\p{L}\p{N}\p{M}]+(?:['’]\p{L}+)?|\p{Extended_Pictographic}|[,;.:!?()\n]/giu;
const LONGEST_NAME = 6;
const LONGEST_ITEM = 5;
const MOST_CUES = 50;
const MOST_NAMED = 10;

interface Token {
  readonly word: string;
  readonly start: number;
  readonly end: number;
}

const isStop = ({ word }: Token): boolean => /^[,;.:!?()\n]$/.test(word);

function tokensOf(prompt: string): Token[] {
  return [...prompt.matchAll(TOKEN)].map(({ 0: text, index }) => (
    { word: text.toLowerCase().replace(/['’]/, ""), start: index, end: index + text.length }
  ));
}

class Tokens {
  readonly all: readonly Token[];
  readonly #names: Names;

  constructor(prompt: string, names: Names) {
    this.all = tokensOf(prompt);
    this.#names = names;
  }

  word(at: number): string {
    return this.all[at]?.word ?? "";
  }

  /** Without articles. */
  words(start: number, end: number): string {
    return this.all.slice(start, end).map(({ word }) => word).filter((word) => !ARTICLE.test(word)).join(" ");
  }

  endsClause(at: number): boolean {
    return at >= this.all.length || isStop(this.all[at]!);
  }

  /** The number of words in the cue that begins there, or 0. */
  cueAt(cues: ReadonlySet<string>, at: number): number {
    return cues.has(`${this.word(at)} ${this.word(at + 1)}`) ? 2 : cues.has(this.word(at)) ? 1 : 0;
  }

  /** Whether a cue is part of a name. In "a cat with no mouth", which `followsThing`, that name is not asked for. */
  isInName(at: number, length: number, followsThing: boolean): boolean {
    for (let start = Math.max(0, at - LONGEST_NAME); start < (followsThing ? at : at + 1); start++) {
      for (let end = at + length; end <= Math.min(this.all.length, start + LONGEST_NAME); end++) {
        const phrase = this.words(start, end);
        const isArticleOnly = followsThing && this.words(start, at) === "";
        if (phrase !== this.words(at, at + length) && !isArticleOnly && this.#names.isPhrase(phrase)) return true;
      }
    }
    return false;
  }

  /** Where that ends which is ruled out from `start` on. It takes in the rest of a list: "cheese, ham or olives". */
  scopeEnd(start: number, followsThing: boolean, isOpening: boolean): number {
    const itemEnd = (from: number): number => {
      let end = from + 1;
      while (!this.endsClause(end) && !RESUMES.has(this.word(end)) && (isOpening || !ADDS.has(this.word(end)))) end++;
      return end;
    };
    let scope = itemEnd(start);
    for (let end = scope; this.word(end) === "," && !this.endsClause(end + 1);) {
      const from = end + 1;
      end = itemEnd(from);
      const item = this.words(from, end);
      if (end - from > LONGEST_ITEM || [BEFORE, RESUMES, ADDS].some((words) => this.cueAt(words, from))) break;
      if (/(?:^| )n?or /.test(item) || (followsThing && item.split(" ").some(this.#names.isThing))) scope = end;
      else if (item.includes(" ")) break;
    }
    return scope;
  }
}

export function splitNegation(prompt: string, names: Names): Negation {
  const tokens = new Tokens(prompt, names);
  const { all } = tokens;
  const cuts: { start: number; end: number; what: string }[] = [];
  let clause = 0;
  let followsThing = false;
  /** Cuts the tokens from `start` to `end`, of which those from `from` to `to` are what is ruled out. */
  function cut(start: number, end: number, from: number, to: number): number {
    const what = prompt.slice(all[from]!.start, all[to - 1]!.end).replace(PERMITTED, "");
    cuts.push({ start: all[start]!.start, end: all[end - 1]!.end, what });
    clause = end;
    return end - 1;
  }

  for (let at = 0; at < all.length; at++) {
    const word = tokens.word(at);
    if (tokens.endsClause(at) || RESUMES.has(word) || ADDS.has(word)) clause = at + 1;
    const isFirst = at - clause < LONGEST_NAME && tokens.words(clause, at) === "";
    const after = isFirst ? 0 : tokens.cueAt(AFTER, at);
    const before = tokens.cueAt(BEFORE, at) || tokens.cueAt(isFirst ? LEADING : BEFORE_INSIDE, at);
    followsThing ||= !(after || before) && names.isThing(word);
    if (!(after || before) || (cuts.length < MOST_CUES && tokens.isInName(at, after || before, followsThing))) continue;
    const previous = tokens.word(at - 1);
    const closes = tokens.endsClause(at + after) ||
      /^(?:icon|sign|symbol|button|emoji|label|here)$/.test(tokens.word(at + after));
    if (after && word === "free" && (closes || prompt[all[at - 1]!.end] === "-" || names.isPhrase(previous))) {
      // "Gluten-free bread" is bread.
      at = cut(at - 1, at + 1, at - 1, at);
    } else if (after && closes && !(word === "off" && VERB_OFF.test(previous))) {
      at = cut(clause, at + after, clause, at);
    } else if (before && !tokens.endsClause(at + before)) {
      const next = tokens.word(at + before);
      if (UNDOES.test(next) && word !== "without") at += before;
      else if (word === "disabled" && PERSON_WORDS.has(next.replace(/s$/, ""))) continue;
      else {
        // "Non-alcoholic beer" is beer, and "a not so happy cat" a cat.
        const isPrefix = /^(?:non|zero)$/.test(word) || (/^(?:anti|no)$/.test(word) && prompt[all[at]!.end] === "-") ||
          (word === "not" && /^an?$/.test(previous));
        const isOpening = word === "no" && !followsThing && previous !== "with";
        const end = isPrefix
          ? Math.min(all.length, at + before + (/^(?:so|very|too)$/.test(next) ? 2 : 1))
          : tokens.scopeEnd(at + before, followsThing, isOpening);
        const joins = !isFirst && /^(?:and|or|is|has|do|does)$/.test(previous) || previous === "with";
        at = cut(joins ? at - 1 : at, end, at + before, end);
      }
    }
  }
  const kept = cuts.map(({ start }, index) => prompt.slice(cuts[index - 1]?.end ?? 0, start));
  return { kept: [...kept, prompt.slice(cuts.at(-1)?.end ?? 0)].join(" "), ruledOut: cuts.map(({ what }) => what) };
}

export function cannotCrossOut(what: string): Error {
  return forbid(`The prompt rules out ${quote(what)}, and this model cannot draw that crossed out. Say what to draw.`);
}

export function ruledOutWarnings({ ruledOut }: Negation): string[] {
  // No drawing has a background.
  const named = [...new Set(ruledOut)].filter((what) => !/^(?:an? )?background$/i.test(what)).slice(0, MOST_NAMED).map(
    quote,
  ).join(", ");
  return named
    ? [`Added nothing for ${named}, which the prompt rules out. A drawing keeps any such part of its own.`]
    : [];
}
