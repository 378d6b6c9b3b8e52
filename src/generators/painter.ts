/**
 * The masked generator of 128 px icons. It hides and reveals blocks of 2×2 tokens, the first of which is the block's
 * colour. In place of logits over thousands of codes it gives a mean and a spread, and draws are rounded to codes.
 */
import type { Step } from "../guidance/guidance.ts";
import { Random } from "../math/random.ts";
import { argmax } from "../math/select.ts";
import { firstRows, joined, repeat, sizeOf, type Tensor } from "../math/tensor.ts";
import type { Outputs } from "../runtime/graph.ts";
import { pick } from "../samplers/categorical.ts";
import type { FactoryContext } from "./factory.ts";
import type { EditSource, GenerationJob, ImageGenerator, StepResult } from "./generator.ts";
import { gumbel, hiddenAfter, type MaskGitOptions } from "./maskgit.ts";

/** A token sampler chooses among these distances from the mean, in spreads, under a Gaussian's logits. */
const OFFSETS = [0, -0.5, 0.5, -1, 1, -1.5, 1.5, -2, 2];
const OFFSET_LOGITS = Float32Array.from(OFFSETS, (offset) => -(offset ** 2) / 2);
/** An empty block's colour is nearer to zero than this. */
const FAINTEST_COLOUR = 0.1;

interface Grid {
  readonly ids: Uint32Array;
  /** 1 for each block that is still to be drawn. */
  readonly hidden: Float32Array;
}

