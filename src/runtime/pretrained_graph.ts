/** Runs a graph that others exported. Its own metadata says which inputs it takes, and of which types. */
import { getFloat16, setFloat16 } from "@petamoriken/float16";
import { PixloomError } from "../errors.ts";
import type { Tensor } from "../math/tensor.ts";
import { DeviceTensor, type Graph, type Input, type OutputBuffers, type TypedInput, type ValueInfo } from "./graph.ts";

export interface PretrainedOutputs {
  /** The first output, if there is none of this name. */
  floats(name: string, shape?: readonly number[]): Tensor;
  resident(name: string): DeviceTensor;
}

type Numbers = Tensor<Float32Array | Int32Array>;

function toHalves(values: Numbers["data"]): Uint16Array {
  const halves = new Uint16Array(values.length);
  const view = new DataView(halves.buffer);
  values.forEach((value, index) => setFloat16(view, 2 * index, value, true));
  return halves;
}

function fromHalves({ buffer, byteOffset, byteLength }: ArrayBufferView): Float32Array {
  const view = new DataView(buffer, byteOffset, byteLength);
  return new Float32Array(byteLength / 2).map((_, index) => getFloat16(view, 2 * index, true));
}

function toLongs(values: Numbers["data"]): BigInt64Array {
  const longs = new BigInt64Array(values.length);
  for (let index = 0; index < longs.length; index++) longs[index] = BigInt(Math.round(values[index]!));
  return longs;
}

const CONVERSIONS: Record<string, (values: Numbers["data"]) => TypedInput["data"]> = {
  float16: toHalves,
  float32: (values) => values instanceof Float32Array ? values : Float32Array.from(values),
  float64: (values) => Float64Array.from(values),
  int32: (values) => Int32Array.from(values, Math.round),
  int64: toLongs,
  bool: (values) => Uint8Array.from(values),
};

export class PretrainedGraph {
  readonly #graph: Graph;

  constructor(graph: Graph) {
    this.#graph = graph;
  }

  /** Of an input or an output. An axis that may vary has a name in place of its length. */
  shapeOf(name: string): ValueInfo["shape"] | undefined {
    const { inputs, outputs } = this.#graph.signature();
    return [...inputs, ...outputs].find((each) => each.name === name)?.shape;
  }

  /** Inputs that the graph does not take are left out. */
  async run(
    offered: Readonly<Record<string, Numbers | DeviceTensor>>,
    signal?: AbortSignal,
    outputBuffers?: OutputBuffers,
  ): Promise<PretrainedOutputs> {
    const { label, inputs, outputs: declared } = this.#graph.signature();
    const feeds: Record<string, Input> = {};
    for (const { name, type } of inputs) {
      const value = offered[name];
      const convert = CONVERSIONS[type];
      if (!value || !convert) {
        throw new PixloomError(
          "invalid-model",
          `The graph ${label} needs the ${type} input "${name}", which is not supported.`,
        );
      }
      feeds[name] = value instanceof DeviceTensor ? value : { type, data: convert(value.data), shape: value.shape };
    }
    const outputs = await this.#graph.run(feeds, signal, outputBuffers);
    const named = (name: string): string => (declared.find((each) => each.name === name) ?? declared[0]!).name;
    return {
      floats: (name, shape) => outputs.floats(named(name), shape, fromHalves),
      resident: (name) => outputs.resident(name),
    };
  }
}
