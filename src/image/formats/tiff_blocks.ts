/** Unpacks one strip or tile of a TIFF file into its samples. */
import { joinedBytes } from "../../typed_arrays.ts";
import { packedAt, viewOf } from "../binary.ts";
import type { CodecLoader } from "../codec_registry.ts";
import type { Size } from "../resize.ts";
import { expandFax } from "./fax.ts";
import { CUT_SHORT, SURPLUS_BYTES, TOO_MUCH } from "./format.ts";
import { inflated } from "./inflate.ts";
import { openJpeg } from "./jpeg.ts";
import { expandLzw } from "./lzw.ts";
import type { Directory } from "./tiff_directory.ts";
import { type Layout, TAG } from "./tiff_layout.ts";

export interface Block extends Size {
  readonly data: Uint8Array;
  /** For each pixel. */
  readonly samples: number;
}

function expandPackBits(data: Uint8Array, limit: number): Uint8Array {
  const output = new Uint8Array(limit);
  let written = 0;
  for (let at = 0; at + 1 < data.length && written < limit;) {
    const code = data[at++]!;
    if (code > 128) output.fill(data[at++]!, written, written += 257 - code);
    if (code >= 128) continue;
    const literal = data.subarray(at, at += code + 1).subarray(0, limit - written);
    output.set(literal, written);
    written += literal.length;
  }
  return output.subarray(0, written);
}

function reversedBits(byte: number): number {
  let reversed = 0;
  for (let bit = 0; bit < 8; bit++) reversed = reversed << 1 | byte >> bit & 1;
  return reversed;
}

function expanded(block: Block, { compression }: Layout, tags: Directory, length: number): Uint8Array {
  const data = tags.first(TAG.fillOrder) === 2 ? block.data.map(reversedBits) : block.data;
  switch (compression) {
    case "lzw":
      return expandLzw(data, 8, "tiff", length);
    case "deflate":
      return inflated(data, length);
    case "packbits":
      return expandPackBits(data, length);
    case "fax rows":
    case "fax 4":
      return expandFax(data, block, compression === "fax 4" ? "relative" : "padded");
    case "fax 3":
      return expandFax(data, block, (tags.first(TAG.faxOptions) ?? 0) & 1 ? "mixed" : "marked");
    default:
      return data;
  }
}

async function jpegSamples(
  block: Block,
  layout: Layout,
  tags: Directory,
  loadCodec: CodecLoader,
): Promise<Uint16Array> {
  const tables = tags.bytes(TAG.jpegTables);
  const file = tables ? joinedBytes([tables.subarray(0, -2), block.data.subarray(2)]) : block.data;
  const jpeg = openJpeg(file, layout.colours !== "ycbcr");
  if (jpeg.width !== block.width || jpeg.height < block.height || jpeg.height > layout.block.height) {
    throw new Error("its JPEG data has another size");
  }
  const { data } = (await jpeg.decode(loadCodec)).pixels;
  const { width, height, samples } = block;
  return new Uint16Array(width * height * samples).map((_, at) => data[4 * Math.floor(at / samples) + at % samples]!);
}

function samplesIn(bytes: Uint8Array, block: Block, { bits }: Layout, tags: Directory): Uint16Array {
  const perRow = block.width * block.samples;
  const stride = Math.ceil(perRow * bits / 8);
  const view = viewOf(bytes);
  const differenced = tags.first(TAG.predictor) === 2;
  const samples = new Uint16Array(perRow * block.height);
  for (let row = 0, at = 0; row < block.height; row++) {
    for (let index = 0; index < perRow; index++, at++) {
      const value = bits === 16
        ? view.getUint16(row * stride + 2 * index, tags.littleEndian)
        : packedAt(bytes, row * stride, index, bits);
      samples[at] = differenced && index >= block.samples
        ? value + samples[at - block.samples]! & (1 << bits) - 1
        : value;
    }
  }
  return samples;
}

/** For the blocks of one page, which together may unpack to only so much more than they show. */
export function blockReader(
  layout: Layout,
  tags: Directory,
  loadCodec: CodecLoader,
): (block: Block) => Uint16Array | Promise<Uint16Array> {
  let surplus = 0;
  return (block) => {
    if (layout.compression === "jpeg") return jpegSamples(block, layout, tags, loadCodec);
    const stride = Math.ceil(block.width * block.samples * layout.bits / 8);
    const bytes = expanded(block, layout, tags, stride * block.height);
    if (bytes.length < stride * block.height) throw new Error(CUT_SHORT);
    if (layout.compression === "deflate") surplus += Math.max(0, bytes.length - stride * layout.block.height);
    if (surplus > SURPLUS_BYTES) throw new Error(TOO_MUCH);
    return samplesIn(bytes, block, layout, tags);
  };
}
