/** Finds the noun that a colour, a length or a shape is said of. */
import type { Kind, Owner, Term } from "./meaning.ts";
import { splitWord } from "./traits.ts";

export interface Attachment {
  /** Missing where the modifier is said of nothing that the model knows. */
  readonly owner?: Owner | undefined;
  /** Where its noun stands, if it has one. */
  readonly noun?: number;
}

interface Found {
  readonly noun: number;
  /** A comma or a conjunction lies between. */
  readonly isFar: boolean;
  /** A nearer modifier already says the same kind of thing. */
  readonly hasRival?: boolean;
}

/** No phrase is longer, and a long prompt is read in linear time. */
const REACH = 12;
const SEPARATORS: readonly Kind[] = ["and", "or", "comma", "but"];
const WITHIN_PHRASE: readonly Kind[] = ["modifier", "adjective", "filler", "noun"];
/** As in "pink dyed hair". */
const PARTICIPLE = /^(?:dyed|colou?red|styled)$/;
const LINKS: readonly Kind[] = ["is", "to", "from", "not", "non", "filler", "a", "but", "modifier"];

const accepts = ({ on }: Term, owner: Owner | undefined): boolean => owner !== undefined && on?.[owner] !== undefined;
const traitOn = ({ on }: Term, owner: Owner): string | undefined => on?.[owner] && splitWord(on[owner])[0];

/** As "chef" does in "a white chef hat", and "Irish" in "a red Irish sweater". */
function qualifiesNext({ owner, note }: Term, next: Term | undefined): boolean {
  return owner === "person" && note !== undefined && next?.kind === "noun";
}

function nounAfter(terms: readonly Term[], at: number): Found | undefined {
  let isFar = false;
  let unknown: number | undefined;
  for (let index = at + 1; index < Math.min(terms.length, at + REACH); index++) {
    const term = terms[index]!;
    const next = terms[index + 1];
    if (term.kind === "noun" && !qualifiesNext(term, next)) {
      // In "a black cat lady" the colour is the cat's, but in "a blue denim jacket" the jacket's.
      if (unknown !== undefined && term.owner === "person" && !term.note) break;
      const own = traitOn(terms[at]!, term.owner!);
      const hasRival = terms.slice(at + 1, index).some((other) => own && traitOn(other, term.owner!) === own);
      if (unknown !== undefined && hasRival) break;
      return { noun: index, isFar, hasRival };
    }
    if (term.kind === "unknown") unknown = index;
    else if (SEPARATORS.includes(term.kind)) {
      const goesOn = next?.kind === "modifier" || next?.kind === "adjective" || next?.kind === "unknown";
      if (unknown !== undefined || !goesOn) break;
      isFar = true;
    } else if (!WITHIN_PHRASE.includes(term.kind) && !PARTICIPLE.test(term.text)) break;
  }
  return unknown === undefined ? undefined : { noun: unknown, isFar };
}

function nounBefore(terms: readonly Term[], at: number): Found | undefined {
  let isFar = false;
  for (let index = at - 1; index >= Math.max(0, at - REACH); index--) {
    const { kind, text, claims } = terms[index]!;
    const isPronoun = kind === "adjective" && claims?.[0]?.startsWith("?gender");
    if (kind === "noun" || kind === "unknown" || isPronoun) return { noun: index, isFar };
    if (kind === "comma") isFar = true;
    else if (kind === "and" || kind === "or") {
      if (terms[index - 1]?.kind !== "modifier" && terms[index - 1]?.kind !== "comma") return;
    } else if (!LINKS.includes(kind) && text !== "in") return;
  }
}

/** Whether the modifier follows "in" or "wearing", as in "dressed in red". */
function isWorn(terms: readonly Term[], at: number): boolean {
  const lead = terms.slice(Math.max(0, at - REACH), at)
    .findLast(({ kind }) => !["modifier", "filler", "and", "or", "not"].includes(kind));
  return lead?.kind === "in";
}

export function attach(terms: readonly Term[], at: number): Attachment {
  const modifier = terms[at]!;
  const ownerAt = (index: number): Owner | undefined =>
    terms[index]!.kind === "adjective" ? "person" : terms[index]!.owner;
  const to = ({ noun }: Found): Attachment => ({ owner: ownerAt(noun), noun });
  const fits = (found: Found | undefined): found is Found => !!found && accepts(modifier, ownerAt(found.noun));
  const after = nounAfter(terms, at);
  const before = nounBefore(terms, at);
  const alone = { owner: modifier.alone };

  if (after && !after.isFar) {
    if (accepts(modifier, ownerAt(after.noun))) return to(after);
    if (fits(before) && ownerAt(before.noun) === "hair" && !before.isFar) return to(before);
    // "A blonde sommelier" is blonde, but "a woman with a ginger cat" is not ginger.
    const owner = ownerAt(after.noun);
    const isSubject = owner === undefined &&
      !terms.slice(Math.max(0, at - REACH), at).some(({ kind }) => kind === "with");
    const isLoose = owner === "person" || owner === "skin" || owner === "glasses" || isSubject;
    return isLoose && modifier.alone ? alone : to(after);
  }
  if (isWorn(terms, at) && !fits(after)) {
    // "A beanie in red" is red, but "short hair in red" is dressed in it.
    const isOwn = fits(before) && !before.isFar && ownerAt(before.noun) !== "person" &&
      (terms[before.noun]!.owner === "headwear" || !["modifier", "a"].includes(terms[before.noun - 1]?.kind ?? ""));
    return isOwn ? to(before) : { owner: "clothes" };
  }
  if (!isWorn(terms, at) && before && !before.isFar) {
    if (fits(before)) return to(before);
    if (!modifier.alone && !fits(after)) return to(before);
  }
  if (fits(after) && !after.hasRival) return to(after);
  if (fits(before) && !isWorn(terms, at)) return to(before);
  return fits(after) ? to(after) : alone;
}
