/** Decides whether a prompt asks for a sticker, or for a picture that the icon model draws by itself. */
import { notesOf, type ReadPrompt } from "../pipeline/requests.ts";
import { isPerson } from "../text/harm/guarded.ts";
import { namesNothing } from "../text/refusals.ts";
import type { Scene, Wish } from "./grammar.ts";
import type { Part } from "./parts.ts";
import { type Plan, planOf, type PlanOptions } from "./plan.ts";

/** The relations in which the icon model has drawings of people of its own, such as "person biking". */
const ACTIVITIES = /^(?:riding|on|in|holding)$/;
const PLACES = /^(?:on|in|under|beside)$/;

function showsMore(root: Part, wishes: readonly Wish[], plainThing: string): boolean {
  const { thing = "", colour, mood, count, burning, negated, children } = root;
  const [{ colour: exact, withColourWord }] = wishes as [Wish];
  // A colour that was left out of a person is explained only here.
  const isPainted = exact !== undefined && (colour === exact || !withColourWord);
  if (negated || mood || count || burning || isPainted) return true;
  if (children.length === 0) {
    return wishes.length > 1 && thing !== plainThing && !root.isAbstract && wishes[1]!.relation === "wearing";
  }
  if (root.isAbstract && children.every(({ relation }) => PLACES.test(relation!))) return false;
  const isActivity = isPerson(plainThing) && isPerson(thing) && children.length === 1 &&
    ACTIVITIES.test(children[0]!.relation!);
  return !isActivity || thing === plainThing && !/^person \w+ing/.test(thing);
}

/** Gives nothing where the sticker would show no more than the model's own picture. */
export async function planFor(
  whole: ReadPrompt,
  { wishes, warnings }: Scene,
  options: PlanOptions,
): Promise<Plan | undefined> {
  const { negated, thing = "" } = whole.choices?.[0] ?? {};
  let plan: Plan;
  try {
    plan = await planOf(wishes.map((wish, index) => index === 0 && negated ? { ...wish, negated } : wish), options);
  } catch (error) {
    if (!namesNothing(error)) throw error;
    if (!negated) return undefined;
    plan = await planOf([{ words: [whole.english!], negated }], options);
  }
  if (!showsMore(plan.root, wishes, thing)) return undefined;
  // What the reader said of the words themselves holds no longer, but what it said of the rest of the prompt does.
  const isRewritten = whole.english !== undefined && whole.english !== whole.prompt.trim();
  const stale = isRewritten ? (await options.reader.tryRead(whole.english!))?.warnings : whole.warnings;
  const ofPrompt = (whole.warnings ?? []).filter((warning) => !stale?.includes(warning));
  return { ...plan, ...notesOf([{ warnings: [...ofPrompt, ...warnings], unknownWords: [] }, plan]) };
}
