// DPM-Solver++ and UniPC through the builder. `solvers_test.ts` holds their arithmetic to diffusers'.
// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { loadJudge, tokenizer } from "../../mod.ts";
import { cosine } from "../../src/metrics/features.ts";
import { dpmSolver } from "../../src/samplers/dpm_solver.ts";
import { unipc } from "../../src/samplers/unipc.ts";

const SUBJECTS = ["red heart", "evergreen tree", "banana", "soccer ball", "blue car"];
const generator = (name: string): any => (tokenizer() as any).generator(name);
async function drawn(chain: any, prompt: string | string[] = "cat face") {
  await using pipeline = await chain.load({ device: "cpu", threads: 1 });
  return await pipeline.generate({ prompt, seed: 7 });
}
const idsOf = async (chain: any) => (await drawn(chain)).images[0].tokens.ids;

for (const [name, create] of [["dpm-solver", dpmSolver], ["unipc", unipc]] as const) {
  Deno.test(`${name} follows prompts with bitdance and flow, at no more calls than euler`, async () => {
    await using judge = await loadJudge({ device: "cpu" });
    const read = await judge.read(SUBJECTS);
    for (const model of ["bitdance", "flow"]) {
      const { images, statistics } = await drawn(generator(model).sampler(name), SUBJECTS);
      const right = (await judge.see(images)).filter(({ subject }, index) =>
        read.every((other) => cosine(subject, other) <= cosine(subject, read[index]))
      );
      assert.ok(right.length >= 4, `${model}: ${right.length} of 5 fit their prompts`);
      const euler = await drawn(generator(model).sampler("euler"), SUBJECTS);
      assert.deepEqual(statistics, euler.statistics);
      assert.notDeepEqual(images[0].data, euler.images[0].data);
    }
  });

  Deno.test(`${name} draws the same tokens inside BitDance's solver graph as step by step`, async () => {
    assert.deepEqual(
      await idsOf(generator("bitdance").sampler(name)),
      await idsOf(generator("bitdance").sampler(create())),
    );
  });
}

Deno.test("BitDance does not fold a named sampler that clamps", async () => {
  const clamped = await idsOf(generator("bitdance").sampler("dpm-solver", { threshold: true }));
  assert.deepEqual(clamped, await idsOf(generator("bitdance").sampler(dpmSolver({ threshold: true }))));
  assert.notDeepEqual(clamped, await idsOf(generator("bitdance").sampler("dpm-solver")));
});

Deno.test("noiseScale multiplies a seed's noise, in BitDance's graph too, unless a sampler has its own", async () => {
  const halving = (inner: any) => ({
    name: "halving",
    sample: (problem: any) => inner.sample({ ...problem, noise: () => problem.noise().map((value) => value / 2) }),
  });
  const bitdance = generator("bitdance");
  const [plain, halved] = [await idsOf(bitdance.sampler("unipc")), await idsOf(bitdance.sampler(halving(unipc())))];
  assert.notDeepEqual(halved, plain);
  assert.deepEqual(await idsOf(bitdance.sampler("unipc", { noiseScale: 0.5 })), halved);
  const options = { noiseScale: { type: "number", min: 0, max: 1, help: "its own" } };
  const own = { name: "own", kind: "continuous", options, load: () => () => unipc() };
  assert.deepEqual(await idsOf(bitdance.sampler(own, { noiseScale: 0.5 })), plain);
});
