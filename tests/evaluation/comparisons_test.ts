// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { compareGenerators } from "../../evaluate.ts";
import { loadJudge, tokenizer } from "../../mod.ts";
import { Random } from "../../src/math/random.ts";
import { estimate } from "../../src/metrics/estimate.ts";
import { distanceFrom } from "../../src/metrics/features.ts";
import { assertClose, cli, fixture, isError, largestGap, paint, scratch } from "../support/index.ts";

const judge = await loadJudge({ device: "cpu" });

Deno.test("intervals are Student's", () => {
  const { mean, margin } = estimate([1, 2, 3, 4, 5]);
  assert.equal(mean, 3);
  assertClose(margin, 2.776 * Math.sqrt(2.5 / 5), 1e-9);
  // With 20 degrees of freedom, t is 2.086.
  assertClose(estimate([...Array(10).fill(1), 0, ...Array(10).fill(-1)]).margin, 2.086 / Math.sqrt(21), 1e-3);
});

Deno.test("the distance has its closed form, follows weights, and is unbiased", () => {
  const east = Float32Array.of(1, 0);
  const north = Float32Array.of(0, 1);
  assertClose(distanceFrom({ vectors: [east, east] })([north, north]), 2000 * (1 - Math.exp(-5)), 1e-6);
  assertClose(distanceFrom({ vectors: [east, east, north], weights: [1, 2, 0] })([east, east]), 0, 1e-9);
  const random = new Random(1);
  const circle = () =>
    Array.from({ length: 12 }, () => 2 * Math.PI * random.uniform()).map((angle) =>
      Float32Array.of(Math.cos(angle), Math.sin(angle))
    );
  const { mean, margin } = estimate(Array.from({ length: 500 }, () => distanceFrom({ vectors: circle() })(circle())));
  assert.ok(Math.abs(mean) < 1.5 * margin && margin < 10, `${mean} ± ${margin}`);
});

Deno.test("the judge gives PyTorch's features, and refuses what it cannot measure", async () => {
  const { prompt, subject, look, text } = fixture("judge-1.json");
  const image = paint(32, 32, (x, y) => [0, 1, 2].map((channel) => (4 * (32 * y + x) + channel) * 7 % 256).concat(255));
  const [seen] = await judge.see([image]);
  assert.ok(largestGap([...seen.subject, ...seen.look], [...subject, ...look]) < 1e-4);
  assert.ok(largestGap((await judge.read([prompt]))[0], text) < 1e-4);
  await assert.rejects(
    judge.see([paint(8, 8, () => [0, 0, 0, 0])]),
    isError("invalid-image", /32×32, but got one of 8×8/),
  );
  await assert.rejects(judge.read(["zzyzx"]), isError("unknown-prompt"));
  await assert.rejects(loadJudge({ model: "fae-1" }), isError("model-mismatch", /not a judge/));
});

Deno.test("the suites share no prompt, and a training picture is nearest to itself", () => {
  const { test, tuning } = judge.suites;
  assert.equal(new Set([...test.prompts, ...tuning.prompts]).size, 256);
  const { caption, similarity } = judge.nearestTrainingPicture(test.drawn[0]);
  assert.equal(caption, test.prompts[0]);
  assertClose(similarity, 1, 1e-4);
});

Deno.test("a comparison tells a working chain from one that ignores the prompt or the seed", async () => {
  const chain = tokenizer().generator("flow").sampler("euler", { steps: 4 });
  const frozen = chain.sampler({ name: "frozen", sample: ({ denoise, noise }) => denoise(noise().fill(0), 0) });
  const contenders = [{ name: "plain", chain }, {
    name: "deaf",
    chain: chain.guidance("cfg", { scale: 0, interval: [0, 1] }),
  }, { name: "frozen", chain: frozen }];
  const prompts = judge.suites.tuning.prompts.slice(0, 24);
  const { scores: [plain, deaf, still], yardstick } = await compareGenerators(contenders, judge, {
    prompts,
    seeds: 3,
    suite: "tuning",
  });
  assert.ok(plain.agreement.mean > 0.3 && deaf.agreement.mean < 0.1 && yardstick.agreement > plain.agreement.mean);
  assert.ok(deaf.diversity.mean > plain.diversity.mean && plain.diversity.margin > 0);
  assertClose(still.diversity.mean, 0, 1e-5);
  assert.deepEqual([plain.modelCalls, still.modelCalls], [{ mean: 4, margin: 0 }, { mean: 1, margin: 0 }]);
  await assert.rejects(
    compareGenerators(contenders, judge, { seeds: 1 }),
    isError("invalid-option", /"seeds" must be/),
  );
  await assert.rejects(
    compareGenerators([{ name: "x", chain: tokenizer() as any }], judge),
    isError("invalid-chain", /generator/),
  );
});

Deno.test("compare sets samplers side by side, in a page in which prompts stay text", async () => {
  using folder = scratch();
  const run = (...args: string[]) => cli("compare", args, { cwd: folder.path });
  const prompts = ["--prompt", "<script>cat</script>", "--prompt", "pizza", "--seeds", "3"];
  const { code, stdout } = await run("--sampler", "tada,lantern", "--steps", "2", "--delta", "0", ...prompts, "--json");
  const { scores, file } = JSON.parse(stdout);
  assert.deepEqual([code, ...scores.map(({ name }: any) => name)], [0, "tada", "lantern"]);
  assert.deepEqual([scores[0].modelCalls.mean, scores[1].drafts.borrowedMass.mean], [48, 0]);
  const page = readFileSync(folder.at(file), "utf8");
  assert.ok(!page.includes("<script>") && page.split("<img").length === 5 && page.includes("<svg"));
  const mistakes: [string[], RegExp][] = [
    [[], /Name pictures/],
    [["--sampler", "tada", "photo.png"], /take no pictures/],
    [["--generator", "ar", "--sampler", "tada"], /Use "categorical" or "lantern"/],
    [["--sampler", "tada,euler", "--top-k", "3"], /None of these chains takes --top-k/],
  ];
  for (const [args, message] of mistakes) {
    const { code, stderr } = await run(...args);
    assert.equal(code, 2);
    assert.match(stderr, message);
  }
});

Deno.test("generate takes each method's options as flags, and a flag implies its method", async () => {
  using folder = scratch();
  const run = (flags: string) =>
    cli("generate", ["cat", "--seed", "3", "--json", ...flags.split(" ")], { cwd: folder.path });
  const { models, images, statistics } = JSON.parse((await run("--candidates 1,4,4 --prior zero-padded")).stdout);
  assert.deepEqual([models.at(-1), statistics.helperCalls], ["lsrs-var-1", 2]);
  await using pipeline = await tokenizer().generator().sampler("lsrs", { candidates: [1, 4, 4] }).guidance("ssg", {
    prior: "zero-padded",
  }).load();
  assert.deepEqual(
    (await pipeline.read(folder.at(images[0].file))).data,
    (await pipeline.generate({ prompt: "cat", seed: 3 })).images[0].data,
  );
  const varied = JSON.parse((await run("--generator flow --variation 0 --count 2")).stdout);
  assert.deepEqual(varied.images.map(({ file }: any) => file), ["cat-3-2.png", "cat-3-v1.png"]);
  const wrong = await run("--generator flow --top-k 3");
  assert.deepEqual([wrong.code, wrong.stderr], [
    2,
    'error: --top-k is for the sampler "categorical", "lantern" or "lsrs", not "tada".\n',
  ]);
});
