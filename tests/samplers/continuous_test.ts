import assert from "node:assert/strict";
import * as fc from "fast-check";
import { batchNoise, Random } from "../../src/math/random.ts";
import { noiseSchedule } from "../../src/generators/noise_schedule.ts";
import { euler } from "../../src/samplers/euler.ts";
import { type LinearPlan, linearPlan } from "../../src/samplers/linear.ts";
import { multistep } from "../../src/samplers/multistep.ts";
import { type Sampler, shifted, timeGrid } from "../../src/samplers/sampler.ts";
import { sde } from "../../src/samplers/sde.ts";
import { mixing, tada } from "../../src/samplers/tada.ts";
import { eulerMaruyama } from "../support/euler_maruyama.ts";
import { assertClose, largestGap, SEEDED } from "../support/index.ts";

const MIXTURE = [{ weight: 0.3, mean: -1.5, std: 0.2 }, { weight: 0.5, mean: 0.2, std: 0.3 }, {
  weight: 0.2,
  mean: 1.6,
  std: 0.1,
}];

function exactDenoiser(noisy: Float64Array, time: number) {
  return Promise.resolve(noisy.map((x) => {
    const parts = MIXTURE.map(({ weight, mean, std }) => {
      const variance = (time * std) ** 2 + (1 - time) ** 2;
      const logDensity = Math.log(weight / Math.sqrt(variance)) - (x - time * mean) ** 2 / (2 * variance);
      return { logDensity, estimate: mean + time * std ** 2 / variance * (x - time * mean) };
    });
    const top = Math.max(...parts.map(({ logDensity }) => logDensity));
    const shares = parts.map(({ logDensity }) => Math.exp(logDensity - top));
    return parts.reduce((sum, { estimate }, index) => sum + shares[index] * estimate, 0) /
      shares.reduce((a, b) => a + b);
  }));
}

async function from(sampler: Sampler, draws: number[], steps: number, denoise = exactDenoiser) {
  const queue = [...draws];
  const noise = () => Float64Array.of(queue.shift()!);
  return (await sampler.sample({ steps, lastTime: 1, shift: 1, denoise, noise, variedNoise: noise }))[0];
}

Deno.test("tada gives the reference outputs on the test mixture", async () => {
  const references = [
    [1, 1, 1, 0.259250042],
    [2, 1, 1, -0.967648425],
    [2, 1, 2, -1.344209597],
    [2, 1, 3, -1.387136466],
    [3, 1, 2, 0.489083513],
    [2, 4, 2, -0.224875074],
  ] as const;
  for (const [states, detail, order, expected] of references) {
    const draws = [0.3, -0.7, 0.5].slice(0, states);
    draws[states - 1] /= Math.sqrt(detail);
    assertClose(await from(tada({ states, detail, order }), draws, 5), expected, 1e-9);
  }
  assertClose(await from(euler(), [0.3], 5), 0.259250042, 1e-9);
});

Deno.test("tada's mixing matches its closed forms", () => {
  assert.ok(largestGap(mixing(0.5, [1, 1]).weights, [16 / 17, 13 / 17]) < 1e-14);
  assert.ok(largestGap(mixing(0.5, [1, 4]).weights, [0.8, 0.8]) < 1e-14);
  assertClose(mixing(0.5, [1, 1]).time, 0.804806, 1e-6);
  const { time } = mixing(0.5, [1, 1, 1]);
  assertClose((time / (1 - time)) ** 2, 613, 1e-8);
});

Deno.test("one state at order 1 is Euler, for any prior variance and grid", async () => {
  for (const grid of ["uniform", "quadratic"] as const) {
    const expected = await from(euler({ grid }), [-0.4], 7);
    assertClose(await from(multistep({ order: 1, grid }), [-0.4], 7), expected, 1e-12);
    assertClose(await from(tada({ states: 1, order: 1, detail: 9, grid }), [-0.4], 7), expected, 1e-12);
  }
});

Deno.test("halving the step cuts the error twofold at order 1 and fourfold at order 2", async () => {
  // For unit Gaussian data the exact flow ends where it starts.
  const gaussian = (noisy: Float64Array, time: number) =>
    Promise.resolve(noisy.map((x) => x * time / (time ** 2 + (1 - time) ** 2)));
  for (const [order, ratio] of [[1, 2], [2, 4]] as const) {
    const [coarse, fine] = await Promise.all(
      [100, 200].map((steps) => from(multistep({ order }), [1], steps, gaussian)),
    );
    assertClose((coarse - 1) / (fine - 1), ratio, 0.3);
  }
});

