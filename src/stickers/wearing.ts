/** Fits hats, glasses and the like to a head. */
import { apart, type Art, group, placed } from "./art.ts";
import { type Rgb, rgb } from "./colours.ts";
import { type Chooser, type Figure, type Fit, fitOf, onHead } from "./figure.ts";
import { centreOf, clamp, heightOf, type Point, sideOf, widthOf } from "./geometry.ts";
import { Silhouette } from "./silhouette.ts";
import { lensesOf, type Slot, WARDROBE } from "./wardrobe.ts";

export interface Worn {
  readonly thing: string | undefined;
  /** Missing for a garment of the wardrobe. */
  readonly art: Art | undefined;
  readonly colour: Rgb | undefined;
}

/** How wide a drawn hat is on a head of 100, and the share of its height that lies over the head. */
const HATS = new Map([
  ["top hat", { width: 74, sink: 0.22 }],
  ["crown", { width: 64, sink: 0.22 }],
  ["billed cap", { width: 92, sink: 0.42 }],
  ["graduation cap", { width: 92, sink: 0.42 }],
  ["woman’s hat", { width: 104, sink: 0.4 }],
]);
const ANY_HAT = { width: 60, sink: 0.2 };
const IN_THE_HAIR = /^(?:ribbon|.*blossom|hibiscus|rose|sunflower|tulip|lotus|rosette|white flower|four leaf clover)$/;
/** From the lowest to the one in front. */
const ORDER: readonly Slot[] = ["neck", "mouth", "eyes", "ears", "hat"];

export function slotOf(thing = "", isDrawn = true): Slot {
  if (!isDrawn) return WARDROBE.get(thing)!.slot;
  return /^(?:sunglasses|diving mask)$/.test(thing) ? "eyes" : /medal$/.test(thing) ? "neck" : "hat";
}

/** In its slot's units, as a garment of the wardrobe is. */
function drawnGarment(art: Art, thing = "", fit: Fit, side: number): Art {
  const { box } = new Silhouette(art);
  const [x, y] = centreOf(box);
  const slot = slotOf(thing);
  if (slot === "neck") return placed({ from: [x, box.top], to: [0, -3], scale: 52 / sideOf(box) }, art);
  if (slot === "eyes") {
    const { middle, spread, radius } = lensesOf(fit);
    const width = Math.max(96, 2 * (spread + radius) + 14);
    return placed({ from: [x, y], to: [middle, 1], scale: width / widthOf(box) }, art);
  }
  if (IN_THE_HAIR.test(thing)) {
    return placed(
      { from: [x, y], to: [(fit.isProfile ? 16 : 28) * side, 4], scale: 54 / sideOf(box), turn: 14 * side },
      art,
    );
  }
  const { width, sink } = HATS.get(thing) ?? ANY_HAT;
  const from: Point = [x + (thing === "billed cap" ? 0.08 * widthOf(box) : 0), box.bottom - sink * heightOf(box)];
  return placed({ from, to: [0, 0], scale: width / sideOf(box) }, art);
}

/** A hat is lifted as far as it takes to leave the eyes free. */
function asHat(hat: Art, { top: [x, y], eyeRadius, isProfile }: Fit, turn: number): Art {
  // A frog's eyes are on top of its head, and the hat rests on them.
  if (!isProfile && y > -1.5 * eyeRadius) return placed({ to: [x, -eyeRadius - 13], scale: 0.72, turn }, hat);
  const { bottom } = new Silhouette(hat).box;
  const lift = clamp(y + bottom + 0.8 * eyeRadius, 0, Math.max(0, bottom - 10));
  return placed({ to: [x + turn / 2, y - lift], turn: isProfile ? 8 : turn, scale: isProfile ? 1.1 : 1 }, hat);
}

export function wearing(figure: Figure, garments: readonly Worn[], choose: Chooser): Figure {
  const fit = fitOf(figure.head!);
  const turn = [-10, 0, 10][choose(3)]!;
  const parts = garments.map(({ thing, art, colour }) => {
    const garment = art ? undefined : WARDROBE.get(thing!)!;
    const drawn = garment?.draw(colour ?? rgb(garment.colour), fit) ??
      drawnGarment(art!, thing, fit, turn < 0 && !fit.isProfile ? -1 : 1);
    const slot = slotOf(thing, !garment);
    if (slot === "hat") return { slot, art: apart(asHat(drawn, fit, turn)) };
    if (slot !== "neck") return { slot, art: drawn };
    const neck = fit.isProfile
      ? { to: [fit.top[0] + 14, fit.chin] as const, turn: -18 }
      : { to: [0, fit.chin - 2] as const };
    return { slot, art: apart(placed(neck, drawn)) };
  });
  parts.sort((a, b) => ORDER.indexOf(a.slot) - ORDER.indexOf(b.slot));
  return { ...figure, art: group(figure.art, onHead(fit, ...parts.map(({ art }) => art))) };
}
