/** Finds the terms that a prompt rules out, and those that an edit leaves behind. */
import type { Kind, Term } from "./meaning.ts";

/** What is `former` is how the picture was: "red" in "change her red hair to blue". */
export type Stance = "asked" | "ruled-out" | "former";

const REACH = 16;
const NEGATORS: readonly Kind[] = ["non", "not", "without"];
const CONTENT: readonly Kind[] = ["noun", "adjective", "modifier", "unknown"];
/** These may stand between a negator and its thing: "does not have to wear a hat". */
const LEADING: readonly Kind[] = ["a", "the", "filler", "with", "in", "is", "to"];

const isPronoun = (term: Term | undefined): boolean => term?.claims?.[0]?.startsWith("?gender") ?? false;
const isContent = (term: Term | undefined): boolean => !!term && CONTENT.includes(term.kind) && !isPronoun(term);
const isRemovable = ({ owner }: Term): boolean => ["beard", "glasses", "headwear", "other"].includes(owner ?? "");

/** The places of one thing and what is said of it, from `start` on: "a long red beard", "smiling". */
function thingAt(terms: readonly Term[], start: number): number[] {
  const places: number[] = [];
  for (let at = start; at < Math.min(terms.length, start + REACH); at++) {
    const term = terms[at]!;
    if (!isContent(term)) {
      if (term.kind === "filler" || places.length === 0 && (LEADING.includes(term.kind) || isPronoun(term))) continue;
      break;
    }
    // "Not a blonde woman" is still a woman.
    if (term.owner === "person" && places.length > 0 && !term.note) break;
    places.push(at);
    const qualifies = term.kind === "modifier" || term.kind === "unknown" || term.note === "undrawn" && !term.owner ||
      term.owner === "person" && term.note && terms[at + 1]?.kind === "noun";
    if (!qualifies) break;
  }
  return places;
}

/** "Without a hat and glasses" rules out both. "Without a hat and with glasses" and "… and red hair" do not. */
function continuesAfterAnd(terms: readonly Term[], start: number, thing: readonly number[], first: number): boolean {
  const lead = terms.slice(start, thing[0]);
  if (lead.some(({ kind }) => kind === "with" || kind === "in" || kind === "is" || kind === "filler")) return false;
  if (lead.some((term) => term.kind === "the" || isPronoun(term))) return terms[thing.at(-1)! + 1]?.kind !== "is";
  const isParallel = lead.length === 0 || terms[first]?.kind === "a";
  return isParallel && thing.length === 1 && isRemovable(terms[thing[0]!]!);
}

/** The places that the negator at `at` rules out. Things after a comma count once the list is closed by its "or". */
function scopeOf(terms: readonly Term[], at: number): number[] {
  const { kind } = terms[at]!;
  let thing = thingAt(terms, at + 1);
  if (kind === "non") return thing.slice(0, 1);
  const scope = [...thing];
  let listed: number[] = [];
  while (thing.length > 0 && thing[0]! < at + 2 * REACH) {
    let next = thing.at(-1)! + 1;
    while (terms[next]?.kind === "filler") next++;
    if (terms[next]?.kind === "comma" && ["or", "and"].includes(terms[next + 1]?.kind ?? "")) next++;
    const joint = terms[next]?.kind;
    thing = thingAt(terms, next + 1);
    if (thing.length === 0) break;
    if (joint === "comma" && terms[next + 1]!.kind !== "with" && terms[next + 1]!.kind !== "in") listed.push(...thing);
    else if (
      joint === "or" || joint === "and" && kind === "without" && continuesAfterAnd(terms, next + 1, thing, at + 1)
    ) {
      scope.push(...listed, ...thing);
      listed = [];
    } else break;
  }
  return scope;
}

/** The noun that "off" or "gone" is said of, as in "take her glasses off" and "beard: no". */
function goneBefore(terms: readonly Term[], at: number): number[] {
  const place = terms[at - 1]?.kind === "is" ? at - 2 : at - 1;
  if (!isContent(terms[place])) return [];
  const isPair = terms[place - 1]?.kind === "and" && terms[place - 3]?.text !== "with" && terms[place - 2] &&
    isRemovable(terms[place - 2]!) && terms[at]!.text === "off";
  return isPair ? [place - 2, place] : [place];
}

/** The places between "change" and its "to", or "replace" and its "with". */
function formerAfter(terms: readonly Term[], at: number): number[] {
  const ahead = terms.slice(at + 1, at + REACH);
  const end = ahead.findIndex(({ kind, text }) =>
    kind === "to" || kind === "stop" || terms[at]!.kind === "replace" && (text === "with" || text === "by")
  );
  if (end < 0 || ahead[end]!.kind === "stop") return [];
  return ahead.slice(0, end).flatMap((term, offset) => isContent(term) ? at + 1 + offset : []);
}

export function stancesOf(terms: readonly Term[]): Stance[] {
  const stances = terms.map((): Stance => "asked");
  const mark = (places: readonly number[], stance: Stance): void => places.forEach((at) => stances[at] = stance);
  for (let at = 0; at < terms.length; at++) {
    const { kind } = terms[at]!;
    if (kind === "change" || kind === "from" || kind === "replace") {
      const former = formerAfter(terms, at);
      mark(former, "former");
      if (kind === "replace") mark(former.filter((place) => isRemovable(terms[place]!)), "ruled-out");
    } else if (kind === "gone") {
      // As in "less curly", and not in "hat-less".
      const isDegree = terms[at]!.text === "less" && terms[at + 1] && !(terms[at - 1] && isRemovable(terms[at - 1]!));
      mark(isDegree ? thingAt(terms, at + 1).slice(0, 1) : goneBefore(terms, at), "ruled-out");
    } else if (kind === "noun" && terms[at + 1]?.kind === "a" && stances[at] === "asked") {
      // As in "make the hat a cap".
      if (terms[thingAt(terms, at + 1).at(-1) ?? -1]?.owner === terms[at]!.owner) mark([at], "former");
    } else if (NEGATORS.includes(kind)) {
      // "Do not remove the glasses" keeps them.
      if (kind === "not" && terms[at + 1]?.kind === "without") at++;
      else {
        const scope = scopeOf(terms, at);
        mark(scope.length === 0 && terms[at - 1]?.text === ":" ? goneBefore(terms, at) : scope, "ruled-out");
      }
    }
  }
  return stances;
}
