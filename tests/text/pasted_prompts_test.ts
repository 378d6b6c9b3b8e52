import assert from "node:assert/strict";
import * as fc from "fast-check";
import { tokenizer } from "../../mod.ts";
import { plainPrompt } from "../../src/text/pasted.ts";
import { isError, SEEDED } from "../support/index.ts";

const wordsOf = (prompt: string) => plainPrompt(prompt).text.match(/[\p{L}\p{N}]+/gu)?.join(" ");

const PASTED_OWLS = [
  ["(owl:1.2)", "(owl: 1.25)", "[owl:0.8]", "(owl:2)", "(owl:.8)", "((owl:1.1):1.2)", "{owl:1.5}", "owl:1.3"],
  ["owl::2", "owl:: 1.5", "(owl)1.2", "1.2::owl::", "owl::2 cat::-0.5", "owl:8"],
  ["owl --ar 16:9", "owl --ar 1:1 --v 6.1 --s 100 --q 2", "--v 8 owl", "owl —ar 3:2", "owl --niji 5 --style raw"],
  ["owl --no cats, red dogs --v 6", "owl --tile", "owl --ar=4:3", "owl --sref 1234 --sw 100", "owl --p x8k2"],
  ["owl <lora:cat_v8:0.8>", "<hypernet:moon:1> owl", "owl, embedding:cat8", "https://example.com/8/cat.png owl"],
  ["1. owl", "8) owl", "(100) owl", "8.owl", " 8 - owl", "8: owl", "[8] owl", "/imagine prompt: owl", "Prompt 8: owl"],
  [
    "owl, 8k",
    "owl 4K UHD",
    "owl 8 k",
    "owl, 1024x1024",
    "owl, 85mm lens, f/1.8, ISO 100",
    "owl 16:9",
    "score_8_up, owl",
  ],
  ["masterpiece, best quality, owl, highly detailed, sharp focus, trending on artstation, unreal engine 5"],
  ["owl, soft moon lighting, 3d render, art by Some One", "(masterpiece:1.4), owl, (cinematic:1.1), (8k)"],
  ["owl\nNegative prompt: cat, dog\nSteps: 20, Sampler: Euler a, CFG scale: 7, Seed: 8", "owl, seed: 100"],
].flat();

const PLAIN = [
  ["8 ball", "8-ball", "100 points", "100", "8", "1st place medal", "#1 medal", "clock 3:30", "(clock at 12:00)"],
  ["1.5 litre bottle", "4x4 truck", "3d glasses", "i <3 cats", "owl — a wise bird", "owl -- a bird", "score: 100"],
  ["cat, by the window", "coffee BREAK", "high voltage", "keycap: 8", "masterpiece", "t-rex", "seed", "no entry"],
].flat();

Deno.test("other tools' syntax is taken out and named", () => {
  for (const prompt of PASTED_OWLS) {
    assert.equal(wordsOf(prompt), "owl", prompt);
    assert.ok(plainPrompt(prompt).ignored.length > 0, prompt);
  }
  assert.equal(wordsOf("2. (8 ball:1.2), 8k --ar 1:1"), "8 ball");
  assert.equal(wordsOf("(number 8:1.2)"), "number 8");
  assert.equal(wordsOf("100. 100 points"), "100 points");
  assert.equal(wordsOf("red BREAK owl"), "red owl");
});

Deno.test("plain prompts are left as typed", () => {
  for (const prompt of PLAIN) assert.deepEqual(plainPrompt(prompt), { text: prompt, ignored: [] });
  assert.deepEqual(plainPrompt("4k badge", (word) => word === "4k").ignored, []);
});

Deno.test("any mix of syntax leaves the plain words", () => {
  const weighted = fc.tuple(fc.constantFrom("(#:%)", "[#:%]", "#::%", "(#)%"), fc.integer({ min: 1, max: 30 }));
  const tail = fc.shuffledSubarray([", 8k", " <lora:a1:0.7>", ", best quality", ", 35mm"]);
  const flags = fc.shuffledSubarray([" --ar 2:3", " --v 5.2", " --style raw", " --seed 8"]);
  const plain = fc.constantFrom("8 ball", "100 points", "a red fox");
  fc.assert(
    fc.property(fc.nat(99), plain, weighted, tail, flags, (item, words, [form, tenths], tail, flags) => {
      const prompt = `${item}. ${form.replace("#", words).replace("%", `${tenths / 10}`)}${
        [...tail, ...flags].join("")
      }`;
      assert.equal(wordsOf(prompt), words, prompt);
    }),
    SEEDED,
  );
});

for (const size of [32, 128] as const) {
  Deno.test(`at ${size} px a pasted prompt gives the picture of its plain words, with a warning`, async () => {
    await using pipeline = await tokenizer().generator("bitdance", { size }).load();
    const draw = (prompt: string) => pipeline.generate({ prompt, seed: 1 });
    const plain = await draw("owl");
    const pasted = await draw("8. (owl:1.2), 8k <lora:cat:0.8> --ar 16:9");
    assert.deepEqual(pasted.images[0].data, plain.images[0].data);
    assert.deepEqual([plain.warnings, pasted.unknownWords], [[], []]);
    for (const part of ["8.", ":1.2", "8k", "<lora:cat:0.8>", "--ar 16:9"]) {
      assert.ok(pasted.warnings[0].includes(part));
    }
    assert.deepEqual((await draw("8 ball")).images[0].words, ["8", "ball"]);
    await assert.rejects(draw("--ar 16:9"), isError("unknown-prompt", /names nothing/));
  });
}
