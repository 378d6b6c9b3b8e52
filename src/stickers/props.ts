/** Things to be in or on that the icon model lacks, or draws shut, as flat shapes. */
import { fill, group, softFill, stroke } from "./art.ts";
import { mixed, type Rgb, rgb, shadeOf, WHITE } from "./colours.ts";
import type { Figure } from "./figure.ts";
import { ellipse } from "./outlines.ts";

interface Prop extends Pick<Figure, "opening" | "seat"> {
  readonly names: RegExp;
  readonly colour: string;
  draw(colour: Rgb): Figure["art"];
}

export const PROPS: ReadonlyMap<string, Prop> = new Map<string, Prop>([
  ["open box", {
    names: /^(?:(?:open|cardboard) )*(?:box|carton)$/,
    colour: "#d9a066",
    opening: [[18, 58], [64, 58], [110, 58]],
    draw: (colour) =>
      group(
        softFill("M28 42 L100 42 110 60 18 60 Z", 2, shadeOf(colour, 0.45)),
        softFill("M28 42 L18 59 1 44 14 29 Z M100 42 L110 59 127 44 114 29 Z", 2, mixed(colour, WHITE, 0.2)),
        softFill("M19 60 L109 60 109 118 19 118 Z", 4, colour),
        softFill("M18 59 L110 59 116 78 12 78 Z", 2, mixed(colour, WHITE, 0.28)),
        stroke("M84 101 L100 101 M84 109 L94 109", 3, shadeOf(colour, 0.35)),
      ),
  }],
  ["table", {
    names: /^(?:wooden |coffee |dining )?(?:table|desk)$/,
    colour: "#b97a45",
    seat: { at: [64, 60], size: 78, turn: 0, facing: -1 },
    draw: (colour) =>
      group(
        stroke("M24 68 L19 116 M104 68 L109 116 M24 74 L104 74", 9, shadeOf(colour, 0.25)),
        stroke("M8 66 L120 66", 12, colour),
      ),
  }],
  ["plate", {
    names: /^(?:plate|dish|saucer)$/,
    colour: "#e4e9f0",
    seat: { at: [64, 100], size: 88, turn: 0, facing: -1 },
    draw: (colour) =>
      group(
        fill(ellipse([64, 98], 62, 21), shadeOf(colour, 0.2)),
        fill(ellipse([64, 95], 62, 20), colour),
        fill(ellipse([64, 95], 44, 12), shadeOf(colour, 0.08)),
      ),
  }],
  ["surfboard", {
    names: /^surf ?board$/,
    colour: "#ff8a3d",
    seat: { at: [66, 88], size: 92, turn: -6, facing: -1 },
    draw: (colour) =>
      group(
        stroke("M10 108 Q24 118 38 108 Q52 118 66 108 Q80 118 94 108 Q106 118 120 108", 9, rgb("#4db8f5")),
        fill("M0 90 C24 74 100 76 128 86 L128 96 C100 106 24 106 0 90 Z", colour),
        stroke("M12 90 L122 91", 4, WHITE),
      ),
  }],
]);
