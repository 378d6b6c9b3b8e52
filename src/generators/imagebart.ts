/**
 * ImageBART (Esser et al., arXiv 2108.08827). A chain swaps tokens for random ones in a few large steps. A model for
 * each step undoes it in order, while it reads the whole noisier picture. Level 0 is the clean picture.
 */
import { patchOrder } from "../math/patches.ts";
import { Random } from "../math/random.ts";
import { columnsOf, firstRows, type Tensor } from "../math/tensor.ts";
import type { Graph } from "../runtime/graph.ts";
import { categorical, pick, rowProbabilities, sumOf, type TokenSampler } from "../samplers/categorical.ts";
import type { FactoryContext } from "./factory.ts";
import type { GenerationJob, ImageGenerator } from "./generator.ts";
import { idTensor, inputsAfter, type NextTokenModel, type NoisyShapes, stepAt } from "./next_token.ts";
import { TokenGrids } from "./token_grid.ts";
import { Transformer } from "./transformer.ts";

export interface ImageBartOptions {
  /** How often each level below the top is corrupted and undone again, after its first pass. */
  refinements?: number | undefined;
}

export interface ImageBartModel extends Omit<NextTokenModel, "graph"> {
  /** From level 0 up. `rate` is the share of tokens that the step above it swaps. The top has nothing to encode. */
  readonly levels: readonly { readonly rate: number; readonly step: Graph; readonly encoder: Graph | undefined }[];
}

/** The model is overconfident on pictures that it has not seen, and at face value would overwrite most of one. */
const DOUBTING = categorical({ temperature: 2.5 });

/** The paper's ᾱ: the share of tokens that these steps leave alone. */
export function keptShare(rates: readonly number[]): number {
  return rates.reduce((kept, rate) => kept * (1 - rate), 1);
}

export function swapped(token: number, rate: number, codes: number, random: Random): number {
  return random.uniform() < rate ? Math.floor(random.uniform() * codes) : token;
}

/**
 * In proportion to the law of a level's token, from weights for the clean one and the token a step above.
 * `judging` are the weights by which that token is believed to be unswapped.
 */
export function reverseWeights(
  clean: Float32Array,
  noisier: number,
  kept: number,
  rate: number,
  judging: Float32Array = clean,
): Float32Array {
  const weights = new Float32Array(clean.length);
  const share = kept / sumOf(clean);
  for (let code = 0; code < clean.length; code++) weights[code] = share * clean[code]! + (1 - kept) / clean.length;
  const likelihood = kept * judging[noisier]! / sumOf(judging) + (1 - kept) / clean.length;
  weights[noisier]! += likelihood * (1 - rate) * clean.length / rate;
  return weights;
}

