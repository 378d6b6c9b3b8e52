import { joined, textAt, viewOf } from "../binary.ts";
import type { CodecLoader } from "../codec_registry.ts";
import { ifReadable, type OpenFile, type Stored } from "./format.ts";
import { type Chunk, chunksOfPng, passesChecksum, pngChunk, SIGNATURE_BYTES } from "./png_chunks.ts";
import { exifOrientation } from "./tiff_directory.ts";

const CRITICAL = ["IHDR", "PLTE", "IDAT"];
const PROFILE_LIMIT = 2 ** 24;

/** Browsers ignore a transparency chunk that does not fit the kind of colour. */
function fittingTransparency(colourType: number, palette?: Chunk, transparency?: Chunk): Uint8Array[] {
  if (!transparency) return [];
  const { data } = transparency;
  if (colourType === 3) return [pngChunk("tRNS", data.subarray(0, (palette?.data.length ?? 0) / 3))];
  return data.length === { 0: 2, 2: 6 }[colourType] ? [pngChunk("tRNS", data)] : [];
}

async function profileIn({ data }: Chunk): Promise<Uint8Array | undefined> {
  const { inflated } = await import("./inflate.ts");
  return ifReadable(() => inflated(data.subarray(data.indexOf(0) + 2), PROFILE_LIMIT));
}

async function decode(file: Uint8Array, loadCodec: CodecLoader): Promise<Stored> {
  const first = new Map<string, Chunk>();
  const imageData: Uint8Array[] = [];
  for (const chunk of chunksOfPng(file)) {
    // The decoder skips checksums, and would show damage as wrong pixels.
    if (CRITICAL.includes(chunk.type) && !passesChecksum(chunk)) throw new Error("a chunk fails its checksum");
    if (chunk.type === "IDAT") imageData.push(chunk.whole);
    else if (!first.has(chunk.type)) first.set(chunk.type, chunk);
  }
  const header = first.get("IHDR");
  if (!header) throw new Error("its header is incomplete");
  const colourType = header.data[9]!;
  const palette = colourType === 3 ? first.get("PLTE") : undefined;
  // The decoder refuses a whole file for a fault in its metadata, so it gets none.
  const bare = joined([
    file.subarray(0, SIGNATURE_BYTES),
    header.whole,
    palette?.whole ?? [],
    ...fittingTransparency(colourType, palette, first.get("tRNS")),
    ...imageData,
    pngChunk("IEND"),
  ]);
  const module = await loadCodec("png");
  const codec = await import("@jsquash/png/decode.js");
  await codec.init(module);
  const { width, height, data } = await codec.decode(bare.buffer).catch((cause: unknown) => {
    throw new Error("its pixels are incomplete or cannot be unpacked", { cause });
  });
  const profile = first.get("iCCP");
  return {
    pixels: { width, height, data },
    orientation: exifOrientation((first.get("eXIf") ?? first.get("exIf"))?.data),
    profile: profile && await profileIn(profile),
  };
}

export function openPng(file: Uint8Array): OpenFile {
  const view = viewOf(file);
  if (textAt(file, 12, 4) !== "IHDR") throw new Error("it has no header");
  return { width: view.getUint32(16), height: view.getUint32(20), decode: (loadCodec) => decode(file, loadCodec) };
}
