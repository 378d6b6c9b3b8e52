/** Reads plain English as the parts of a sticker and their relations. Which thing each part is comes later. */
import { quote } from "../errors.ts";
import type { Relation } from "../text/layer.ts";
import { listed } from "../text/word_list.ts";
import { type Clause, clausesOf, type Link, wordsOf } from "./clauses.ts";
import { exactColoursIn } from "./colour_words.ts";
import { PALETTE } from "./colours.ts";
import { isWearable } from "./garment_names.ts";
import { describes, type Phrase, phraseOf } from "./phrases.ts";

type Writable<Fields> = { -readonly [Name in keyof Fields]: Fields[Name] };

export interface Wish extends Writable<Phrase> {
  relation?: Relation | undefined;
  /** The index of an earlier wish. */
  to?: number | undefined;
  /** It came after "with", so a creature holds it, and anything else has it as a badge. */
  mayBeHeld?: boolean;
  /** The shape of a plain backdrop. Its `words` are then those for its colour. */
  plate?: string;
  negated?: boolean | undefined;
}

export interface Scene {
  readonly wishes: readonly Wish[];
  readonly warnings: readonly string[];
}

const MOST_CLAUSES = 12;
const PLATES: readonly (readonly [string, RegExp])[] = [
  [
    "circle",
    /(?:^| )(?:circle|disc|(?:round|circular) (?:background|backdrop|badge|tile))(?: background| backdrop| shape)?$/,
  ],
  [
    "rounded square",
    /(?:^| )(?:(?:rounded|round-cornered) (?:square|rectangle|rect|box|tile|background|corners)|squircle|tile)(?: background| backdrop)?$/,
  ],
  ["hexagon", /(?:^| )hexagon(?: background| backdrop)?$/],
  ["square", /(?:^| )(?:square(?: background| backdrop)?|background|backdrop|bg)$/],
];
const OPAQUE = /^(?:(?:fully )?opaque(?: to edges)?|full[ -]bleed|edge to edge)$/;
const PLATE_FILLER = /^(?:plain|solid|opaque|full|bleed|full-bleed|flat|simple|colou?r(?:ed)?)$/;
const FILLER =
  /^(?:(?:please|thanks|cute|simple|flat|cartoon|emoji|sticker|icon|logo|style|app|ios|android|store|website|it|them|middle|cent(?:er|re)|transparent(?: background)?|clear background)(?: |$))+$/;
/** Parts of a thing and its settings, for which the model would find some other thing. */
const NO_PARTS = new Set(listed(`
  eye eyes ear ears hair fur tail wing wings leg legs arm arms hand hands paw paws teeth tongue nose mouth beak stripes
  spots dots horn horns whiskers beard cheeks face outline border shadow text letters pattern gradient roof handle lid
  space night morning winter summer spring autumn fall sky air dark distance walk holiday vacation diet mission move go
  run road floor ground wall side left right bottom front back motion action flight water sea ocean snow rain
`));
const OVERHEAD = /(?:sun|moon|star|cloud|rain|rainbow|umbrella|lightning|ufo|saucer|plane|helicopter|bulb|mark)s?$/;
const STATES: Readonly<Record<string, string>> = {
  "in love": "loving",
  "in tears": "crying",
  "in flames": "burning",
  "on fire": "burning",
  "with heart eyes": "loving",
  "with flames": "burning",
};

class SceneReader {
  readonly wishes: Wish[] = [];
  readonly warnings: string[] = [];
  readonly #isName: (phrase: string) => boolean;
  /** The last thing that stands for itself, to which "wearing" and "holding" refer. */
  #actor = 0;

  constructor(isName: (phrase: string) => boolean) {
    this.#isName = isName;
  }

