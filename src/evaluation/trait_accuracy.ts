/** How often the traits that prompts name show in their pictures. */
import { meanOf } from "../metrics/estimate.ts";

export interface Verdict {
  readonly trait: string;
  readonly isShown: boolean;
}

export function verdictsOn(
  seen: Readonly<Record<string, string>>,
  wanted: Readonly<Record<string, readonly string[]>>,
): Verdict[] {
  return Object.entries(wanted).map(([trait, values]) => ({ trait, isShown: values.includes(seen[trait]!) }));
}

export function accuracyOf(verdicts: readonly Verdict[]): number {
  return meanOf(verdicts.map(({ isShown }) => Number(isShown)));
}

export function accuracyByTrait(verdicts: readonly Verdict[]): Record<string, number> {
  const traits = [...new Set(verdicts.map(({ trait }) => trait))];
  return Object.fromEntries(
    traits.map((trait) => [trait, accuracyOf(verdicts.filter((each) => each.trait === trait))]),
  );
}
