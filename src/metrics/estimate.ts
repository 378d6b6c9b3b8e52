/** A mean, and the half-width of its 95% interval. */
export interface Estimate {
  readonly mean: number;
  readonly margin: number;
}

/** Student's t at 97.5%, from one degree of freedom up. */
const STUDENT = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228];

export const meanOf = (values: readonly number[]): number =>
  values.reduce((sum, each) => sum + each, 0) / values.length;

/** From two or more independent values. */
export function estimate(values: readonly number[]): Estimate {
  const mean = meanOf(values);
  const freedom = values.length - 1;
  const student = STUDENT[freedom - 1] ?? 1.96 + 2.372 / freedom + 3.1 / freedom ** 2;
  return { mean, margin: student * Math.sqrt(meanOf(values.map((each) => (each - mean) ** 2)) / freedom) };
}
