/** LSRS (Zheng and Li, arXiv 2512.03796): draws several maps from one scale's logits, and goes on with the best. */
import { argmax } from "../math/select.ts";
import { categorical, type CategoricalOptions, type TokenSampler } from "./categorical.ts";

export interface LsrsOptions extends CategoricalOptions {
  /** The paper's M: how many maps to draw at a scale. A list gives one number for each scale, from the first. */
  candidates?: number | readonly number[] | undefined;
  /** The paper's ST, counted from 1. Earlier scales get one candidate. Defaults to 2, or with a list to 1. */
  firstScale?: number | undefined;
}

/** One picture's map of tokens, with the running latents that it leads to. */
export interface Candidate {
  readonly ids: Uint32Array;
  readonly latents: Float32Array;
}

export interface ScaleProblem {
  /** From 0. */
  readonly scale: number;
  /** A fresh candidate for each picture. */
  draw(): Candidate[];
  /** Higher is better. */
  score(candidates: readonly Candidate[]): Promise<Float32Array>;
}

export function candidatesAt(scale: number, { candidates = 1, firstScale }: LsrsOptions): number {
  if (typeof candidates === "number") return scale + 1 < (firstScale ?? 2) ? 1 : candidates;
  return scale + 1 < (firstScale ?? 1) ? 1 : candidates[scale] ?? 1;
}

/** Rounds are scored together, up to this many candidates in a call. */
const SCORED_AT_ONCE = 256;

/** The winner for each picture. */
export async function lsrs({ scale, draw, score }: ScaleProblem, options: LsrsOptions): Promise<Candidate[]> {
  const rounds = candidatesAt(scale, options);
  const winners = draw();
  if (rounds === 1) return winners;
  const best = new Float32Array(winners.length).fill(-Infinity);
  let waiting = [...winners];
  for (let round = 1; round < rounds; round++) {
    waiting.push(...draw());
    if (waiting.length < SCORED_AT_ONCE && round < rounds - 1) continue;
    const scores = await score(waiting);
    best.forEach((_, picture) => {
      const own = scores.filter((_, index) => index % best.length === picture);
      const top = argmax(own);
      if (own[top]! > best[picture]!) {
        [best[picture], winners[picture]] = [own[top]!, waiting[top * best.length + picture]!];
      }
    });
    waiting = [];
  }
  return winners;
}

/** Draws tokens, and chooses among whole maps of them. */
export interface SelectingSampler extends TokenSampler {
  select(problem: ScaleProblem): Promise<Candidate[]>;
}

export function createLsrs(options: LsrsOptions): SelectingSampler {
  return { ...categorical(options), name: "lsrs", select: (problem) => lsrs(problem, options) };
}
