/** Reads a prompt's terms as what it asks for and what it rules out. */
import { attach, type Attachment } from "./attachment.ts";
import type { Claim, Term, Wish } from "./meaning.ts";
import { stancesOf } from "./negation.ts";
import { splitWord } from "./traits.ts";

export interface Wishes {
  readonly wishes: readonly Wish[];
  /** Words and phrases that ask for nothing that the model draws. */
  readonly undrawn: readonly string[];
}

function wishOf(claim: Claim, rest: Omit<Wish, "trait" | "values">): Wish {
  const isImplied = claim.startsWith("?");
  const [trait, values] = splitWord(claim.slice(Number(isImplied)));
  return { ...rest, trait, values: values.split("/"), isWeak: rest.isWeak || isImplied };
}

export function wishesOf(terms: readonly Term[]): Wishes {
  const stances = stancesOf(terms);
  const attachments = new Map<number, Attachment>();
  const modifiersOf = new Map<number | undefined, number[]>();
  terms.forEach(({ kind }, at) => {
    if (kind !== "modifier") return;
    const attachment = attach(terms, at);
    attachments.set(at, attachment);
    if (attachment.noun === undefined) return;
    modifiersOf.set(attachment.noun, [...modifiersOf.get(attachment.noun) ?? [], at]);
  });
  const wishes: Wish[] = [];
  const undrawn: string[] = [];

  function readModifier({ on, note, text: own }: Term, at: number): void {
    const { owner, noun } = attachments.get(at)!;
    const claim = owner && on?.[owner];
    const text = noun === undefined || noun < at && !claim ? own : `${own} ${terms[noun]!.text}`;
    const [ofNoun] = noun === undefined ? [] : terms[noun]!.claims ?? [];
    if (!claim) return void undrawn.push(ofNoun ? own : text);
    const [trait] = splitWord(claim);
    const isGone = ofNoun !== undefined && stances[noun!] === "ruled-out";
    // "Remove his grey beard" says nothing against grey hair.
    if (isGone && owner === "beard") return;
    // In "make her red hair blue", the last word says what it is to be.
    const isOutdated = noun !== undefined && at < noun &&
      modifiersOf.get(noun)!.some((other) =>
        other > noun && stances[other] === "asked" && terms[other]!.on?.[owner]?.startsWith(`${trait}:`)
      );
    wishes.push(wishOf(claim, {
      text: note === "age" ? own : text,
      isRuledOut: stances[at] === "ruled-out",
      isWeak: stances[at] === "former" || isOutdated ||
        isGone,
      wearer: ofNoun?.startsWith(`${owner}:`) && trait.endsWith("Colour") && stances[noun!] === "asked"
        ? ofNoun
        : undefined,
      note: trait === "skin" ? undefined : note,
    }));
  }

  function readThing({ claims = [], owner, note, text }: Term, at: number): void {
    const isRuledOut = stances[at] === "ruled-out";
    const modifiers = modifiersOf.get(at) ?? [];
    // "No red hat" leaves room for a blue one.
    const isWeak = stances[at] === "former" || isRuledOut && modifiers.length > 0;
    const isInPhrase = claims.length === 0 && modifiers.some((other) => other < at && !terms[other]!.on?.[owner!]);
    if (note === "undrawn" && !isInPhrase) undrawn.push(text);
    // "Give him hair" asks for some.
    const isGiven = terms[at - 1]?.kind === "with" || terms[at - 1]?.text === "him";
    if (text === "hair" && isGiven && !isRuledOut && modifiers.length === 0) {
      wishes.push(wishOf("hairLength:bald", { text, isRuledOut: true, isWeak: true }));
    }
    if (isRuledOut && claims.length === 0 && !note && modifiers.length === 0) {
      const isBare = terms[at - 1]?.kind !== "unknown" && terms[at - 1]?.note !== "undrawn";
      if (owner === "hair" && isBare) {
        wishes.push(wishOf("hairLength:bald", { text: "no hair", isRuledOut: false, isWeak }));
      } else if (isBare) undrawn.push(`no ${text}`);
    }
    // Someone who is "not a king" or "not a grandmother" may be of either gender, and "no ponytail" allows long hair.
    if (isRuledOut && (owner === "person" && note || note === "undrawn")) return;
    if (modifiers.some((other) => terms[other]!.on?.[owner!] === `${owner}:none`)) return;
    for (const claim of claims) {
      if (isRuledOut && claim.startsWith("?") && claims.length > 1) continue;
      wishes.push(
        wishOf(claim, { text, isRuledOut, isWeak, note: note === "age" && claim[0] !== "?" ? undefined : note }),
      );
    }
  }

  terms.forEach((term, at) => term.kind === "modifier" ? readModifier(term, at) : readThing(term, at));
  return { wishes, undrawn };
}
