/** Draws a mood's eyes, mouth and signs onto a head. */
import type { Mood } from "../text/layer.ts";
import { type Art, fill, group, placed, softFill, stroke } from "./art.ts";
import { difference, lightnessOf, type Rgb, rgb, WHITE } from "./colours.ts";
import { type Figure, type Fit, fitOf, onHead } from "./figure.ts";
import { clamp, mapped, placing, type Point } from "./geometry.ts";
import { ellipse } from "./outlines.ts";
import { Silhouette } from "./silhouette.ts";

/** The colours for a feature, given what it is drawn on. */
interface Pen {
  readonly ink: Rgb;
  readonly ground: Rgb;
  readonly isDark: boolean;
  /** The ground has many colours, so features get a margin of its commonest. */
  readonly isBusy: boolean;
}

/** An eye is the right one, with a radius of 10. A mouth is 36 wide. A sign is about 30 wide. */
type Feature = (pen: Pen) => Art;

interface Expression {
  readonly eye: Feature;
  readonly leftEye?: Feature;
  readonly mouth: Feature;
  readonly blushes?: boolean;
  readonly sign?: Art;
}

const DARK = rgb("#3a2a28");
const ROSE = rgb("#ff6b81");
const RED = rgb("#e8253f");
const WATER = rgb("#4db8f5");
const HEART = "M0 11 C-20 -2 -10 -17 0 -6 C10 -17 20 -2 0 11 Z";
const DROP = "M0 -9 C3 -3 6 0 6 4 C6 11 -6 11 -6 4 C-6 0 -3 -3 0 -9 Z";

const line = (text: string, width = 4.6): Feature => ({ ink, ground, isBusy }) =>
  group(...isBusy ? [stroke(text, width + 4, ground)] : [], stroke(text, width, ink));
const all = (...features: Feature[]): Feature => (pen) => group(...features.map((feature) => feature(pen)));

const wideEye: Feature = ({ isDark }) =>
  group(
    fill(ellipse([0, 0], 12.5), isDark ? WHITE : DARK),
    fill(ellipse([0, 0], 10.8), WHITE),
    fill(ellipse([0, 0], 5.2), DARK),
  );

const openEye: Feature = ({ isDark, isBusy }) =>
  group(
    ...isDark || isBusy ? [fill(ellipse([0, 0], 10.8, 12.2), WHITE)] : [],
    fill(ellipse([0, 0], 7.6, 9.4), DARK),
    fill(ellipse([-2.2, -3.6], 2.8), WHITE),
  );

const glaringEye: Feature = (pen) => ({
  children: [openEye(pen)],
  clip: fill("M-20 1 L20 -17 20 20 -20 20 Z", DARK).outlines,
});

const heartEye: Feature = ({ ground }) =>
  placed(
    { to: [0, 1], scale: 1.3, turn: 8 },
    ...difference(ground, RED) < 130 ? [stroke(HEART, 4, WHITE)] : [],
    fill(HEART, RED),
  );

const hollow = (text: string, tongue: Point): Feature => ({ isDark, isBusy, ground }) =>
  group(
    ...isDark || isBusy ? [stroke(text, 6.5, isDark ? WHITE : ground)] : [],
    softFill(text, 3, DARK),
    { children: [fill(ellipse(tongue, 9, 7), ROSE)], clip: fill(text, DARK).outlines },
  );

const grin = hollow("M-15 -5 Q0 -2 15 -5 C14 15 -14 15 -15 -5 Z", [0, 10]);
const frown = line("M-13 5 Q0 -8 13 5");
const shutEye = line("M-9 4 Q0 -11 9 4");
const worriedBrow = line("M-7 -19 Q1 -14 11 -13", 3.8);
const tear = (to: Point, scale: number): Feature => () =>
  placed({ to, scale }, stroke(DROP, 1.6, WHITE), fill(DROP, WATER));
const snore = (to: Point, scale: number): Art =>
  placed({ to, scale, turn: 8 }, stroke("M-6 -6 L6 -6 -6 6 6 6", 3.6, rgb("#3f8ae0")));
const vein = (turn: number): Art => placed({ to: [0, 0], turn: turn + 15 }, stroke("M4 -13 Q4 -4 13 -4", 4.4, RED));

