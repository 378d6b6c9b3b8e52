/** Puts one figure on, in, under or beside others. */
import { apart, type Art, type Group, group, placed } from "./art.ts";
import type { Chooser, Figure } from "./figure.ts";
import {
  type Box,
  centreOf,
  clamp,
  heightOf,
  inverse,
  type Placing,
  placing,
  type Point,
  sideOf,
  widthOf,
} from "./geometry.ts";
import { paw } from "./holding.ts";
import { SCENERY, SHELTERS, SKY } from "./kinds.ts";
import { path } from "./outlines.ts";
import { Silhouette } from "./silhouette.ts";

const FAR = 1000;
/** What has no opening can hold a thing if a circle of this radius fits in it. */
const LEAST_ROOM = 27;

const footOf = (box: Box, share = 0): Point => [centreOf(box)[0], box.bottom - share * heightOf(box)];

/** `children` are in another figure's units, where the subject goes as `where` says. This takes them to the subject's. */
function around(where: Placing, ...children: Art[]): Group {
  return { children, transform: inverse(placing(where)) };
}

function withArt(figure: Figure, ...children: Art[]): Figure {
  return { ...figure, art: group(...children) };
}

/** A large thing behind, and the figure on the ground before it. */
function before(figure: Figure, scenery: Figure, size: number, shift: number): Figure {
  const own = new Silhouette(figure.art).box;
  const { box } = new Silhouette(scenery.art);
  const to: Point = [centreOf(box)[0] + shift * widthOf(box), box.bottom + 5];
  return withArt(figure, around({ from: footOf(own), to, scale: size / sideOf(own) }, scenery.art), apart(figure.art));
}

/** The middle of a thing's top, or of an animal's back. */
function seatOf({ art, head, isObject }: Figure, size: number): NonNullable<Figure["seat"]> {
  const silhouette = new Silhouette(art);
  const { box } = silhouette;
  const middle = centreOf(box);
  if (!head || isObject || head.facing === 0) {
    const [x, y] = silhouette.ledge(middle[0], 0.22 * widthOf(box)) ?? middle;
    return { at: [clamp(x, middle[0] - 20, middle[0] + 20), y + 5], size, turn: 0, facing: -1 };
  }
  const { facing, top, halfWidth } = head;
  const nape = top[0] - facing * halfWidth;
  const spots = [0.36, 0.15, -0.1, -0.35].map((share): Point => {
    const x = nape + share * ((facing < 0 ? box.right : box.left) - nape);
    return [x, (silhouette.ledge(x, 0.3 * widthOf(box)) ?? middle)[1] + 5];
  });
  // What rises well above the head is a tail.
  return { at: spots.find(([, y]) => y > top[1] - 6) ?? spots[0]!, size: 0.85 * size, turn: 0, facing };
}

export function on(figure: Figure, base: Figure): Figure {
  if (SCENERY.has(base.thing ?? "")) return before(figure, base, 84, 0);
  const own = new Silhouette(figure.art).box;
  const isCreature = figure.head !== undefined && !figure.isObject;
  const { at, size, turn, facing } = base.seat ?? seatOf(base, isCreature ? 88 : 68);
  const mirrored = facing === -(figure.head?.facing ?? 0);
  const mount = placed({ from: at, to: at, turn }, base.art);
  return withArt(
    figure,
    around({ from: footOf(own, 0.06), to: at, scale: size / sideOf(own), mirrored }, mount),
    apart(figure.art),
  );
}

function peeking(figure: Figure, { art, opening }: Figure): Figure {
  const [left, middle, right] = opening!;
  const { head, coat } = figure;
  const own = new Silhouette(figure.art).box;
  const width = head?.isAlone
    ? Math.max(2.2 * head.halfWidth, 0.8 * widthOf(own))
    : Math.max(widthOf(own), 0.75 * heightOf(own));
  const scale = clamp(0.95 * (right[0] - left[0]), 60, 92) / width;
  const lowest = own.bottom - (head?.isAlone ? 0.04 : 0.25) * heightOf(own);
  const level = Math.min(own.bottom, Math.max(lowest, head?.chin ?? 0));
  const where = { from: [head?.isAlone ? head.top[0] : centreOf(own)[0], level] as const, to: middle, scale };
  const bend = [middle[0], 2 * middle[1] - (left[1] + right[1]) / 2];
  const above = path(
    `M${-FAR} ${left[1]} L${left} Q${bend} ${right} L${FAR} ${right[1]} ${FAR} ${-FAR} ${-FAR} ${-FAR} Z`,
  );
  const paws = head?.isAlone && head.facing === 0
    ? [left, right].map(([x, y]) =>
      paw([middle[0] + Math.sign(x - middle[0]) * 0.33 * width * scale, middle[1] + 0.4 * (y - middle[1])], 7.5, coat)
    )
    : [];
  return withArt(figure, around(where, art, { children: [placed(where, figure.art)], clip: above }, ...paws));
}

