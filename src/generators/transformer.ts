import { firstRows, type Tensor } from "../math/tensor.ts";
import type { Graph, Outputs } from "../runtime/graph.ts";
import type { CacheShape } from "./cache_slots.ts";
import { KeyValueCache } from "./key_value_cache.ts";

export type StepInputs = Readonly<Record<string, Tensor<Float32Array | Int32Array>>>;

/** A graph with a key/value cache, which is stepped through one batch. */
export class Transformer {
  readonly #graph: Graph;
  readonly #cache: KeyValueCache;
  #condition: Tensor;

  /** `condition` has a row for each branch of each picture. */
  constructor(graph: Graph, shape: CacheShape, condition: Tensor) {
    this.#graph = graph;
    this.#cache = new KeyValueCache(shape, condition.shape[0]!, "past");
    this.#condition = condition;
  }

  /** Runs the first `rows` rows at one position, or at each of `inputs.positions`. It forgets the other rows for good. */
  async step(rows: number, inputs: StepInputs, signal: AbortSignal): Promise<Outputs> {
    if (rows < this.#condition.shape[0]!) {
      this.#condition = firstRows(this.#condition, rows);
      await this.#cache.keepRows(rows);
    }
    return await this.#cache.extend(
      inputs.positions?.data.length ?? 1,
      { condition: this.#condition, ...inputs },
      (all) => this.#graph.run(all, signal),
    );
  }

  /** Forgets all the cache's other positions. */
  keep(positions: readonly number[]): Promise<void> {
    return this.#cache.keepPositions(positions);
  }

  release(): void {
    this.#cache.release();
  }
}
