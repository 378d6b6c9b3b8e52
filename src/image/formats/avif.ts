/** The decoder gives an AVIF file's pixels. Their size, orientation and colour are properties in its boxes. */
import { bytesAt, textAt, viewOf } from "../binary.ts";
import type { CodecLoader } from "../codec_registry.ts";
import type { Size } from "../resize.ts";
import type { OpenFile, Stored } from "./format.ts";

interface Box {
  readonly type: string;
  readonly data: Uint8Array;
}

/** EXIF's number, by quarter turns to the left and then by the mirror: none, top to bottom, or left to right. */
const ORIENTATIONS = [[1, 4, 2], [8, 5, 7], [3, 2, 4], [6, 7, 5]];
const MAX_BOXES = 4096;

function boxesIn(bytes: Uint8Array): Box[] {
  const view = viewOf(bytes);
  const boxes = [];
  for (let at = 0; at + 8 <= bytes.length && boxes.length < MAX_BOXES;) {
    const short = view.getUint32(at);
    const length = short === 1 ? Number(view.getBigUint64(at + 8)) : short || bytes.length - at;
    if (length < 8) break;
    boxes.push({ type: textAt(bytes, at + 4, 4), data: bytes.subarray(at + (short === 1 ? 16 : 8), at + length) });
    at += length;
  }
  return boxes;
}

function dataOf(boxes: readonly Box[], type: string): Uint8Array {
  const box = boxes.find((each) => each.type === type);
  if (!box) throw new Error(`it has no ${type} box`);
  return box.data;
}

/** Which of the file's properties, counted from 1, belong to an item. */
function associations(table: Uint8Array, item: number): number[] {
  const view = viewOf(table);
  const idBytes = table[0] === 0 ? 2 : 4;
  const indexBytes = table[3]! & 1 ? 2 : 1;
  for (let at = 8; at < table.length;) {
    const id = idBytes === 2 ? view.getUint16(at) : view.getUint32(at);
    const count = view.getUint8(at + idBytes);
    const start = at + idBytes + 1;
    const indexAt = (_: unknown, index: number): number =>
      indexBytes === 1 ? view.getUint8(start + index) & 0x7f : view.getUint16(start + 2 * index) & 0x7fff;
    if (id === item) return Array.from({ length: count }, indexAt);
    at = start + count * indexBytes;
  }
  return [];
}

function primaryProperties(file: Uint8Array): Box[] {
  const meta = boxesIn(dataOf(boxesIn(file), "meta").subarray(4));
  const primary = viewOf(dataOf(meta, "pitm"));
  const item = primary.getUint8(0) === 0 ? primary.getUint16(4) : primary.getUint32(4);
  const tables = boxesIn(dataOf(meta, "iprp"));
  const all = boxesIn(dataOf(tables, "ipco"));
  return associations(dataOf(tables, "ipma"), item).flatMap((index) => all[index - 1] ?? []);
}

/** The decoder has already applied the matrix and the range. */
function colourIn(properties: readonly Box[]): Stored["profile"] {
  const ofKind = (kind: RegExp): Uint8Array | undefined =>
    properties.find(({ type, data }) => type === "colr" && kind.test(textAt(data, 0, 4)))?.data.subarray(4);
  const codes = ofKind(/nclx/);
  return ofKind(/prof|rICC/) ??
    (codes && { primaries: codes[0]! << 8 | codes[1]!, transfer: codes[2]! << 8 | codes[3]! });
}

/**
 * The decoder believes the coded frames and not the header, so it gets only what the header's size can need: 12-bit
 * planes with alpha and film grain, the borders around them, and the result.
 */
function memoryFor(file: Uint8Array, { width, height }: Size): number {
  return 2 ** 25 + 3 * file.length + 48 * (width + 640) * (height + 640);
}

async function decode(
  file: Uint8Array,
  size: Size,
  properties: readonly Box[],
  loadCodec: CodecLoader,
): Promise<Stored> {
  const [turns = 0, mirror] = ["irot", "imir"].map((name) => properties.find(({ type }) => type === name)?.data[0]);
  return {
    pixels: await (await loadCodec("avif"))(file, memoryFor(file, size)),
    orientation: ORIENTATIONS[turns & 3]![mirror === undefined ? 0 : 1 + (mirror & 1)],
    profile: colourIn(properties),
  };
}

export function openAvif(file: Uint8Array): OpenFile {
  const properties = primaryProperties(file);
  const extent = viewOf(bytesAt(dataOf(properties, "ispe"), 4, 8));
  const size = { width: extent.getUint32(0), height: extent.getUint32(4) };
  return { ...size, decode: (load) => decode(file, size, properties, load) };
}
