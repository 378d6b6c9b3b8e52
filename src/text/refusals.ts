/** Tells a prompt that must not be drawn from one that only names nothing. Both have the code `unknown-prompt`. */
import { hasCode, PixloomError } from "../errors.ts";

const forbidden = new WeakSet<PixloomError>();

/** For words of hate, and for a thing that is ruled out. No other prompt may be drawn in its place. */
export function forbid(message: string): PixloomError {
  const error = new PixloomError("unknown-prompt", message);
  forbidden.add(error);
  return error;
}

/** Whether a prompt was refused only because the model found nothing in it to draw. */
export function namesNothing(error: unknown): boolean {
  return hasCode(error, "unknown-prompt") && !forbidden.has(error);
}
