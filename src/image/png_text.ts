/** Keeps how a picture was drawn in its PNG file, as JSON in a text chunk that any PNG tool shows. */
import { joinedBytes } from "../typed_arrays.ts";
import { bytesOfText, textAt } from "./binary.ts";
import { chunksOfPng, pngChunk, SIGNATURE_BYTES } from "./formats/png_chunks.ts";

const START = "pixloom\0";
const HEADER_END = SIGNATURE_BYTES + 25;

export function withParameters(png: Uint8Array, parameters: object): Uint8Array<ArrayBuffer> {
  // A plain text chunk is Latin-1, so all else is escaped.
  const text = JSON.stringify(parameters).replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return joinedBytes([
    png.subarray(0, HEADER_END),
    pngChunk("tEXt", bytesOfText(START + text)),
    png.subarray(HEADER_END),
  ]);
}

/** Unchecked, as anyone may have written them. */
export function parametersIn(png: Uint8Array): unknown {
  for (const { type, data } of chunksOfPng(png)) {
    if (type !== "tEXt" || textAt(data, 0, START.length) !== START) continue;
    try {
      return JSON.parse(new TextDecoder().decode(data.subarray(START.length)));
    } catch {
      return undefined;
    }
  }
  return undefined;
}
