/** Pixloom for browsers and their workers. The package's export conditions pick it in place of `mod.ts`. */
import { type JudgeLoader, judgeOn } from "./src/evaluation/lazy_judge.ts";
import { type TokenizerFunction, tokenizerOn } from "./src/builder/builder.ts";
import { webHost } from "./src/runtime/hosts/web.ts";

export * from "./src/exports.ts";

export const tokenizer: TokenizerFunction = tokenizerOn(webHost);

export const loadJudge: JudgeLoader = judgeOn(webHost);
