/** resvg draws an SVG file. It can reach no file and no network, so what the file only links to is left out. */
import type { CodecLoader } from "../codec_registry.ts";
import type { Size } from "../resize.ts";
import { CUT_SHORT, type OpenFile, type Stored, unsupported } from "./format.ts";

export const SVG_CONVERTER = "librsvg: rsvg-convert INPUT -o picture.png";

/** The root's tag ends within so many bytes. */
const HEAD_BYTES = 2 ** 16;
/** As in browsers. */
const DEFAULT_SIZE = { width: 300, height: 150 };
const PIXELS_IN: Record<string, number> = {
  "": 1,
  px: 1,
  em: 16,
  rem: 16,
  ex: 8,
  pt: 96 / 72,
  pc: 16,
  in: 96,
  cm: 96 / 2.54,
  mm: 96 / 25.4,
};
/** What is copied out of a page lacks them. */
const NAMESPACES = { "xmlns": '"http://www.w3.org/2000/svg"', "xmlns:xlink": '"http://www.w3.org/1999/xlink"' };
const COMMENT = /<!--[^]*?(-->|$)/g;

interface Root {
  /** Its place in the file's text, from the end of its name to the end of its attributes. */
  readonly start: number;
  readonly end: number;
  /** With their quotes. */
  readonly attributes: Readonly<Record<string, string>>;
}

function rootOf(text: string): Root {
  const opening = /<(\w{1,20}:)?svg(?=[\s/>])/.exec(text.replace(COMMENT, (comment) => " ".repeat(comment.length)));
  if (!opening) throw new Error(CUT_SHORT);
  const start = opening.index + opening[0].length;
  const found = [...text.slice(start).matchAll(/\s*([\w:.-]+)\s*=\s*("[^"]*"|'[^']*')/gy)];
  const end = found.reduce((sum, [whole]) => sum + whole.length, start);
  return { start, end, attributes: Object.fromEntries(found.map(([, name, value]) => [name, value])) };
}

/** Gives nothing for a share of the page. */
function lengthOf(quoted = ""): number | undefined {
  const [, number, unit = ""] = /^([\d.+-]+(?:e[+-]?\d+)?)([a-z]*)$/.exec(quoted.slice(1, -1).trim()) ?? [];
  const length = Number(number) * PIXELS_IN[unit]!;
  return length >= 0 ? length : undefined;
}

/** A side that is not given follows from the other, or is that of the `viewBox`. */
function sizeOf({ attributes }: Root): Size {
  const [, , boxWidth = 0, boxHeight = 0] = (attributes.viewBox ?? "").slice(1, -1).trim().split(/[\s,]+/).map(Number);
  const hasBox = boxWidth > 0 && boxHeight > 0;
  const box = hasBox ? { width: boxWidth, height: boxHeight } : DEFAULT_SIZE;
  const width = lengthOf(attributes.width);
  const height = lengthOf(attributes.height);
  const scale = !hasBox ? 1 : width ? width / box.width : height ? height / box.height : 1;
  const whole = (side: number): number => side && Math.max(1, Math.round(side));
  return { width: whole(width ?? scale * box.width), height: whole(height ?? scale * box.height) };
}

function hasText(svg: string): boolean {
  const elements = svg.replace(COMMENT, "").matchAll(
    /<(?:\w{1,20}:)?text(?=[\s>])[^<]*(?<!\/)>([^]*?)(?:<\/(?:\w{1,20}:)?text\s*>|$)/g,
  );
  for (const [, content] of elements) if (/\S/.test(content!.replace(/<[^<>]*>/g, ""))) return true;
  return false;
}

function unpremultiply(data: Uint8ClampedArray): void {
  for (let at = 0; at < data.length; at += 4) {
    const alpha = data[at + 3]!;
    if (alpha === 0 || alpha === 255) continue;
    for (let channel = at; channel < at + 3; channel++) data[channel]! *= 255 / alpha;
  }
}

async function decode(file: Uint8Array, root: Root, size: Size, loadCodec: CodecLoader): Promise<Stored> {
  const text = new TextDecoder().decode(file);
  // There are no fonts, and a picture that silently lacks its words would be a wrong one.
  if (hasText(text)) throw unsupported("Text in an SVG file, unless it is turned into paths,", SVG_CONVERTER);
  const attributes = { ...NAMESPACES, ...root.attributes, width: `"${size.width}"`, height: `"${size.height}"` };
  const stated = Object.entries(attributes).map(([name, value]) => ` ${name}=${value}`).join("");
  const draw = await loadCodec("svg");
  const pixels = await draw((text.slice(0, root.start) + stated + text.slice(root.end)).trimStart(), size);
  unpremultiply(pixels.data);
  return { pixels };
}

export function openSvg(file: Uint8Array): OpenFile {
  const root = rootOf(new TextDecoder().decode(file.subarray(0, HEAD_BYTES)));
  const size = sizeOf(root);
  return { ...size, decode: (loadCodec) => decode(file, root, size, loadCodec) };
}
