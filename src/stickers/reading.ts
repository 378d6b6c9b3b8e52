/** Decides whether a prompt asks for a sticker, or for a picture that the icon model draws by itself. */
import { notesOf, type ReadPrompt } from "../pipeline/requests.ts";
import { isPerson } from "../text/harm/guarded.ts";
import { namesNothing } from "../text/refusals.ts";
import { layersOf } from "./parts.ts";
import { type Plan, planOf, type PlanOptions } from "./plan.ts";
import type { Scene } from "./grammar.ts";

/** The relations in which the icon model has drawings of people of its own, such as "person biking". */
const ACTIVITIES = /^(?:riding|on|in|holding)$/;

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
  const [first, ...others] = layersOf(plan.root);
  const { mood, count, burning } = first!;
  const isExact = plan.root.colour !== undefined && plan.root.colour === wishes[0]!.colour;
  const isMore = negated || mood || count || burning || isExact;
  const isActivity = isPerson(thing) && isPerson(first!.thing!) && thing !== first!.thing && others.length === 1 &&
    ACTIVITIES.test(others[0]!.relation!);
  const explains = plan.warnings.length > 0 && (wishes[0]!.colour ?? wishes[0]!.mood ?? wishes[1]) !== undefined &&
    first!.thing === thing;
  if (!isMore && (isActivity || others.length === 0 && !explains)) return undefined;
  // What the reader said of the words themselves holds no longer, but what it said of the rest of the prompt does.
  const isRewritten = whole.english !== undefined && whole.english !== whole.prompt.trim();
  const stale = isRewritten ? (await options.reader.read(whole.english!)).warnings ?? [] : whole.warnings ?? [];
  const ofPrompt = (whole.warnings ?? []).filter((warning) => !stale.includes(warning));
  return { ...plan, ...notesOf([{ warnings: [...ofPrompt, ...warnings], unknownWords: [] }, plan]) };
}
