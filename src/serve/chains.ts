/** The chains behind one handler: its own, and those that a request picks by name in its field `model`. */
import { FAMILY_NAMES, familyOf } from "../../zoo/starters.ts";
import { Builder } from "../builder/builder.ts";
import { hasCode, quote } from "../errors.ts";
import { HttpError } from "./http_error.ts";
import { Pipelines, type PipelinesOptions, type ServedChain } from "../service/pipelines.ts";

export interface ChainsOptions extends PipelinesOptions {
  readonly named: Readonly<Record<string, ServedChain>>;
  /** Whether the others are freed before one is loaded. All work must then wait for its turn in the queue. */
  readonly swaps: boolean;
}

/** It draws without a prompt. */
const FOR_IDS = "avatars";

export function noSuchModel(model: string): HttpError {
  return new HttpError(
    404,
    "not-found",
    `This server has no model ${quote(model)}. GET /v1/models lists those it has.`,
  );
}

/** A chain that leaves its model open is offered in each family that can fill it, as it is at each size. */
function inFamilies(chain: ServedChain): [string, ServedChain][] {
  if (!(chain instanceof Builder)) return [];
  const own = Builder.familyOf(chain);
  if (own) return [[own, chain]];
  return (Builder.atEachSize(chain).length > 0 ? FAMILY_NAMES : []).flatMap((family) => {
    try {
      return [[family, chain.model(family) as unknown as ServedChain]];
    } catch (error) {
      if (hasCode(error, "invalid-chain")) return [];
      throw error;
    }
  });
}

export class Chains {
  readonly own: Pipelines;
  readonly swaps: boolean;
  readonly #named: ReadonlyMap<unknown, Pipelines>;
  readonly #all = new Map<ServedChain, Pipelines>();
  #inMemory: Pipelines | undefined;

  constructor(chain: ServedChain, { named, swaps, ...options }: ChainsOptions) {
    const pipelinesOf = (each: ServedChain): Pipelines => {
      const pipelines: Pipelines = this.#all.get(each) ??
        new Pipelines(each, { ...options, ...swaps && { beforeLoad: () => this.#makeRoomFor(pipelines) } });
      this.#all.set(each, pipelines);
      return pipelines;
    };
    this.swaps = swaps;
    this.own = pipelinesOf(chain);
    this.#named = new Map(
      [...inFamilies(chain), ...Object.entries(named)].map(([name, each]) => [name, pipelinesOf(each)]),
    );
  }

  get names(): string[] {
    return [...this.#named.keys()] as string[];
  }

  /** One that can be loaded without freeing another. */
  get atHand(): Pipelines {
    return this.#inMemory ?? this.own;
  }

  /** For a request that names neither a model nor anything to draw. */
  get forIds(): Pipelines {
    return this.pick(FOR_IDS);
  }

  /** Any other name, such as one of OpenAI's, gets the handler's own chain. */
  pick(model: unknown): Pipelines {
    return this.#named.get(model) ?? this.#named.get(familyOf(model)) ?? this.own;
  }

  /** Whoever asks for a family that is not served must not be given an icon in its place. */
  async checkServed(model: unknown): Promise<void> {
    const family = familyOf(model);
    if (!family || this.#named.has(family) || this.#named.has(model)) return;
    if (!(await this.own.offers()).some(({ id }) => id === model)) throw noSuchModel(String(model));
  }

  async dispose(): Promise<void> {
    for (const pipelines of this.#all.values()) await pipelines.dispose();
  }

  #makeRoomFor(wanted: Pipelines): Promise<unknown> {
    this.#inMemory = wanted;
    return Promise.all([...this.#all.values()].filter((each) => each !== wanted).map((each) => each.unload()));
  }
}
