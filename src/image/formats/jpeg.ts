import { joinedBytes } from "../../typed_arrays.ts";
import { bytesOfText, textAt } from "../binary.ts";
import { arriving, type CodecLoader } from "../codec_registry.ts";
import type { Pixels } from "../pixels.ts";
import { decodeAfresh } from "./emscripten.ts";
import { CUT_SHORT, type OpenFile, type Stored, unsupported } from "./format.ts";
import { decodeFourChannels } from "./jpeg_cmyk.ts";
import {
  type Frame,
  frameOf,
  isFrame,
  jpegOf,
  MARKER,
  type ReadSegment,
  scanOf,
  type Segment,
  segmentsOf,
} from "./jpeg_segments.ts";
import { exifOrientation } from "./tiff_directory.ts";

/** Encoders write about ten. Each costs a pass over the whole picture. */
const MAX_SCANS = 100;
/** Over each coefficient, on average. Encoders take up to three. */
const MAX_PASSES = 8;
/** Reaching a block costs as much as this many of its coefficients. */
const MIN_BAND = 8;
const MAX_SEGMENTS = 65_536;
const TABLES: readonly number[] = [
  MARKER.huffmanTables,
  MARKER.conditioning,
  MARKER.quantization,
  MARKER.restartInterval,
];
const LOSS = /premature end|bad huffman code|instead of RST/i;

function named(segments: readonly ReadSegment[], marker: number, name: string): Uint8Array[] {
  return segments.filter((each) => each.marker === marker && textAt(each.data, 0, name.length) === name)
    .map(({ data }) => data.subarray(name.length));
}

/** A profile comes in numbered parts. */
function profileIn(segments: readonly ReadSegment[]): Uint8Array | undefined {
  const parts = named(segments, MARKER.profile, "ICC_PROFILE\0").sort((one, other) => one[0]! - other[0]!);
  return parts.length > 0 ? joinedBytes(parts.map((part) => part.subarray(2))) : undefined;
}

/** Says whether the channels hold luma and chroma. */
function adobeSegment(transform: number): Segment {
  return { marker: MARKER.adobe, data: bytesOfText(`Adobe\0d\0\0\0\0${String.fromCharCode(transform)}`) };
}

function colourSegments(segments: readonly ReadSegment[], { components }: Frame): Segment[] {
  const fourChannels = components.length === 4;
  if (!fourChannels && named(segments, MARKER.jfif, "JFIF\0").length > 0) return [adobeSegment(1)];
  const transform = named(segments, MARKER.adobe, "Adobe").at(-1)?.[6];
  return transform === undefined ? [] : [adobeSegment(transform && (fourChannels ? 2 : 1))];
}

/** The decoder reports only its first complaint, so a harmless one would hide a cut. This leaves it none to make. */
function essentials(segments: readonly ReadSegment[], { progressive }: Frame): ReadSegment[] {
  return segments.filter((each) => each.coded || isFrame(each) || TABLES.includes(each.marker)).map((each) =>
    each.coded && !progressive ? { ...each, data: joinedBytes([each.data.subarray(0, -3), [0, 63, 0]]) } : each
  );
}

function hasEveryBit(scans: readonly ReadSegment[], frame: Frame): boolean {
  const finished = frame.components.map(() => new Uint8Array(64));
  for (const { members, first, last, shift } of scans.map((scan) => scanOf(scan, frame))) {
    if (shift === 0) { for (const { index } of members) finished[index]?.fill(1, first, last + 1); }
  }
  return finished.every((coefficients) => coefficients.every(Boolean));
}

function checkScans(scans: readonly ReadSegment[], frame: Frame): void {
  if (scans.length > MAX_SCANS) throw new Error(`it has more than ${MAX_SCANS} scans`);
  const visits = scans.map((scan) => scanOf(scan, frame))
    .reduce((sum, { members, first, last }) => sum + members.length * Math.max(MIN_BAND, last - first + 1), 0);
  const passes = visits / (64 * frame.components.length);
  if (passes > MAX_PASSES && frame.width * frame.height > 2 ** 18) throw new Error("its scans repeat each other");
}

async function decodePixels(
  segments: readonly ReadSegment[],
  frame: Frame,
  colour: readonly Segment[],
  loadCodec: CodecLoader,
): Promise<Pixels> {
  const scans = segments.filter(({ coded }) => coded);
  checkScans(scans, frame);
  // Without the end mark a file is whole only if nothing is missing, which arithmetic coding cannot show.
  const ended = segments.at(-1)?.marker === MARKER.end;
  if (!ended && (frame.arithmetic || !hasEveryBit(scans, frame))) throw new Error(CUT_SHORT);
  const kept = essentials(segments, frame);
  const coded = frame.arithmetic
    ? (await arriving(import("./jpeg_arithmetic.ts"))).withHuffmanCoding(kept, frame)
    : kept;
  const file = jpegOf([...colour, ...coded]);
  if (frame.components.length === 4) return decodeFourChannels(file, frame, await loadCodec("cmyk"));
  const codec = await arriving(import("@jsquash/jpeg/decode.js"));
  const { pixels, complaints } = await decodeAfresh(codec, await loadCodec("jpeg"), file);
  // The decoder only warns of missing or broken data, and paints it grey.
  const loss = complaints.find((line) => LOSS.test(line));
  if (loss) throw new Error(loss);
  return pixels;
}

function firstFrame(file: Uint8Array): Frame {
  for (const segment of segmentsOf(file)) if (isFrame(segment)) return frameOf(segment);
  throw new Error(CUT_SHORT);
}

/** `asStored` is for a TIFF file's JPEG data, whose channels mean what that file says. */
export function openJpeg(file: Uint8Array, asStored = false): OpenFile {
  const frame = firstFrame(file);
  if (frame.exotic) throw unsupported("Lossless, hierarchical or 12-bit JPEG");

  async function decode(loadCodec: CodecLoader): Promise<Stored> {
    const segments: ReadSegment[] = [];
    for (const segment of segmentsOf(file)) {
      if (segments.push(segment) > MAX_SEGMENTS) throw new Error("it has too many segments");
    }
    const colour = asStored ? [adobeSegment(0)] : colourSegments(segments, frame);
    const pixels = await decodePixels(segments, frame, colour, loadCodec);
    // Photoshop stores inks inverted, and browsers expect that of every file.
    const inks = frame.components.length === 4 && !asStored;
    if (inks) { for (let at = 0; at < pixels.data.length; at++) pixels.data[at]! ^= 255; }
    const orientation = exifOrientation(named(segments, MARKER.exif, "Exif\0")[0]);
    return { pixels, inks, orientation, profile: profileIn(segments) };
  }

  return { width: frame.width, height: frame.height, decode };
}
