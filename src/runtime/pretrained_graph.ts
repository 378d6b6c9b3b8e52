/** Runs a graph that others exported. Its own metadata says which inputs it takes, and of which types. */
import { getFloat16, setFloat16 } from "@petamoriken/float16";
import { PixloomError } from "../errors.ts";
import { firstRows, joined, type Tensor } from "../math/tensor.ts";
import { DeviceTensor, type Graph, type Input, type TypedInput, type ValueInfo } from "./graph.ts";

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

/** Rows past the last are zeros. */
function rowsFrom({ data, shape }: Numbers, start: number, count: number): Numbers {
  const width = data.length / shape[0]!;
  const part = data instanceof Int32Array ? new Int32Array(count * width) : new Float32Array(count * width);
  part.set(data.subarray(start * width, (start + count) * width));
  return { data: part, shape: shape.with(0, count) };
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

  /** As `run`, for any number of rows, where the graph was exported for a fixed one. `rowed` is what has rows. */
  async runRows(
    rowed: Readonly<Record<string, Numbers>>,
    shared: Readonly<Record<string, Numbers>>,
    output: string,
    signal?: AbortSignal,
  ): Promise<Tensor> {
    const [name, { shape: [rows] }] = Object.entries(rowed)[0]!;
    const fixed = this.shapeOf(name)?.[0];
    if (typeof fixed !== "number" || fixed === rows) {
      return (await this.run({ ...rowed, ...shared }, signal)).floats(output);
    }
    const parts: Tensor[] = [];
    for (let start = 0; start < rows!; start += fixed) {
      const batch = Object.entries(rowed).map(([name, all]) => [name, rowsFrom(all, start, fixed)]);
      parts.push((await this.run({ ...Object.fromEntries(batch), ...shared }, signal)).floats(output));
    }
    const shape = parts[0]!.shape.with(0, parts.length * fixed);
    return firstRows({ data: joined(parts.map(({ data }) => data)), shape }, rows!);
  }

  /** Inputs that the graph does not take are left out. A lone input may have any name. */
  async run(
    offered: Readonly<Record<string, Input>>,
    signal?: AbortSignal,
  ): Promise<PretrainedOutputs> {
    if (this.#graph.open) await this.#graph.open({ signal });
    const { label, inputs, outputs: declared } = this.#graph.signature();
    const values = Object.values(offered);
    const feeds: Record<string, Input> = {};
    for (const { name, type } of inputs) {
      const value = offered[name] ?? (inputs.length === 1 && values.length === 1 ? values[0] : undefined);
      const convert = CONVERSIONS[type];
      if (!value || !convert) {
        throw new PixloomError(
          "invalid-model",
          `The graph ${label} needs the ${type} input "${name}", which is not supported.`,
        );
      }
      const isReady = value instanceof DeviceTensor || "type" in value;
      feeds[name] = isReady ? value : { type, data: convert(value.data), shape: value.shape };
    }
    const outputs = await this.#graph.run(feeds, signal);
    const named = (name: string): string => (declared.find((each) => each.name === name) ?? declared[0]!).name;
    return {
      floats: (name, shape) => outputs.floats(named(name), shape, fromHalves),
      resident: (name) => outputs.resident(name),
    };
  }
}
