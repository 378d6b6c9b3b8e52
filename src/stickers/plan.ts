/** Makes a tree of parts that can be drawn out of what was wished for, and says what had to be left out. */
import { messageOf, quote } from "../errors.ts";
import type { Pixels } from "../image/pixels.ts";
import { notesOf, type PromptNotes } from "../pipeline/requests.ts";
import { isFigure, isPerson, isSymbol } from "../text/harm/guarded.ts";
import type { Relation } from "../text/layer.ts";
import type { Reading, Understood } from "../text/prompt_encoder.ts";
import { namesNothing } from "../text/refusals.ts";
import type { AnchorTable } from "./anchors.ts";
import { COSTUMES, isInCostume } from "./garment_names.ts";
import type { Wish } from "./grammar.ts";
import { refuseHarm } from "./harm.ts";
import { CLOTHES, FACES, ROUNDER } from "./kinds.ts";
import { type Part, type PartReader, withChildren } from "./parts.ts";
import { MOST_COPIES } from "./phrases.ts";
import { slotOf } from "./wearing.ts";

export interface Plan extends PromptNotes {
  /** Of the prompt, where that is not English. */
  readonly language?: string;
  readonly root: Part;
  /** Those that were read, part by part. */
  readonly words: readonly string[];
  /** The drawings of fire, where a part burns. */
  readonly fire: readonly Understood[];
  /** Those in which all the parts go together best. */
  readonly styles: readonly string[];
}

export interface PlanOptions {
  readonly reader: PartReader;
  readonly anchors: AnchorTable;
  /** A part that names nothing is then an error, and is otherwise left out. */
  readonly isStrict: boolean;
}

export type PicturedWish = Wish & { readonly picture?: Pixels | undefined };

/** How many parts a part can have in each relation. Those of one group share their number. */
const ROOM: readonly (readonly [readonly Relation[], number])[] = [
  [["holding"], 2],
  [["riding", "on", "in"], 1],
  [["under"], 2],
  [["beside"], MOST_COPIES - 1],
  [["badge"], 4],
  [["backdrop"], 1],
];

const has = ({ children }: Part, ...relations: Relation[]): boolean =>
  children.some(({ relation }) => relations.includes(relation!));
const nameOf = ({ thing }: Part): string => thing === undefined ? "the picture" : quote(thing);

export const needsHead = (part: Part): boolean => part.mood !== undefined || has(part, "wearing", "holding", "riding");

class Planner {
  readonly notes: Pick<Reading, "warnings" | "unknownWords">[] = [];
  readonly #options: PlanOptions;

  constructor(options: PlanOptions) {
    this.#options = options;
  }

