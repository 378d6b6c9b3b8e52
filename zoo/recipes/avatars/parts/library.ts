/** The artists' parts, from DiceBear's packages, moved into one frame and filled with regions in place of colours. */
import { fillOf, type Painted, type Region } from "./regions.ts";

export type Style = "flat" | "bold" | "toon";
type Part = (components: unknown, colours: unknown) => string;
type Components = Record<string, Record<string, Part>>;

async function componentsOf(name: string): Promise<Components> {
  return await import(new URL("components/index.js", import.meta.resolve(`@dicebear/${name}`)).href);
}

const COMPONENTS: Record<Style, Components> = {
  flat: await componentsOf("avataaars"),
  bold: await componentsOf("personas"),
  toon: await componentsOf("toon-head"),
};

/** The shared frame is that of Avataaars: the head is 112 wide about x = 132, from y = 36 to 186. */
const FRAMES: Record<Style, string> = {
  flat: "",
  bold: "translate(132 37) scale(4.05 4.3) translate(-32 -13)",
  toon: "translate(132 35) scale(.335) translate(-384 -140)",
};

/** Where each package puts a kind of part. */
const OFFSETS: Record<Style, Record<string, string>> = {
  flat: {
    clothing: "0 170",
    mouth: "78 134",
    nose: "104 122",
    eyes: "76 90",
    eyebrows: "76 82",
    top: "-1 0",
    facialHair: "49 72",
    accessories: "62 42",
  },
  bold: { eyes: "20 24", hair: "2 2", body: "11 44", mouth: "23 36", nose: "24 28", facialHair: "14 26" },
  toon: { rearHair: "0 10" },
};

const NAMED_COLOURS: Record<string, Region> = {
  skin: "skin",
  hair: "hair",
  facialHair: "hair",
  clothes: "clothes",
  clothing: "clothes",
  hat: "headwear",
  accessories: "ink",
};

const TOON_LIPS = "#3F2626";

export interface Filling {
  /** What the part's shadows fall on. Without it they are left out. */
  readonly shadows?: Painted;
  /** Takes the place of every solid colour. */
  readonly solid?: Region;
}

function regionOfColour(colour: string): Region {
  if (colour.startsWith("@")) return NAMED_COLOURS[colour.slice(1)]!;
  const digits = colour === "black" ? "000" : colour.slice(1);
  const [red = 0, green = 0] = digits.match(digits.length === 3 ? /./g : /../g)!
    .map((pair) => parseInt(pair.padEnd(2, pair), 16));
  return red < 110 ? "ink" : green > 200 ? "white" : "rose";
}

/** Highlights and gradients go, so that every region has one colour. */
function regionOf(tag: string, colour: string, { shadows, solid }: Filling): Region | undefined {
  if (colour.startsWith("url")) return undefined;
  const opacity = Math.min(1, ...[...tag.matchAll(/opacity="([\d.]+)"/g)].map(([, value]) => Number(value)));
  const region = regionOfColour(colour);
  if (region === "white" && opacity < 0.7) return undefined;
  if (opacity > 0.5 || colour === TOON_LIPS) return solid ?? region;
  return shadows && `${shadows}Shade`;
}

function refilled(tag: string, filling: Filling): string {
  const plain = tag.replace(/ (stroke[\w-]*|style|(fill-)?opacity)="[^"]*"/g, "");
  return plain.replace(/fill="([^"]*)"/, (_, colour: string) => {
    const region = regionOf(tag, colour, filling);
    return `fill="${region ? fillOf(region) : "none"}"`;
  });
}

/** `name` is `style/kind/variant`. */
export function part(name: string, filling: Filling = {}): string {
  const [style, kind, variant] = name.split("/") as [Style, string, string];
  const draw = COMPONENTS[style][kind]?.[variant];
  if (!draw) throw new Error(`There is no part ${name}`);
  const source = draw({}, new Proxy({}, { get: (_, colour) => `@${String(colour)}` }));
  const body = source.replace(
    /<mask.*?<\/mask>|<(?:g|path|circle|ellipse|rect) [^>]*>/g,
    (tag) => tag.startsWith("<mask") ? tag : refilled(tag, filling),
  );
  return `<g transform="${FRAMES[style]} translate(${OFFSETS[style][kind] ?? "0 0"})">${body}</g>`;
}
