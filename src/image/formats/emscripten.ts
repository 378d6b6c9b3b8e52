import { messageOf } from "../../errors.ts";
import type { Pixels } from "../pixels.ts";
import { TOO_MUCH } from "./format.ts";

interface Overrides {
  printErr(line: string): void;
  instantiateWasm(imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void): WebAssembly.Exports;
}

interface EmscriptenCodec {
  init(module: WebAssembly.Module, overrides: Overrides): Promise<void>;
  default(file: ArrayBuffer): Promise<Pixels>;
}

const PAGE_BYTES = 2 ** 16;

/** The codec then finds itself out of memory, and gives up. */
function limitGrowth({ exports }: WebAssembly.Instance, bytes: number, onRefusal: () => void): void {
  const memory = Object.values(exports).find((each) => each instanceof WebAssembly.Memory)!;
  const grow = memory.grow.bind(memory);
  memory.grow = (pages) => {
    if (memory.buffer.byteLength + pages * PAGE_BYTES <= bytes) return grow(pages);
    onRefusal();
    throw new RangeError("over the limit");
  };
}

/** Starts a new instance for each file: a failed one is unusable, and WebAssembly memory never shrinks. */
export async function decodeAfresh(
  imported: unknown,
  module: WebAssembly.Module,
  file: Uint8Array,
  memoryLimit: number = Infinity,
): Promise<{ pixels: Pixels; complaints: string[] }> {
  const codec = imported as EmscriptenCodec;
  const complaints: string[] = [];
  let isTooLarge = false;
  void codec.init(module, {
    printErr: (line) => complaints.push(line),
    instantiateWasm(imports, done) {
      const instance = new WebAssembly.Instance(module, imports);
      limitGrowth(instance, memoryLimit, () => isTooLarge = true);
      done(instance);
      return instance.exports;
    },
  });
  const { width, height, data } = await codec.default(new Uint8Array(file).buffer).catch((cause: unknown) => {
    const reason = isTooLarge ? TOO_MUCH : complaints.at(-1);
    throw new Error(reason ?? messageOf(cause), { cause });
  });
  return { pixels: { width, height, data }, complaints };
}
