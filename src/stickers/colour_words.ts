/** Finds the colours in a prompt that the icon model does not have: hex codes, `rgb()`, `hsl()` and CSS's names. */
import { COLOUR_CODE } from "../text/colour_codes.ts";
import { listed } from "../text/word_list.ts";
import { hexOf, PALETTE, parseColour } from "./colours.ts";

export interface ColourWords {
  /** A hex code of six digits, or a name. */
  readonly colour: string;
  readonly start: number;
  readonly end: number;
  /** The word is a thing too, as in "chocolate cake". */
  readonly mayBeThing: boolean;
}

const THINGS_TOO = new Set(listed(`
  tomato chocolate salmon lime olive plum snow wheat honeydew seashell coral orchid peru bisque linen thistle moccasin
  lavender firebrick
`));
const LONGEST_NAME = 4;

export function withColoursAsHex(text: string): string {
  return text.replace(COLOUR_CODE, (written) => {
    const colour = parseColour(written);
    return colour ? ` ${hexOf(colour)} ` : written;
  });
}

function nameAt(words: readonly string[], start: number): ColourWords | undefined {
  for (let end = Math.min(words.length, start + LONGEST_NAME); end > start; end--) {
    const colour = words.slice(start, end).join("").replace(/-?colou?red$/, "").replaceAll("-", "");
    const isHex = colour.startsWith("#");
    if (isHex && end > start + 1 || PALETTE.has(colour) || colour === "gray" || !parseColour(colour)) continue;
    // "Navy blue" and "coral coloured".
    const isSaid = !isHex && PALETTE.has(words[end] ?? "") && words[end] !== "orange" ||
      /^colou?r(?:ed)?$/.test(words[end] ?? "");
    const mayBeThing = THINGS_TOO.has(colour) && !isSaid && words.slice(start, end).join("") === colour;
    return { colour, start, end: isSaid ? end + 1 : end, mayBeThing };
  }
}

export function exactColoursIn(words: readonly string[]): ColourWords[] {
  const found: ColourWords[] = [];
  for (let start = 0; start < words.length;) {
    const name = nameAt(words, start);
    if (name) found.push(name);
    start = name?.end ?? start + 1;
  }
  return found;
}
