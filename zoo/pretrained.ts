/** Others' models that Pixloom can run. `zoo list` shows this, and a test holds the docs' table to it. */
import { JANUS } from "./starters.ts";

export interface Pretrained {
  readonly name: string;
  readonly chain: {
    readonly tokenizer: string;
    readonly quantizer?: string | undefined;
    readonly generator?: string | undefined;
  };
  /** A reference for `.model()`, or else how to come by one. */
  readonly source: string;
  /** With its tokenizer: as float32, or for Janus at its default dtype. From published sizes and parameter counts. */
  readonly bytes: number;
  /** An estimate, for one picture. */
  readonly memory: number;
  readonly licence: string;
  /** `architecture` means with random weights, against upstream's own code. */
  readonly triedWith: "architecture" | "published weights";
}

const MB = 1e6;
const GB = 1e9;
const DIFFUSION = { chain: { tokenizer: "conv", generator: "diffusion" }, source: "an Optimum ONNX export" };
const converted = (tokenizer: string, quantizer: string, generator?: string): Pick<Pretrained, "chain" | "source"> => ({
  chain: { tokenizer, quantizer, generator },
  source: "zoo/recipes/convert",
});

export const PRETRAINED: readonly Pretrained[] = [
  {
    name: "Janus-Pro-1B",
    chain: { tokenizer: "conv", quantizer: "vq", generator: "janus" },
    source: JANUS,
    bytes: 1.3 * GB,
    memory: 4.7 * GB,
    licence: "DeepSeek Model License",
  },
  { name: "Stable Diffusion 1.x", ...DIFFUSION, bytes: 4.3 * GB, memory: 7.5 * GB, licence: "CreativeML OpenRAIL-M" },
  { name: "Stable Diffusion 2.x", ...DIFFUSION, bytes: 5.2 * GB, memory: 8.4 * GB, licence: "CreativeML OpenRAIL++-M" },
  { name: "SD-Turbo", ...DIFFUSION, bytes: 5.2 * GB, memory: 7.4 * GB, licence: "Stability AI's own" },
  {
    name: "BitDance-B",
    ...converted("conv", "binary", "bitdance"),
    bytes: 2.9 * GB,
    memory: 3.6 * GB,
    licence: "Apache-2.0",
  },
  { name: "LlamaGen-B", ...converted("conv", "vq", "ar"), bytes: 730 * MB, memory: 1.4 * GB, licence: "MIT" },
  { name: "LlamaGen-L", ...converted("conv", "vq", "ar"), bytes: 1.7 * GB, memory: 2.6 * GB, licence: "MIT" },
  { name: "VAR-d16", ...converted("conv", "multi-scale", "var"), bytes: 1.7 * GB, memory: 2.4 * GB, licence: "MIT" },
  { name: "Kandinsky's MoVQ", ...converted("movq", "vq"), bytes: 271 * MB, memory: 540 * MB, licence: "Apache-2.0" },
].map((model) => ({ ...model, triedWith: "architecture" }));
