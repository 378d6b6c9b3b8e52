import type { Tensor as OrtTensor } from "onnxruntime-common";
import { PixloomError } from "../errors.ts";
import { allFinite, type Tensor } from "../math/tensor.ts";

export type Input = Tensor<Float32Array | Int32Array> | Resident;

/** One ONNX graph, ready to run. */
export interface Graph {
  run(inputs: Readonly<Record<string, Input>>, signal?: AbortSignal): Promise<Outputs>;
}

/** Acts on tensors that are still on their device. */
export interface Keeper {
  download(tensor: OrtTensor): Promise<unknown>;
  release(tensor: OrtTensor): void;
}

/** An output that stays on the device, to be fed to a later call. Its holder must release it. */
export class Resident {
  readonly tensor: OrtTensor;
  readonly #keeper: Keeper;

  constructor(tensor: OrtTensor, keeper: Keeper) {
    this.tensor = tensor;
    this.#keeper = keeper;
  }

  async read(): Promise<Tensor> {
    return { data: await this.#keeper.download(this.tensor) as Float32Array, shape: this.tensor.dims };
  }

  release(): void {
    this.#keeper.release(this.tensor);
  }
}

export class Outputs {
  readonly #graph: string;
  readonly #tensors: Readonly<Record<string, OrtTensor>>;
  readonly #keeper: Keeper;

  constructor(graph: string, tensors: Readonly<Record<string, OrtTensor>>, keeper: Keeper) {
    this.#keeper = keeper;
    this.#graph = graph;
    this.#tensors = tensors;
  }

  /** Throws if a value is not finite, or if the shape is not `shape`. */
  floats(name: string, shape?: readonly number[]): Tensor {
    const { data, dims } = this.#get(name, "float32");
    if (shape && shape.join() !== dims.join()) this.#refuse(`gave "${name}" the shape [${dims}], not [${shape}]`);
    if (allFinite(data as Float32Array)) return { data: data as Float32Array, shape: dims };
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

  resident(name: string): Resident {
    return new Resident(this.#get(name, "float32"), this.#keeper);
  }

  #get(name: string, type: OrtTensor.Type): OrtTensor {
    const tensor = this.#tensors[name];
    return tensor?.type === type ? tensor : this.#refuse(`has no ${type} output "${name}"`);
  }

  #refuse(fault: string): never {
    throw new PixloomError("invalid-model", `The graph ${this.#graph} ${fault}. Export the model again.`);
  }
}
