import { firstRows, type Tensor, zeros } from "../math/tensor.ts";
import { type Graph, type Input, type Outputs, Resident } from "../runtime/graph.ts";

export interface CacheShape {
  readonly layers: number;
  readonly heads: number;
  readonly headWidth: number;
}

export function cacheSlots({ layers }: CacheShape): string[] {
  return Array.from({ length: layers }, (_, layer) => [`${layer}.key`, `${layer}.value`]).flat();
}

/** The outputs of a transformer step that should stay on the device. */
export function cacheOutputs(shape: CacheShape): string[] {
  return cacheSlots(shape).map((slot) => `present.${slot}`);
}

function withPositions({ data, shape }: Tensor, positions: readonly number[]): Tensor {
  const [length, width] = shape.slice(2) as [number, number];
  const kept = zeros(shape.with(2, positions.length));
  for (let row = 0; row < kept.data.length / width; row++) {
    const start = (Math.floor(row / positions.length) * length + positions[row % positions.length]!) * width;
    kept.data.set(data.subarray(start, start + width), row * width);
  }
  return kept;
}

/** A graph that is stepped through one batch, with its keys and values [rows, heads, positions, headWidth]. */
export class Transformer {
  readonly #graph: Graph;
  readonly #slots: readonly string[];
  #condition: Tensor;
  #cache: (Tensor | Resident)[];

  /** `condition` has a row for each branch of each picture. */
  constructor(graph: Graph, shape: CacheShape, condition: Tensor) {
    this.#graph = graph;
    this.#slots = cacheSlots(shape);
    this.#condition = condition;
    this.#cache = this.#slots.map(() => zeros([condition.shape[0]!, shape.heads, 0, shape.headWidth]));
  }

  /** Runs the first `rows` rows, and forgets the others for good. */
  async step(rows: number, inputs: Readonly<Record<string, Input>>, signal: AbortSignal): Promise<Outputs> {
    if (rows < this.#condition.shape[0]!) {
      this.#condition = firstRows(this.#condition, rows);
      await this.#change((cached) => {
        const { data, shape } = firstRows(cached, rows);
        // A copy, as the whole is about to be released.
        return { data: data.slice(), shape };
      });
    }
    const past = Object.fromEntries(this.#slots.map((slot, index) => [`past.${slot}`, this.#cache[index]!]));
    const outputs = await this.#graph.run({ condition: this.#condition, ...inputs, ...past }, signal);
    this.#replace(this.#slots.map((slot) => outputs.resident(`present.${slot}`)));
    return outputs;
  }

  /** Forgets all the cache's other positions. */
  keep(positions: readonly number[]): Promise<void> {
    return this.#change((cached) => withPositions(cached, positions));
  }

  release(): void {
    this.#replace([]);
  }

  async #change(change: (cached: Tensor) => Tensor): Promise<void> {
    const changed = [];
    for (const cached of this.#cache) changed.push(change(cached instanceof Resident ? await cached.read() : cached));
    this.#replace(changed);
  }

  #replace(cache: (Tensor | Resident)[]): void {
    for (const cached of this.#cache) if (cached instanceof Resident) cached.release();
    this.#cache = cache;
  }
}
