/** What every starter model's reader asks before it draws, mends or suggests anything. */
import { isHateful } from "./harm/hate.ts";
import { forbid } from "./refusals.ts";

export { namesPeopleOrPlace } from "./harm/places.ts";

/** Throws `unknown-prompt` for slurs and words of hate. The message neither repeats them nor suggests anything. */
export function refuseHate(prompt: string): void {
  if (isHateful(prompt)) throw forbid("The prompt has a slur or words of hate, which this model does not draw.");
}
