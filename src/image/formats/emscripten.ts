import { messageOf } from "../../errors.ts";
import type { Pixels } from "../pixels.ts";

interface EmscriptenCodec {
  init(module: WebAssembly.Module, overrides: { printErr(line: string): void }): Promise<void>;
  default(file: ArrayBuffer): Promise<Pixels>;
}

/** Starts a new instance for each file: a failed one is unusable, and WebAssembly memory never shrinks. */
export async function decodeAfresh(
  imported: unknown,
  module: WebAssembly.Module,
  file: Uint8Array,
): Promise<{ pixels: Pixels; complaints: string[] }> {
  const codec = imported as EmscriptenCodec;
  const complaints: string[] = [];
  void codec.init(module, { printErr: (line) => complaints.push(line) });
  const { width, height, data } = await codec.default(new Uint8Array(file).buffer).catch((cause: unknown) => {
    throw new Error(complaints.at(-1) ?? messageOf(cause), { cause });
  });
  return { pixels: { width, height, data }, complaints };
}
