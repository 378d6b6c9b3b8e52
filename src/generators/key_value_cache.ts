import { firstRows, sizeOf, type Tensor, zeros } from "../math/tensor.ts";
import { DeviceTensor, type OutputBuffers, type Outputs } from "../runtime/graph.ts";

/** Of a transformer's key/value cache. */
export interface CacheShape {
  readonly layers: number;
  readonly heads: number;
  readonly headWidth: number;
}

type Inputs = Record<string, Tensor<Float32Array | Int32Array> | DeviceTensor>;

/** In numbers of one layer's keys. Below it, the runtime's own memory is as fast. */
const LARGE = 2 ** 18;
/** Room is first made for this many positions, and then doubled. */
const FIRST_CAPACITY = 16;

function slotsOf({ layers }: CacheShape): string[] {
  return Array.from({ length: layers }, (_, layer) => [`${layer}.key`, `${layer}.value`]).flat();
}

/** The outputs of a transformer step that should stay on the device. */
export function cacheOutputs(shape: CacheShape): string[] {
  return slotsOf(shape).map((slot) => `present.${slot}`);
}

/** Frees at once, where the engine can. The collector might wait until the decoder has taken its memory too. */
function discard(floats: Float32Array | undefined): void {
  (floats?.buffer as ArrayBuffer | undefined)?.transfer?.(0);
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

/** Each layer's keys and values [rows, heads, positions, headWidth], from one step of a graph to the next. */
export class KeyValueCache {
  readonly #inputs: readonly string[];
  readonly #outputs: readonly string[];
  #shape: readonly number[];
  #tensors: (Tensor | DeviceTensor)[];
  /**
   * Steps write to these two in turn, in place of the runtime's own memory; the addon still answers with a copy. Each
   * holds all layers, because the system lends so large a block page by page, and takes it back whole.
   */
  readonly #buffers: [Float32Array | undefined, Float32Array | undefined] = [undefined, undefined];

  /** `past` begins the names of the graph's inputs. */
  constructor(shape: CacheShape, rows: number, past: string) {
    this.#inputs = slotsOf(shape).map((slot) => `${past}.${slot}`);
    this.#outputs = cacheOutputs(shape);
    this.#shape = [rows, shape.heads, 0, shape.headWidth];
    this.#tensors = this.#inputs.map(() => zeros(this.#shape));
  }

  get length(): number {
    return this.#shape[2]!;
  }

  /** Adds the cache to `inputs`, and takes the one that `run` gives, which is longer by `added` positions. */
  async extend<Result extends Pick<Outputs, "resident">>(
    added: number,
    inputs: Inputs,
    run: (inputs: Inputs, outputBuffers: OutputBuffers) => Promise<Result>,
  ): Promise<Result> {
    const shape = this.#shape.with(2, this.length + added);
    this.#inputs.forEach((name, slot) => inputs[name] = this.#tensors[slot]!);
    const outputs = await run(inputs, () => sizeOf(shape) < LARGE ? {} : this.#outputBuffers(shape));
    this.#replace(shape, this.#outputs.map((name) => outputs.resident(name)));
    return outputs;
  }

  /** Forgets all other rows. */
  keepRows(rows: number): Promise<void> {
    return this.#change(this.#shape.with(0, rows), (cached) => firstRows(cached, rows));
  }

  /** Forgets all other positions. */
  keepPositions(positions: readonly number[]): Promise<void> {
    return this.#change(this.#shape.with(2, positions.length), (cached) => withPositions(cached, positions));
  }

  release(): void {
    this.#replace(this.#shape, []);
    this.#buffers.forEach(discard);
    this.#buffers.fill(undefined);
  }

  #outputBuffers(shape: readonly number[]): Record<string, Tensor> {
    const buffers = this.#buffers.reverse();
    const slots = this.#outputs.length;
    const size = sizeOf(shape);
    if ((buffers[0]?.length ?? 0) < slots * size) {
      discard(buffers[0]);
      const capacity = Math.max(FIRST_CAPACITY, 2 ** Math.ceil(Math.log2(shape[2]!)));
      buffers[0] = new Float32Array(slots * sizeOf(shape.with(2, capacity)));
    }
    return Object.fromEntries(
      this.#outputs.map((name, slot) => [name, { data: buffers[0]!.subarray(slot * size, (slot + 1) * size), shape }]),
    );
  }

  async #change(shape: readonly number[], change: (cached: Tensor) => Tensor): Promise<void> {
    const changed = [];
    for (const cached of this.#tensors) {
      changed.push(change(cached instanceof DeviceTensor ? await cached.read() : cached));
    }
    this.#replace(shape, changed);
  }

  #replace(shape: readonly number[], tensors: (Tensor | DeviceTensor)[]): void {
    for (const cached of this.#tensors) if (cached instanceof DeviceTensor) cached.release();
    [this.#shape, this.#tensors] = [shape, tensors];
  }
}
