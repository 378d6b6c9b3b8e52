import { zeros } from "../math/tensor.ts";
import { type Input, type Outputs, Resident } from "../runtime/graph.ts";

export interface CacheShape {
  readonly layers: number;
  readonly heads: number;
  readonly headWidth: number;
}

function slots(layers: number): string[] {
  return Array.from({ length: layers }, (_, layer) => [`${layer}.key`, `${layer}.value`]).flat();
}

/** The outputs of a transformer step that should stay on the device. */
export function cacheOutputs({ layers }: CacheShape): string[] {
  return slots(layers).map((slot) => `present.${slot}`);
}

/** A transformer's keys and values [batch, heads, positions, headWidth], passed from each step to the next. */
export class KeyValueCache {
  readonly #slots: readonly string[];
  inputs: Readonly<Record<string, Input>>;

  constructor(batch: number, { layers, heads, headWidth }: CacheShape) {
    this.#slots = slots(layers);
    this.inputs = Object.fromEntries(this.#slots.map((slot) => [`past.${slot}`, zeros([batch, heads, 0, headWidth])]));
  }

  advance(outputs: Outputs): void {
    this.release();
    this.inputs = Object.fromEntries(this.#slots.map((slot) => [`past.${slot}`, outputs.resident(`present.${slot}`)]));
  }

  release(): void {
    for (const input of Object.values(this.inputs)) if (input instanceof Resident) input.release();
    this.inputs = {};
  }
}
