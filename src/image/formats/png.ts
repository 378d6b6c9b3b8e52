import { joinedBytes } from "../../typed_arrays.ts";
import { textAt, viewOf } from "../binary.ts";
import { arriving, type CodecLoader } from "../codec_registry.ts";
import { ifReadable, type OpenFile, type Stored, SURPLUS_BYTES, TOO_MUCH } from "./format.ts";
import type { StatedColour } from "../colour/stated.ts";
import type { Size } from "../resize.ts";
import { type Chunk, chunksOfPng, passesChecksum, pngChunk, SIGNATURE_BYTES } from "./png_chunks.ts";
import { exifOrientation } from "./tiff_directory.ts";

const CRITICAL = ["IHDR", "PLTE", "IDAT"];
/** Of Deflate. */
const MAX_RATIO = 1032;
const PROFILE_LIMIT = 2 ** 24;

/** Browsers ignore a transparency chunk that does not fit the kind of colour. */
function fittingTransparency(colourType: number, palette?: Chunk, transparency?: Chunk): Uint8Array[] {
  if (!transparency) return [];
  const { data } = transparency;
  if (colourType === 3) return [pngChunk("tRNS", data.subarray(0, (palette?.data.length ?? 0) / 3))];
  return data.length === { 0: 2, 2: 6 }[colourType] ? [pngChunk("tRNS", data)] : [];
}

async function profileIn({ data }: Chunk): Promise<Uint8Array | undefined> {
  const { inflated } = await arriving(import("./inflate.ts"));
  return ifReadable(() => inflated(data.subarray(data.indexOf(0) + 2), PROFILE_LIMIT));
}

function numbersIn(chunk: Chunk | undefined, count: number): number[] | undefined {
  if (chunk?.data.length !== 4 * count || !passesChecksum(chunk)) return undefined;
  return Array.from({ length: count }, (_, index) => viewOf(chunk.data).getUint32(4 * index) / 100_000);
}

/** In the standard's order of rank. */
async function colourIn(chunks: ReadonlyMap<string, Chunk>): Promise<Uint8Array | StatedColour | undefined> {
  const codes = chunks.get("cICP");
  if (codes?.data.length === 4 && codes.data[2] === 0 && passesChecksum(codes)) {
    return { primaries: codes.data[0]!, transfer: codes.data[1]!, narrowRange: codes.data[3] === 0 };
  }
  const profile = chunks.has("iCCP") && await profileIn(chunks.get("iCCP")!);
  if (profile || chunks.has("sRGB")) return profile || undefined;
  const [exponent] = numbersIn(chunks.get("gAMA"), 1) ?? [];
  const gamma = exponent && exponent >= 0.1 && exponent <= 10 ? 1 / exponent : undefined;
  const chromaticities = numbersIn(chunks.get("cHRM"), 8);
  return gamma || chromaticities ? { gamma, chromaticities } : undefined;
}

/** The decoder unpacks all that there is, also a thousand times more than the picture needs. */
async function checkAmount(imageData: readonly Chunk[], { width, height }: Size): Promise<void> {
  const limit = 9 * width * height + SURPLUS_BYTES;
  const packed = imageData.map(({ data }) => data);
  if (MAX_RATIO * packed.reduce((sum, { length }) => sum + length, 0) <= limit) return;
  const { inflatesBeyond } = await arriving(import("./inflate.ts"));
  if (await inflatesBeyond(joinedBytes(packed), limit)) throw new Error(TOO_MUCH);
}

async function decode(file: Uint8Array, size: Size, loadCodec: CodecLoader): Promise<Stored> {
  const first = new Map<string, Chunk>();
  const imageData: Chunk[] = [];
  for (const chunk of chunksOfPng(file)) {
    // The decoder skips checksums, and would show damage as wrong pixels.
    if (CRITICAL.includes(chunk.type) && !passesChecksum(chunk)) throw new Error("a chunk fails its checksum");
    if (chunk.type === "IDAT") imageData.push(chunk);
    else if (!first.has(chunk.type)) first.set(chunk.type, chunk);
  }
  const header = first.get("IHDR");
  if (!header) throw new Error("its header is incomplete");
  await checkAmount(imageData, size);
  const colourType = header.data[9]!;
  const palette = colourType === 3 ? first.get("PLTE") : undefined;
  // The decoder refuses a whole file for a fault in its metadata, so it gets none.
  const bare = joinedBytes([
    file.subarray(0, SIGNATURE_BYTES),
    header.whole,
    palette?.whole ?? [],
    ...fittingTransparency(colourType, palette, first.get("tRNS")),
    ...imageData.map(({ whole }) => whole),
    pngChunk("IEND"),
  ]);
  const module = await loadCodec("png");
  const codec = await arriving(import("@jsquash/png/decode.js"));
  await codec.init(module);
  const { width, height, data } = await codec.decode(bare.buffer).catch((cause: unknown) => {
    throw new Error("its pixels are incomplete or cannot be unpacked", { cause });
  });
  return {
    pixels: { width, height, data },
    orientation: exifOrientation((first.get("eXIf") ?? first.get("exIf"))?.data),
    profile: await colourIn(first),
  };
}

export function openPng(file: Uint8Array): OpenFile {
  const view = viewOf(file);
  if (textAt(file, 12, 4) !== "IHDR") throw new Error("it has no header");
  const size = { width: view.getUint32(16), height: view.getUint32(20) };
  return { ...size, decode: (loadCodec) => decode(file, size, loadCodec) };
}
