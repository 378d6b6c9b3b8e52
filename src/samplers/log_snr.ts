/**
 * What DPM-Solver++ and UniPC share. Over the log-SNR λ, the flow has an exact solution (arXiv 2211.01095, Eq. 8): the
 * state fades with the noise, and gains the integral of exp(λ) times the model's estimate. A solver guesses that
 * integral from a polynomial through the estimates that it has.
 */
import { weightedSum } from "../math/tensor.ts";

/** A sample, or the model's estimate of the clean data, at one time. */
export interface Point {
  readonly time: number;
  readonly values: Float64Array;
}

/** For a step of `span` in log-SNR: what 1, r, r² and so on add to the integral, as r runs from 0 to 1 over the step. */
export type Moments = (span: number) => readonly number[];

/** The papers' λ, the log of the data's weight over the noise's. It is −∞ at time 0 and ∞ at time 1. */
function logSnr(time: number): number {
  return Math.log(time / (1 - time));
}

/** Exact up to cubics. Each follows from the one before, by parts. */
export function exactMoments(span: number): [number, number, number, number] {
  const constant = -Math.expm1(-span);
  const linear = 1 - constant / span;
  const quadratic = 1 - 2 * linear / span;
  const cubic = 1 - 3 * quadratic / span;
  return [constant, linear, quadratic, cubic];
}

/** Takes a line's value halfway through the step, as both papers do when they have only two estimates. */
export function midpointMoments(span: number): [number, number] {
  const [constant] = exactMoments(span);
  return [constant, constant / 2];
}

/** The coefficients, constant first, of the polynomial that is 1 at `nodes[index]` and 0 at the other nodes. */
function lagrangeBasis(nodes: readonly number[], index: number): number[] {
  let coefficients = [1];
  for (const root of nodes.filter((_, other) => other !== index)) {
    const gap = nodes[index]! - root;
    const raised = [0, ...coefficients];
    coefficients = raised.map((value, power) => (value - root * (coefficients[power] ?? 0)) / gap);
  }
  return coefficients;
}

/** Moves `state` on to a `time` before 1. The `estimates` include the one at the state's own time. */
export function advance(state: Point, time: number, estimates: readonly Point[], moments: Moments): Point {
  const start = logSnr(state.time);
  const span = logSnr(time) - start;
  // Once time 0 is behind, its estimate is infinitely far away, and its weight is 0 in the limit.
  const usable = estimates.filter((estimate) => estimate.time > 0 || state.time === 0);
  const nodes = usable.map((estimate) => {
    // A step from time 0 is infinitely long, so its ends cannot be found by division.
    if (estimate.time === state.time) return 0;
    if (estimate.time === time) return 1;
    return (logSnr(estimate.time) - start) / span;
  });
  const integrals = moments(span);
  const weights = nodes.map((_, index) =>
    time * lagrangeBasis(nodes, index).reduce((sum, coefficient, power) => sum + coefficient * integrals[power]!, 0)
  );
  const fade = (1 - time) / (1 - state.time);
  return { time, values: weightedSum([fade, ...weights], [state, ...usable].map(({ values }) => values)) };
}
