/** Decodes PNG, JPEG and WebP files with the same WebAssembly codecs in every runtime. */
import { imageSize } from "image-size";
import { messageOf, PixloomError } from "../errors.ts";
import type { CodecLoader } from "./codec_registry.ts";
import { exifOrientation } from "./exif.ts";
import { upright } from "./orientation.ts";
import { checkPixelLimit, type Pixels } from "./pixels.ts";

type Codec = "png" | "jpeg" | "webp";

const CODECS: Record<string, Codec> = { png: "png", jpg: "jpeg", webp: "webp" };
const ADVICE = "Use a PNG, JPEG or WebP file.";

/** The decoder skips checksums, and would show damage as wrong pixels. */
async function checkPngChunks(file: ArrayBuffer): Promise<void> {
  const crc32 = (await import("crc-32")).default;
  const view = new DataView(file);
  for (let start = 8; start + 12 <= file.byteLength;) {
    const end = start + 8 + view.getUint32(start);
    if (end + 4 > file.byteLength) throw new Error("it ends within a chunk");
    const chunk = new Uint8Array(file, start + 4, end - start - 4);
    const type = String.fromCharCode(...chunk.subarray(0, 4));
    const critical = /^[A-Z]/.test(type);
    if (critical && crc32.buf(chunk) !== view.getInt32(end)) throw new Error("a chunk fails its checksum");
    if (type === "IEND") return;
    start = end + 4;
  }
}

async function decodePng(file: ArrayBuffer, module: WebAssembly.Module): Promise<Pixels> {
  await checkPngChunks(file);
  const codec = await import("@jsquash/png/decode.js");
  await codec.init(module);
  return codec.decode(file);
}

interface EmscriptenCodec {
  init(module: WebAssembly.Module, overrides: { printErr(line: string): void }): Promise<void>;
  default(file: ArrayBuffer): Promise<Pixels>;
}

/** Starts a new instance for each file: a failed one is unusable, and WebAssembly memory never shrinks. */
async function decodeAfresh(codec: EmscriptenCodec, file: ArrayBuffer, module: WebAssembly.Module): Promise<Pixels> {
  const complaints: string[] = [];
  void codec.init(module, { printErr: (line) => complaints.push(line) });
  const pixels = await codec.default(file).catch((cause: unknown) => {
    throw new Error(complaints[0] ?? messageOf(cause), { cause });
  });
  // The JPEG decoder only warns of missing or broken data, and paints it grey.
  const loss = complaints.find((line) => /premature end|bad (huffman|arithmetic) code|instead of RST/i.test(line));
  if (loss) throw new Error(loss);
  return pixels;
}

async function decodeJpeg(file: ArrayBuffer, module: WebAssembly.Module): Promise<Pixels> {
  try {
    return await decodeAfresh(await import("@jsquash/jpeg/decode.js") as unknown as EmscriptenCodec, file, module);
  } catch (error) {
    if (!/color conversion/i.test(messageOf(error))) throw error;
    // MozJPEG cannot turn CMYK into RGB.
    const { decode } = (await import("jpeg-js")).default;
    const { width, height, data } = decode(file, { useTArray: true, maxMemoryUsageInMB: 2048 });
    return { width, height, data: new Uint8ClampedArray(data) };
  }
}

async function decodeWebp(file: ArrayBuffer, module: WebAssembly.Module): Promise<Pixels> {
  return decodeAfresh(await import("@jsquash/webp/decode.js") as unknown as EmscriptenCodec, file, module);
}

function isAnimatedWebp(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(12, 16)) === "VP8X" && (bytes[20]! & 0x02) !== 0;
}

/** From the header alone. */
export function sizeOfImage(bytes: Uint8Array): ReturnType<typeof imageSize> {
  if (bytes.length === 0) throw new PixloomError("invalid-image", `The file is empty. ${ADVICE}`);
  try {
    return imageSize(bytes);
  } catch (cause) {
    throw new PixloomError("invalid-image", `The file is not a picture, or its header is damaged. ${ADVICE}`, {
      cause,
    });
  }
}

/** Goes by the content, never by a file's name, and applies the EXIF orientation. */
export async function decodeImage(bytes: Uint8Array, loadCodec: CodecLoader): Promise<Pixels> {
  const { type = "unknown", width, height, orientation = 1 } = sizeOfImage(bytes);
  const codec = CODECS[type];
  if (!codec) throw new PixloomError("invalid-image", `The ${type.toUpperCase()} format is not supported. ${ADVICE}`);
  if (codec === "webp" && isAnimatedWebp(bytes)) {
    throw new PixloomError("invalid-image", "Animated WebP is not supported. Save one frame as a picture.");
  }
  checkPixelLimit(width, height);
  const module = await loadCodec(codec);
  try {
    const decode = { png: decodePng, jpeg: decodeJpeg, webp: decodeWebp }[codec];
    const decoded = await decode(new Uint8Array(bytes).buffer, module);
    return upright(
      // An ImageData keeps its fields on its prototype, where a spread would miss them.
      { width: decoded.width, height: decoded.height, data: decoded.data },
      codec === "jpeg" ? orientation : exifOrientation(bytes, codec),
    );
  } catch (cause) {
    const message = `The ${codec.toUpperCase()} file is damaged or cut short (${messageOf(cause)}).`;
    throw new PixloomError("invalid-image", message, { cause });
  }
}
