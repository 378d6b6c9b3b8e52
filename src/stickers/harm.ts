/** Each part has passed the icon reader's rules. These are for the harm that only a combination does. */
import { isFigure, isGuarded, isInsult, isPerson, isSymbol } from "../text/harm/guarded.ts";
import { forbid } from "../text/refusals.ts";
import { HOSTILE } from "./kinds.ts";
import { type Part, withChildren } from "./parts.ts";

/** A person may hold a hammer or ride in an airplane, but these demean anyone. */
const DEMEANING =
  /^(?:pile of poo|toilet|wastebasket|litter in bin sign|bullseye|knot|chains|fire|prohibited|cross mark)$/;
const APES = /^(?:monkey|gorilla|orangutan)/;

export function refuseHarm(root: Part): void {
  const parts = withChildren(root);
  const things = parts.flatMap(({ thing, drawings }) => drawings ? [thing!] : []);
  if (!things.some(isGuarded)) return;
  const isAttacked = parts.some(({ burning, negated }) => burning || negated);
  const mocksSymbol = things.some(isSymbol) && (
    things.some((thing) => isInsult(thing) || HOSTILE.has(thing)) ||
    parts.some(({ thing = "", mood, children }) =>
      isSymbol(thing) && (mood || children.some((child) => child.thing === "horns"))
    )
  );
  const isDark = parts.some(({ thing = "", drawings }) =>
    (isPerson(thing) || isFigure(thing)) && drawings?.[0]?.colour
  );
  const demeans = things.some((thing) => DEMEANING.test(thing) || isDark && (isInsult(thing) || APES.test(thing)));
  if (isAttacked || mocksSymbol || demeans) {
    throw forbid("This sticker would demean a person, a people or a faith, and is not drawn.");
  }
}
