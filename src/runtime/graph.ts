import type { Tensor as OrtTensor } from "onnxruntime-common";
import { PixloomError } from "../errors.ts";
import { allFinite, type Tensor } from "../math/tensor.ts";
import type { TaskOptions } from "../tasks.ts";

/** For a graph that others exported, whose inputs may be of any type. */
export interface TypedInput {
  readonly type: string;
  readonly data: ArrayBufferView;
  readonly shape: readonly number[];
}

export type Input = Tensor<Float32Array | Int32Array> | TypedInput | DeviceTensor;

export interface ValueInfo {
  readonly name: string;
  readonly type: string;
  readonly shape: readonly (number | string)[];
}

/** One ONNX graph, ready to run. */
export interface Graph {
  run(inputs: Readonly<Record<string, Input>>, signal?: AbortSignal): Promise<Outputs>;
  signature(): { label: string; inputs: readonly ValueInfo[]; outputs: readonly ValueInfo[] };
  /** Of a graph that is fetched only when it is needed: call this before the others. */
  open?(task: TaskOptions): Promise<void>;
}

/** Acts on tensors that are still on their device. */
export interface DeviceMemory {
  download(tensor: OrtTensor): Promise<unknown>;
  release(tensor: OrtTensor): void;
}

/** An output that stays on the device, to be fed to a later call. Its holder must release it. */
export class DeviceTensor {
  readonly tensor: OrtTensor;
  readonly #memory: DeviceMemory;

  constructor(tensor: OrtTensor, memory: DeviceMemory) {
    this.tensor = tensor;
    this.#memory = memory;
  }

  async read(): Promise<Tensor> {
    return { data: await this.#memory.download(this.tensor) as Float32Array, shape: this.tensor.dims };
  }

  release(): void {
    this.#memory.release(this.tensor);
  }
}

export class Outputs {
  readonly #graph: string;
  readonly #tensors: Readonly<Record<string, OrtTensor>>;
  readonly #memory: DeviceMemory;

  constructor(graph: string, tensors: Readonly<Record<string, OrtTensor>>, memory: DeviceMemory) {
    this.#memory = memory;
    this.#graph = graph;
    this.#tensors = tensors;
  }

  /** Throws if a value is not finite, or if the shape is not `shape`. With `widen`, it may be float16. */
  floats(name: string, shape?: readonly number[], widen?: (halves: ArrayBufferView) => Float32Array): Tensor {
    const { data: given, dims, type } = this.#get(name, "float32", widen && "float16");
    const data = type === "float16" ? widen!(given as Uint16Array) : given as Float32Array;
    if (shape && (shape.length !== dims.length || shape.some((length, axis) => length !== dims[axis]))) {
      this.#refuse(`gave "${name}" the shape [${dims}], not [${shape}]`);
    }
    if (allFinite(data)) return { data, shape: dims };
    const advice = 'Lower the guidance scale or try device "cpu"; if that fails too, the weights are at fault.';
    throw new PixloomError(
      "non-finite-output",
      `The graph ${this.#graph} gave NaN or infinity in "${name}". ${advice}`,
    );
  }

  integers(name: string): Tensor<Int32Array> {
    const { data, dims } = this.#get(name, "int32");
    return { data: data as Int32Array, shape: dims };
  }

  resident(name: string): DeviceTensor {
    return new DeviceTensor(this.#get(name, "float32", "float16"), this.#memory);
  }

  #get(name: string, type: OrtTensor.Type, other?: OrtTensor.Type): OrtTensor {
    const tensor = this.#tensors[name];
    return tensor && (tensor.type === type || tensor.type === other)
      ? tensor
      : this.#refuse(`has no ${type} output "${name}"`);
  }

  #refuse(fault: string): never {
    throw new PixloomError("invalid-model", `The graph ${this.#graph} ${fault}. Export the model again.`);
  }
}
