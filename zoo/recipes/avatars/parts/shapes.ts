/** Plain shapes that join the parts of different artists, and the few parts that none of them drew. */
import { fillOf, type Region } from "./regions.ts";

export const MIDDLE = 132;

export function filled(region: Region, shapes: string): string {
  return `<g fill="${fillOf(region)}">${shapes}</g>`;
}

export function path(region: Region, outline: string): string {
  return filled(region, `<path d="${outline}"/>`);
}

export function line(region: Region, width: number, course: string): string {
  return `<path d="${course}" stroke="${fillOf(region)}" stroke-width="${width}" stroke-linecap="round"/>`;
}

export function bothSides(left: string): string {
  return `${left}<g transform="translate(${2 * MIDDLE} 0) scale(-1 1)">${left}</g>`;
}

export function moved(down: number, shapes: string): string {
  return `<g transform="translate(0 ${down})">${shapes}</g>`;
}

/** About the face's middle line, at the height `y`. */
export function scaled(across: number, down: number, y: number, shapes: string): string {
  return `<g transform="translate(${MIDDLE} ${y}) scale(${across} ${down}) translate(${-MIDDLE} ${-y})">${shapes}</g>`;
}

export function clipped(id: string, outline: string, shapes: string): string {
  return `<clipPath id="${id}"><path d="${outline}"/></clipPath><g clip-path="url(#${id})">${shapes}</g>`;
}

function circles(radius: number, centres: readonly (readonly [number, number])[]): string {
  return centres.map(([x, y]) => `<circle cx="${x}" cy="${y}" r="${radius}"/>`).join("");
}

/** Lies behind the head, where hair or a scarf was cut to fit a wider jaw. */
export function backing(region: Region, bottom: number): string {
  const ears = `<rect x="64" y="94" width="136" height="${Math.min(bottom, 139) - 94}" rx="10"/>`;
  return filled(region, `${ears}<rect x="72" y="90" width="120" height="${bottom - 90}" rx="14"/>`);
}

export const LONG_CURLS = backing("hair", 215) +
  filled("hair", bothSides(circles(24, [[56, 132], [52, 164], [58, 196], [80, 214]])));
export const MOHAWK = path("hair", "M114 62 108 26 120 34 122 8 132 22 142 8 144 34 156 26 150 62Q132 72 114 62Z");
export const CAP = path("headwear", "M72 82C70 36 100 22 132 22S194 36 192 82Z") +
  filled("headwearShade", circles(6, [[MIDDLE, 22]])) +
  path("headwearShade", "M60 92Q64 66 132 64T204 92Q180 78 132 78T60 92Z");
export const BEANIE = path("headwear", "M74 70C74 32 104 20 132 20S190 32 190 70Z") +
  filled("headwear", circles(12, [[MIDDLE, 15]])) +
  filled("headwearShade", '<rect x="68" y="58" width="128" height="24" rx="8"/>');
/** Hair shows below a hat's rim, and widens from there. */
export const BELOW_A_HAT = "M72 74H192L250 170V260H14V170Z";
