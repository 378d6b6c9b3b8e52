import type { Tensor } from "../math/tensor.ts";
import type { EditOptions, Inversion, InvertOptions } from "../pipeline/edit_options.ts";
import type { EnlargeOptions, GenerateOptions } from "../pipeline/generate_options.ts";
import type { AnyGeneratorPipeline } from "../pipeline/generator_pipeline.ts";
import type { ImageInput } from "../pipeline/inputs.ts";
import type { TaskOptions } from "../tasks.ts";
import type { Call, Description, PipelineMethod, Status } from "./protocol.ts";

/** A pipeline in the worker, with the inversions that the page holds stand-ins for. */
export class HostedPipeline {
  readonly #pipeline: AnyGeneratorPipeline;
  readonly #onStatus: (status: Status) => void;
  readonly #inversions = new Map<unknown, Inversion>();

  constructor(pipeline: AnyGeneratorPipeline, onStatus: (status: Status) => void) {
    this.#pipeline = pipeline;
    this.#onStatus = onStatus;
  }

  describe(): Description {
    const { backend, fallbacks, models, quantizer, size, vocabulary, styles } = this.#pipeline;
    const { name = "", bits = 0, codebookId, codebookSize } = quantizer ?? {};
    return {
      backend,
      fallbacks,
      models,
      quantizer: quantizer && { name, bits, codebookId, codebookSize },
      generator: size && { size, vocabulary, styles },
    };
  }

  async run(id: number, method: PipelineMethod, call: Call): Promise<unknown> {
    const before = this.#pipeline.fallbacks.length;
    try {
      return await this.#dispatch(id, method, call);
    } finally {
      const { backend, fallbacks } = this.#pipeline;
      if (fallbacks.length !== before) this.#onStatus({ backend, fallbacks });
    }
  }

  forget(inversion: number): void {
    this.#inversions.delete(inversion);
  }

  dispose(): Promise<void> {
    return this.#pipeline.dispose();
  }

  #dispatch(id: number, method: PipelineMethod, { inputs: [first, second], options }: Call): unknown {
    const pipeline = this.#pipeline;
    const task = options as TaskOptions;
    switch (method) {
      case "search":
        return pipeline.search(first as Float32Array, second as Tensor, task.signal);
      case "quantize":
        return pipeline.quantizer!.quantize(first as Tensor, task);
      case "dequantize":
        return pipeline.quantizer!.dequantize(first as Uint32Array, second as number[]);
      case "generate":
        return pipeline.generate(options as GenerateOptions);
      case "stream":
        return this.#stream(options as GenerateOptions);
      case "suggest":
        return pipeline.suggest(first as string, task);
      case "enlarge":
        return pipeline.enlarge(first as ImageInput, options as EnlargeOptions);
      case "edit":
        return this.#edit(options as EditOptions);
      case "invert":
        return this.#invert(id, options as InvertOptions);
      case "dispose":
        return this.dispose();
      default:
        return pipeline[method](first as ImageInput & Uint8Array, task);
    }
  }

  async #stream(given: GenerateOptions & { onPreview?: (preview: object) => Promise<void> }): Promise<void> {
    const { onPreview, ...options } = given ?? {};
    for await (const preview of this.#pipeline.stream(onPreview ? options : given)) await onPreview!(preview);
  }

  #edit(options: EditOptions): Promise<unknown> {
    const inversion = this.#inversions.get(options?.inversion);
    return this.#pipeline.edit(inversion ? { ...options, inversion } : options);
  }

  async #invert(id: number, options: InvertOptions): Promise<Inversion> {
    const inversion = await this.#pipeline.invert(options);
    this.#inversions.set(id, inversion);
    return inversion;
  }
}
