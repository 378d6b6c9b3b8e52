/** Settles what each wished-for part is: a drawing of the icon model, a flat shape, or the caller's picture. */
import { alternatives, PixloomError, quote } from "../errors.ts";
import type { Pixels } from "../image/pixels.ts";
import { colourLeftOut, isFigure, isPerson, RACE_COLOURS } from "../text/harm/guarded.ts";
import { CONFIDENCE } from "../text/icons/fit.ts";
import { paintsSkin } from "../text/icons/guard.ts";
import type { Layer } from "../text/layer.ts";
import type { PromptEncoder, Reading, ReadOptions, Understood } from "../text/prompt_encoder.ts";
import { namesNothing } from "../text/refusals.ts";
import { hexOf, INK, mixed, nearestName, PALETTE, rgb, WHITE } from "./colours.ts";
import { garmentIn, WORN_AS } from "./garment_names.ts";
import type { Wish } from "./grammar.ts";
import { isFood } from "./kinds.ts";
import { PROPS } from "./props.ts";

export interface Part extends Omit<Layer, "to"> {
  relation?: Layer["relation"];
  mood?: Layer["mood"];
  readonly mayBeHeld?: boolean;
  /** Its words say what an icon is for, or are only guessed at, as in "contact us" and "site". */
  readonly isAbstract?: boolean;
  readonly children: Part[];
  /** One for each style. Missing for a flat shape and for a picture. */
  readonly drawings?: readonly Understood[] | undefined;
  readonly picture?: Pixels | undefined;
  readonly words: readonly string[];
}

export type Found =
  & Pick<Part, "thing" | "colour" | "drawings" | "words" | "isAbstract">
  & Pick<Reading, "warnings" | "unknownWords">;

/** Below this a further part is a far guess, and the sticker is better without it. No stand-in is sure enough for a person, or after a mere "with". */
const LEAST_CONFIDENCE = { usual: 0.35, sure: 0.6 };
const FAR_GUESS = 0.45;
/** Favourites for backdrops that neither CSS nor the icon model has. */
const TINTS = new Map(Object.entries({ mint: "#b8f0d4", cream: "#fff4d6", peach: "#ffd2b3", sky: "#a8dcff" }));

export class PartReader {
  readonly #prompts: PromptEncoder;
  readonly #options: ReadOptions;

  constructor(prompts: PromptEncoder, options: ReadOptions) {
    this.#prompts = prompts;
    this.#options = options;
  }

  async read(text: string): Promise<Reading> {
    return await this.#prompts.read(text, this.#options);
  }

  isName(phrase: string): boolean {
    return this.#prompts.isName!(phrase);
  }

  /** Throws `unknown-prompt` where the words name nothing. */
  async find(wish: Wish): Promise<Found> {
    const { relation, plate, words } = wish;
    if (plate) return await this.#shape(plate, words, wish);
    const garment = relation === "wearing" ? garmentIn(words) : undefined;
    if (garment) return await this.#shape(garment.name, garment.before, wish);
    const start = words.findIndex((word) => !PALETTE.has(word));
    const prop = [...PROPS].find(([, { names, opening }]) =>
      names.test(words.slice(start).join(" ")) &&
      (opening ? relation === "in" : relation === "on" || relation === "riding")
    );
    if (prop) return await this.#shape(prop[0], words.slice(0, start), wish);
    const found = await this.#drawn(wish);
    const meant = relation === "wearing" ? WORN_AS.get(found.thing!) : undefined;
    if (meant) {
      return await this.find({ ...wish, words: meant.split(" "), colour: found.colour, withColourWord: undefined });
    }
    const least = LEAST_CONFIDENCE[isPerson(found.thing!) || wish.mayBeHeld ? "sure" : "usual"];
    if (relation === undefined || (found.drawings![0]!.confidence ?? 1) >= least) return found;
    throw new PixloomError(
      "unknown-prompt",
      `The model has no ${quote(words.join(" "))}; the nearest is ${alternatives([found.thing!])}.`,
    );
  }