  read(clause: Clause, isListed: boolean): void {
    const { link, said, words } = clause;
    if (!link) return void this.wishes.push(phraseOf(words, this.#isName));
    const text = words.join(" ");
    const state = Object.hasOwn(STATES, `${said} ${text}`) ? [STATES[`${said} ${text}`]!] : undefined;
    if (FILLER.test(text) || this.#readPlace(clause) || this.#readPlate(clause)) return;
    const phrase = phraseOf(state ?? words, state ? () => false : this.#isName);
    if (this.#readTraits(clause, phrase)) return;
    const isPart = NO_PARTS.has(words.at(-1)!) && !isWearable(words) && !(words.length > 1 && this.#isName(text));
    if (isPart && link !== "and" || link === "aside" && !isListed || words.at(-1) === "style") {
      return void this.warnings.push(
        `Left out ${quote(link === "aside" ? text : `${said} ${text}`)}, which a sticker cannot show.`,
      );
    }
    this.#add(clause, phrase);
  }

  /** "On its head" and "in the corner" say where the last part goes. */
  #readPlace({ link, words }: Clause): boolean {
    const last = this.wishes.at(-1)!;
    const text = words.join(" ");
    const isWorn = /^(?:head|top|top of head|neck|hat)$/.test(text) &&
      (link === "on" && text !== "hat" || link === "aside" || text === "neck");
    const isBadge = /(?:^| )corner$/.test(text) && (link === "in" || link === "on") ||
      link === "aside" && text === "badge";
    const isHeld = link === "in" && /^(?:hands?|paws?|mouth|beak|arms)$/.test(text);
    if (!(isWorn || isBadge || isHeld)) return false;
    if (last.relation && !last.plate) {
      Object.assign(last, { relation: isWorn ? "wearing" : isBadge ? "badge" : "holding", mayBeHeld: false });
    }
    return true;
  }

  #readPlate({ link, words }: Clause): boolean {
    const text = words.join(" ");
    const earlier = this.wishes.find(({ plate }) => plate);
    if (OPAQUE.test(text)) {
      if (earlier) earlier.plate = "square";
      else this.wishes.push({ relation: "backdrop", plate: "square", words: [] });
      return true;
    }
    const [plate, pattern] = PLATES.find(([, pattern]) => pattern.test(text)) ?? [];
    const rest = (pattern ? text.replace(pattern, "").split(" ") : words).filter((word) =>
      word && !PLATE_FILLER.test(word)
    );
    const [exact] = exactColoursIn(rest);
    const isOnlyColour = exact
      ? exact.end - exact.start === rest.length && !exact.mayBeThing
      : PALETTE.has(text) && text !== "orange";
    const isBehind = link === "on" || link === "in" || link === "aside" || /back|bg$/.test(text);
    if (plate ? !isBehind : !(link === "on" && isOnlyColour)) return false;
    const left = exact ? [...rest.slice(0, exact.start), ...rest.slice(exact.end)] : rest;
    this.wishes.push({ relation: "backdrop", plate: plate ?? "square", words: left, colour: exact?.colour });
    return true;
  }

  /** "A fox in navy", "an egg with a sad face" and "a laptop on fire" add to a thing that was named before. */
  #readTraits({ link }: Clause, { words, colour, mood, burning }: Phrase): boolean {
    const named =
      words.length === 1 && PALETTE.has(words[0]!) && link !== "with" && (words[0] !== "orange" || link === "in")
        ? words[0]
        : undefined;
    const face = link === "with"
      ? /^(?:big |cute )?(\S+ )?(?:face|expression|smile|eyes)$/.exec(words.join(" "))
      : null;
    const felt = mood ??
      (face?.[1]
        ? phraseOf([face[1].trim()], () => false).mood
        : face && words.at(-1) !== "eyes"
        ? "happy"
        : undefined);
    if (
      !(words.length === 0 || named || face && felt ||
        felt && words.every((word) => /^(?:looking|feeling|very|big)$/.test(word)))
    ) return false;
    const last = this.wishes.at(-1)!;
    if (named) last.words = [named, ...last.words];
    last.colour = colour ?? last.colour;
    const owner = last.relation === "wearing" || last.plate ? this.wishes[this.#actor]! : last;
    owner.burning ??= burning;
    this.wishes[this.#actor]!.mood ??= felt;
    return true;
  }

  #add({ link, said }: Clause, phrase: Phrase): void {
    const last = this.wishes.at(-1)!;
    const saysBadge = phrase.words.length > 1 && /^(?:badge|overlay)$/.test(phrase.words.at(-1)!) &&
      !this.#isName(phrase.words.join(" "));
    const wish: Wish = { ...phrase, words: saysBadge ? phrase.words.slice(0, -1) : phrase.words, to: this.#actor };
    const continues = (link === "and" || link === "aside") && last.to === this.#actor && last.relation !== "beside";
    if (saysBadge) wish.relation = "badge";
    else if ((link === "with" || link === "in" || continues) && isWearable(wish.words)) wish.relation = "wearing";
    else if (link === "with" || continues && last.relation === "wearing") {
      Object.assign(wish, { relation: "badge", mayBeHeld: true });
    } else if (continues && /^(?:holding|badge|under)$/.test(last.relation!)) {
      Object.assign(wish, { relation: last.relation, mayBeHeld: last.mayBeHeld });
    } else if (link === "and" || link === "aside" || link === "action" || link === "beside") {
      Object.assign(wish, { relation: "beside", to: 0 });
    } else wish.relation = link === "above" ? "on" : link as Relation;
    if (link === "action") this.warnings.push(`Cannot draw ${quote(said)}, so the things are side by side.`);
    // In "a bird on a cat on a box" it is the cat that is on the box.
    const isStacked = /^(?:on|in)$/.test(wish.relation!) && /^(?:on|in|riding)$/.test(last.relation ?? "");
    if (isStacked) wish.to = this.wishes.length - 1;
    if (wish.relation === "beside") this.#actor = this.wishes.length;
    this.wishes.push(wish);
  }
}

/** "A cloud over a house" is a house under a cloud, and "a lock badge on a folder" a folder with a badge. */
function turnedRound([first, second, ...rest]: readonly Wish[], link: Link | undefined): Wish[] | undefined {
  if (second?.relation !== "on" || !rest.every(({ plate }) => plate)) return undefined;
  const { words } = first!;
  const isBadge = words.length > 1 && words.at(-1) === "badge";
  if (!isBadge && !(link === "above" && OVERHEAD.test(words.at(-1) ?? ""))) return undefined;
  const other: Wish = isBadge
    ? { ...first, words: words.slice(0, -1), relation: "badge" }
    : { ...first!, relation: "under" };
  return [{ ...second, relation: undefined, to: undefined }, other, ...rest];
}

export function sceneOf(english: string, isName: (phrase: string) => boolean): Scene {
  const clauses = clausesOf(wordsOf(english), isName, describes);
  const reader = new SceneReader(isName);
  clauses.slice(0, MOST_CLAUSES).forEach((clause, index) => {
    // Commas join things only in a list that ends with "and".
    const isListed = clause.said === "," && clauses.slice(index).find(({ said }) => said !== ",")?.link === "and";
    reader.read(clause, isListed);
  });
  const { wishes, warnings } = reader;
  if (clauses.length > MOST_CLAUSES) warnings.push(`Read only the first ${MOST_CLAUSES} parts of the prompt.`);
  return { wishes: turnedRound(wishes, clauses[1]?.link) ?? wishes, warnings };
}
