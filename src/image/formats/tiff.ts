/** The first page of a TIFF file that is no thumbnail. */
import { bytesAt } from "../binary.ts";
import { arriving, type CodecLoader } from "../codec_registry.ts";
import { CUT_SHORT, ifReadable, type OpenFile, type Stored, unsupported } from "./format.ts";
import { Directory, ORIENTATION_TAG } from "./tiff_directory.ts";
import { type Layout, layoutOf, TAG } from "./tiff_layout.ts";

const MAX_THUMBNAILS = 16;
const MAX_PALETTE_NUMBERS = 3 * 2 ** 16;

const isThumbnail = (tags: Directory): boolean =>
  (tags.first(TAG.kind) ?? 0) % 2 === 1 || tags.first(TAG.oldKind) === 2;

/** A thumbnail's picture lies below it, or follows it. */
function firstPage(file: Uint8Array): Directory | undefined {
  const found = [new Directory(file)];
  for (let index = 0; index < Math.min(found.length, MAX_THUMBNAILS); index++) {
    const tags = found[index]!;
    if (!isThumbnail(tags)) return tags;
    const places = [...tags.numbers(TAG.subdirectories, MAX_THUMBNAILS), tags.next].filter(Boolean);
    found.push(...places.slice(0, MAX_THUMBNAILS - found.length).map((place) => new Directory(file, place)));
  }
  return undefined;
}

/** A block costs as much to begin as many pixels do to unpack, and one of JPEG starts a decoder. */
function checkCount(count: number, { width, height, compression }: Layout): void {
  const limit = compression === "jpeg" ? 2 ** 9 + width * height / 2 ** 12 : 2 ** 16 + width * height / 2 ** 6;
  if (count > limit) throw unsupported(`A TIFF file of ${width}×${height} in ${count} strips or tiles`);
}

/** Each block's data, by sample if those are apart, then by row and column. */
function blocksOf(file: Uint8Array, tags: Directory, layout: Layout, count: number): Uint8Array[] {
  checkCount(count, layout);
  const starts = tags.numbers(layout.tiled ? TAG.tileStarts : TAG.stripStarts, count);
  const lengths = tags.numbers(layout.tiled ? TAG.tileLengths : TAG.stripLengths, count);
  if (starts.length < count) throw new Error(CUT_SHORT);
  const blocks = starts.map((start, index) => bytesAt(file, start, lengths[index] ?? file.length - start));
  // Blocks may share their data, which must not make a small file endless work.
  const total = blocks.reduce((sum, { length }) => sum + length, 0);
  if (total > file.length + 8 * layout.width * layout.height) throw new Error("its strips overlap");
  return blocks;
}

/** One byte for each sample, in the place that it has in RGBA, but that colour of one channel fills only the first. */
async function gather(
  file: Uint8Array,
  tags: Directory,
  layout: Layout,
  loadCodec: CodecLoader,
): Promise<Uint8ClampedArray<ArrayBuffer>> {
  const { blockReader } = await arriving(import("./tiff_blocks.ts"));
  const { width, height, block, channels, bits, planar } = layout;
  const across = Math.ceil(width / block.width);
  const perPlane = across * Math.ceil(height / block.height);
  const wanted = channels + Number(layout.alpha !== "none");
  const samples = planar ? 1 : layout.samples;
  const scale = layout.colours === "palette" || bits === 16 ? 1 : 255 / (2 ** bits - 1);
  const shift = bits === 16 ? 8 : 0;
  const blocks = blocksOf(file, tags, layout, perPlane * (planar ? wanted : 1));
  const data = new Uint8ClampedArray(4 * width * height);
  const read = blockReader(layout, tags, loadCodec);
  let last: { key: string; values: Uint16Array } | undefined;
  for (const [index, stored] of blocks.entries()) {
    const left = index % across * block.width;
    const top = Math.floor(index % perPlane / across) * block.height;
    const size = { width: block.width, height: Math.min(block.height, height - top) };
    // Blocks that are alike, such as empty ones, may share their data.
    const key = [stored.byteOffset, stored.length, size.height].join();
    if (last?.key !== key) last = { key, values: await read({ ...size, data: stored, samples }) };
    const { values } = last;
    const columns = Math.min(size.width, width - left);
    for (let offset = 0; offset < Math.min(samples, wanted); offset++) {
      const sample = Math.floor(index / perPlane) + offset;
      for (let y = 0; y < size.height; y++) {
        const target = 4 * ((top + y) * width + left) + (sample < channels ? sample : 3);
        const source = y * size.width * samples + offset;
        for (let x = 0; x < columns; x++) data[target + 4 * x] = (values[source + x * samples]! >> shift) * scale;
      }
    }
  }
  return data;
}

function toRgba(data: Uint8ClampedArray, { colours, channels, alpha, compression }: Layout, palette: number[]): void {
  const hasChroma = colours === "ycbcr" && compression !== "jpeg";
  const entries = Math.floor(palette.length / 3);
  for (let at = 0; at < data.length; at += 4) {
    const first = data[at]!;
    for (let channel = 0; channels === 1 && channel < 3; channel++) {
      const grey = colours === "grey" ? first : 255 - first;
      data[at + channel] = colours === "palette" ? palette[channel * entries + first]! >> 8 : grey;
    }
    if (hasChroma) {
      const blue = data[at + 1]! - 128;
      const red = data[at + 2]! - 128;
      data.set([first + 1.402 * red, first - 0.344136 * blue - 0.714136 * red, first + 1.772 * blue], at);
    }
    if (alpha === "none") data[at + 3] = 255;
    if (alpha !== "premultiplied") continue;
    for (let channel = at; channel < at + 3; channel++) data[channel]! *= 255 / data[at + 3]!;
  }
}

export function openTiff(file: Uint8Array): OpenFile {
  const tags = ifReadable(() => firstPage(file)) ?? new Directory(file);
  const layout = layoutOf(tags);
  const { width, height } = layout;

  async function decode(loadCodec: CodecLoader): Promise<Stored> {
    const data = await gather(file, tags, layout, loadCodec);
    const inks = layout.colours === "cmyk";
    if (!inks) toRgba(data, layout, tags.numbers(TAG.palette, MAX_PALETTE_NUMBERS));
    const profile = ifReadable(() => tags.bytes(TAG.profile));
    return { pixels: { width, height, data }, inks, orientation: tags.first(ORIENTATION_TAG), profile };
  }

  return { width, height, decode };
}
