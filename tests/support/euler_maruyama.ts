/** BitDance's own sampler to the letter, even where its steps are too long. As a script: MODEL PROMPT OUT.png. */
import { writeFileSync } from "node:fs";
import process from "node:process";
import { tokenizer } from "../../mod.ts";
import { type Sampler, shifted } from "../../src/samplers/sampler.ts";

export const eulerMaruyama: Sampler = {
  name: "euler-maruyama",
  async sample({ denoise, noise, steps, shift }) {
    const times = Array.from({ length: steps }, (_, step) => 0.95 * shifted(step / (steps - 1), shift));
    let state = noise();
    for (const [step, time] of times.slice(0, -1).entries()) {
      const [stride, estimate, fresh] = [times[step + 1] - time, await denoise(state, time), noise()];
      state = state.map((x, at) =>
        x + ((1 + time) * (estimate[at] - x) / (1 - time) - x) * stride + Math.sqrt(2 * (1 - time) * stride) * fresh[at]
      );
    }
    return denoise(state, times.at(-1)!);
  },
};

if (import.meta.main) {
  const [model, prompt, out] = process.argv.slice(2);
  const chain = tokenizer().model(model).generator("bitdance").sampler(eulerMaruyama).guidance("cfg", { scale: 3 });
  await using pipeline = await chain.load();
  // The settings of the pictures in `fixtures/upstream`.
  const { images } = await pipeline.generate({ prompt, seed: 7, steps: 6 });
  writeFileSync(out, await images[0].png());
}
