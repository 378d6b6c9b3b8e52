import { firstRows, sizeOf, type Tensor, zeros } from "../math/tensor.ts";
import { DeviceTensor, type Outputs } from "../runtime/graph.ts";
import { cacheOutputs, type CacheShape, slotsOf } from "./cache_slots.ts";

type Inputs = Record<string, Tensor<Float32Array | Int32Array> | DeviceTensor>;

/** Frees at once, where the engine can. The collector might wait until the decoder has taken its memory too. */
function discard({ data }: Tensor): void {
  (data.buffer as ArrayBuffer).transfer?.(0);
}

/** A step gives a part of the cache only where its outputs come to the host. */
function onHost(cached: Tensor | DeviceTensor): Tensor {
  return cached instanceof DeviceTensor
    ? { data: cached.tensor.data as Float32Array, shape: cached.tensor.dims }
    : cached;
}

/** Takes over the memory of `past`, and moves its heads apart to make room. */
function appended(past: Tensor, added: Tensor, shape: readonly number[]): Tensor {
  const size = sizeOf(shape);
  const isRoomy = past.data.buffer.byteLength >= 4 * size;
  const data = isRoomy ? new Float32Array(past.data.buffer, 0, size) : new Float32Array(2 * size).subarray(0, size);
  if (!isRoomy) data.set(past.data);
  const heads = shape[0]! * shape[1]!;
  const before = past.data.length / heads;
  const after = size / heads;
  for (let head = heads - 1; head >= 0; head--) {
    data.copyWithin(head * after, head * before, (head + 1) * before);
    data.set(added.data.subarray(head * (after - before), (head + 1) * (after - before)), head * after + before);
  }
  if (!isRoomy) discard(past);
  return { data, shape };
}

/** Takes over the memory of the cache. `positions` rise, so each run of them moves towards the front. */
function withPositions({ data, shape }: Tensor, positions: readonly number[]): Tensor {
  const [rows, heads, length, width] = shape as [number, number, number, number];
  const runStarts = [...positions.keys()].filter((place) => positions[place - 1] !== positions[place]! - 1);
  for (let head = 0; head < rows * heads; head++) {
    runStarts.forEach((place, run) => {
      const start = (head * length + positions[place]!) * width;
      const count = (runStarts[run + 1] ?? positions.length) - place;
      data.copyWithin((head * positions.length + place) * width, start, start + count * width);
    });
  }
  const kept = shape.with(2, positions.length);
  return { data: data.subarray(0, sizeOf(kept)), shape: kept };
}

/** Each layer's keys and values [rows, heads, positions, headWidth], from one step of a graph to the next. */
export class KeyValueCache {
  readonly #inputs: readonly string[];
  readonly #outputs: readonly string[];
  #shape: readonly number[];
  #tensors: (Tensor | DeviceTensor)[];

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

  /** Adds the cache to `inputs`, and takes what `run` gives: the cache with `added` more positions, or those alone. */
  async extend<Result extends Pick<Outputs, "resident">>(
    added: number,
    inputs: Inputs,
    run: (inputs: Inputs) => Promise<Result>,
  ): Promise<Result> {
    const shape = this.#shape.with(2, this.length + added);
    this.#inputs.forEach((name, slot) => inputs[name] = this.#tensors[slot]!);
    const outputs = await run(inputs);
    const given = this.#outputs.map((name) => outputs.resident(name));
    const isPartial = given[0]!.tensor.dims[2]! < shape[2]!;
    const grown = (part: DeviceTensor, slot: number): Tensor =>
      appended(onHost(this.#tensors[slot]!), onHost(part), shape);
    this.#replace(shape, isPartial ? given.map(grown) : given);
    return outputs;
  }

  /** Forgets all other rows. */
  keepRows(rows: number): Promise<void> {
    return this.#change(this.#shape.with(0, rows), (cached) => firstRows(cached, rows));
  }

  /** Forgets all positions but these, which are in order. */
  keepPositions(positions: readonly number[]): Promise<void> {
    return this.#change(this.#shape.with(2, positions.length), (cached) => withPositions(cached, positions));
  }

  release(): void {
    for (const cached of this.#tensors) if (!(cached instanceof DeviceTensor)) discard(cached);
    this.#replace(this.#shape, []);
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