for (const sampler of [tada(), tada({ states: 3, detail: 10 }), euler(), multistep(), sde()]) {
  Deno.test(`${sampler.name} reaches the mixture`, async () => {
    const streams = [new Random(5)];
    const samples = await sampler.sample({
      steps: 60,
      lastTime: 0.95,
      shift: 1,
      variedNoise: () => batchNoise(streams, 3000),
      denoise: exactDenoiser,
      noise: () => batchNoise(streams, 3000),
    });
    const edges = [-Infinity, -0.8, 1.2, Infinity];
    MIXTURE.forEach(({ weight, mean, std }, mode) => {
      const near = samples.filter((value) => value > edges[mode] && value <= edges[mode + 1]);
      assertClose(near.length / samples.length, weight, 0.03);
      assertClose(near.reduce((a, b) => a + b) / near.length, mean, 0.04);
      assertClose(Math.sqrt(near.reduce((sum, value) => sum + (value - mean) ** 2, 0) / near.length), std, 0.03);
    });
  });

  Deno.test(`${sampler.name} calls the model \`steps\` times, within its trained range`, async () => {
    for (const steps of [1, 2, 6, 40]) {
      const times: number[] = [];
      const denoise = (_: Float64Array, time: number) => (times.push(time), Promise.resolve(Float64Array.of(0.7)));
      const noise = () => Float64Array.of(0.1);
      const [result] = await sampler.sample({ steps, lastTime: 0.95, shift: 1, denoise, noise, variedNoise: noise });
      assertClose(result, 0.7, 1e-12);
      assert.equal(times.length, steps);
      assert.equal(times[0], 0);
      assert.ok(times.at(-1)! <= 0.95 + 1e-12);
    }
  });
}

Deno.test("sde is BitDance's sampler wherever that adds no more noise than the next time has", async () => {
  const random = new Random(8);
  const draws = Array.from({ length: 101 }, () => random.normal());
  const gap = async (steps: number) =>
    Math.abs(await from(sde(), draws, steps) - await from(eulerMaruyama, draws, steps));
  // The last step is the first to fail, once it is longer than 0.05·(√3 − 1)/2.
  for (const steps of [53, 101]) assert.ok(await gap(steps) < 1e-12);
  assert.ok(await gap(52) > 1e-6);
});

Deno.test("no step of sde adds more noise than the next time has, or loses the data", async () => {
  const shifts = fc.constantFrom(0.01, 0.4, 1, 3, 100);
  const schedules = fc.constantFrom(undefined, (share: number) => 0.06 + 0.93 * share ** 2);
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 2, max: 70 }), shifts, schedules, async (steps, shift, timeAt) => {
      const { times, noises, estimates } = await linearPlan(sde(), { steps, shift, lastTime: 1, timeAt });
      times.forEach((time, step) => {
        assert.ok(noises[step].weights[step] <= 1 - time);
        const data = estimates.reduce((sum, weights) => sum + weights[step], 0);
        // The first state leaves out its share of the data.
        assertClose(data + noises[0].weights[step] * times[0] / (1 - times[0]), time, 1e-12);
      });
    }),
    SEEDED,
  );
});

Deno.test("a long step of sde lands where many short ones of BitDance's sampler do", async () => {
  const problem = { shift: 1, lastTime: 1 };
  const long = await linearPlan(sde(), { ...problem, steps: 2 });
  const short = await linearPlan(eulerMaruyama, { ...problem, steps: 400 });
  const endOf = ({ times, noises: [first, ...fresh] }: LinearPlan) => {
    const last = times.length - 1;
    return [first.weights[last], Math.hypot(...fresh.map(({ weights }) => weights[last]))];
  };
  assert.ok(largestGap(endOf(long), [0.05 ** 2, 0.05 * Math.sqrt(1 - 0.05 ** 2)]) < 1e-12);
  const [kept, fresh] = endOf(short);
  assertClose(kept, endOf(long)[0], 2e-4);
  assertClose(fresh, endOf(long)[1], 3e-3);
});

