import { columnsOf, setColumns, type Tensor, zeros } from "../math/tensor.ts";
import type { Outputs } from "../runtime/graph.ts";
import { type Path, startsOf } from "../samplers/lantern.ts";
import { idTensor, type SequenceShapes } from "./next_token.ts";
import type { Transformer } from "./transformer.ts";

/** Runs a next-token graph on a tree of paths for one picture. Each path sees its own starts, and no other branch. */
export class PathReader {
  readonly #model: Transformer;
  readonly #history: number;
  readonly #branches: number;
  /** In the order of the cache. */
  #entries: Path[] = [];
  readonly #states = new WeakMap<Path, Float32Array>();
  readonly #keepsStates: boolean;

  constructor(model: Transformer, { history }: SequenceShapes, branches: number, keepsStates: boolean) {
    this.#keepsStates = keepsStates;
    this.#model = model;
    this.#history = history;
    this.#branches = branches;
  }

  /** The last hidden state [branches × width] at a path that has been read. */
  stateAt(path: Path): Float32Array | undefined {
    return this.#states.get(path);
  }

  /** Gives each path's logits, with the branches end to end. `previous` is the state that a drafter goes on from. */
  async read(
    paths: readonly Path[],
    signal: AbortSignal,
    previous?: readonly Float32Array[],
  ): Promise<(path: Path) => Float32Array> {
    const entries = this.#entries = [...this.#entries, ...paths];
    const places = new Map(entries.map((entry, place) => [entry, place]));
    const visible = zeros([paths.length, entries.length]);
    paths.forEach((path, row) =>
      startsOf(path).forEach((start) => visible.data[row * entries.length + places.get(start)!] = 1)
    );
    const lists = paths.map((path) =>
      startsOf(path, Math.max(1, path.length - this.#history + 1)).map(({ token }) => token)
    );
    const outputs = await this.#model.step(this.#branches, {
      tokens: idTensor(lists, 1, this.#history, this.#branches),
      positions: { data: Int32Array.from(paths, ({ length }) => length), shape: [paths.length] },
      visible,
      ...previous && { previous: this.#stacked(previous) },
    }, signal);
    const states = this.#keepsStates && this.#byPath(outputs, "states", paths);
    if (states) { for (const path of paths) this.#states.set(path, states(path)); }
    return this.#byPath(outputs, "logits", paths);
  }

  async rollBack(kept: Path | undefined): Promise<void> {
    const starts = new Set(startsOf(kept));
    const places = this.#entries.flatMap((entry, place) => starts.has(entry) ? [place] : []);
    if (places.length === this.#entries.length) return;
    this.#entries = places.map((place) => this.#entries[place]!);
    await this.#model.keep(places);
  }

  #stacked(states: readonly Float32Array[]): Tensor {
    const width = states[0]!.length / this.#branches;
    const stacked = zeros([this.#branches, states.length, width]);
    states.forEach((state, at) => setColumns(stacked.data, states.length * width, at * width, (at + 1) * width, state));
    return stacked;
  }

  #byPath(outputs: Outputs, name: string, paths: readonly Path[]): (path: Path) => Float32Array {
    const { data, shape } = outputs.floats(name);
    const width = shape.at(-1)!;
    return (path) =>
      columnsOf(data, paths.length * width, paths.indexOf(path) * width, (paths.indexOf(path) + 1) * width);
  }
}
