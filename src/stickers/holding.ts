/** Gives a lone head a small body, and puts things into paws, hands and beaks. */
import { apart, type Art, fill, group, placed, stroke } from "./art.ts";
import { lightnessOf, mixed, type Rgb, rgb, shadeOf, WHITE } from "./colours.ts";
import { type Chooser, type Figure, fitOf, onHead } from "./figure.ts";
import { centreOf, clamp, heightOf, type Point, sideOf, widthOf } from "./geometry.ts";
import { HANDLED } from "./kinds.ts";
import { ellipse } from "./outlines.ts";
import { Silhouette } from "./silhouette.ts";

const SHIRT = rgb("#3f8ae0");
const TROUSERS = rgb("#3b4664");

export function paw(centre: Point, radius: number, coat: Rgb): Art {
  return group(fill(ellipse(centre, 1.14 * radius), shadeOf(coat, 0.24)), fill(ellipse(centre, radius), coat));
}

/** It sits. Its arms are left off where it will hold something. */
export function withBody(figure: Figure, isPerson: boolean, hasArms: boolean): Figure {
  const { coat, head } = figure;
  const fit = fitOf(head!);
  const trunk = isPerson ? SHIRT : shadeOf(coat, lightnessOf(coat) > 215 ? 0.1 : 0.07);
  const limb = isPerson ? TROUSERS : shadeOf(coat, 0.2);
  const sole = mixed(limb, WHITE, 0.45);
  const limbs = [-1, 1].flatMap((side) => [
    placed(
      { to: [27 * side, 46], turn: 20 * side },
      fill(ellipse([0, 0], 13, 15), limb),
      fill(ellipse([0, 1], 6.5, 8), sole),
    ),
    ...hasArms ? [stroke(`M${27 * side} 6 L${41 * side} 23`, 16, isPerson ? SHIRT : limb)] : [],
  ]);
  const belly = isPerson ? [] : [fill(ellipse([0, 26], 20, 22), mixed(coat, WHITE, 0.55))];
  const body = placed({ to: [0, fit.chin] }, fill(ellipse([0, 19], 35, 36, 2.3), trunk), ...belly, ...limbs);
  return { ...figure, art: group(onHead(fit, body), figure.art), head: { ...head!, isAlone: false } };
}

interface Item {
  readonly art: Art;
  readonly centre: Point;
  readonly grip: Point;
  readonly side: number;
  /** -1 or 1 where it slants that way from its grip, and otherwise 0. */
  readonly lean: number;
  readonly isCompact: boolean;
}

function itemOf({ art: drawn, thing = "" }: Figure): Item {
  // The dagger is drawn with its point down.
  const art = thing === "dagger" ? placed({ to: [0, 0], turn: 180 }, drawn) : drawn;
  const silhouette = new Silhouette(art);
  const { box } = silhouette;
  const centre = centreOf(box);
  const side = sideOf(box);
  const lowest = silhouette.points().filter(([, y]) => y > box.bottom - 0.12 * heightOf(box));
  const x = lowest.length > 0 ? lowest.reduce((sum, [x]) => sum + x, 0) / lowest.length : centre[0];
  const grip: Point = [x + 0.1 * (centre[0] - x), box.bottom - 0.1 * heightOf(box)];
  const lean = Math.abs(centre[0] - x) > 0.17 * side ? Math.sign(centre[0] - x) : 0;
  const isCompact = !HANDLED.has(thing) &&
    (silhouette.circles()[0]!.radius > 0.22 * side || widthOf(box) > 1.5 * heightOf(box));
  return { art, centre, grip, side, lean, isCompact };
}

function hugged({ head, coat }: Figure, item: Item, room: number): Art {
  const size = clamp(1.4 * room, 50, 80);
  const centre: Point = [head!.top[0], head!.chin + 0.42 * size];
  const art = placed({ from: item.centre, to: centre, scale: size / item.side }, item.art);
  const { left, right } = new Silhouette(art).runAt(centre) ??
    { left: centre[0] - size / 2, right: centre[0] + size / 2 };
  return group(apart(art), ...[left, right].map((x) => paw([x, centre[1]], 0.13 * size, coat)));
}

/** The arm goes behind the figure, and the thing and the paw before it. */
function heldUp(figure: Figure, item: Item, side: number, body: Silhouette): Art {
  const { head, coat } = figure;
  const level = Math.min(head!.chin + 0.2 * head!.halfWidth, body.box.bottom - 0.25 * heightOf(body.box));
  const x = head!.top[0];
  const run = body.runAt([x, level]) ?? body.box;
  const edge = side > 0 ? run.right : run.left;
  const size = 0.62 * sideOf(body.box);
  const radius = 0.062 * sideOf(body.box);
  const hand: Point = [x + side * Math.max(side * (edge - x) + radius, head!.halfWidth + radius), level];
  const where = item.isCompact
    ? {
      from: item.centre,
      to: [hand[0] + 0.12 * side * size, level - 0.22 * size] as const,
      scale: 0.8 * size / item.side,
    }
    : { from: item.grip, to: hand, scale: size / item.side };
  const slant = item.lean === 0 ? 14 : -14;
  const mirrored = item.lean === -side;
  const poses = [0, 18, 36].map((more) => placed({ ...where, mirrored, turn: side * (slant + more) }, item.art));
  const leavesEyesFree = (pose: Art): boolean => {
    const silhouette = new Silhouette(pose);
    return head!.eyes.every(([x, y]) => !silhouette.colourAt([x + side * head!.eye[0], y]));
  };
  const arm = stroke([[[edge - side * 2 * radius, level + radius], hand]], 1.7 * radius, shadeOf(coat, 0.2));
  return group(arm, figure.art, apart(poses.find(leavesEyesFree) ?? poses.at(-1)!), paw(hand, radius, coat));
}

/** An animal that is seen from the side carries it in its mouth. */
function carried({ head, art }: Figure, item: Item, body: Silhouette): Art {
  const { facing, eyes, halfWidth } = head!;
  const [x, y] = eyes[0]!;
  const level = y + 0.4 * halfWidth;
  const run = body.runAt([x, level]) ?? body.box;
  const snout = facing < 0 ? run.left : run.right;
  if (item.isCompact) {
    return group(
      art,
      apart(placed({ from: item.centre, to: [snout + 10 * facing, level + 22], scale: 58 / item.side }, item.art)),
    );
  }
  const where = {
    from: item.grip,
    to: [snout, level + 4] as const,
    scale: 72 / item.side,
    mirrored: item.lean === -facing,
  };
  return group(art, apart(placed({ ...where, turn: item.lean ? 0 : 24 * facing }, item.art)));
}

/** There are two paws, so at most two things. */
export function holding(figure: Figure, things: readonly Figure[], choose: Chooser): Figure {
  const body = new Silhouette(figure.art);
  const head = figure.head!;
  const items = things.map(itemOf);
  const room = body.box.bottom - head.chin;
  const [first] = items;
  if (head.facing === 0 && items.length === 1 && first!.isCompact && room > 36) {
    return { ...figure, art: group(figure.art, hugged(figure, first!, room)) };
  }
  const side = 1 - 2 * choose(2);
  return items.reduce((holder, item, index) => {
    const art = head.facing !== 0 && index === 0
      ? carried(holder, item, body)
      : heldUp(holder, item, head.facing ? -head.facing : index ? -side : side, body);
    return { ...holder, art };
  }, figure);
}
