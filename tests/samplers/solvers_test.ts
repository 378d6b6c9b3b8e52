/**
 * fixtures/solvers.json holds the results of diffusers 0.43.0, on torch 2.16.0, for each `solver_order` from 1 to 3.
 *
 * The schedulers are DPMSolverMultistepScheduler (`dpmsolver++`, `midpoint`) and UniPCMultistepScheduler (`bh2`,
 * `predict_x0`), with `lower_order_final` and a final sigma of zero. All of these are defaults. A run with `threshold`
 * adds `thresholding` and a `sample_max_value` of 1. The schedules:
 * - `diffusion`: `scaled_linear` betas from 0.00085 to 0.012, `trailing` spacing and `epsilon`. The step counts divide
 *   1000, because diffusers rounds its timesteps and we do not.
 * - `flow-of-diffusers`: `use_flow_sigmas`, `flow_prediction` and a `flow_shift` of 2.5. Its sigmas start just short of
 *   1. They are recorded, and our samplers are given them.
 * - `flow`: the same, but with `sigmas` set to our own grid, which starts at exactly 1. So that diffusers could take
 *   that limit, `torch.log` was made to give −1e12 for 0.
 *
 * The denoiser is `clean` below, turned into each scheduler's kind of prediction. Its level is the timestep over 1000,
 * or the flow's sigma. Each run starts as `firstState` does, from `noise` times the noise's weight at the first level.
 * (The pipelines of diffusers leave out that weight, which is 0.998 for Stable Diffusion.)
 */
import assert from "node:assert/strict";
import { noiseSchedule } from "../../src/generators/noise_schedule.ts";
import { weightedSum } from "../../src/math/tensor.ts";
import { dpmSolver, type DpmSolverOptions } from "../../src/samplers/dpm_solver.ts";
import { euler } from "../../src/samplers/euler.ts";
import { linearPlan } from "../../src/samplers/linear.ts";
import { type Sampler, type SamplingProblem, timeGrid } from "../../src/samplers/sampler.ts";
import { unipc } from "../../src/samplers/unipc.ts";
import { assertClose, fixture, largestGap } from "../support/index.ts";

interface Run {
  sampler: keyof typeof SOLVERS;
  schedule: "flow" | "flow-of-diffusers" | "diffusion";
  steps: number;
  threshold?: boolean;
  sigmas?: number[];
  byOrder: number[][];
}

const SOLVERS = { "dpm-solver": dpmSolver, unipc } satisfies Record<string, (options: DpmSolverOptions) => Sampler>;
const ORDERS = [1, 2, 3] as const;
const GRIDS = ["uniform", "quadratic"] as const;
const RECORDED: { noise: number[]; runs: Run[] } = fixture("solvers.json");
const STABLE_DIFFUSION = noiseSchedule({
  num_train_timesteps: 1000,
  beta_start: 0.00085,
  beta_end: 0.012,
  beta_schedule: "scaled_linear",
  prediction_type: "epsilon",
});

function clean(input: number, level: number): number {
  return 1.5 * Math.tanh(2 * (1 - level) * input + 0.3 * Math.cos(3 * level));
}

function flowProblem(steps: number): SamplingProblem {
  const noise = () => Float64Array.from(RECORDED.noise);
  const denoise = (noisy: Float64Array, time: number) => Promise.resolve(noisy.map((x) => clean(x, 1 - time)));
  return { steps, shift: 0.4, lastTime: 1, noise, variedNoise: noise, denoise };
}

/** As in generators/diffusion.ts, the model sees an input of unit variance, and a timestep. */
function diffusionProblem(steps: number): SamplingProblem {
  function denoise(noisy: Float64Array, time: number): Promise<Float64Array> {
    const { timestep } = STABLE_DIFFUSION.levelAt(time);
    return Promise.resolve(noisy.map((x) => clean(x / Math.hypot(time, 1 - time), timestep / 1000)));
  }
  return { ...flowProblem(steps), shift: 1, timeAt: STABLE_DIFFUSION.timeAt, denoise };
}

function recordedProblem({ schedule, steps, sigmas }: Run): SamplingProblem {
  if (schedule === "diffusion") return diffusionProblem(steps);
  if (schedule === "flow") return flowProblem(steps);
  return { ...flowProblem(steps), shift: 1, timeAt: (share) => 1 - sigmas![Math.round(share * steps)]! };
}

/** The last has the starter models' limit, which squeezes a long grid. */
function everyProblem(steps: number): SamplingProblem[] {
  return [flowProblem(steps), diffusionProblem(steps), { ...flowProblem(steps), shift: 1, lastTime: 0.95 }];
}