/** Gives nothing where the other has no room for it. */
export function inside(figure: Figure, container: Figure): Figure | undefined {
  if (container.opening) return peeking(figure, container);
  if (container.seat) return on(figure, container);
  if ([SCENERY, SHELTERS].some((things) => things.has(container.thing ?? ""))) {
    return before(figure, container, 78, 0.12);
  }
  if (SKY.has(container.thing ?? "") && container.thing!.startsWith("cloud with")) return undefined;
  const { centre, radius } = new Silhouette(container.art).circles()[0]!;
  if (radius < LEAST_ROOM) return undefined;
  const own = new Silhouette(figure.art).enclosure();
  const where = { from: own.centre, to: centre, scale: Math.min(radius, 46) / own.radius };
  return withArt(figure, around(where, container.art), { ...apart(figure.art), rim: [255, 255, 255] });
}

export function under(figure: Figure, roof: Figure, choose: Chooser): Figure {
  const own = new Silhouette(figure.art).box;
  const { box } = new Silhouette(roof.art);
  const side = 1 - 2 * choose(2);
  const thing = roof.thing ?? "";
  if (SKY.has(thing)) {
    const isWeather = /^cloud|saucer|parachute/.test(thing);
    const to: Point = [
      centreOf(own)[0] + (isWeather ? 0 : 0.36 * side * widthOf(own)),
      own.top + (isWeather ? -2 : 0.1 * heightOf(own)),
    ];
    const scale = (isWeather ? 0.85 : 0.55) * sideOf(own) / sideOf(box);
    return withArt(figure, placed({ from: footOf(box), to, scale }, roof.art), apart(figure.art));
  }
  if (thing.includes("umbrella")) {
    const to: Point = [centreOf(own)[0] + 0.2 * side * widthOf(own), own.top + 0.06 * heightOf(own)];
    const where = { from: centreOf(box), to, scale: 1.35 * sideOf(own) / sideOf(box), turn: 12 * side };
    return withArt(figure, placed(where, roof.art), apart(figure.art));
  }
  return thing === "rainbow" ? before(figure, roof, 74, 0.2) : before(figure, roof, 62, 0.24 * side);
}

/** For each number of figures: the middle of each one's foot, from the back to the front. A figure is 100 wide. */
const GROUPS: readonly (readonly Point[])[] = [
  [],
  [[0, 0]],
  [[-38, -17], [38, 17]],
  [[0, -68], [-46, 0], [46, 0]],
  [[-46, -88], [46, -88], [-46, 0], [46, 0]],
  [[-46, -82], [46, -82], [-88, 0], [88, 0], [0, 0]],
  [[-88, -88], [88, -88], [0, -88], [-88, 0], [88, 0], [0, 0]],
];

/** Two figures are named from left to right, and animals turn to each other. Copies of one thing fan out. */
export function together(figures: readonly Figure[], choose: Chooser): Figure {
  const areCopies = figures.every((figure) => figure === figures[0]);
  const boxes = (areCopies ? figures.slice(0, 1) : figures).map(({ art }) => new Silhouette(art).box);
  const narrowness = clamp(Math.max(...boxes.map((box) => widthOf(box) / sideOf(box))), 0.6, 1);
  // Of two things either may be the nearer, but a creature must not seem to float.
  const depth = figures.length > 2
    ? 1
    : (1 - 2 * choose(2)) * (!areCopies && figures.some(({ head }) => head) ? 0.25 : 1);
  const parts = figures.map(({ art, head }, index) => {
    const box = boxes[index] ?? boxes[0]!;
    const [x, y] = GROUPS[figures.length]![index]!;
    const to: Point = [x * narrowness, depth * y * narrowness ** 2];
    const mirrored = !areCopies && x * (head?.facing ?? 0) > 0;
    const where = { from: footOf(box), to, scale: 100 / sideOf(box), mirrored, turn: areCopies && !head ? x / 7 : 0 };
    return { where, art: { children: [placed(where, art)], gap: 2, onlyIfAlike: !areCopies } };
  });
  const ordered = [...parts].sort((a, b) => a.where.to[1] - b.where.to[1]);
  const { thing, coat } = figures[0]!;
  return { thing, coat, art: group(...ordered.map(({ art }) => art)) };
}
