/** MozJPEG's build gives only RGB, so files with four channels go to libjpeg-turbo. Its own loader needs Node. */
import type { Pixels } from "../pixels.ts";
import type { Size } from "../resize.ts";

interface TurboJpeg {
  readonly memory: WebAssembly.Memory;
  malloc(bytes: number): number;
  tjInitDecompress(): number;
  tjDecompress2(...handleInputOutputAndLayout: number[]): number;
}

const TJPF_CMYK = 11;

function fail(): never {
  throw new Error("its pixels are incomplete or cannot be unpacked");
}

const IMPORTS = {
  env: { setjmp: () => 0, longjmp: fail },
  wasi_snapshot_preview1: {
    environ_sizes_get: () => 0,
    ...Object.fromEntries(["environ_get", "proc_exit", "fd_close", "fd_seek", "fd_write"].map((name) => [name, fail])),
  },
};

export async function decodeFourChannels(
  file: Uint8Array,
  { width, height }: Size,
  module: WebAssembly.Module,
): Promise<Pixels> {
  const turbo = (await WebAssembly.instantiate(module, IMPORTS)).exports as unknown as TurboJpeg;
  const handle = turbo.tjInitDecompress();
  const input = turbo.malloc(file.length) || fail();
  const output = turbo.malloc(4 * width * height) || fail();
  new Uint8Array(turbo.memory.buffer).set(file, input);
  if (turbo.tjDecompress2(handle, input, file.length, output, width, 4 * width, height, TJPF_CMYK, 0) !== 0) fail();
  return { width, height, data: new Uint8ClampedArray(turbo.memory.buffer, output, 4 * width * height).slice() };
}