const EXPRESSIONS: Record<Mood, Expression> = {
  happy: { eye: openEye, mouth: grin, blushes: true },
  laughing: {
    eye: line("M8 -7 L-7 0 8 7"),
    mouth: hollow("M-18 -6 Q0 -3 18 -6 C17 19 -17 19 -18 -6 Z", [0, 13]),
    blushes: true,
  },
  sad: { eye: all(openEye, worriedBrow, tear([7, 20], 0.95)), leftEye: all(openEye, worriedBrow), mouth: frown },
  crying: {
    eye: all(() => stroke("M1 5 L2 30", 11, WATER), line("M-9 1 Q0 -5 10 3"), worriedBrow),
    mouth: hollow("M-12 8 C-12 -10 12 -10 12 8 Q0 5 -12 8 Z", [0, 11]),
  },
  angry: {
    eye: all(glaringEye, line("M-11 -4 L12 -15", 5.4)),
    mouth: frown,
    sign: group(...[0, 90, 180, 270].map(vein)),
  },
  sleepy: {
    eye: line("M-9 -1 Q0 10 9 -1"),
    mouth: hollow("M-4 1 C-4 -6 4 -6 4 1 C4 8 -4 8 -4 1 Z", [0, 20]),
    blushes: true,
    sign: group(snore([-8, 8], 0.7), snore([8, -7], 1.15)),
  },
  "in love": {
    eye: heartEye,
    mouth: grin,
    sign: group(
      placed({ to: [6, -5], scale: 0.9, turn: 18 }, fill(HEART, RED)),
      placed({ to: [-10, 4], scale: 0.5, turn: -12 }, fill(HEART, ROSE)),
    ),
  },
  surprised: {
    eye: all(wideEye, line("M-7 -19 Q1 -24 9 -18", 3.4)),
    mouth: hollow("M-7 3 C-7 -10 7 -10 7 3 C7 16 -7 16 -7 3 Z", [0, 15]),
    sign: stroke("M-12 -2 L-9 -14 M-3 2 L7 -9 M1 11 L13 7", 4, rgb("#ffb020")),
  },
  winking: { eye: line("M9 -5 L-7 1 9 5"), leftEye: openEye, mouth: grin, blushes: true },
};

/** For an object that needs a face and has no mood. */
const CALM: Expression = { eye: openEye, mouth: line("M-12 -2 Q0 10 12 -2"), blushes: true };
/** A beak cannot smile, so the eyes do. */
const BEAMING: Expression = { ...EXPRESSIONS.happy, eye: shutEye };

function penAt(silhouette: Silhouette, fit: Fit, point: Point, radius: number): Pen {
  const centre = mapped(placing(fit.placing), point);
  const { colour: ground, share } = silhouette.colourIn(centre, radius * fit.placing.scale);
  const isDark = lightnessOf(ground) < 88;
  return { ink: isDark ? WHITE : DARK, ground, isDark, isBusy: share < 0.55 };
}

/** Both eyes are drawn alike. Where their grounds differ, they get a margin of the lighter one. */
function sharedPen(pens: readonly Pen[]): Pen {
  const lightest = pens.reduce((best, pen) => lightnessOf(pen.ground) > lightnessOf(best.ground) ? pen : best);
  return { ...lightest, isBusy: pens.some(({ isBusy, ground }) => isBusy || difference(ground, lightest.ground) > 80) };
}

/** The figure's own eyes and mouth must be gone. */
export function withExpression(figure: Figure, mood: Mood | undefined): Figure {
  const fit = fitOf(figure.head!);
  const { eyeX, isProfile, mouth: mouthAt, top } = fit;
  const expression = !mood ? CALM : mood === "happy" && !mouthAt ? BEAMING : EXPRESSIONS[mood];
  const { eye, leftEye = eye, mouth, blushes, sign } = expression;
  const silhouette = new Silhouette(figure.art);
  const size = isProfile ? 1.3 : Math.min(clamp(fit.eyeRadius / 9, 0.9, 1.2), Math.max(0.6, eyeX / 14));
  const sides = isProfile ? [1] : [-1, 1];
  const pen = sharedPen(sides.map((side) => penAt(silhouette, fit, [side * eyeX, 0], 12 * size)));
  const features = sides.flatMap((side) => {
    const to: Point = [side * eyeX, 0];
    const cheek: Point = [side * Math.min(eyeX + 10 * size, 38), 18 * size];
    const hasCheek = blushes && silhouette.colourAt(mapped(placing(fit.placing), [cheek[0] + 8 * side, cheek[1]]));
    const drawn = (side < 0 ? leftEye : eye)(pen);
    return [
      ...hasCheek ? [fill(ellipse(cheek, 7.5 * size, 4.6 * size), ROSE, 0.55)] : [],
      placed({ to, scale: size, mirrored: side < 0 }, drawn),
    ];
  });
  if (mouthAt) {
    const [across, down] = figure.head!.mouth!.radii;
    const room = (fit.chin - mouthAt[1] + (down > 0 ? 2 : 0)) / 12;
    const scale = clamp(Math.min(across / fit.placing.scale / 15, room), 0.55, 1.15);
    features.push(placed({ to: mouthAt, scale }, mouth(penAt(silhouette, fit, mouthAt, 12 * scale))));
  }
  const signAt = mapped(placing(fit.placing), [top[0] + (isProfile ? 48 : 47), top[1] + (isProfile ? -26 : 4)]);
  const signs = sign ? [{ children: [placed({ to: signAt, scale: 1.1 }, sign)], gap: 1.4, onlyIfAlike: true }] : [];
  return { ...figure, art: group(figure.art, onHead(fit, ...features), ...signs) };
}
