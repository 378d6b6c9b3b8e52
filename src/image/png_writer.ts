/** Writes a large PNG in steps, which fast-png cannot. The pixels are stored as it stores them. */
import { Zlib } from "fflate/browser";
import { joinedBytes } from "../typed_arrays.ts";
import { bytesOfText, viewOf } from "./binary.ts";
import { pngChunk } from "./formats/png_chunks.ts";
import type { Pixels } from "./pixels.ts";
import { PIXELS_IN_A_STEP, type Steps } from "./steps.ts";

const RGBA = 6;

export function* writingPng({ width, height, data }: Pixels): Steps<Uint8Array<ArrayBuffer>> {
  const header = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0, 8, RGBA, 0, 0, 0);
  viewOf(header).setUint32(0, width);
  viewOf(header).setUint32(4, height);
  const chunks = [bytesOfText("\x89PNG\r\n\x1a\n"), pngChunk("IHDR", header)];
  const stream = new Zlib({ level: 3 }, (part) => chunks.push(pngChunk("IDAT", part)));
  // Each row begins with the number of its filter, which stays 0.
  const stride = 1 + 4 * width;
  const rowsInAStep = Math.ceil(PIXELS_IN_A_STEP / width);
  for (let top = 0; top < height; top += rowsInAStep) {
    const count = Math.min(rowsInAStep, height - top);
    const rows = new Uint8Array(stride * count);
    for (let row = 0; row < count; row++) {
      rows.set(data.subarray(4 * width * (top + row), 4 * width * (top + row + 1)), stride * row + 1);
    }
    stream.push(rows, top + count === height);
    yield;
  }
  return joinedBytes([...chunks, pngChunk("IEND")]);
}
