/** The first page of a TIFF file. */
import { bytesAt } from "../binary.ts";
import type { CodecLoader } from "../codec_registry.ts";
import { CUT_SHORT, ifReadable, type OpenFile, type Stored } from "./format.ts";
import { Directory, ORIENTATION_TAG } from "./tiff_directory.ts";
import { type Layout, layoutOf, TAG } from "./tiff_layout.ts";

/** Each block's data, by sample if those are apart, then by row and column. */
function blocksOf(file: Uint8Array, tags: Directory, layout: Layout, count: number): Uint8Array[] {
  const starts = tags.numbers(layout.tiled ? TAG.tileStarts : TAG.stripStarts).slice(0, count);
  const lengths = tags.numbers(layout.tiled ? TAG.tileLengths : TAG.stripLengths);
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
  const { samplesOf } = await import("./tiff_blocks.ts");
  const { width, height, block, channels, bits, planar } = layout;
  const across = Math.ceil(width / block.width);
  const perPlane = across * Math.ceil(height / block.height);
  const wanted = channels + Number(layout.alpha !== "none");
  const samples = planar ? 1 : layout.samples;
  const scale = layout.colours === "palette" || bits === 16 ? 1 : 255 / (2 ** bits - 1);
  const shift = bits === 16 ? 8 : 0;
  const blocks = blocksOf(file, tags, layout, perPlane * (planar ? wanted : 1));
  const data = new Uint8ClampedArray(4 * width * height);
  for (const [index, stored] of blocks.entries()) {
    const left = index % across * block.width;
    const top = Math.floor(index % perPlane / across) * block.height;
    const size = { width: block.width, height: Math.min(block.height, height - top) };
    const values = await samplesOf({ ...size, data: stored, samples }, layout, tags, loadCodec);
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
  const tags = new Directory(file);
  const layout = layoutOf(tags);
  const { width, height } = layout;

  async function decode(loadCodec: CodecLoader): Promise<Stored> {
    const data = await gather(file, tags, layout, loadCodec);
    const inks = layout.colours === "cmyk";
    if (!inks) toRgba(data, layout, tags.numbers(TAG.palette));
    const profile = ifReadable(() => tags.bytes(TAG.profile));
    return { pixels: { width, height, data }, inks, orientation: tags.first(ORIENTATION_TAG), profile };
  }

  return { width, height, decode };
}
