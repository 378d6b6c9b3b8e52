/**
 * MaskGIT on MoVQ's multichannel tokens (Zheng et al., arXiv 2209.09002). Each pass proposes a token for every hidden
 * slot, and keeps the surest.
 */
import type { Guide, Step } from "../guidance/guidance.ts";
import { Random } from "../math/random.ts";
import { firstRows, sizeOf, type Tensor } from "../math/tensor.ts";
import type { Graph } from "../runtime/graph.ts";
import { categorical, pick, type TokenSampler } from "../samplers/categorical.ts";
import type { PromptEncoder } from "../text/prompt_encoder.ts";
import type { FactoryContext } from "./factory.ts";
import type { EditSource, GenerationJob, ImageGenerator, StepResult } from "./generator.ts";

export interface MaskGitOptions {
  /** Passes of the model. */
  steps?: number | undefined;
  /** The weight of chance in which proposals are kept. It falls to 0 over the passes. */
  randomness?: number | undefined;
  /** Another name for `randomness`. */
  choiceTemperature?: number | undefined;
}

export interface MaskGitModel {
  /** The denoiser. */
  readonly graph: Graph;
  readonly prompts: PromptEncoder;
  /** Rows, columns and chunks. */
  readonly idShape: readonly number[];
  readonly codes: number;
}

/** How many of `slots` stay hidden after `passes` of `total`. */
export function hiddenAfter(passes: number, total: number, slots: number): number {
  return Math.floor(slots * Math.cos(Math.PI * passes / (2 * total)));
}

export function gumbel(random: Random): number {
  return -Math.log(-Math.log(random.uniform() || Number.MIN_VALUE));
}

export function maskGit(
  model: MaskGitModel,
  sampler: TokenSampler,
  { randomness = 0 }: MaskGitOptions,
): ImageGenerator {
  const { graph, prompts, idShape, codes } = model;
  const slots = sizeOf(idShape);
  const maskId = codes;
  const softmax = categorical();

  async function predictor(job: GenerationJob): Promise<(states: Uint32Array[], step: Step) => Promise<Float32Array>> {
    const conditions: Tensor = await prompts.encode(job);
    const guide: Guide = job.guidance(firstRows(conditions, job.pictures.length));
    return async (states, step) => {
      const rows = guide.branches(step) * states.length;
      const tokens = { data: new Int32Array(rows * slots), shape: [rows, ...idShape] };
      for (let row = 0; row < rows; row++) tokens.data.set(states[row % states.length]!, row * slots);
      const outputs = await graph.run({ condition: firstRows(conditions, rows), tokens }, job.signal);
      job.counter.countModel(states.length, guide.branches(step));
      return guide.guide(outputs.floats("logits", [...tokens.shape, codes]).data, { ...step, codes });
    };
  }

  /** Gives the picture as proposed, and writes the proposals that it keeps into `state`. */
  function pass(state: Uint32Array, logits: Float32Array, left: number, step: Step, random: Random): Uint32Array {
    const chance = randomness * (1 - (step.index + 1) / step.total);
    const proposed = state.slice();
    const proposals = [...state.keys()].filter((slot) => state[slot] === maskId).map((slot) => {
      const row = logits.subarray(slot * codes, (slot + 1) * codes);
      proposed[slot] = pick(sampler.probabilities(row, step), random.uniform());
      const likelihood = softmax.probabilities(row)[proposed[slot]]!;
      return { slot, confidence: Math.log(likelihood + 1e-30) + chance * gumbel(random) };
    });
    for (const { slot } of proposals.sort((a, b) => a.confidence - b.confidence).slice(left)) {
      state[slot] = proposed[slot]!;
    }
    return proposed;
  }

  function startOf(source: EditSource | undefined, random: Random): Uint32Array {
    if (!source) return new Uint32Array(slots).fill(maskId);
    const { ids, cells, strength } = source;
    const isRedrawn = (slot: number): boolean =>
      cells[Math.floor(slot / slots * cells.length)] === 1 && (strength === undefined || random.uniform() < strength);
    return ids.map((id, slot) => isRedrawn(slot) ? maskId : id);
  }

  return {
    stepCount: (steps) => steps,

    async *run(job): AsyncGenerator<StepResult> {
      const predict = await predictor(job);
      const total = job.steps;
      const streams = job.pictures.map(({ seed }) => new Random(seed));
      const states = streams.map((random) => startOf(job.source, random));
      const counts = states.map((state) => state.filter((id) => id === maskId).length);
      for (let index = 0; index < total; index++) {
        const step = { index, total, progress: index / total };
        const logits = await predict(states, step);
        const ids = states.map((state, picture) => {
          const own = logits.subarray(picture * slots * codes, (picture + 1) * slots * codes);
          return pass(state, own, hiddenAfter(index + 1, total, counts[picture]!), step, streams[picture]!);
        });
        yield { done: index + 1, ids };
      }
    },

    async denoiser(job) {
      const predict = await predictor(job);
      return (tokens) => predict([tokens], { index: 0, total: 1, progress: 0 });
    },
  };
}

export function createMaskGit(context: FactoryContext<"tokens", unknown, MaskGitOptions>): ImageGenerator {
  const { graph, prompts, quantizer, latentShape, sampler, options } = context;
  const idShape = latentShape.with(2, latentShape[2]! / quantizer!.dimensions);
  return maskGit({ graph: graph("denoiser"), prompts, idShape, codes: quantizer!.codebookSize! }, sampler, options);
}
