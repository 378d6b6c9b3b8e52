/// <reference lib="esnext.disposable" preserve="true" />
/** Stand-ins on the page for the pipelines in a worker. */
import type { Manifest } from "../catalog/manifest.ts";
import { hasCode, PixloomError } from "../errors.ts";
import type { Picture } from "../image/picture.ts";
import type { Size } from "../image/resize.ts";
import type { Tensor } from "../math/tensor.ts";
import type { Edit } from "../pipeline/edit.ts";
import type { EditOptions, Inversion, InvertOptions } from "../pipeline/edit_options.ts";
import type { Generation, Preview } from "../pipeline/generate.ts";
import type { EnlargeOptions, GenerateOptions } from "../pipeline/generate_options.ts";
import type { GeneratorPipeline } from "../pipeline/generator_pipeline.ts";
import type { TokenizerPipeline } from "../pipeline/tokenizer_pipeline.ts";
import type { Quantizer } from "../quantizers/quantizer.ts";
import type { Search } from "../quantizers/search.ts";
import type { Fallback } from "../runtime/engine.ts";
import { againstPage } from "../runtime/hosts/page.ts";
import type { Device } from "../runtime/runtime.ts";
import { once, reporting, type TaskOptions, throwIfAborted } from "../tasks.ts";
import type { Suggestion, SuggestOptions } from "../text/prompt_encoder.ts";
import type { Latents } from "../tokens/latents.ts";
import type { Tokens } from "../tokens/tokens.ts";
import type { Answer, Callbacks, Link } from "./link.ts";
import type { Description, PipelineMethod } from "./protocol.ts";
import { parted } from "./task.ts";

/** A class's public members, all of which its stand-in must have. */
type Members<Class> = Pick<Class, keyof Class>;

export class RemoteTokenizerPipeline implements Members<TokenizerPipeline<Tokens | Latents>> {
  readonly #link: Link;
  readonly #id: number;
  /** One for each call in progress. */
  readonly #calls = new Set<AbortController>();
  #description: Description;
  protected disposed: PixloomError | undefined;

  constructor(link: Link, { id, value }: Answer<Description>) {
    this.#link = link;
    this.#id = id;
    this.#description = value;
    link.onStatus.set(id, (status) => this.#description = { ...value, ...status });
  }

  get backend(): Device {
    return this.#description.backend;
  }

  get fallbacks(): readonly Fallback[] {
    return [...this.#description.fallbacks];
  }

  get models(): readonly Manifest[] {
    return structuredClone(this.#description.models);
  }

  /** It lacks `idShape`, which could not wait for the worker. */
  get quantizer(): Quantizer | undefined {
    return this.#description.quantizer && {
      ...this.#description.quantizer,
      quantize: (latents, options = {}) => this.run("quantize", [latents], options),
      dequantize: (ids, shape) => this.run("dequantize", [ids, shape], {}),
    };
  }

  get search(): Search {
    return (vectors, codebook, signal) => this.run("search", [vectors, codebook], { signal });
  }

  read(image: unknown, options: TaskOptions = {}): Promise<Picture> {
    return this.run("read", [image], options);
  }

  latents(image: unknown, options: TaskOptions = {}): Promise<Latents> {
    return this.run("latents", [image], options);
  }

  encode(image: unknown, options: TaskOptions = {}): Promise<Tokens | Latents> {
    return this.run("encode", [image], options);
  }

  decode(input: unknown, options: TaskOptions = {}): Promise<Picture> {
    return this.run("decode", [input], options);
  }

  features(image: unknown, options: TaskOptions = {}): Promise<Tensor> {
    return this.run("features", [image], options);
  }

  /** Leaves the worker running, for other pipelines. */
  dispose(): Promise<void> {
    return this.#dispose();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  protected async run<T>(method: PipelineMethod, inputs: unknown[], options: unknown): Promise<T> {
    return (await this.call<T>(method, inputs, options)).value;
  }

  protected async call<T>(
    method: PipelineMethod,
    inputs: unknown[],
    given: unknown,
    more: Callbacks = {},
  ): Promise<Answer<T>> {
    if (this.disposed) throw this.disposed;
    const { options, signal, callbacks } = parted(given, method);
    const own = new AbortController();
    this.#calls.add(own);
    try {
      return await this.#link.call<T>(
        { method, pipeline: this.#id, inputs: method === "suggest" ? inputs : inputs.map(againstPage), options },
        { signals: [signal, own.signal], callbacks: { ...callbacks, ...more } },
      );
    } finally {
      this.#calls.delete(own);
    }
  }

  readonly #dispose = once(async () => {
    this.disposed = new PixloomError("disposed", "The pipeline has been disposed. Load a new one.");
    for (const call of this.#calls) call.abort(this.disposed);
    this.#link.onStatus.delete(this.#id);
    const call = { method: "dispose", pipeline: this.#id, inputs: [], options: {} } as const;
    await this.#link.call(call, { signals: [], callbacks: {} }).catch((error: unknown) => {
      if (!hasCode(error, "worker-failed")) throw error;
    });
  });
}

export class RemoteGeneratorPipeline extends RemoteTokenizerPipeline
  implements Members<GeneratorPipeline<Tokens | Latents>> {
  readonly #generator: NonNullable<Description["generator"]>;
  readonly #inversions = new WeakMap<Inversion, number>();
  /** The worker keeps an inversion's recording for as long as the page keeps its stand-in. */
  readonly #collected: FinalizationRegistry<number>;

  constructor(link: Link, loaded: Answer<Description>) {
    super(link, loaded);
    this.#generator = loaded.value.generator!;
    this.#collected = new FinalizationRegistry((id) => link.release(id));
  }

  get size(): Size {
    return { ...this.#generator.size };
  }

  get vocabulary(): readonly string[] {
    return this.#generator.vocabulary;
  }

  get styles(): readonly string[] {
    return [...this.#generator.styles];
  }

  generate(options: GenerateOptions): Promise<Generation<Tokens | Latents>> {
    return this.run("generate", [], options);
  }

  async *stream(options: GenerateOptions): AsyncGenerator<Preview<Tokens | Latents>> {
    const previews = reporting<unknown>(async (onPreview) => {
      await this.call("stream", [], options, { onPreview });
    });
    for await (const preview of previews) {
      // The worker is a preview ahead.
      if (this.disposed) throw this.disposed;
      throwIfAborted(options.signal);
      yield preview as Preview<Tokens | Latents>;
    }
  }

  suggest(text: string, options: SuggestOptions = {}): Promise<Suggestion[]> {
    return this.run("suggest", [text], options);
  }

  enlarge(image: unknown, options: EnlargeOptions): Promise<Picture> {
    return this.run("enlarge", [image], options);
  }

  edit(options: EditOptions): Promise<Edit> {
    const inversion = options?.inversion && this.#inversions.get(options.inversion);
    return this.run("edit", [], inversion ? { ...options, inversion } : options);
  }

  async invert(options: InvertOptions): Promise<Inversion> {
    const { id, value } = await this.call<Inversion>("invert", [], options);
    this.#inversions.set(value, id);
    this.#collected.register(value, id);
    return Object.freeze(value);
  }
}
