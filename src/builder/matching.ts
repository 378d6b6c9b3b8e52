/** Rebuilds the chain that made some tokens or latents. */
import { familyOf } from "../../zoo/starters.ts";
import type { Chain } from "../catalog/chain.ts";
import { modelsFor, namesFor } from "../catalog/compatibility.ts";
import { messageOf, PixloomError, quote } from "../errors.ts";
import { mismatch } from "../pipeline/token_metadata.ts";
import type { Latents } from "../tokens/latents.ts";
import { Tokens } from "../tokens/tokens.ts";
import { stageOptions } from "./stages.ts";

/** What `chain` names already must agree. A file may pick a zoo model, but never a path or an address to load. */
export function chainMatching(chain: Chain, encoded: Tokens | Latents): Chain {
  const tokens = encoded instanceof Tokens && !chain.custom.quantizer ? encoded : undefined;
  const family = familyOf(encoded.model);
  const names = { ...chain.names, family: family ?? chain.names.family };
  const inZoo = modelsFor({ tokenizer: encoded.tokenizer, family }).some(({ id }) => id === encoded.model);
  if (inZoo && names.family !== family) throw mismatch("model", encoded.model, names.family!);
  for (const [stage, name] of [["tokenizer", encoded.tokenizer], ["quantizer", tokens?.quantizer]] as const) {
    if (name === undefined) continue;
    if (names[stage] !== undefined && names[stage] !== name) throw mismatch(stage, name, names[stage]);
    if (!namesFor(stage, stage === "quantizer" ? names : {}).includes(name)) {
      const advice = stage === "quantizer" ? "Pass it to .quantizer() first" : "Upgrade Pixloom";
      throw new PixloomError(
        "model-mismatch",
        `This needs the ${stage} ${quote(name)}, which is not built in. ${advice}.`,
      );
    }
    names[stage] = name;
  }
  try {
    return {
      ...chain,
      names,
      options: {
        ...chain.options,
        tokenizer: stageOptions("tokenizer", names.tokenizer, {
          ...chain.options.tokenizer,
          ...encoded.tokenizerOptions,
        }),
        ...tokens && { quantizer: stageOptions("quantizer", names.quantizer, tokens.quantizerOptions) },
      },
      models: inZoo ? [encoded.model, ...chain.models] : chain.models,
      wantedModel: inZoo ? undefined : encoded.model,
    };
  } catch (cause) {
    throw new PixloomError("invalid-tokens", `The stored options cannot be used. ${messageOf(cause)}`, { cause });
  }
}