/** The error on Gaussian data, whose flow is known. The calls are even in log-SNR, from −2 to 2. */
async function gaussianError(sampler: Sampler, intervals: number): Promise<number> {
  const steps = intervals + 1;
  const timeAt = (share: number) => 1 / (1 + Math.exp(2 - 4 * share * steps / intervals));
  const deviation = (time: number) => Math.hypot(0.5 * time, 1 - time);
  const estimate = (x: number, time: number) => x * 0.25 * time / deviation(time) ** 2;
  const denoise = (noisy: Float64Array, time: number) => Promise.resolve(noisy.map((x) => estimate(x, time)));
  const noise = () => Float64Array.of(1);
  const [result] = await sampler.sample({ steps, shift: 1, lastTime: 1, timeAt, noise, variedNoise: noise, denoise });
  const first = timeAt(0);
  const last = timeAt(intervals / steps);
  return result! - estimate((1 - first) * deviation(last) / deviation(first), last);
}

async function plannedRun(sampler: Sampler, problem: SamplingProblem): Promise<Float64Array> {
  const { times, noises, estimates } = await linearPlan(sampler, problem);
  const terms = noises.map(({ kind }) => problem[kind]());
  const weights = [...noises.map((noise) => noise.weights), ...estimates];
  const sumAt = (step: number) => weightedSum(terms.map((_, term) => weights[term]![step]!), terms);
  for (const [step, time] of times.entries()) terms.push(await problem.denoise(sumAt(step), time));
  return sumAt(times.length);
}

for (const [name, solver] of Object.entries(SOLVERS)) {
  for (const schedule of ["flow", "flow-of-diffusers", "diffusion"]) {
    Deno.test(`${name} matches diffusers on the ${schedule} schedule`, async () => {
      const runs = RECORDED.runs.filter((run) => run.sampler === name && run.schedule === schedule);
      assert.ok(runs.length > 0);
      for (const run of runs) {
        for (const order of ORDERS) {
          const result = await solver({ order, threshold: run.threshold }).sample(recordedProblem(run));
          const gap = largestGap(result, run.byOrder[order - 1]!);
          // Much of diffusers' arithmetic is in single precision.
          assert.ok(gap < 5e-6, `${run.steps} steps at order ${order} are off by ${gap}`);
        }
      }
    });
  }

  Deno.test(`${name} has its name, and defaults to order 2 with no clamp`, async () => {
    assert.equal(solver().name, name);
    const problem = flowProblem(8);
    assert.deepEqual(await solver().sample(problem), await solver({ order: 2, threshold: false }).sample(problem));
  });

  Deno.test(`${name}'s linear plan equals its step-by-step run`, async () => {
    for (const problem of [1, 2, 3, 6, 32].flatMap(everyProblem)) {
      for (const order of ORDERS) {
        const sampler = solver({ order });
        assert.ok(largestGap(await plannedRun(sampler, problem), await sampler.sample(problem)) < 1e-12);
      }
    }
  });

  Deno.test(`${name} calls the model once at each time of the grid, and tells it the next`, async () => {
    for (const problem of [1, 2, 40].flatMap(everyProblem)) {
      for (const grid of GRIDS) {
        const calls: unknown[] = [];
        await solver({ order: 3, grid }).sample({
          ...problem,
          denoise(noisy, time, nextTime) {
            calls.push([time, nextTime]);
            return problem.denoise(noisy, time);
          },
        });
        assert.deepEqual(calls, timeGrid(problem, grid).map((time, step, times) => [time, times[step + 1] ?? 1]));
      }
    }
  });

  Deno.test(`${name} keeps its precision at the most steps and the furthest shifts`, async () => {
    for (const problem of everyProblem(1000)) {
      for (const shift of [0.01, 100]) {
        for (const grid of GRIDS) {
          const result = await solver({ order: 3, grid }).sample({ ...problem, shift });
          assert.ok(largestGap(result, await euler({ grid }).sample({ ...problem, shift })) < 0.1);
        }
      }
    }
  });
}

// dpm-solver stays at 2 because it halves the curvature. unipc stays at 3 because its first step is of a lower order.
for (const [name, powers] of [["dpm-solver", [1, 2, 2]], ["unipc", [2, 3, 3]]] as const) {
  Deno.test(`${name}'s error falls with powers ${powers.join(", ")} of the step, at orders 1 to 3`, async () => {
    for (const order of ORDERS) {
      const sampler = SOLVERS[name]({ order });
      const ratio = await gaussianError(sampler, 400) / await gaussianError(sampler, 800);
      assertClose(Math.log2(ratio), powers[order - 1]!, 0.15);
    }
  });
}

Deno.test("dpm-solver at order 1 is Euler", async () => {
  for (const problem of everyProblem(7)) {
    assert.ok(largestGap(await dpmSolver({ order: 1 }).sample(problem), await euler().sample(problem)) < 1e-12);
  }
});

Deno.test("dpm-solver is not linear when it thresholds", async () => {
  const sampler = dpmSolver({ threshold: true });
  const problem = flowProblem(6);
  assert.ok(largestGap(await plannedRun(sampler, problem), await sampler.sample(problem)) > 0.1);
});
