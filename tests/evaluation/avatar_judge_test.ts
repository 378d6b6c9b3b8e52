import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { compareGenerators } from "../../evaluate.ts";
import { loadJudge, tokenizer } from "../../mod.ts";
import { closestPair, sharpness } from "../bench/avatars/pixels.ts";
import { assertClose, cli, fixture, fixturePath, largestGap, paint, scratch } from "../support/index.ts";

const judge = await loadJudge({ model: "avatars", device: "cpu" });
/** Held-out pictures, and the traits from which they were assembled. */
const PORTRAITS: { file: string; traits: Record<string, string> }[] = fixture("portraits/traits.json");
const reader = await tokenizer("wavelet").load();
const pictures = await Promise.all(PORTRAITS.map(({ file }) => reader.read(fixturePath(`portraits/${file}`))));

Deno.test("the avatars' judge gives PyTorch's features, and tells the traits of held-out portraits", async () => {
  const { subject, look } = fixture("judge-avatars-1.json");
  const image = paint(
    128,
    128,
    (x, y) => [0, 1, 2].map((channel) => (4 * (128 * y + x) + channel) * 7 % 256).concat(255),
  );
  const [pattern, ...seen] = await judge.see([image, ...pictures]);
  assert.ok(largestGap([...pattern.subject, ...pattern.look], [...subject, ...look]) < 1e-3);
  const wrong = PORTRAITS.flatMap(({ traits }, at) =>
    Object.entries(traits).filter(([trait, value]) => judge.traitsOf(seen[at])[trait] !== value)
  );
  assert.ok(wrong.length <= 2, `${wrong}`);
  assert.deepEqual(judge.traitsIn("a man with dark hair, flat style"), {
    gender: ["man"],
    hairColour: ["black", "brown"],
    style: ["flat"],
  });
  const { test, tuning } = judge.suites;
  assert.equal(new Set([...test.prompts, ...tuning.prompts]).size, 128);
});

Deno.test("trait accuracy counts each named trait, and agreement only pictures with them all", async () => {
  const { glasses, style } = PORTRAITS[0].traits;
  const statistics = { modelCalls: 1, modelPasses: 1 };
  const pipeline = {
    models: [{ kind: "generator", id: "mine" }],
    size: { width: 128, height: 128 },
    vocabulary: judge.vocabulary,
    generate: ({ prompt }) => Promise.resolve({ images: prompt.map(() => pictures[0]), statistics }),
    dispose() {},
  };
  const prompts = [`glasses:${glasses}, style:${style}`, `glasses:${glasses}, not style:${style}`];
  const told = [];
  const { scores: [score], warnings, judge: id } = await compareGenerators(
    [{ name: "one picture", chain: { load: () => pipeline } }],
    judge,
    { prompts, seeds: 3, onWarning: (warning) => told.push(warning) },
  );
  assert.deepEqual([score.traitAccuracy.mean, score.agreement.mean], [0.75, 0.5]);
  assert.deepEqual(score.traits, { glasses: 1, style: 0.5 });
  assert.equal(id, "judge-avatars-1");
  assert.match(warnings[0], /"judge-avatars-1" does not fit "mine": it knows only the starter avatars/);
  assert.deepEqual(told, warnings);
});

Deno.test("compare ranks avatar generators, names its judge, and warns of one that does not fit", async () => {
  using folder = scratch();
  const run = (flags: string) =>
    cli("compare", `${flags} --prompt woman --prompt man --seeds 3 -o report.html`.split(" "), { cwd: folder.path });
  const { code, stdout, stderr } = await run("--model avatars --generator bitdance,maskgit");
  assert.deepEqual([code, stderr], [0, ""]);
  assert.match(stdout, /^Judged by judge-avatars-1\.\s+Chain +Traits, % +All traits, % +Distance +Diversity/);
  const [first, second] = [...stdout.matchAll(/^(?:bitdance|maskgit) +([\d.]+)/gm)].map(([, share]) => Number(share));
  assert.ok(first >= second);
  assert.match(readFileSync(folder.at("report.html"), "utf8"), /judge-avatars-1[^]*Each trait/);
  const misfit = await run("--model avatars --sampler euler --judge judge-1");
  assert.match(misfit.stderr, /"judge-1" does not fit "bitdance-group-vq-avatars-1": pictures are scaled to its 32 px/);
  assert.match(readFileSync(folder.at("report.html"), "utf8"), /class="warning"/);
});

Deno.test("the avatar benchmark's measures of pixels have their closed forms", () => {
  const grey = (level: (x: number) => number) => paint(32, 32, (x) => [level(x), level(x), level(x), 255]);
  assertClose(sharpness(grey((x) => x < 8 ? 0 : x < 16 ? 20 : 80)), 60 / 80, 1e-9);
  const closest = closestPair([grey(() => 0), grey(() => 200), grey((x) => x < 8 ? 40 : 0), grey(() => 100)]);
  assert.deepEqual(closest, { first: 2, second: 0, levels: 20, share: 0.25 });
});
