/** The first frame of a GIF file. What the frame does not cover is transparent, as in browsers. */
import { bytesAt, viewOf } from "../binary.ts";
import type { Area, Size } from "../resize.ts";
import { CUT_SHORT, type OpenFile, type Stored } from "./format.ts";
import { expandLzw } from "./lzw.ts";

const EXTENSION = 0x21;
const FRAME = 0x2c;
const TRAILER = 0x3b;
const GRAPHIC_CONTROL = 0xf9;
const INTERLACED = 0x40;

interface Frame extends Area {
  readonly palette: Uint8Array;
  readonly transparent: number | undefined;
  readonly interlaced: boolean;
  /** Where its compressed pixels begin. */
  readonly start: number;
}

/** Data comes in blocks of up to 255 bytes, until an empty one. */
function endOfBlocks(file: Uint8Array, start: number): number {
  let at = start;
  while (at < file.length && file[at] !== 0) at += 1 + file[at]!;
  if (at >= file.length) throw new Error(CUT_SHORT);
  return at + 1;
}

function dataInBlocks(file: Uint8Array, start: number): Uint8Array {
  const data = new Uint8Array(endOfBlocks(file, start) - start);
  let length = 0;
  for (let at = start; file[at] !== 0;) {
    for (let left = file[at++]!; left > 0; left--) data[length++] = file[at++]!;
  }
  return data.subarray(0, length);
}

function paletteAt(file: Uint8Array, start: number, flags: number): Uint8Array {
  return bytesAt(file, start, flags & 0x80 ? 3 << (flags & 7) + 1 : 0);
}

function firstFrame(file: Uint8Array): Frame {
  const view = viewOf(file);
  const shared = paletteAt(file, 13, view.getUint8(10));
  let transparent: number | undefined;
  let at = 13 + shared.length;
  for (let kind = view.getUint8(at); kind !== FRAME; kind = view.getUint8(at)) {
    if (kind === TRAILER) throw new Error("it has no frame");
    if (kind === EXTENSION && file[at + 1] === GRAPHIC_CONTROL) {
      transparent = file[at + 3]! & 1 ? file[at + 6] : undefined;
    }
    at = kind === EXTENSION ? endOfBlocks(file, at + 2) : at + 1;
  }
  const flags = view.getUint8(at + 9);
  const own = paletteAt(file, at + 10, flags);
  return {
    left: view.getUint16(at + 1, true),
    top: view.getUint16(at + 3, true),
    width: view.getUint16(at + 5, true),
    height: view.getUint16(at + 7, true),
    palette: own.length > 0 ? own : shared,
    transparent,
    interlaced: (flags & INTERLACED) !== 0,
    start: at + 10 + own.length,
  };
}

function rowsInOrder({ height, interlaced }: Frame): number[] {
  const rows = Array.from({ length: height }, (_, row) => row);
  if (!interlaced) return rows;
  return [[0, 8], [4, 8], [2, 4], [1, 2]].flatMap(([first, step]) => rows.filter((row) => row % step! === first));
}

function decode(file: Uint8Array, frame: Frame, { width, height }: Size): Stored {
  const symbolBits = file[frame.start]!;
  if (!(symbolBits >= 1 && symbolBits <= 8)) throw new Error("its compressed data is broken");
  const count = frame.width * frame.height;
  const indices = expandLzw(dataInBlocks(file, frame.start + 1), symbolBits, "gif", count);
  if (indices.length < count) throw new Error(CUT_SHORT);
  const data = new Uint8ClampedArray(4 * width * height);
  rowsInOrder(frame).forEach((row, stored) => {
    let at = 4 * ((frame.top + row) * width + frame.left);
    for (const index of indices.subarray(stored * frame.width, (stored + 1) * frame.width)) {
      for (let channel = 0; channel < 3; channel++) data[at++] = frame.palette[3 * index + channel] ?? 0;
      data[at++] = index === frame.transparent ? 0 : 255;
    }
  });
  return { pixels: { width, height, data } };
}

export function openGif(file: Uint8Array): OpenFile {
  const frame = firstFrame(file);
  const size = {
    width: Math.max(viewOf(file).getUint16(6, true), frame.left + frame.width),
    height: Math.max(viewOf(file).getUint16(8, true), frame.top + frame.height),
  };
  return { ...size, decode: () => decode(file, frame, size) };
}
