/** Settles what a prompt's wishes come to, and says which of them gave way. */
import { alternatives, quote } from "../../errors.ts";
import type { Wish } from "./meaning.ts";
import { isDrawable, type Portrait, splitWord, TRAITS, USUAL } from "./traits.ts";

export interface Settled {
  /** All that fit. Each has only the traits that the prompt speaks of. */
  readonly portraits: readonly Portrait[];
  readonly warnings: readonly string[];
}

const MAX_PORTRAITS = 360;
const ORDER = Object.keys(TRAITS);
/** These give way to their trait's other values: a shirt is worn under a jacket, and a straight bob is a bob. */
const YIELDING = ["shirt", "t-shirt", "straight", "wavy", "curly"];
/** What would look like the thing that is ruled out. */
const ALIKE: Readonly<Record<string, readonly string[]>> = {
  "expression:smiling": ["laughing", "winking"],
  "hairShape:curly": ["wavy"],
  "hairColour:grey": ["white"],
  "skin:dark": ["medium-dark"],
  "skin:light": ["medium-light"],
  "clothes:shirt": ["t-shirt"],
};

const wordsOf = ({ trait }: Wish, values: readonly string[]): string =>
  alternatives(values.map((value) => `${trait}:${value}`));

/** Each portrait with each of the values that it can take. */
function widened(portraits: readonly Portrait[], trait: string, values: readonly string[]): Portrait[] {
  return portraits.flatMap((portrait) =>
    values.filter((value) => (portrait[trait] ?? value) === value)
      .map((value) => ({ ...portrait, [trait]: value })).filter(isDrawable)
  );
}

const portraitsOf = (wishes: readonly Pick<Wish, "trait" | "values">[]): Portrait[] =>
  wishes.reduce<Portrait[]>((portraits, { trait, values }) => widened(portraits, trait, values), [{}]);

/** Gives a trait one of the values that are left, wherever it would show. */
function avoiding(portraits: readonly Portrait[], trait: string, values: readonly string[]): Portrait[] {
  const isCrowded = portraits.length * values.length > MAX_PORTRAITS;
  return portraits.flatMap((portrait, index) => {
    const own = widened([portrait], trait, values);
    return own.length === 0 ? [portrait] : isCrowded ? [own[index % own.length]!] : own;
  });
}

/** A jacket does not take the colour of the shirt that gave way to it. */
function wears(portrait: Portrait, { wearer }: Wish): boolean {
  if (wearer === undefined) return true;
  const [trait, values] = splitWord(wearer);
  return values.split("/").includes(portrait[trait]!);
}

/** The lowest is tried first. Baldness comes before the hair's shape, and what is only implied comes last. */
function rank({ trait, values: [value = ""], isWeak }: Wish): number {
  const place = value === "bald" ? ORDER.indexOf("hairShape") - 0.5 : ORDER.indexOf(trait);
  return place + (YIELDING.includes(value) ? 0.5 : 0) + (isWeak ? 2 * ORDER.length : 0);
}

function noteOn(wish: Wish): string[] {
  if (wish.note === "age") return [`The model draws no ages, so ${quote(wish.text)} gave only grey hair.`];
  if (wish.note !== "stand-in") return [];
  return [`Drew ${quote(wish.text)} as ${wordsOf(wish, wish.values)}, the nearest that the model knows.`];
}

/** `known` has the values of each trait that the model learnt. */
export function settle(given: readonly Wish[], known: ReadonlyMap<string, readonly string[]>): Settled {
  const all = [...new Map(given.map((wish) => [JSON.stringify(wish), wish])).values()];
  const bans = all.filter(({ isRuledOut }) => isRuledOut);
  const banOf = (trait: string, value: string): Wish | undefined =>
    bans.find((ban) => !ban.isWeak && ban.trait === trait && ban.values.includes(value));
  const left = (trait: string): string[] => {
    const out = bans.filter((ban) => ban.trait === trait).flatMap(({ values }) => values);
    const free = known.get(trait)?.filter((value) => !out.includes(value)) ?? [];
    const unlike = free.filter((value) => !out.some((each) => ALIKE[`${trait}:${each}`]?.includes(value)));
    // "Not clean-shaven" asks for a beard, but "not bareheaded" for no faith's headwear.
    const plain = unlike.filter((value) => value !== "hijab" && value !== "turban");
    return [plain.filter((value) => USUAL[trait]?.includes(value)), plain, free].find(({ length }) => length > 0) ?? [];
  };
  // "Not a man" has to come before a beard, which would draw one.
  const notGender = bans.find(({ trait, isWeak }) => trait === "gender" && !isWeak);
  const implied = notGender && left("gender").length > 0
    ? [{ ...notGender, values: left("gender"), text: `not ${notGender.text}`, isRuledOut: false }]
    : [];
  const asked = [...all.filter(({ isRuledOut }) => !isRuledOut), ...implied].sort((a, b) => rank(a) - rank(b));

  const kept: Wish[] = [];
  const warnings: string[] = [];
  let portraits: readonly Portrait[] = [{}];
  for (const wish of asked) {
    const { trait, text } = wish;
    const learnt = wish.values.filter((value) => known.get(trait)?.includes(value));
    const values = learnt.filter((value) => !banOf(trait, value));
    const next = widened(portraits.filter((portrait) => wears(portrait, wish)), trait, values);
    if (next.length > 0) {
      const isNew = next.length !== portraits.length || !(trait in portraits[0]!);
      if (isNew) kept.push({ ...wish, values });
      portraits = next;
      warnings.push(...noteOn(wish));
    } else if (wish.note === "age") warnings.push(`Left out ${quote(text)}: the model draws no ages.`);
    else if (wish.isWeak) continue;
    else if (learnt.length === 0) warnings.push(`Left out ${quote(text)}: this model did not learn it.`);
    else if (values.length === 0) warnings.push(`Left out ${quote(text)}: the prompt also rules it out.`);
    else {
      const worn = wish.wearer === undefined ? [] : [splitWord(wish.wearer)];
      const own = [...worn.map(([trait, values]) => ({ trait, values: values.split("/") })), { trait, values }];
      const rival = kept.find((each) => portraitsOf([each, ...own]).length === 0) ?? kept.at(-1)!;
      warnings.push(`Drew ${quote(rival.text)} and left out ${quote(text)}: the model cannot draw both.`);
    }
  }
  for (const trait of new Set([...ORDER, ...bans.map((ban) => ban.trait)])) {
    const own = bans.filter((ban) => ban.trait === trait);
    if (own.length === 0 || trait in portraits[0]! || !known.has(trait)) continue;
    if (left(trait).length > 0) portraits = avoiding(portraits, trait, left(trait));
    else warnings.push(`The model has to draw one of ${alternatives([...new Set(own.map(({ text }) => text))])}.`);
  }
  return { portraits, warnings };
}
