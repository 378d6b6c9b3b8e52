/** What is being edited, and which methods and chains give it a clean result. */
import { type EditMethod, editorsFor, namesFor, type Pixels } from "pixloom";
import type { Settings } from "../chain.ts";
import type { Image } from "../results/result.ts";

export type Kind = "avatar" | "icon" | "small icon";

/** A visitor's own picture has only its pixels. */
export interface Subject extends Partial<Pick<Image, "prompt" | "style" | "credit" | "isLayered">> {
  readonly picture: Pixels;
  readonly kind: Kind;
  readonly drawnBy?: Settings;
}

/** The usual one first. What works only at 32 px would smudge a larger icon, and no model knows a sticker's parts. */
export function methodsFor({ kind, isLayered }: Subject): EditMethod[] {
  if (kind === "avatar") return ["inversion", "inpaint"];
  if (kind === "icon") return isLayered ? ["repaint"] : ["repaint", "inpaint"];
  return ["inversion", "inpaint", "vary"];
}

/** The picture's own chain if it can edit that way, and otherwise the zoo's default for the method. */
export function editorFor({ kind, drawnBy = {} }: Subject, method: EditMethod): Settings {
  const models = { family: kind === "avatar" ? "avatars" : undefined, size: kind === "small icon" ? 32 : 128 } as const;
  const starters = namesFor("generator", models, { starters: true });
  const editors: string[] = editorsFor(method, models).filter((name) => starters.includes(name));
  return editors.includes(drawnBy.generator!) ? drawnBy : { ...models, generator: editors[0], device: drawnBy.device };
}
