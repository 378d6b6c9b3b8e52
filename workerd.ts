/** Pixloom for Cloudflare Workers. The package's export conditions pick it in place of `mod.ts`. */
import { type JudgeLoader, judgeOn } from "./src/evaluation/lazy_judge.ts";
import { type TokenizerFunction, tokenizerOn } from "./src/builder/builder.ts";
import { workerdHost } from "./src/runtime/hosts/workerd.ts";

export * from "./src/exports.ts";

export const tokenizer: TokenizerFunction = tokenizerOn(workerdHost);

export const loadJudge: JudgeLoader = judgeOn(workerdHost);
