/** Draws one patch with BitDance's head, from a graph that takes one step or from one that takes several. */
import type { Guide, Step } from "../guidance/guidance.ts";
import { joined, repeat, type Tensor, weightedSum } from "../math/tensor.ts";
import type { Graph } from "../runtime/graph.ts";
import { type LinearPlan, linearPlan } from "../samplers/linear.ts";
import { denoising, problemOf, type Sampling } from "./denoising.ts";
import type { GenerationJob } from "./generator.ts";

/** Starts on a job whose patches have the shape [pictures, tokens, dimensions]. */
export type PatchHead = (
  job: GenerationJob,
  guide: Guide,
  shape: readonly [number, number, number],
) => (context: Tensor, step: Step) => Promise<Float32Array>;

/** More in one call would keep timers and aborts waiting. */
const MAX_STEPS_AT_ONCE = 32;

export function steppedHead(head: Graph, sampling: Sampling): PatchHead {
  return (job, guide, [pictures, tokens, dimensions]) => {
    const sample = denoising(sampling, job, tokens * dimensions);
    return (context, step) =>
      sample(async (state, at) => {
        const branches = guide.branches(step);
        const noisy = { data: repeat(state, branches), shape: [branches * pictures, tokens, dimensions] };
        const time = { data: Float32Array.of(at), shape: [1, 1] };
        const outputs = await head.run({ noisy, time, context }, job.signal);
        job.counter.countModel(pictures, branches);
        return new Float64Array(await guide.guide(outputs.floats("estimate", noisy.shape).data, step));
      });
  };
}

/** Linear guidance gives each branch's weight for unit vectors. */
const UNITS = [Float32Array.of(1), Float32Array.of(1, 0, 0, 1)];

/** `zoo/recipes/generators/solver.py` explains the graph's inputs. */
export function solvingHead(solver: Graph, sampling: Sampling, linearGuidance: boolean): PatchHead {
  const plans = new Map<number, Promise<LinearPlan>>();

  return (job, guide, [pictures, tokens, dimensions]) => {
    const size = pictures * tokens * dimensions;

    async function solve(
      { times, estimates }: Omit<LinearPlan, "noises">,
      starts: readonly Float64Array[],
      context: Tensor,
      shares: Float32Array,
    ): Promise<Float32Array> {
      const steps = times.length;
      const branches = shares.length;
      const weights = { data: new Float32Array(steps * (steps + 1) * branches), shape: [steps, steps + 1, branches] };
      let index = 0;
      for (const row of estimates) {
        for (const weight of row) for (const share of shares) weights.data[index++] = weight * share;
      }
      const sums = { data: joined(starts), shape: [steps + 1, size] };
      const inputs = { context, sums, times: { data: new Float32Array(times), shape: [steps, 1] }, weights };
      const outputs = await solver.run(inputs, job.signal);
      job.counter.countModel(steps * pictures, branches);
      return outputs.floats("totals", sums.shape).data.subarray(steps * size);
    }

    const sharesAt = async (step: Step): Promise<Float32Array> =>
      await guide.guide(UNITS[guide.branches(step) - 1]!, step);

    async function guidedEstimate(
      state: Float64Array,
      time: number,
      context: Tensor,
      step: Step,
    ): Promise<Float32Array> {
      const estimate = (shares: Float32Array): Promise<Float32Array> =>
        solve({ times: [time], estimates: [[0, 1]] }, [state, new Float64Array(size)], context, shares);
      if (linearGuidance) return await estimate(await sharesAt(step));
      // The graph gives only sums of its branches, so each branch takes a call of its own.
      const branches = guide.branches(step);
      const estimates = [];
      for (let branch = 0; branch < branches; branch++) {
        estimates.push(await estimate(new Float32Array(branches).with(branch, 1)));
      }
      return await guide.guide(joined(estimates), step);
    }

    if (!sampling.linear || !linearGuidance || job.steps > MAX_STEPS_AT_ONCE) {
      const sample = denoising(sampling, job, tokens * dimensions);
      return (context, step) =>
        sample(async (state, time) => new Float64Array(await guidedEstimate(state, time, context, step)));
    }
    const problem = problemOf(sampling, job, tokens * dimensions);
    if (!plans.has(job.steps)) plans.set(job.steps, linearPlan(sampling.sampler, problem));
    return async (context, step) => {
      const plan = await plans.get(job.steps)!;
      const noises = plan.noises.map(({ kind }) => problem[kind]());
      const starts = plan.estimates[0]!.map((_, sum) =>
        weightedSum(plan.noises.map(({ weights }) => weights[sum]!), noises)
      );
      return solve(plan, starts, context, await sharesAt(step));
    };
  };
}
