/** The figures by which quantizers are compared on the same vectors. */
import type { Tensor } from "../math/tensor.ts";
import type { Quantizer } from "../quantizers/quantizer.ts";
import type { TaskOptions } from "../tasks.ts";
import { wordsPerId } from "../tokens/bits.ts";

export interface QuantizerFigures {
  readonly tokensPerVector: number;
  readonly bitsPerVector: number;
  /** The vectors' bits as float32, over their tokens' bits. */
  readonly compression: number;
  /** The mean squared distance from a vector to its code. */
  readonly error: number;
  /** `error` over the vectors' variance. */
  readonly relativeError: number;
  /** The share of ids that occur. Left out where there are more than 2²⁴. */
  readonly usage: number | undefined;
}

const MAX_COUNTED_IDS = 2 ** 24;

/** Adds up several sets of vectors. */
export class QuantizerTally {
  readonly #quantizer: Quantizer;
  readonly #seen: Uint8Array | undefined;
  readonly #totals = { vectors: 0, numbers: 0, tokens: 0, error: 0, squares: 0 };
  readonly #sums: number[] = [];

  constructor(quantizer: Quantizer) {
    const { bits, codebookSize = 2 ** bits } = quantizer;
    this.#quantizer = quantizer;
    this.#seen = codebookSize <= MAX_COUNTED_IDS ? new Uint8Array(codebookSize) : undefined;
  }

  async add(vectors: Tensor, options: TaskOptions = {}): Promise<void> {
    const ids = await this.#quantizer.quantize(vectors, options);
    const { data, shape } = vectors;
    const codes = await this.#quantizer.dequantize(ids, shape);
    const totals = this.#totals;
    const dimensions = shape.at(-1)!;
    data.forEach((value, index) => {
      totals.error += (value - codes[index]!) ** 2;
      totals.squares += value ** 2;
      this.#sums[index % dimensions] = (this.#sums[index % dimensions] ?? 0) + value;
    });
    if (this.#seen) { for (const id of ids) this.#seen[id] = 1; }
    totals.vectors += data.length / dimensions;
    totals.numbers += data.length;
    totals.tokens += ids.length / wordsPerId(this.#quantizer.bits);
  }

  get figures(): QuantizerFigures {
    const { vectors, numbers, tokens, error, squares } = this.#totals;
    const spread = this.#sums.reduce((rest, sum) => rest - sum ** 2 / vectors, squares);
    const bits = tokens * this.#quantizer.bits;
    return {
      tokensPerVector: tokens / vectors,
      bitsPerVector: bits / vectors,
      compression: 32 * numbers / bits,
      error: error / vectors,
      relativeError: error / spread,
      usage: this.#seen && this.#seen.reduce((count, seen) => count + seen, 0) / this.#seen.length,
    };
  }
}

export async function measureQuantizer(
  quantizer: Quantizer,
  vectors: Tensor,
  options?: TaskOptions,
): Promise<QuantizerFigures> {
  const tally = new QuantizerTally(quantizer);
  await tally.add(vectors, options);
  return tally.figures;
}
