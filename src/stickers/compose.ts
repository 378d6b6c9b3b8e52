/** Builds a plan's figure, from the innermost part outwards. */
import { quote } from "../errors.ts";
import type { Pixels } from "../image/pixels.ts";
import { isPerson } from "../text/harm/guarded.ts";
import type { Relation } from "../text/layer.ts";
import type { Understood } from "../text/prompt_encoder.ts";
import type { AnchorTable } from "./anchors.ts";
import { inside, on, together, under } from "./arranging.ts";
import { type Art, frameOf } from "./art.ts";
import { type Rgb, rgb } from "./colours.ts";
import { withExpression } from "./expressions.ts";
import { type Chooser, type Figure, headOfObject } from "./figure.ts";
import { boxAround, centreOf, heightOf, sideOf, widthOf } from "./geometry.ts";
import { holding, withBody } from "./holding.ts";
import type { Part } from "./parts.ts";
import { isDrawn, needsHead } from "./plan.ts";
import { PROPS } from "./props.ts";
import { burning, crossedOut, onBackdrop, onPlate, withBadges } from "./signs.ts";
import { Silhouette } from "./silhouette.ts";
import { slotOf, wearing } from "./wearing.ts";

export interface Studio {
  readonly anchors: AnchorTable;
  readonly choose: Chooser;
  readonly fire: Pixels | undefined;
  /** The part's drawing in the sticker's style. */
  drawingOf(part: Part): Understood | undefined;
  /** In its colour, and without its eyes and mouth where it has a mood. */
  pictureOf(part: Part): Pixels;
  warn(warning: string): void;
}

const colourOf = ({ colour }: Part): Rgb | undefined => colour === undefined ? undefined : rgb(colour);
const childrenOf = ({ children }: Part, ...relations: Relation[]): Part[] =>
  children.filter(({ relation }) => relations.includes(relation!));

function bare(part: Part, studio: Studio): Figure {
  const { thing } = part;
  if (!isDrawn(part)) {
    const { draw, colour, names: _, ...anchors } = PROPS.get(thing!)!;
    const coat = colourOf(part) ?? rgb(colour);
    return { ...anchors, thing, coat, art: draw(coat) };
  }
  const art: Art = { picture: studio.pictureOf(part) };
  const anchors = studio.anchors(thing, studio.drawingOf(part)?.style);
  const silhouette = new Silhouette(art);
  const { box } = silhouette;
  const { head } = anchors;
  const { colour: coat } = head && isPerson(thing!)
    ? silhouette.colourIn([head.top[0], head.eyes[0]![1] + 0.3 * head.halfWidth], 0.5 * head.halfWidth)
    : silhouette.colourIn(centreOf(box), widthOf(box) / 2, heightOf(box) / 2);
  if (!head) return { ...anchors, thing, art, coat };
  // A head is labelled as a circle, and a flat one ends below that.
  const [x, y] = head.top;
  return { ...anchors, thing, art, coat, head: { ...head, top: [x, Math.max(y, silhouette.ledge(x, 0)?.[1] ?? y)] } };
}

/** With its mood, what it wears and what it holds. */
function dressed(part: Part, studio: Studio): Figure {
  let figure = bare(part, studio);
  const worn = childrenOf(part, "wearing");
  const held = childrenOf(part, "holding");
  if (!figure.head && needsHead(part)) {
    figure = { ...figure, head: headOfObject(figure.art), isObject: true };
    const onlyHats = !part.mood && part.children.every((child) =>
      child.relation !== "holding" && child.relation !== "riding"
    ) &&
      worn.every((child) => slotOf(child.thing, isDrawn(child)) === "hat");
    // The caller's picture may have a face of its own, and so has a person.
    const hasFace = part.picture !== undefined || isPerson(part.thing ?? "");
    if (!part.mood && !onlyHats && !hasFace) figure = withExpression(figure, undefined);
  }
  if (part.mood) figure = withExpression(figure, part.mood);
  const sits = held.length > 0 || childrenOf(part, "riding", "on", "under", "in").some((base) => {
    const { opening } = PROPS.get(base.thing ?? "") ?? studio.anchors(base.thing, studio.drawingOf(base)?.style);
    return base.relation === "under" || base.relation === "on" || base.relation === "riding" && !opening;
  });
  if (sits && figure.head?.isAlone && figure.head.facing === 0) {
    figure = withBody(figure, isPerson(part.thing ?? ""), held.length === 0);
  }
  const garments = worn.map((child) => ({
    thing: child.thing,
    art: isDrawn(child) ? figureOf(child, studio).art : undefined,
    colour: colourOf(child),
  }));
  if (garments.length > 0) figure = wearing(figure, garments, studio.choose);
  return held.length > 0 ? holding(figure, held.map((child) => figureOf(child, studio)), studio.choose) : figure;
}

function placedWith(figure: Figure, part: Part, studio: Studio): Figure {
  const other = figureOf(part, studio);
  if (part.relation === "under") return under(figure, other, studio.choose);
  if (part.relation === "on" || part.relation === "riding" && !other.opening) return on(figure, other);
  const within = inside(figure, other);
  if (!within) {
    studio.warn(`Nothing can be drawn inside ${quote(part.thing ?? "the picture")}, so the things are side by side.`);
  }
  return within ?? together([figure, other], studio.choose);
}

function withBackdrop(figure: Figure, part: Part, studio: Studio): Figure {
  if (!isDrawn(part)) {
    return onPlate(figure, part.thing!, part.colour === "black" ? [0, 0, 0] : colourOf(part), studio.choose);
  }
  const backdrop = figureOf(part, studio);
  if (!part.picture || new Silhouette(backdrop.art).fullness < 0.97) return onBackdrop(figure, backdrop);
  // The largest square of it, less a little, so that the edge is opaque.
  const box = boxAround(frameOf(part.picture));
  const [x, y] = centreOf(box);
  const half = 0.49 * widthOf(box) * heightOf(box) / sideOf(box);
  return onBackdrop(figure, {
    ...backdrop,
    frame: { left: x - half, top: y - half, right: x + half, bottom: y + half },
  });
}

export function figureOf(part: Part, studio: Studio): Figure {
  const { choose } = studio;
  const figuresOf = (relation: Relation): Figure[] =>
    childrenOf(part, relation).map((child) => figureOf(child, studio));
  let figure = dressed(part, studio);
  if (part.burning) figure = burning(figure, { picture: studio.fire! });
  if ((part.count ?? 1) > 1) figure = together(Array.from({ length: part.count! }, () => figure), choose);
  for (const base of [...childrenOf(part, "riding", "on", "in"), ...childrenOf(part, "under")]) {
    figure = placedWith(figure, base, studio);
  }
  if (childrenOf(part, "badge").length > 0) figure = withBadges(figure, figuresOf("badge"));
  if (childrenOf(part, "beside").length > 0) figure = together([figure, ...figuresOf("beside")], choose);
  if (part.negated) figure = crossedOut(figure);
  const [backdrop] = childrenOf(part, "backdrop");
  return backdrop ? withBackdrop(figure, backdrop, studio) : figure;
}
