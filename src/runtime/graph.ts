import type { Tensor as OrtTensor } from "onnxruntime-common";
import { PixloomError } from "../errors.ts";
import { allFinite, type Tensor } from "../math/tensor.ts";

export type Input = Tensor<Float32Array | Int32Array> | Resident;

/** One ONNX graph, ready to run. */
export interface Graph {
  run(inputs: Readonly<Record<string, Input>>, signal?: AbortSignal): Promise<Outputs>;
}

/** Brings a tensor's numbers from its device. */
type Download = (tensor: OrtTensor) => Promise<unknown>;

/** An output that stays on the device, to be fed to a later call. Its holder must release it. */
export class Resident {
  readonly tensor: OrtTensor;
  readonly #download: Download;

  constructor(tensor: OrtTensor, download: Download) {
    this.tensor = tensor;
    this.#download = download;
  }

  async read(): Promise<Tensor> {
    return { data: await this.#download(this.tensor) as Float32Array, shape: this.tensor.dims };
  }

  release(): void {
    if (this.tensor.location === "gpu-buffer") this.tensor.dispose();
  }
}

export class Outputs {
  readonly #graph: string;
  readonly #tensors: Readonly<Record<string, OrtTensor>>;
  readonly #download: Download;

  constructor(graph: string, tensors: Readonly<Record<string, OrtTensor>>, download: Download) {
    this.#download = download;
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
    return new Resident(this.#get(name, "float32"), this.#download);
  }

  #get(name: string, type: OrtTensor.Type): OrtTensor {
    const tensor = this.#tensors[name];
    return tensor?.type === type ? tensor : this.#refuse(`has no ${type} output "${name}"`);
  }

  #refuse(fault: string): never {
    throw new PixloomError("invalid-model", `The graph ${this.#graph} ${fault}. Export the model again.`);
  }
}
