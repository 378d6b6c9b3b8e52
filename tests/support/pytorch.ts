// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { namesFor, tokenizer } from "../../mod.ts";
import { fixture, largestGap } from "./index.ts";

/** What the PyTorch samplers do. */
const PLAIN: Record<string, object> = {
  "tensor-ar": { renoise: false },
  maskgit: { randomness: 0 },
  imagebart: { refinements: 0 },
};

/** Against the cases that the exporter's `--reference` wrote. */
export async function assertDrawsAsPyTorch(id: string, generator: any) {
  const model: any = tokenizer().model(id).generator();
  const plain = namesFor("sampler", { generator })[0] === "categorical"
    ? model.sampler("categorical", { temperature: fixture(`${id}.json`)[0].temperature ?? 0, topP: 1 })
    : model.sampler("euler", { shift: 1, noiseScale: 1 });
  const chain = plain.generator(generator, PLAIN[generator])
    .guidance("cfg", { ramp: generator === "var" ? "linear" : "constant", interval: [0, 1], cutoff: 0 });
  for (const device of ["cpu", "wasm"]) {
    await using pipeline = await chain.load({ device, threads: 1 });
    const gaps = [];
    for (const { ids, latents, temperature: _, ...options } of fixture(`${id}.json`)) {
      const { tokens } = (await pipeline.generate(options)).images[0];
      gaps.push(largestGap(tokens.ids ?? tokens.data, ids ?? latents));
    }
    // Rounding can tip one token, and the rest of that picture with it.
    assert.ok(gaps.filter((gap) => gap < 1e-3).length >= gaps.length - +(generator !== "flow"), `${device}: ${gaps}`);
  }
}
