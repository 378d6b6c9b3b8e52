/** Others' models that Pixloom can run. `zoo list` shows this, and a test holds the docs' table to it. */
import { JANUS, STABLE_DIFFUSION } from "./starters.ts";

export interface Pretrained {
  readonly name: string;
  readonly chain: {
    readonly tokenizer: string;
    readonly quantizer?: string | undefined;
    readonly generator?: string | undefined;
  };
  /** A reference for `.model()`, or else how to come by one. */
  readonly source: string;
  /** With its tokenizer: as it is downloaded by default, or else as float32. From published sizes and parameter counts. */
  readonly bytes: number;
  /** An estimate, for one picture. */
  readonly memory: number;
  readonly licence: string;
  readonly runsOn: string;
  /** `architecture` means with random weights, against upstream's own code. */
  readonly triedWith: "architecture" | "published weights";
}

const MB = 1e6;
const GB = 1e9;
const DIFFUSION = { chain: { tokenizer: "conv", generator: "diffusion" } };
const NATIVE = "Node, Deno";
const WITH_WEBGPU = `${NATIVE}, WebGPU with shader-f16`;
const converted = (
  tokenizer: string,
  quantizer: string,
  generator?: string,
): Pick<Pretrained, "chain" | "source" | "runsOn"> => ({
  chain: { tokenizer, quantizer, generator },
  source: "zoo/recipes/convert",
  runsOn: NATIVE,
});

export const PRETRAINED: readonly Pretrained[] = [
  {
    name: "Stable Diffusion 1.5",
    ...DIFFUSION,
    source: STABLE_DIFFUSION,
    bytes: 2.13 * GB,
    memory: 5.7 * GB,
    licence: "CreativeML OpenRAIL-M",
    runsOn: WITH_WEBGPU,
  },
  {
    name: "SDXS-512-DreamShaper",
    ...DIFFUSION,
    source: "hf:danyalmalik/sdxs-512-dreamshaper-ONNX-WebGPU@3256e981453992aba867a15825f02a4988f2c791",
    bytes: 883 * MB,
    memory: 3 * GB,
    licence: "CreativeML OpenRAIL++-M",
    runsOn: WITH_WEBGPU,
  },
  {
    name: "SD-Turbo",
    ...DIFFUSION,
    source: "hf:schmuell/sd-turbo-ort-web@ace89b7d2cd849f9a73914cdbb8a3ea60c853dd1",
    bytes: 2.58 * GB,
    memory: 6.2 * GB,
    licence: "Stability AI's non-commercial one",
    runsOn: WITH_WEBGPU,
  },
  {
    name: "Janus-Pro-1B",
    chain: { tokenizer: "conv", quantizer: "vq", generator: "janus" },
    source: JANUS,
    bytes: 1.3 * GB,
    memory: 3.1 * GB,
    licence: "DeepSeek Model License",
    runsOn: `${NATIVE}, WebGPU`,
  },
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
