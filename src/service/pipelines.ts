/** The pipelines behind one chain, and which of them suit a request. Each is loaded when it is first needed. */
import { Builder } from "../builder/builder.ts";
import { sizesFor } from "../catalog/compatibility.ts";
import { editorsFor } from "../catalog/edits.ts";
import type { GeneratorManifest } from "../catalog/manifest.ts";
import { invalidChain } from "../errors.ts";
import type { EditMethod } from "../generators/generator.ts";
import type { Size } from "../image/resize.ts";
import type { LoadOptions } from "../loading/load_options.ts";
import type { AnyGeneratorPipeline } from "../pipeline/generator_pipeline.ts";
import { once } from "../tasks.ts";
import { modelSizeOf } from "./enlarging.ts";
import { bestSide } from "./sizes.ts";

export interface ServedChain {
  load(options: LoadOptions): Promise<AnyGeneratorPipeline>;
}

type Load = () => Promise<AnyGeneratorPipeline>;

/** The chain with one of its models. */
export interface Offer {
  readonly id: string;
  readonly side: number;
  readonly load: Load;
}

export interface Candidate extends Omit<Offer, "id"> {
  /** It only suits the request's size better, so the next candidate may stand in for it. */
  readonly isOptional: boolean;
}

export interface Wish {
  /** `largest` where the caller leaves the choice to us. */
  readonly size?: Size | "largest" | undefined;
  /** Counts only if it is the id of an offer. */
  readonly model?: unknown;
  /** Awaited between pictures that are enlarged, since the enlarger keeps its thread for a whole one. */
  readonly giveWay?: (() => Promise<unknown>) | undefined;
}

export interface PipelinesOptions {
  readonly load: LoadOptions;
  /** For messages. */
  readonly caller: string;
  /** Gives the error to throw for a load that failed. */
  readonly failure?: (error: unknown) => unknown;
  readonly beforeLoad?: () => Promise<unknown>;
}

const SMALL_PIXELS = 64 ** 2;

export function generatorOf({ models }: AnyGeneratorPipeline): GeneratorManifest {
  return models.find((model) => model.kind === "generator")!;
}

export class Pipelines {
  /** Of the chain as it was given, once it is loaded. */
  #servedSize: Size | undefined;
  readonly #chain: ServedChain;
  readonly #options: PipelinesOptions;
  readonly #loaders = new Map<string, Load>();
  readonly #loads = new Map<string, Promise<AnyGeneratorPipeline>>();

  constructor(chain: ServedChain, options: PipelinesOptions) {
    this.#chain = chain;
    this.#options = options;
    if (typeof chain?.load !== "function") throw this.#noGenerator();
  }

  /** The chain as it was given. A failure is thrown as it is. */
  readonly ready: Load = async () => {
    const pipeline = await this.#loader("served", () => this.#chain)();
    this.#servedSize = pipeline.size;
    return pipeline;
  };

  readonly served: Load = this.#reported(() => this.ready());

  /** Whether such requests are light enough to share a batch. */
  drawsSmall({ size }: Wish = {}): boolean {
    const served = this.#servedSize;
    const isOwn = !size || size !== "largest" && size.width === served?.width && size.height === served.height;
    return isOwn && served !== undefined && served.width * served.height <= SMALL_PIXELS;
  }

  /** The served model, and those of other sizes that fit its chain. */
  readonly offers: () => Promise<readonly [Offer, ...Offer[]]> = once(async () => {
    const served = await this.served();
    const own = { id: generatorOf(served).id, side: modelSizeOf(served).width, load: this.served };
    const others = (this.#chain instanceof Builder ? Builder.atEachSize(this.#chain) : [])
      .filter(({ size }) => size !== own.side)
      .map(({ id, size, builder }) => ({
        id,
        side: size,
        load: this.#reported(() => this.#loader(id, () => builder)()),
      }));
    return [own, ...others];
  });

  /** In the order to try them. */
  async drawers({ size, model }: Wish): Promise<Candidate[]> {
    const offers = await this.offers();
    const named = offers.find(({ id }) => id === model);
    if (named) return [{ ...named, isOptional: false }];
    const [own] = offers;
    const sides = offers.map(({ side }) => side);
    const side = size === "largest" ? Math.max(...sides) : size ? bestSide(sides, size) : own.side;
    const better = offers.slice(1).filter((offer) => offer.side === side);
    return [...better.map((offer) => ({ ...offer, isOptional: true })), { ...own, isOptional: false }];
  }

  /** The chain itself, and then the zoo's editors. Only a loaded model can say which methods it has. */
  async editors(method: EditMethod, wish: Wish): Promise<Candidate[]> {
    const drawers = await this.drawers(wish);
    const chain = this.#chain;
    const family = chain instanceof Builder ? Builder.familyOf(chain) : undefined;
    const names = editorsFor(method, { family });
    const starters = (side: number, isOptional: boolean): Candidate[] =>
      chain instanceof Builder
        ? names.filter((generator) => sizesFor({ generator, family }).includes(side)).map((name) => {
          const load = this.#loader(`${name} ${side}`, () => Builder.afresh(chain).generator(name, { size: side }));
          return { side, isOptional, load: this.#reported(load) };
        })
        : [];
    const served = await this.served();
    const isEditor = (names as string[]).includes(generatorOf(served).generator);
    // Editors of the drawers' sizes come first, so that edits match what the chain draws.
    const sized = drawers.flatMap(({ side, isOptional }) => starters(side, isOptional));
    const rest = sizesFor({ family }).filter((side) => !drawers.some((drawer) => drawer.side === side));
    const own = isEditor ? drawers : [{ side: modelSizeOf(served).width, load: this.served, isOptional: false }];
    return [...own, ...sized.filter(({ isOptional }) => !isEditor || !isOptional)]
      .concat(rest.flatMap((side) => starters(side, false)));
  }

  async dispose(): Promise<void> {
    for (const loading of [...this.#loads.values()]) await (await loading.catch(() => undefined))?.dispose();
  }

  /** As `dispose`, but a later request loads what it needs again. */
  unload(): Promise<void> {
    const disposed = this.dispose();
    this.#loads.clear();
    this.#loaders.clear();
    return disposed;
  }

  #noGenerator(): Error {
    return invalidChain(`${this.#options.caller} takes a chain such as tokenizer().generator().`);
  }

  #reported(load: Load): Load {
    return () => load().catch((error: unknown) => Promise.reject(this.#options.failure?.(error) ?? error));
  }

  #loader(key: string, chain: () => object): Load {
    const load = this.#loaders.get(key) ?? once(() => {
      const start: Load = () => (chain() as ServedChain).load(this.#options.load);
      const loading = (this.#options.beforeLoad?.().then(start) ?? start()).then(async (pipeline) => {
        if (typeof pipeline.generate === "function") return pipeline;
        await pipeline.dispose();
        throw this.#noGenerator();
      });
      this.#loads.set(key, loading);
      return loading;
    });
    this.#loaders.set(key, load);
    return load;
  }
}