Deno.test("the grid is i/M up to 20 calls, and 0.95·i/(M−1) beyond", () => {
  const grid = (steps: number) => timeGrid({ steps, lastTime: 0.95, shift: 1 } as never);
  assertClose(grid(20)[7], 7 / 20, 1e-15);
  assertClose(grid(50)[7], 0.95 * 7 / 49, 1e-15);
});

Deno.test("the time shift multiplies the odds, and keeps both ends", () => {
  // In the paper's clock, which runs the other way, 0.5 goes to 5/7.
  assert.ok(largestGap([0, 0.5, 1].map((time) => shifted(time, 0.4)), [0, 2 / 7, 1]) < 1e-15);
  assert.equal(shifted(0.3, 1), 0.3);
});

for (const sampler of [euler(), multistep(), tada(), sde()]) {
  Deno.test(`${sampler.name} keeps a Gaussian at unit variance on a shifted grid`, async () => {
    const streams = [new Random(2)];
    const noise = () => batchNoise(streams, 4000);
    const denoise = (noisy: Float64Array, time: number) =>
      Promise.resolve(noisy.map((x) => x * time / (time ** 2 + (1 - time) ** 2)));
    const samples = await sampler.sample({ steps: 120, lastTime: 1, shift: 0.4, denoise, noise, variedNoise: noise });
    assertClose(samples.reduce((sum, x) => sum + x * x, 0) / samples.length, 1, 0.08);
  });
}

Deno.test("tada's variations spread with its detail as the reference figures do", async () => {
  for (const [detail, expected] of [[0.01, 0.003], [1, 0.11], [10, 0.74], [100, 1.07]]) {
    const streams = [new Random(3)];
    const noise = () => new Float64Array(3000).fill(0.3);
    const variedNoise = () => batchNoise(streams, 3000);
    const samples = await tada({ detail }).sample({
      steps: 15,
      lastTime: 1,
      shift: 1,
      denoise: exactDenoiser,
      noise,
      variedNoise,
    });
    const moment = (power: number) => samples.reduce((sum, x) => sum + x ** power, 0) / samples.length;
    assertClose(Math.sqrt(moment(2) - moment(1) ** 2) / expected, 1, 0.2);
  }
});

Deno.test("the random stream is NumPy's", () => {
  const first = (seed: number) => new Random(seed).uniform();
  assert.deepEqual([first(0), first(42)], [0.5488135039273248, 0.3745401188473625]);
  assert.equal(first(2 ** 32 - 1), 0.0976320289940138);
});

Deno.test("on a diffusion model's own noise levels, every sampler reaches a Gaussian's variance", async () => {
  const betas = { beta_start: 0.00085, beta_end: 0.012, beta_schedule: "scaled_linear" } as const;
  const { timeAt, levelAt } = noiseSchedule({ ...betas, num_train_timesteps: 1000, prediction_type: "epsilon" });
  // Stable Diffusion's largest and smallest sigma.
  assertClose(1 / timeAt(0) - 1, 14.6146, 1e-4);
  assertClose(1 / timeAt(0.999) - 1, 0.0292, 1e-4);
  for (const [share, timestep] of [[0, 999], [0.25, 749], [1, 0]]) {
    assertClose(levelAt(timeAt(share)).timestep, timestep, 1e-6);
  }
  for (const sampler of [euler(), multistep(), sde(), tada(), tada({ states: 3 }), tada({ detail: 10 })]) {
    const random = new Random(1);
    const noise = () => new Float64Array(20_000).map(() => random.normal());
    const power = (values: Float64Array) => values.reduce((sum, value) => sum + value ** 2, 0) / values.length;
    const calls: number[][] = [];
    const denoise = (noisy: Float64Array, time: number) => {
      calls.push([time, power(noisy)]);
      return Promise.resolve(noisy.map((value) => value * time / (time ** 2 + (1 - time) ** 2)));
    };
    const drawn = await sampler.sample({
      denoise,
      noise,
      variedNoise: noise,
      steps: 100,
      shift: 1,
      lastTime: 1,
      timeAt,
    });
    const [first, firstPower] = calls[0];
    const [last] = calls.at(-1)!;
    assertClose(firstPower, (1 - first) ** 2, 0.03);
    // The result is a posterior mean, which lacks what the last noise hides.
    assertClose(power(drawn), last ** 2 / (last ** 2 + (1 - last) ** 2), 0.06);
  }
});
