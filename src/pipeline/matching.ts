/** Rebuilds the chain that made some tokens or latents. */
import { modelsFor, namesFor, type QuantizerName, type TokenizerName } from "../../zoo/catalog.ts";
import { messageOf, PixloomError, quote } from "../errors.ts";
import type { Latents } from "../tokens/latents.ts";
import { Tokens } from "../tokens/tokens.ts";
import type { Chain } from "./chain.ts";
import { mismatch } from "./labels.ts";
import { quantizerOptions, tokenizerOptions } from "./methods.ts";

/** What `chain` names already must agree. A file may pick a zoo model, but never a path or an address to load. */
export function chainMatching(chain: Chain, encoded: Tokens | Latents): Chain {
  const tokens = encoded instanceof Tokens && !chain.ownQuantizer ? encoded : undefined;
  const names = { ...chain.names };
  for (const [step, name] of [["tokenizer", encoded.tokenizer], ["quantizer", tokens?.quantizer]] as const) {
    if (name === undefined) continue;
    if (names[step] !== undefined && names[step] !== name) throw mismatch(step, name, names[step]);
    if (!namesFor(step, step === "quantizer" ? names : {}).includes(name)) {
      const advice = step === "quantizer" ? "Pass it to .quantizer() first" : "Upgrade Pixloom";
      throw new PixloomError(
        "model-mismatch",
        `This needs the ${step} ${quote(name)}, which is not built in. ${advice}.`,
      );
    }
    names[step] = name;
  }
  const inZoo = modelsFor({ tokenizer: names.tokenizer }).some(({ id }) => id === encoded.model);
  try {
    return {
      ...chain,
      names,
      tokenizerOptions: tokenizerOptions(names.tokenizer as TokenizerName, {
        ...chain.tokenizerOptions,
        ...encoded.tokenizerOptions,
      }),
      quantizerOptions: tokens
        ? quantizerOptions(names.quantizer as QuantizerName, tokens.quantizerOptions)
        : chain.quantizerOptions,
      models: inZoo ? [encoded.model, ...chain.models] : chain.models,
      wantedModel: inZoo ? undefined : encoded.model,
    };
  } catch (cause) {
    throw new PixloomError("invalid-tokens", `The stored options cannot be used. ${messageOf(cause)}`, { cause });
  }
}
