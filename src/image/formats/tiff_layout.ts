/** What a TIFF file's tags say about a page. */
import type { Size } from "../resize.ts";
import { unsupported } from "./format.ts";
import type { Directory } from "./tiff_directory.ts";

export const TAG = {
  kind: 254,
  oldKind: 255,
  width: 256,
  height: 257,
  bits: 258,
  compression: 259,
  colours: 262,
  fillOrder: 266,
  stripStarts: 273,
  samples: 277,
  stripHeight: 278,
  stripLengths: 279,
  planar: 284,
  faxOptions: 292,
  predictor: 317,
  palette: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileStarts: 324,
  tileLengths: 325,
  subdirectories: 330,
  extraSamples: 338,
  sampleFormat: 339,
  jpegTables: 347,
  subsampling: 530,
  profile: 34675,
} as const;

const COLOURS = ["inverted grey", "grey", "rgb", "palette", undefined, "cmyk", "ycbcr"] as const;
const CHANNELS = { "inverted grey": 1, grey: 1, rgb: 3, palette: 1, cmyk: 4, ycbcr: 3 };
const COMPRESSIONS = {
  1: "none",
  2: "fax rows",
  3: "fax 3",
  4: "fax 4",
  5: "lzw",
  7: "jpeg",
  8: "deflate",
  32773: "packbits",
  32946: "deflate",
} as const;
const MAX_SAMPLES = 8;
/** How far tiles may reach beyond a small picture. */
const SPARE_TILE_PIXELS = 2 ** 22;

export interface Layout extends Size {
  readonly colours: keyof typeof CHANNELS;
  readonly compression: typeof COMPRESSIONS[keyof typeof COMPRESSIONS];
  readonly bits: number;
  /** The samples of a pixel that hold its colour, and all of them. */
  readonly channels: number;
  readonly samples: number;
  readonly alpha: "none" | "straight" | "premultiplied";
  /** Each sample has blocks of its own. */
  readonly planar: boolean;
  readonly tiled: boolean;
  /** Of a strip or a tile. */
  readonly block: Size;
}

function blockOf(tags: Directory, { width, height }: Size): Size {
  const block = {
    width: tags.first(TAG.tileWidth) ?? width,
    height: tags.first(TAG.tileHeight) ?? Math.min(height, tags.first(TAG.stripHeight) || height),
  };
  const covered = Math.ceil(width / block.width) * block.width * Math.ceil(height / block.height) * block.height;
  if (!(covered <= 4 * width * height + SPARE_TILE_PIXELS)) throw new Error("its tiles do not fit its size");
  return block;
}

export function layoutOf(tags: Directory): Layout {
  const size = { width: tags.first(TAG.width) ?? 0, height: tags.first(TAG.height) ?? 0 };
  if (size.width * size.height === 0) throw new Error("it gives no size");
  const method = tags.first(TAG.compression) ?? 1;
  const compression = COMPRESSIONS[method as keyof typeof COMPRESSIONS] as Layout["compression"] | undefined;
  if (!compression) throw unsupported(`TIFF's compression number ${method}`);
  const samples = tags.first(TAG.samples) ?? 1;
  const colours = COLOURS[tags.first(TAG.colours) ?? (samples >= 3 ? 2 : 0)];
  const subsampled = colours === "ycbcr" && compression !== "jpeg" && tags.numbers(TAG.subsampling, 3).join() !== "1,1";
  if (!colours || subsampled) throw unsupported("The colour space of this TIFF file");
  const bits = tags.first(TAG.bits) ?? 1;
  if (![1, 2, 4, 8, 16].includes(bits) || (tags.first(TAG.sampleFormat) ?? 1) !== 1) {
    throw unsupported(`TIFF with samples of ${bits} bits, or with signed or floating-point ones,`);
  }
  const channels = CHANNELS[colours];
  if (samples < channels || samples > MAX_SAMPLES) throw new Error("it gives a wrong number of channels");
  const extra = samples > channels && channels < 4 ? tags.first(TAG.extraSamples) ?? 2 : 0;
  return {
    ...size,
    colours,
    compression,
    bits,
    channels,
    samples,
    alpha: extra === 0 ? "none" : extra === 1 ? "premultiplied" : "straight",
    planar: tags.first(TAG.planar) === 2,
    tiled: tags.first(TAG.tileWidth) !== undefined,
    block: blockOf(tags, size),
  };
}
