/**
 * Pixloom for Deno and Node.
 *
 * ```ts
 * import { tokenizer } from "pixloom";
 *
 * await using pipeline = await tokenizer().quantizer("group-vq").generator("bitdance").sampler("tada").load();
 * const { images } = await pipeline.generate({ prompt: "cat face", seed: 7 });
 * ```
 *
 * @module
 */
import { type JudgeLoader, judgeOn } from "./src/evaluation/lazy_judge.ts";
import { type TokenizerFunction, tokenizerOn } from "./src/builder/builder.ts";
import { nativeHost } from "./src/runtime/hosts/native.ts";

export * from "./src/exports.ts";

/** Starts a chain. Steps that are left out get the best default for those given. */
export const tokenizer: TokenizerFunction = tokenizerOn(nativeHost);

/** Loads the model that measures generators. */
export const loadJudge: JudgeLoader = judgeOn(nativeHost);