  #warn(warning: string): void {
    this.notes.push({ warnings: [warning], unknownWords: [] });
  }

  /** Only a creature dresses up: a "party balloon" wears nothing. */
  async #inCostume(wish: PicturedWish): Promise<Part | undefined> {
    const { reader } = this.#options;
    if (wish.plate || wish.relation === "wearing" || !isInCostume(wish.words, (phrase) => reader.isName(phrase))) {
      return undefined;
    }
    const role = wish.words.find((word) => COSTUMES.has(word))!;
    const words = wish.words.filter((word) => word !== role);
    const drawings = (await reader.tryRead(words.join(" ")))?.choices;
    if (
      !this.#headsOf({ drawings }).some(Boolean) || isPerson(drawings![0]!.thing!) || isFigure(drawings![0]!.thing!)
    ) return undefined;
    const part = await this.partOf({ ...wish, words });
    for (const garment of COSTUMES.get(role)!) {
      part?.children.push((await this.partOf({ relation: "wearing", words: garment.split(" ") }))!);
    }
    return part;
  }

  async partOf(wish: PicturedWish): Promise<Part | undefined> {
    const dressed = await this.#inCostume(wish);
    if (dressed) return dressed;
    const { relation, mood, count, burning, negated, mayBeHeld = false, picture, colour } = wish;
    const own = { relation, mood, count, burning, negated, mayBeHeld, children: [] };
    if (picture) return { ...own, picture, colour, words: [] };
    try {
      const { warnings = [], unknownWords, ...found } = await this.#options.reader.find(wish);
      this.notes.push({ warnings, unknownWords });
      return { ...own, ...found };
    } catch (error) {
      if (!namesNothing(error) || relation === undefined || this.#options.isStrict) throw error;
      const cause = messageOf(error).replace(/ Name a thing.*/, "");
      this.#warn(`Left out ${quote(wish.words.join(" "))}. ${cause}`);
      return undefined;
    }
  }

  #headsOf({ drawings = [] }: Pick<Part, "drawings">) {
    return drawings.map(({ thing, style }) => this.#options.anchors(thing, style).head);
  }

  /** Why the child cannot be drawn with its part and those before it, if it cannot. */
  #faultOf(part: Part, child: Part, earlier: readonly Part[]): string | undefined {
    const { relation, thing = "" } = child;
    const isSomeone = isPerson(part.thing ?? "") || isFigure(part.thing ?? "");
    const lacksHead = (isSomeone || isSymbol(part.thing ?? "")) && !this.#headsOf(part).some(Boolean);
    if (lacksHead && (relation === "wearing" || relation === "holding")) {
      return `the drawing of ${nameOf(part)} has no place for it`;
    }
    if (relation === "wearing") {
      const slot = slotOf(thing, isDrawn(child));
      if (CLOTHES.has(thing) || isPerson(thing)) return "only things for the head and the neck can be worn";
      const rival = earlier.find((other) =>
        other.relation === relation && slotOf(other.thing, isDrawn(other)) === slot
      );
      return rival && `${nameOf(rival)} is worn in its place`;
    }
    const [relations, most] = ROOM.find(([relations]) => relations.includes(relation!))!;
    return earlier.filter((other) => relations.includes(other.relation!)).length < most
      ? undefined
      : "there is no room for it";
  }

  /** What "with" means of a creature: it holds a thing, and keeps company with another creature. */
  #relationWith(child: Part): Relation {
    if (CLOTHES.has(child.thing ?? "") && !/bag|case|pack|ring|watch/.test(child.thing!)) return "wearing";
    return this.#headsOf(child).some(Boolean) && child.thing !== "teddy bear" ? "beside" : "holding";
  }

  async settle(given: Part): Promise<Part> {
    const isCreature = this.#headsOf(given).some(Boolean);
    const children: Part[] = [];
    for (const child of given.children) {
      if (child.mayBeHeld && (isCreature || given.mood)) child.relation = this.#relationWith(child);
      const fault = this.#faultOf(given, child, children);
      if (fault) this.#warn(`Left out ${nameOf(child)}: ${fault}.`);
      else children.push(await this.settle(child));
    }
    const part = await this.#withFace({ ...given, children });
    const heads = this.#headsOf(part);
    const isSomeone = isPerson(part.thing ?? "") || isFigure(part.thing ?? "");
    if (part.mood && (heads.some((head) => head?.keepsFace) || isSomeone && !heads.every(Boolean) || !isDrawn(part))) {
      this.#warn(`Drew ${nameOf(part)} without ${quote(part.mood)}: that drawing cannot change its face.`);
      part.mood = undefined;
    }
    return part;
  }

  async #withFace(part: Part): Promise<Part> {
    const { thing = "", mood } = part;
    const isSmiley = mood && /^(?:grinning|smiling) face$/.test(thing);
    const isCat = mood && thing === "grinning cat";
    const isMount = part.relation === "riding" || part.relation === "on";
    const wantsFace = !isMount && (needsHead(part) || has(part, "in")) && !(thing === "horse" && has(part, "riding"));
    const rounder = mood || has(part, "wearing") ? ROUNDER.get(thing) : undefined;
    const other = isSmiley
      ? "slightly smiling face"
      : isCat
      ? "cat face"
      : rounder ?? (wantsFace ? FACES.get(thing) : undefined);
    if (!other || part.drawings?.[0]?.style === "own") return part;
    const confidence = part.drawings?.[0]?.confidence;
    const drawings = (await this.#options.reader.read(other)).choices!.map((each) => ({
      ...each,
      ...confidence && { confidence },
    }));
    return { ...part, thing: other, drawings };
  }

  /** A style is passed over where one of its drawings has a tiny head, or a poor seat. */
  stylesOf(root: Part): string[] {
    const faults = new Map<string, number>();
    for (const part of withChildren(root)) {
      const widths = this.#headsOf(part).map((head) => (head?.halfWidth ?? 0) * (head?.facing ? 0.85 : 1));
      part.drawings?.forEach(({ thing, style = "" }, index) => {
        const isBase = /^(?:riding|on|in)$/.test(part.relation ?? "") && this.#options.anchors(thing, style).isAwkward;
        const isSmall = (part.mood !== undefined || has(part, "wearing", "holding")) &&
          widths[index]! < 0.65 * Math.max(...widths);
        if (part.drawings!.length > 1) faults.set(style, (faults.get(style) ?? 0) + Number(isBase || isSmall));
      });
    }
    const least = Math.min(...faults.values());
    return [...faults].filter(([, count]) => count === least).map(([style]) => style);
  }
}

/** Otherwise it is a flat shape. */
export const isDrawn = ({ drawings, picture }: Part): boolean => drawings !== undefined || picture !== undefined;

export async function planOf(wishes: readonly PicturedWish[], options: PlanOptions): Promise<Plan> {
  const planner = new Planner(options);
  const parts: (Part | undefined)[] = [];
  for (const wish of wishes) {
    const part = await planner.partOf(wish);
    if (part && parts.length > 0) (parts[wish.to ?? 0] ?? parts[0]!).children.push(part);
    parts.push(part);
  }
  refuseHarm(parts[0]!);
  const root = await planner.settle(parts[0]!);
  const fire = withChildren(root).some(({ burning }) => burning) ? (await options.reader.read("fire")).choices! : [];
  const words = withChildren(root).flatMap(({ relation, count, mood, burning, negated, words }) =>
    [relation, negated && "no", count?.toString(), mood, burning && "burning", ...words].filter((word) =>
      typeof word === "string"
    )
  );
  return { root, words, fire, styles: planner.stylesOf(root), ...notesOf(planner.notes) };
}
