/** Things to wear that no emoji shows alone, or that must be cut to a head's measure, as flat shapes. */
import { type Art, fill, group, placed, softFill, stroke } from "./art.ts";
import { INK, lightnessOf, mixed, type Rgb, rgb, shadeOf, WHITE } from "./colours.ts";
import type { Fit } from "./figure.ts";
import type { Point } from "./geometry.ts";
import { ellipse, path, roundedBox } from "./outlines.ts";

/** A hat's origin is the top of the head, and that of a thing at the neck is the chin. Others have the head's own. */
export type Slot = "hat" | "eyes" | "mouth" | "ears" | "neck";

export interface Garment {
  readonly slot: Slot;
  readonly colour: string;
  draw(colour: Rgb, fit: Fit): Art;
}

const GOLD = rgb("#ffc83d");
const FUR = rgb("#f3f1f4");
const FUR_SHADE = rgb("#d5d3dc");
const GLASS = rgb("#bfe6ff");
const STAR = "M0 -7 L2 -2 7 -2 3 1.5 4.4 6.6 0 3.6 -4.4 6.6 -3 1.5 -7 -2 -2 -2 Z";

const box = (left: number, top: number, right: number, bottom: number, radius: number) =>
  roundedBox({ left, top, right, bottom }, radius);
const within = (outline: string, ...children: Art[]): Art => ({ children, clip: path(outline) });
const bothSides = (...children: Art[]): Art => group(...children, placed({ to: [0, 0], mirrored: true }, ...children));
const fur = (outline: string, width: number): Art =>
  group(stroke(outline, width + 2.5, FUR_SHADE), stroke(outline, width, FUR));
const trimOf = (colour: Rgb): Rgb => lightnessOf(colour) > 190 ? shadeOf(colour, 0.35) : mixed(colour, WHITE, 0.75);
const hat = (colour: string, draw: Garment["draw"]): Garment => ({ slot: "hat", colour, draw });

/** In profile the far lens shows too, over the snout, as in a cartoon. */
export function lensesOf({ isProfile, eyeX, eyeRadius }: Fit): { middle: number; spread: number; radius: number } {
  if (isProfile) return { middle: -14, spread: 21, radius: 18 };
  const radius = Math.min(Math.max(eyeRadius + 5, 16), 23);
  return { middle: 0, spread: Math.max(eyeX, radius + 2.5), radius };
}

function eyewear(colour: string, draw: (colour: Rgb, spread: number, radius: number) => Art): Garment {
  return {
    slot: "eyes",
    colour,
    draw(colour, fit) {
      const { middle, spread, radius } = lensesOf(fit);
      return placed({ to: [middle, 0] }, draw(colour, spread, radius));
    },
  };
}

function frames(colour: Rgb, spread: number, radius: number): Art {
  const arm = `M${spread + radius} -3 L${Math.max(spread + radius + 3, 48)} -6`;
  return group(
    stroke(`M${radius - spread} -3 Q0 -8 ${spread - radius} -3`, 4, colour),
    bothSides(stroke(arm, 4, colour)),
  );
}

function lens(centre: Point, radius: number, colour: Rgb): Art {
  return group(fill(ellipse(centre, radius), GLASS, 0.4), stroke(ellipse(centre, radius), 4.4, colour));
}

function headphones(colour: Rgb, { isProfile, top: [x, y] }: Fit): Art {
  const cushion = shadeOf(colour, 0.45);
  if (isProfile) {
    const ear: Point = [Math.max(x + 10, 32), 8];
    return group(
      stroke(`M${ear} Q${ear[0] + 2} ${y} ${x + 6} ${y - 2}`, 12, cushion),
      fill(ellipse(ear, 21, 24), cushion),
      fill(ellipse(ear, 15, 18), colour),
      fill(ellipse(ear, 6, 7), trimOf(colour)),
    );
  }
  const rise = (y - 4 + 2.5) / 0.75;
  return group(
    stroke(`M-53 -10 C-56 ${rise} 56 ${rise} 53 -10`, 8.5, cushion),
    bothSides(fill(box(49, -15, 66, 19, 8.5), colour), fill(box(42, -20, 55, 24, 6.5), cushion)),
  );
}

function faceMask(colour: Rgb, { isProfile, chin, eyeRadius }: Fit): Art {
  const top = Math.min(eyeRadius, 12) + 4;
  const low = Math.max(chin - 3, top + 24);
  const cloth = `M-31 ${top + 4} Q0 ${top - 7} 31 ${top + 4} L29 ${low - 10} Q0 ${low + 8} -29 ${low - 10} Z`;
  const strings = stroke(`M31 ${top + 5} L47 ${top - 7} M29 ${low - 11} L44 ${(top + low) / 2}`, 2.6, FUR_SHADE);
  const pleats = [0.35, 0.6].map((share) => top + share * (low - top)).map((y) => `M-19 ${y} Q0 ${y + 3} 19 ${y}`);
  const mask = group(
    isProfile ? strings : bothSides(strings),
    softFill(cloth, 5, colour),
    stroke(pleats.join(" "), 2.4, shadeOf(colour)),
  );
  return placed({ to: [isProfile ? -22 : 0, 0] }, mask);
}

