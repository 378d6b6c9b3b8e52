/**
 * TADA (Chen et al., arXiv 2506.21757): carries position, velocity and so on, and shows the model a mix of them.
 * `t` is the sampler's own clock and `time` the model's; both run from 0 to 1.
 */
import { weightedSum } from "../math/tensor.ts";
import { type GridOptions, type Sampler, timeGrid } from "./sampler.ts";

export interface TadaOptions extends GridOptions {
  /** How many derivatives are carried, counting the position: the paper's N. Defaults to 2. */
  states?: 1 | 2 | 3 | 4 | undefined;
  /** The prior variance of the last state: the paper's k. With more, variations stray further. Defaults to 1. */
  detail?: number | undefined;
  /** The order of the Adams–Bashforth solver. Defaults to 2. */
  order?: 1 | 2 | 3 | undefined;
}

const factorial = (n: number): number => n < 2 ? 1 : n * factorial(n - 1);
/** How much derivative `n` adds to a position over `span`. */
const coast = (span: number, n: number): number => n < 0 ? 0 : span ** n / factorial(n);

/** At `t` > 0: the model's time, and the weights that mix the states into data plus the least noise. */
export function mixing(t: number, variances: readonly number[]): { time: number; weights: number[] } {
  const count = variances.length;
  // The covariance is singular at t = 1; this form needs no inverse of it.
  const signal = variances.map((_, n) => -factorial(count) * coast(-t, count - n));
  const power = signal.reduce((sum, value, n) => sum + value ** 2 / variances[n]!, 0);
  const rest = (1 - t) ** count;
  const weights = variances.map((_, m) =>
    coast(1 - t, m) + rest / power * signal.reduce((sum, value, n) => sum + coast(-t, m - n) * value / variances[n]!, 0)
  );
  return { time: Math.sqrt(power) / (Math.sqrt(power) + rest), weights };
}

function clockAt(time: number, variances: readonly number[]): number {
  if (time === 0) return 0;
  let low = 0;
  let high = 1;
  while (high - low > 1e-15) {
    const middle = (low + high) / 2;
    if (mixing(middle, variances).time < time) low = middle;
    else high = middle;
  }
  return high;
}

/** The paper's T(t): takes the prior's states to those at `t`, were the data zero. */
function carried(states: readonly Float64Array[], t: number): Float64Array[] {
  const pull = (n: number): number => factorial(states.length) * coast(t, states.length - n);
  return states.map((_, n) => weightedSum(states.map((_, m) => coast(t, m - n) - pull(n) * coast(1, m)), states));
}

/** Weights on the latest forces, newest first, that give each coefficient of the polynomial through them. */
function polynomialThrough([now, last, before]: readonly number[]): number[][] {
  if (last === undefined) return [[1]];
  const gap = now! - last;
  if (before === undefined) return [[1, 0], [1 / gap, -1 / gap]];
  const earlierGap = last - before;
  const span = now! - before;
  const curve = [1 / (gap * span), -1 / (gap * earlierGap), 1 / (earlierGap * span)];
  return [[1, 0, 0], [1 / gap, -1 / gap, 0].map((slope, index) => slope + curve[index]! * gap), curve];
}

interface Step {
  time: number;
  /** Weights on the states. */
  input: number[];
  /** Weights on the estimate, then the states. */
  force: number[];
  /** For each next state, weights on the states, then the latest forces. */
  advance: number[][];
}

function plan(times: readonly number[], variances: readonly number[], order: number): Step[] {
  const count = variances.length;
  const clocks = times.map((time) => clockAt(time, variances));
  return clocks.map((t, step) => {
    const time = times[step]!;
    const span = (clocks[step + 1] ?? 1) - t;
    const gain = factorial(count) / (1 - t) ** count;
    const polynomial = polynomialThrough(clocks.slice(0, step + 1).reverse().slice(0, order));
    const push = (n: number, age: number): number =>
      polynomial.reduce((sum, row, power) => sum + row[age]! * factorial(power) * coast(span, count - n + power), 0);
    return {
      time,
      input: t === 0
        ? variances.map((variance, n) => n === count - 1 ? variance ** -0.5 : 0)
        : mixing(t, variances).weights.map((weight) => weight * time),
      force: [gain, ...variances.map((_, n) => -gain * coast(1 - t, n))],
      advance: variances.map((_, n) => [
        ...variances.map((_, m) => coast(span, m - n)),
        ...polynomial.map((_, age) => push(n, age)),
      ]),
    };
  });
}

export function tada({ states: count = 2, detail = 1, order = 2, grid }: TadaOptions = {}): Sampler {
  const variances = Array.from({ length: count }, (_, n) => n === count - 1 ? detail : 1);
  // Every patch of a picture asks for the same plan.
  let cached = { key: "", steps: [] as Step[] };
  return {
    name: "tada",
    async sample(problem) {
      const times = timeGrid(problem, grid);
      if (cached.key !== times.join()) cached = { key: times.join(), steps: plan(times, variances, order) };
      const { steps } = cached;
      // The last state is the model's first input, which variations share.
      let states = variances.map((variance, n) =>
        weightedSum([Math.sqrt(variance)], [n === count - 1 ? problem.noise() : problem.variedNoise()])
      );
      if (times[0]! > 0) states = carried(states, clockAt(times[0]!, variances));
      let forces: Float64Array[] = [];
      let estimate = states[0]!;
      for (const [step, { time, input, force, advance }] of steps.entries()) {
        estimate = await problem.denoise(weightedSum(input, states), time, times[step + 1] ?? 1);
        if (step === steps.length - 1) break;
        forces = [weightedSum(force, [estimate, ...states]), ...forces].slice(0, order);
        const terms = [...states, ...forces];
        states = advance.map((weights) => weightedSum(weights, terms));
      }
      return estimate;
    },
  };
}