export function imageBart(
  model: ImageBartModel,
  sampler: TokenSampler,
  { refinements = 0 }: ImageBartOptions,
): ImageGenerator {
  const { levels, shapes, side, codes } = model;
  const order = patchOrder(side, side, shapes.patch).flat();
  const rates = levels.map(({ rate }) => rate);

  /** The highest level that is corrupted, counted from 1. All of them leave nothing of the picture. */
  const heightOf = ({ source }: Pick<GenerationJob, "source">): number =>
    source?.level ??
      (source?.strength === undefined ? levels.length : Math.ceil(source.strength * levels.length));

  /** Each pass's level, and the share of tokens that is swapped before it. */
  function passesFrom(height: number): { level: number; rate: number }[] {
    return levels.slice(0, Math.max(1, height)).flatMap(({ rate, encoder }, level) => {
      const total = encoder ? refinements + 1 : 1;
      return Array.from(
        { length: total },
        (_, left) => ({ level, rate: left === total - 1 ? 0 : rate * (left + 1) / total }),
      );
    }).reverse();
  }

  return {
    stepCount: (_, source) => passesFrom(heightOf({ source })).length,

    async *run(job) {
      const { pictures: { length: pictures }, source, counter, signal } = job;
      const streams = job.pictures.map(({ seed }) => new Random(seed));
      const conditions = await model.prompts.encode(job);
      const guide = job.guidance(firstRows(conditions, pictures));
      const height = heightOf(job);
      const isVarying = height < levels.length;
      const free = order.map((cell) => source?.cells[cell] !== 0);
      const corrupt = (sequences: number[][], rate: number): number[][] =>
        sequences.map((tokens, picture) =>
          tokens.map((token, at) => free[at] && rate > 0 ? swapped(token, rate, codes, streams[picture]!) : token)
        );

      /** Known tokens are fed to the decoder as they are, so that later ones fit them. */
      async function undo(level: number, noisier: number[][]): Promise<number[][]> {
        const { encoder, step: graph, rate } = levels[level]!;
        const tokens = { ...idTensor(noisier, pictures, order.length, 2), shape: [2 * pictures, order.length] };
        const read: Tensor | undefined = (await encoder?.run({ condition: conditions, tokens }, signal))?.floats(
          "conditions",
        );
        if (read) counter.countModel(pictures, 2);
        const decoder = new Transformer(graph, shapes, conditions);
        const width = conditions.shape[1]!;
        const sequences = noisier.map((): number[] => []);
        try {
          for (let position = 0; position <= free.lastIndexOf(true); position++) {
            const step = stepAt(position, order.length);
            const patch = Math.floor(position / shapes.patch ** 2);
            const rows = guide.branches(step) * pictures;
            const own = read && columnsOf(read.data, read.shape[1]! * width, patch * width, (patch + 1) * width);
            const condition = firstRows({ ...conditions, data: own ?? conditions.data }, rows);
            const inputs = { condition, ...inputsAfter(sequences, shapes.history, guide.branches(step)) };
            const outputs = await decoder.step(rows, inputs, signal);
            counter.countModel(pictures, guide.branches(step));
            const logits = free[position] &&
              await guide.guide(outputs.floats("logits", [rows, 1, codes]).data, { ...step, codes });
            const laws = logits ? rowProbabilities(sampler, logits, codes, step) : [];
            const judging = logits && isVarying ? rowProbabilities(DOUBTING, logits, codes, step) : [];
            sequences.forEach((sequence, picture) => {
              const above = noisier[picture]![position]!;
              const law = laws[picture];
              const weights = law &&
                reverseWeights(law, above, keptShare(rates.slice(0, level)), rate, judging[picture]);
              sequence.push(weights ? pick(weights, streams[picture]!.uniform()) : above);
            });
          }
        } finally {
          decoder.release();
        }
        return sequences.map((sequence, picture) => [...sequence, ...noisier[picture]!.slice(sequence.length)]);
      }

      let sequences = streams.map(() => order.map((cell) => source?.ids[cell] ?? 0));
      // The top level's law does not depend on what lies above it.
      if (isVarying) sequences = corrupt(sequences, 1 - keptShare(rates.slice(0, height)));
      for (const [index, { level, rate }] of passesFrom(height).entries()) {
        if (height > 0) sequences = await undo(level, corrupt(sequences, rate));
        const grids = new TokenGrids(pictures, side, shapes.patch);
        sequences.forEach((sequence, picture) => grids.write(picture, 0, sequence));
        yield grids.result(index + 1, order.length);
      }
    },
  };
}

export function createImageBart(context: FactoryContext<"tokens", NoisyShapes, ImageBartOptions>): ImageGenerator {
  const { graph, prompts, shapes, quantizer, latentShape, sampler, options } = context;
  const levels = shapes.noise.map((rate, level, { length }) => ({
    rate,
    step: graph(`step${level}`),
    encoder: level < length - 1 ? graph(`encoder${level}`) : undefined,
  }));
  return imageBart(
    { prompts, levels, shapes, side: latentShape[0]!, codes: quantizer!.codebookSize! },
    sampler,
    options,
  );
}
