/** The pipelines of one handler. Each is loaded when it is first needed. */
import { Builder } from "../builder/builder.ts";
import { sizesFor } from "../catalog/compatibility.ts";
import { editorsFor } from "../catalog/edits.ts";
import { PixloomError } from "../errors.ts";
import type { EditMethod } from "../generators/generator.ts";
import type { LoadOptions } from "../loading/load_options.ts";
import type { AnyGeneratorPipeline } from "../pipeline/generator_pipeline.ts";
import { once } from "../tasks.ts";

export interface ServedChain {
  load(options: LoadOptions): Promise<AnyGeneratorPipeline>;
}

const noGenerator = (): PixloomError =>
  new PixloomError("invalid-chain", "createHandler() takes a chain such as tokenizer().generator().");

const SMALL_PIXELS = 64 ** 2;

export class Pipelines {
  /** Of the served pipeline, once it is loaded. */
  drawsSmall = false;
  readonly served: () => Promise<AnyGeneratorPipeline>;
  readonly #chain: ServedChain;
  readonly #options: LoadOptions;
  readonly #editors = new Map<string, () => Promise<AnyGeneratorPipeline>>();
  readonly #loads = new Map<ServedChain, Promise<AnyGeneratorPipeline>>();

  constructor(chain: ServedChain, options: LoadOptions) {
    if (typeof chain?.load !== "function") throw noGenerator();
    this.#chain = chain;
    this.#options = options;
    const load = this.#loader(chain);
    this.served = async () => {
      const pipeline = await load();
      this.drawsSmall = pipeline.size.width * pipeline.size.height <= SMALL_PIXELS;
      return pipeline;
    };
  }

  /** The served pipeline if it can edit by `method`, and otherwise the zoo's default for that. */
  async editor(method: EditMethod): Promise<AnyGeneratorPipeline> {
    const served = await this.served();
    const editors = editorsFor(method);
    const able = served.models.some((model) => model.kind === "generator" && editors.includes(model.generator));
    if (able || !(this.#chain instanceof Builder)) return served;
    // An editor of the served size is preferred, so that edits match what the server draws.
    const { width } = served.size;
    const sized = editors.find((generator) => sizesFor({ generator }).includes(width));
    const name = sized ?? editors[0]!;
    if (!this.#editors.has(name)) {
      this.#editors.set(name, this.#loader(Builder.afresh(this.#chain).generator(name, { size: sized && width })));
    }
    return this.#editors.get(name)!();
  }

  async dispose(): Promise<void> {
    for (const loading of this.#loads.values()) await (await loading.catch(() => undefined))?.dispose();
  }

  #loader(chain: ServedChain): () => Promise<AnyGeneratorPipeline> {
    return once(() => {
      const loading = chain.load(this.#options).then(async (pipeline) => {
        if (typeof pipeline.generate === "function") return pipeline;
        await pipeline.dispose();
        throw noGenerator();
      });
      this.#loads.set(chain, loading);
      return loading;
    });
  }
}
