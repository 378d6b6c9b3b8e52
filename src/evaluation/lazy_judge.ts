import type { Host } from "../runtime/host.ts";
import type { Judge, JudgeOptions } from "./judge.ts";

/** Loads the model that measures generators. */
export type JudgeLoader = (options?: JudgeOptions) => Promise<Judge>;

/** Apps that measure nothing never load its code. */
export function judgeOn(host: Host): JudgeLoader {
  return async (options) => (await import("./judge.ts")).loadJudge(host, options);
}