  async tryRead(text: string, options?: ReadOptions): Promise<Reading | undefined> {
    try {
      return await this.#prompts.read(text, { ...this.#options, ...options });
    } catch (error) {
      if (namesNothing(error)) return undefined;
      throw error;
    }
  }

  async #shape(thing: string, given: readonly string[], wish: Wish): Promise<Found> {
    const tint = given.length === 1 ? TINTS.get(given[0]!) : undefined;
    const colour = wish.colour ?? tint;
    const adjectives = tint ? [] : given;
    const reading = colour || adjectives.length === 0
      ? undefined
      : await this.tryRead(adjectives.join(" "), { colourOnly: true });
    const named = reading?.choices?.[0]?.colour;
    const shade = named && adjectives.find((word) => /^(?:light|pale|pastel|soft|dark|deep)$/.test(word));
    const shaded = shade
      ? hexOf(/^d/.test(shade) ? mixed(rgb(named), INK, 0.5) : mixed(rgb(named), WHITE, 0.65))
      : named;
    const used = [...reading?.words.flatMap((each) => each.split(" ")) ?? [], shade];
    const ignored = adjectives.filter((word) => !used.includes(word) && word !== "pair" && word !== "of");
    const warnings = ignored.length > 0 ? [`Drew ${quote(thing)} without ${ignored.map(quote).join(", ")}.`] : [];
    return {
      thing,
      colour: colour ?? shaded,
      words: [...colour ? [colour] : reading?.words ?? [], thing],
      warnings,
      unknownWords: [],
    };
  }

  async #drawn(wish: Wish): Promise<Found> {
    const { words, withColourWord } = wish;
    const reading = withColourWord ? await this.tryRead(words.join(" ")) : await this.read(words.join(" "));
    const first = reading?.choices?.[0];
    if (withColourWord && (!first || isFood(first.emoji) || (first.confidence ?? 1) <= 0.8)) {
      return await this.#drawn({ ...wish, words: withColourWord, colour: undefined, withColourWord: undefined });
    }
    const { thing = "", colour: named, confidence = 1 } = first!;
    const asked = wish.colour;
    const nearest = asked && (PALETTE.has(asked) ? asked : nearestName(rgb(asked)));
    const isSkin = nearest && (isPerson(thing) || paintsSkin(nearest, thing, [nearest, ...words]) ||
      isFigure(thing) && (RACE_COLOURS.has(nearest) || nearest === "brown"));
    // The model gives a person a natural brown, which paint would not be.
    const keepsOwn = isPerson(thing) || isFigure(thing) && named === "brown";
    const drawings = reading!.choices!.map(({ colour, ...drawing }) =>
      keepsOwn && colour ? { ...drawing, colour } : drawing
    );
    return {
      thing,
      colour: (isSkin ? undefined : asked) ?? (keepsOwn ? undefined : named),
      drawings,
      isAbstract: confidence === CONFIDENCE.use
        ? this.isName(words.join(" "))
        : confidence < FAR_GUESS && confidence !== CONFIDENCE.standIn,
      words: [...asked && !isSkin ? [asked] : [], ...reading!.words],
      unknownWords: reading!.unknownWords,
      warnings: [...reading!.warnings ?? [], ...isSkin ? [colourLeftOut(asked!)] : []],
    };
  }
}

/** The part and all that belong to it, each before its own. */
export const withChildren = (part: Part): Part[] => [part, ...part.children.flatMap(withChildren)];

export function layersOf(root: Part): Layer[] {
  const parts = withChildren(root);
  return parts.map((part) => {
    const { thing, relation, colour, mood, count, burning, negated } = part;
    const to = parts.findIndex(({ children }) => children.includes(part));
    const fields = { thing, relation, to: to > 0 ? to : undefined, colour, mood, count, burning, negated };
    return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
  });
}