export function createPainter(context: FactoryContext<"tokens", unknown, MaskGitOptions>): ImageGenerator {
  const { prompts, latentShape, sampler, options: { randomness = 0 } } = context;
  const painter = context.graph("painter");
  const quantizer = context.quantizer!;
  const side = latentShape[0]!;
  const dimensions = latentShape[2]!;
  const blocks = (side / 2) ** 2;
  const slotsOf = (block: number): number[] => {
    const colour = 2 * (block + block - block % (side / 2));
    return [colour, colour + 1, colour + side, colour + side + 1];
  };

  function startOf(source: EditSource | undefined): Grid {
    const isHidden = (block: number): boolean =>
      !source || !source.repaints && slotsOf(block).some((slot) => source.cells[slot] === 1);
    return {
      ids: source?.ids.slice() ?? new Uint32Array(side ** 2),
      hidden: Float32Array.from({ length: blocks }, (_, block) => Number(isHidden(block))),
    };
  }

  const colourOf = (vectors: Float32Array, block: number): Float32Array =>
    vectors.subarray(slotsOf(block)[0]! * dimensions).subarray(0, dimensions);

  function copyColours(from: Float32Array, to: Float32Array): void {
    for (let block = 0; block < blocks; block++) colourOf(to, block).set(colourOf(from, block));
  }

  async function showsNothing({ ids, hidden }: Grid): Promise<boolean> {
    if (hidden.every(Boolean)) return true;
    const vectors = await quantizer.dequantize(ids, latentShape);
    return hidden.every((isHidden, block) => isHidden || Math.hypot(...colourOf(vectors, block)) < FAINTEST_COLOUR);
  }

  async function predict(condition: Tensor, grids: readonly Grid[], signal: AbortSignal): Promise<Outputs> {
    const rows = condition.shape[0]!;
    const codes = await Promise.all(grids.map(({ ids }) => quantizer.dequantize(ids, latentShape)));
    const stacked = (parts: Float32Array[]): Float32Array => repeat(joined(parts), rows / grids.length);
    const vectors = { data: stacked(codes), shape: [rows, ...latentShape] };
    const hidden = { data: stacked(grids.map((grid) => grid.hidden)), shape: [rows, side / 2, side / 2] };
    return await painter.run({ condition, vectors, hidden }, signal);
  }

  async function propose(
    grid: Grid,
    slots: number[],
    vectorAt: (slot: number) => number[],
    signal: AbortSignal,
  ): Promise<void> {
    if (slots.length === 0) return;
    const vectors = { data: Float32Array.from(slots.flatMap(vectorAt)), shape: [slots.length, dimensions] };
    (await quantizer.quantize(vectors, { signal })).forEach((id, index) => grid.ids[slots[index]!] = id);
  }

  /** Proposes tokens for all hidden blocks, and reveals the surest. A repaint draws every block's colour alone. */
  async function pass(
    grid: Grid,
    { means, spreads }: Record<"means" | "spreads", Float32Array>,
    { left, step, random }: { left: number; step: Step; random: Random },
    { source, signal }: GenerationJob,
  ): Promise<void> {
    const mean = (slot: number): number[] => [...means.subarray(slot * dimensions, (slot + 1) * dimensions)];
    const all = [...grid.hidden.keys()];
    if (source?.repaints) return await propose(grid, all.map((block) => slotsOf(block)[0]!), mean, signal);
    const open = all.filter((block) => grid.hidden[block] === 1);
    const spreadOf = new Map(open.flatMap((block) => slotsOf(block).map((slot) => [slot, spreads[block]!])));
    const weights = sampler.probabilities(OFFSET_LOGITS, step);
    const drawn = (slot: number): number[] =>
      mean(slot).map((value) => value + spreadOf.get(slot)! * OFFSETS[pick(weights, random.uniform())]!);
    await propose(grid, [...spreadOf.keys()], drawn, signal);
    const chance = randomness * (1 - (step.index + 1) / step.total);
    const ranked = open.map((block) => ({ block, confidence: chance * gumbel(random) - Math.log(spreads[block]!) }))
      .sort((a, b) => a.confidence - b.confidence);
    for (const { block } of ranked.slice(left)) grid.hidden[block] = 0;
  }

  const stepCount = (steps: number, source?: EditSource): number => source?.repaints ? 1 : steps;

  return {
    promptless: "With no prompt, the part only continues the colours around it. Name the thing to get its details.",
    stepCount,

    async *run(job): AsyncGenerator<StepResult> {
      const conditions = await prompts.encode(job);
      const guide = job.guidance(firstRows(conditions, job.pictures.length));
      const grids = job.pictures.map(() => startOf(job.source));
      const streams = job.pictures.map(({ seed }) => new Random(seed));
      const count = grids[0]!.hidden.filter(Boolean).length;
      const total = stepCount(job.steps, job.source);
      const size = sizeOf(latentShape);
      // With no colour named, the model follows that of the blocks shown. The first to be revealed are empty, which
      // it reads as grey. So where no picture lends a colour, the first pass, which sees none, settles them all.
      const isBlank = count > 0 && await showsNothing(grids[0]!);
      const keepsColours = job.pictures.map(({ understood }) => isBlank && understood?.colour === undefined);
      let firstMeans: Float32Array | undefined;
      for (let index = 0; index < total; index++) {
        const step = { index, total, progress: index / total };
        const branches = guide.branches(step);
        const seen = grids.map((grid, picture) => index === 0 && keepsColours[picture] ? startOf(undefined) : grid);
        const outputs = await predict(firstRows(conditions, branches * grids.length), seen, job.signal);
        job.counter.countModel(grids.length, branches);
        const allMeans = await guide.guide(outputs.floats("estimate").data, step);
        firstMeans ??= allMeans;
        const left = hiddenAfter(index + 1, total, count);
        for (const [picture, grid] of grids.entries()) {
          const means = allMeans.subarray(picture * size, (picture + 1) * size);
          if (keepsColours[picture]) copyColours(firstMeans.subarray(picture * size), means);
          const spreads = outputs.floats("spread").data.subarray(picture * blocks, (picture + 1) * blocks);
          await pass(grid, { means, spreads }, { left, step, random: streams[picture]! }, job);
        }
        yield { done: index + 1, ids: grids.map(({ ids }) => ids) };
      }
    },

    async closest(batch, source) {
      const conditions = firstRows(await prompts.encode(batch), batch.pictures.length);
      const misfits = (await predict(conditions, [startOf(source)], batch.signal)).floats("misfit").data;
      return argmax(misfits.map((misfit) => -misfit));
    },
  };
}
