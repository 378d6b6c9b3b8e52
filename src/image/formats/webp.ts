import { joinedBytes } from "../../typed_arrays.ts";
import { bytesAt, bytesOfText, textAt, viewOf } from "../binary.ts";
import { arriving, type CodecLoader } from "../codec_registry.ts";
import type { Pixels } from "../pixels.ts";
import { cropped, type Size } from "../resize.ts";
import { decodeAfresh } from "./emscripten.ts";
import { CUT_SHORT, type OpenFile, type Stored } from "./format.ts";
import { exifOrientation } from "./tiff_directory.ts";

const HEADER_BYTES = 12;
const FRAME_HEADER_BYTES = 16;
const HAS_ALPHA = 0x10;
const IS_ANIMATED = 0x02;

const threeBytesAt = (bytes: Uint8Array, at: number): number => viewOf(bytes).getUint32(at - 1, true) >>> 8;

function firstChunk(file: Uint8Array, type: string): Uint8Array | undefined {
  const view = viewOf(file);
  for (let start = HEADER_BYTES; start + 8 <= file.length;) {
    const length = view.getUint32(start + 4, true);
    if (textAt(file, start, 4) === type) return file.subarray(start + 8, start + 8 + length);
    start += 8 + length + length % 2;
  }
}

function sizeOf(file: Uint8Array): Size {
  const view = viewOf(file);
  switch (textAt(file, HEADER_BYTES, 4)) {
    case "VP8X":
      return { width: threeBytesAt(file, 24) + 1, height: threeBytesAt(file, 27) + 1 };
    case "VP8L":
      return { width: (view.getUint32(21, true) & 0x3fff) + 1, height: (view.getUint32(21, true) >> 14 & 0x3fff) + 1 };
    default:
      return { width: view.getUint16(26, true) & 0x3fff, height: view.getUint16(28, true) & 0x3fff };
  }
}

async function decodeStill(file: Uint8Array, loadCodec: CodecLoader): Promise<Pixels> {
  return (await decodeAfresh(await arriving(import("@jsquash/webp/decode.js")), await loadCodec("webp"), file)).pixels;
}

/** The decoder knows no animations, so the frame becomes a file of its own. */
async function decodeFirstFrame(file: Uint8Array, loadCodec: CodecLoader): Promise<Pixels> {
  const frame = firstChunk(file, "ANMF");
  if (!frame || viewOf(file).getUint32(4, true) + 8 > file.length) throw new Error(CUT_SHORT);
  const still = joinedBytes([
    bytesOfText("RIFF\0\0\0\0WEBPVP8X\x0a\0\0\0"),
    [HAS_ALPHA, 0, 0, 0],
    bytesAt(frame, 6, 6),
    frame.subarray(FRAME_HEADER_BYTES),
  ]);
  viewOf(still).setUint32(4, still.length - 8, true);
  const left = 2 * (viewOf(frame).getUint32(0, true) & 0xffffff);
  const top = 2 * threeBytesAt(frame, 3);
  const { width, height } = sizeOf(still);
  const canvas = sizeOf(file);
  if (left + width > canvas.width || top + height > canvas.height) throw new Error("a frame lies outside it");
  return cropped(await decodeStill(still, loadCodec), { ...canvas, left: -left, top: -top });
}

async function decode(file: Uint8Array, loadCodec: CodecLoader): Promise<Stored> {
  const animated = textAt(file, HEADER_BYTES, 4) === "VP8X" && file[20]! & IS_ANIMATED;
  return {
    pixels: await (animated ? decodeFirstFrame : decodeStill)(file, loadCodec),
    orientation: exifOrientation(firstChunk(file, "EXIF")),
    profile: firstChunk(file, "ICCP"),
  };
}

export function openWebp(file: Uint8Array): OpenFile {
  return { ...sizeOf(file), decode: (loadCodec) => decode(file, loadCodec) };
}
