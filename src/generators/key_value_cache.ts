import { sizeOf, zeros } from "../math/tensor.ts";
import { DeviceTensor, type Input, type Outputs } from "../runtime/graph.ts";
import { cacheOutputs, type CacheShape, slotsOf } from "./cache_slots.ts";

type Inputs = Record<string, Input>;

/** Float16 is only moved here, so it stays as its bits. */
type Held = { readonly shape: readonly number[] } & ({ readonly data: Float32Array } | Halves);
type Halves = { readonly type: "float16"; readonly data: Uint16Array };

/** Frees at once, where the engine can. The collector might wait until the decoder has taken its memory too. */
function discard({ data }: Held): void {
  (data.buffer as ArrayBuffer).transfer?.(0);
}

function held(data: ArrayBufferView, shape: readonly number[], isHalf: boolean): Held {
  const { buffer, byteOffset } = data;
  return isHalf
    ? { type: "float16", data: new Uint16Array(buffer, byteOffset, sizeOf(shape)), shape }
    : { data: new Float32Array(buffer, byteOffset, sizeOf(shape)), shape };
}

/** A step gives a part of the cache only where its outputs come to the host. */
function onHost(cached: Held | DeviceTensor): Held {
  if (!(cached instanceof DeviceTensor)) return cached;
  const { data, dims, type } = cached.tensor;
  return held(data as ArrayBufferView, dims, type === "float16");
}

async function downloaded(cached: DeviceTensor): Promise<Held> {
  const { data, shape } = await cached.read();
  return held(data, shape, cached.tensor.type === "float16");
}

/** The start of the same memory, in another shape. */
function reshaped(cached: Held, shape: readonly number[]): Held {
  return held(cached.data, shape, "type" in cached);
}

/** Takes over the memory of `past`, and moves its heads apart to make room. */
function appended(past: Held, added: Held, shape: readonly number[]): Held {
  const size = sizeOf(shape);
  const bytes = size * past.data.BYTES_PER_ELEMENT;
  const isRoomy = past.data.buffer.byteLength - past.data.byteOffset >= bytes;
  const grown = held(isRoomy ? past.data : new Uint8Array(2 * bytes), shape, "type" in past);
  const { data } = grown;
  if (!isRoomy) data.set(past.data);
  const heads = shape[0]! * shape[1]!;
  const before = past.data.length / heads;
  const after = size / heads;
  for (let head = heads - 1; head >= 0; head--) {
    data.copyWithin(head * after, head * before, (head + 1) * before);
    data.set(added.data.subarray(head * (after - before), (head + 1) * (after - before)), head * after + before);
  }
  if (!isRoomy) discard(past);
  return grown;
}

/** Takes over the memory of the cache. `positions` rise, so each run of them moves towards the front. */
function withPositions(cached: Held, positions: readonly number[]): Held {
  const { data, shape } = cached;
  const [rows, heads, length, width] = shape as [number, number, number, number];
  const runStarts = [...positions.keys()].filter((place) => positions[place - 1] !== positions[place]! - 1);
  for (let head = 0; head < rows * heads; head++) {
    runStarts.forEach((place, run) => {
      const start = (head * length + positions[place]!) * width;
      const count = (runStarts[run + 1] ?? positions.length) - place;
      data.copyWithin((head * positions.length + place) * width, start, start + count * width);
    });
  }
  return reshaped(cached, shape.with(2, positions.length));
}

/** Each layer's keys and values [rows, heads, positions, headWidth], from one step of a graph to the next. */
export class KeyValueCache {
  readonly #inputs: readonly string[];
  readonly #outputs: readonly string[];
  #shape: readonly number[];
  #tensors: (Held | DeviceTensor)[];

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
    const grown = (part: DeviceTensor, slot: number): Held =>
      appended(onHost(this.#tensors[slot]!), onHost(part), shape);
    this.#replace(shape, isPartial ? given.map(grown) : given);
    return outputs;
  }

  /** Forgets all other rows. */
  keepRows(rows: number): Promise<void> {
    const shape = this.#shape.with(0, rows);
    return this.#change(shape, (cached) => reshaped(cached, shape));
  }

  /** Forgets all positions but these, which are in order. */
  keepPositions(positions: readonly number[]): Promise<void> {
    return this.#change(this.#shape.with(2, positions.length), (cached) => withPositions(cached, positions));
  }

  release(): void {
    for (const cached of this.#tensors) if (!(cached instanceof DeviceTensor)) discard(cached);
    this.#replace(this.#shape, []);
  }

  async #change(shape: readonly number[], change: (cached: Held) => Held): Promise<void> {
    const changed = [];
    for (const cached of this.#tensors) {
      changed.push(change(cached instanceof DeviceTensor ? await downloaded(cached) : cached));
    }
    this.#replace(shape, changed);
  }

  #replace(shape: readonly number[], tensors: (Held | DeviceTensor)[]): void {
    for (const cached of this.#tensors) if (cached instanceof DeviceTensor) cached.release();
    this.#shape = shape;
    this.#tensors = tensors;
  }
}