const CONE = "M-27 8 L0 -58 27 8 Q0 20 -27 8 Z";
const DOME = "M-42 14 C-44 -42 44 -42 42 14 Z";

export const WARDROBE: ReadonlyMap<string, Garment> = new Map<string, Garment>([
  [
    "party hat",
    hat("#8e5cf0", (colour) =>
      group(
        softFill(CONE, 3, colour),
        within(CONE, stroke("M-30 6 L30 -14 M-30 -16 L30 -36", 8, GOLD)),
        fill(ellipse([0, -59], 8), rgb("#ff5c8a")),
      )),
  ],
  [
    "santa hat",
    hat("#e3283a", (colour) =>
      group(
        fill("M14 -38 C36 -40 52 -22 54 -2 L44 0 Q38 -14 26 -20 Z", shadeOf(colour)),
        fill("M-38 8 C-34 -34 6 -52 30 -34 Q38 -14 38 8 Z", colour),
        fur("M-37 11 Q0 1 37 11", 17),
        fur("M52 2 L52 2", 19),
      )),
  ],
  [
    "cowboy hat",
    hat("#a8692f", (colour) =>
      group(
        softFill("M-29 8 L-23 -32 Q-14 -42 0 -32 Q14 -42 23 -32 L29 8 Z", 4, colour),
        fill("M-30 -6 Q0 2 30 -6 L32 10 -32 10 Z", shadeOf(colour, 0.55)),
        softFill("M-62 -12 C-48 10 48 10 62 -12 C66 30 -66 30 -62 -12 Z", 4, shadeOf(colour, 0.12)),
      )),
  ],
  [
    "wizard hat",
    hat("#5b46c9", (colour) =>
      group(
        fill(ellipse([0, 9], 56, 12), shadeOf(colour, 0.25)),
        softFill("M-30 6 Q-14 -40 4 -62 L26 -50 12 -44 Q20 -20 30 6 Q0 16 -30 6 Z", 3, colour),
        placed({ to: [-5, -10], scale: 1.2 }, fill(STAR, GOLD)),
        placed({ to: [5, -31], scale: 0.8 }, fill(STAR, GOLD)),
      )),
  ],
  [
    "chef hat",
    hat("#f7f6f8", (colour) => {
      const puffs = [ellipse([-25, -26], 19), ellipse([0, -36], 22), ellipse([25, -26], 19), box(-29, -24, 29, 15, 5)]
        .flat();
      const seam = shadeOf(colour, 0.2);
      return group(
        stroke(puffs, 4, seam),
        fill(puffs, colour),
        stroke("M-28 1 L28 1 M-12 -8 L-14 -20 M12 -8 L14 -20", 2.4, seam),
      );
    }),
  ],
  [
    "pirate hat",
    hat("#34323c", (colour) => {
      const felt = "M-60 10 Q-44 2 -36 -16 C-22 -48 22 -48 36 -16 Q44 2 60 10 Q0 24 -60 10 Z";
      const skull = [fill(ellipse([0, -15], 9), WHITE), bothSides(fill(ellipse([3.6, -15], 2.3), colour))];
      return group(
        stroke(felt, 6, GOLD),
        fill(felt, colour),
        stroke("M-13 -8 L13 5 M13 -8 L-13 5", 3.6, WHITE),
        ...skull,
      );
    }),
  ],
  [
    "beanie",
    hat("#2a9d9f", (colour) =>
      group(
        fill(ellipse([0, -32], 10), trimOf(colour)),
        fill(DOME, colour),
        stroke("M-38 15 Q0 6 38 15", 17, shadeOf(colour, 0.22)),
      )),
  ],
  [
    "helmet",
    hat("#ffc21f", (colour) =>
      group(
        fill(DOME, colour),
        fill(box(-8, -32, 8, 4, 5), shadeOf(colour, 0.12)),
        stroke("M-48 16 Q0 10 48 16", 9, shadeOf(colour, 0.12)),
      )),
  ],
  [
    "beret",
    hat("#d62f45", (colour) =>
      group(
        stroke("M2 -16 L5 -25", 5, shadeOf(colour)),
        fill(ellipse([0, 9], 33, 9), shadeOf(colour, 0.3)),
        fill("M-46 6 C-46 -26 54 -28 50 4 Q4 14 -46 6 Z", colour),
      )),
  ],
  ["halo", hat("#ffc83d", (colour) => stroke(ellipse([0, -14], 32, 9), 7, colour))],
  ["horns", hat("#d92b3a", (colour) => bothSides(softFill("M16 8 Q32 -2 32 -22 Q48 0 32 18 Z", 3, colour)))],
  [
    "glasses",
    eyewear(
      "#3a2f38",
      (colour, spread, radius) => group(frames(colour, spread, radius), bothSides(lens([spread, 0], radius, colour))),
    ),
  ],
  [
    "monocle",
    eyewear("#d9a21b", (colour, spread, radius) =>
      group(
        stroke(`M${spread + radius} 4 Q${spread + radius + 10} 30 ${spread + radius} 46`, 2.2, colour),
        lens([spread, 0], radius, colour),
      )),
  ],
  [
    "eye patch",
    eyewear("#2c2e33", (colour, spread, radius) =>
      group(
        stroke(`M-34 -32 L${spread} -6 48 2`, 4, colour),
        fill(ellipse([spread, 1], radius, radius - 1, 2.4), colour),
      )),
  ],
  [
    "goggles",
    eyewear("#f0762b", (colour, spread, radius) => {
      const side = spread + radius;
      const visor =
        `M0 ${-radius} Q${side} ${-radius - 2} ${side} 0 Q${side} ${radius} ${spread} ${radius} Q8 ${radius} 0 8 ` +
        `Q-8 ${radius} ${-spread} ${radius} Q${-side} ${radius} ${-side} 0 Q${-side} ${-radius - 2} 0 ${-radius} Z`;
      return group(
        bothSides(stroke(`M${side} -1 L${Math.max(side, 47)} -2`, 11, INK)),
        fill(visor, GLASS, 0.55),
        stroke(visor, 5.5, colour),
      );
    }),
  ],
  [
    "eye mask",
    eyewear("#d92b3a", (colour, spread, radius) => {
      const side = spread + radius + 6;
      const half = path(
        `M-1 -12 Q${spread} ${-radius - 8} ${side} ${-radius} Q${side} ${radius + 2} ${spread} ${radius} Q8 ${
          radius - 2
        } -1 7 Z`,
      );
      const hole = ellipse([spread - 1, 0], radius - 5, radius - 6).map((outline) => [...outline].reverse());
      return bothSides(fill([...half, ...hole], colour));
    }),
  ],
  ["face mask", { slot: "mouth", colour: "#a9dcf5", draw: faceMask }],
  ["moustache", {
    slot: "mouth",
    colour: "#4a3026",
    draw: (colour, { mouth, isProfile }) =>
      placed(
        { to: mouth ? [mouth[0], mouth[1] - 5] : [isProfile ? -30 : 0, 24] },
        bothSides(softFill("M0 -3 C10 -14 18 4 31 -5 C28 10 8 11 0 2 Z", 2, colour)),
      ),
  }],
  ["headphones", { slot: "ears", colour: "#4a7de8", draw: headphones }],
  ["scarf", {
    slot: "neck",
    colour: "#e0313f",
    draw: (colour) =>
      group(
        softFill("M12 4 L30 2 37 40 18 43 Z", 4, shadeOf(colour)),
        stroke("M17 28 L34 25 M18 36 L35 33", 3.4, trimOf(colour)),
        stroke("M-35 -3 Q0 14 35 -3", 18, colour),
      ),
  }],
  ["bow tie", {
    slot: "neck",
    colour: "#e0313f",
    draw: (colour) =>
      group(
        bothSides(softFill("M0 5 L25 -7 Q29 5 25 17 Z", 5, colour)),
        fill(box(-7, -3, 7, 13, 5), shadeOf(colour, 0.25)),
      ),
  }],
  ["tie", {
    slot: "neck",
    colour: "#2f6fde",
    draw: (colour) =>
      group(
        softFill("M-4 8 L4 8 11 36 0 47 -11 36 Z", 3, colour),
        softFill("M-8 -2 L8 -2 4 9 -4 9 Z", 3, shadeOf(colour, 0.25)),
      ),
  }],
  ["bandana", {
    slot: "neck",
    colour: "#e0313f",
    draw: (colour) =>
      group(
        softFill("M-36 -7 Q0 8 36 -7 Q22 22 0 34 Q-22 22 -36 -7 Z", 4, colour),
        fill([[-14, 10], [14, 10], [0, 21]].flatMap(([x, y]) => ellipse([x!, y!], 2.8)), trimOf(colour)),
      ),
  }],
  ["collar", {
    slot: "neck",
    colour: "#e0313f",
    draw: (colour) => group(stroke("M-32 -5 Q0 12 32 -5", 10, colour), fill(ellipse([0, 13], 8), GOLD)),
  }],
]);
