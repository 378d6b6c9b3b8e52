// The prompt reader of the 128 px icon models. PIXLOOM_PROMPT_ENCODER names another folder with its two files.
import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as fc from "fast-check";
import { hasCode } from "../../src/errors.ts";
import { Engine } from "../../src/runtime/engine.ts";
import { nativeHost } from "../../src/runtime/hosts/native.ts";
import { IconPromptReader } from "../../src/text/icons/reader.ts";
import { isError, modelFolder, ROOT, SEEDED } from "../support/index.ts";

const FOLDER = Deno.env.get("PIXLOOM_PROMPT_ENCODER") ?? modelFolder("bitdance-group-vq-128-1");
const GRAPH = join(FOLDER, "text.onnx");
const VOCABULARY = join(FOLDER, "vocabulary.json");
const shipped = JSON.parse(readFileSync(VOCABULARY, "utf8"));
// A model that draws no hats still has the words for them.
const file = { ...shipped, hats: ["crown", "top hat", "cap"] };

async function open(vocabulary = file, device: "cpu" | "wasm" = "cpu") {
  const engine = new Engine(nativeHost, device, {});
  const weights = () => Promise.resolve({ graph: pathToFileURL(GRAPH), data: [] });
  const graph = engine.add({ label: "text", bytes: 0, resident: [], weights });
  await engine.start({});
  const reader = new IconPromptReader(vocabulary, graph);
  const read = (prompt: string) => reader.read(prompt);
  async function expect(cases: Record<string, string>) {
    const readings: Record<string, string> = {};
    for (const prompt of Object.keys(cases)) {
      const { thing, colour, badge, hat } = await read(prompt);
      readings[prompt] = [thing, colour, badge, hat].filter(Boolean).join(" + ");
    }
    assert.deepEqual(readings, cases);
  }
  return { read, expect, [Symbol.asyncDispose]: () => engine.dispose() };
}

Deno.test("the encoder and its vocabulary weigh at most 3.3 MB", () => {
  assert.ok(statSync(GRAPH).size + statSync(VOCABULARY).size <= 3_300_000);
});

Deno.test("every name and emoji finds its own thing, in its own colours", async () => {
  await using reader = await open();
  const rows = readFileSync(join(ROOT, "zoo/recipes/icons/things.tsv"), "utf8").trim().split("\n").slice(1);
  for (const [name, emoji] of rows.map((row) => row.split("\t") as [string, string])) {
    await reader.expect({ [name]: name, [`Please draw me an icon of the ${name}`]: name });
    const read = await reader.read(emoji);
    assert.deepEqual([read.thing, read.colour, read.kind], [name, undefined, "name"]);
    assert.equal(read.emoji.replaceAll("\ufe0f", ""), emoji.replaceAll("\ufe0f", ""));
    assert.match(read.emoji, /^\p{RGI_Emoji}$/v);
  }
});

for (const device of ["cpu", "wasm"] as const) {
  Deno.test(`on ${device}, an adjective does not displace its noun`, async () => {
    await using reader = await open(file, device);
    await reader.expect({
      "angry teapot": "teapot",
      "hot coffee": "hot beverage",
      "happy dog": "dog",
      "a fast snail": "snail",
      "sad robot": "robot",
      "cute little hedgehogs sleeping in a basket": "hedgehog",
      "a button to delete my holiday": "wastebasket",
    });
  });
}

Deno.test("a colour repaints, unless it is the thing, its own, or part of its name", async () => {
  await using reader = await open();
  await reader.expect({
    "a blue fox": "fox + blue",
    "dark blue rocket": "rocket + blue",
    "a silver cat": "cat + grey",
    "a cat in orange": "cat + orange",
    "a green house": "house + green",
    "red light bulb": "light bulb + red",
    "purple orange": "tangerine + purple",
    "a juicy orange": "tangerine",
    "black cat": "black cat",
    "red wine": "wine glass",
    "red heart": "heart",
    "green apple": "apple + green",
    "a dog on a white background": "dog",
  });
});

Deno.test("badges and hats are told from the things of the same name", async () => {
  await using reader = await open();
  await reader.expect({
    "a folder with a star": "file folder + star",
    "cart with a plus badge": "shopping cart + plus",
    "starred folder": "file folder + star",
    "verified shield": "shield + tick",
    "add user": "bust in silhouette + plus",
    "a pink cat wearing a crown, with a heart in the corner": "cat + pink + heart + crown",
    "a frog in a hat": "frog + top hat",
    "a star": "star",
    "a crown": "crown",
    "face with heart eyes": "smiling face with heart-eyes",
    "warning sign": "warning",
  });
});

Deno.test("an emoji that is not in the list finds the nearest thing", async () => {
  await using reader = await open();
  await reader.expect({
    "💙": "heart + blue",
    "📗": "closed book + green",
    "🟥": "square + red",
    "👍🏽": "thumbs up",
    "👩🏿‍🚀": "astronaut",
    "🏃‍♀️": "person running",
    "🕒": "alarm clock",
    "blue 🦊": "fox + blue",
    "📁 with ⭐": "file folder + star",
    "pizza 😍": "pizza",
  });
});

Deno.test("what was mended, unknown or not drawn is reported", async () => {
  await using reader = await open();
  const { runnersUp, confidence, ...reading } = await reader.read(
    "Please, a red and blue elefant playing the guitar xqzzv",
  );
  assert.equal(runnersUp[0].thing, "guitar");
  assert.ok(confidence < 0.8);
  assert.deepEqual(reading, {
    thing: "elephant",
    emoji: "🐘",
    colour: "red",
    words: ["red", "elephant"],
    corrections: [{ typed: "elefant", read: "elephant" }],
    unknownWords: [{ word: "xqzzv", suggestions: [] }],
    ignoredWords: ["blue", "playing", "guitar"],
    kind: "name",
  });
  assert.equal((await reader.read("marmoset")).kind, "guess");
});

Deno.test("nonsense, filler and words far from every thing are refused", async () => {
  await using reader = await open();
  for (const prompt of ["", "xqzzv blorf", "please draw an icon", "blue", "although", "你好", "__proto__"]) {
    await assert.rejects(reader.read(prompt), isError("unknown-prompt"), prompt);
  }
  await assert.rejects(reader.read("rokkt"), isError("unknown-prompt", /did you mean.*"rocket"/));
});

Deno.test("a model without hats does not understand them", async () => {
  await using reader = await open({ ...file, hats: [] });
  await reader.expect({ "cat wearing a crown": "cat", "a crown": "crown" });
  assert.deepEqual((await reader.read("cat wearing a crown")).unknownWords, [{ word: "crown", suggestions: [] }]);
});

Deno.test("an added thing is found by its own words", async () => {
  const added = ["zorblax mascot", "office cat", "blue acmetron logo"];
  await using reader = await open({
    ...file,
    things: [...file.things, ...added],
    names: [...file.names, ...added],
    uses: [...file.uses, "", "", ""],
  });
  await reader.expect({
    "a green zorblax with a star": "zorblax mascot + green + star",
    "zorblux": "zorblax mascot",
    "our sleepy office cats": "office cat",
    "blue acmetron logo": "blue acmetron logo",
    "acmetron": "blue acmetron logo",
    "a sleepy cat": "cat",
  });
});

Deno.test("a damaged vocabulary is refused", () => {
  const graph = { run: () => Promise.reject(new Error("not run")) };
  assert.throws(() => new IconPromptReader({ ...file, names: [] }, graph), isError("invalid-model"));
});

Deno.test("any text is read or refused, however long", async () => {
  await using reader = await open();
  const readOrRefuse = (prompt: string) =>
    reader.read(prompt).then(
      ({ thing }) => assert.ok(file.things.includes(thing)),
      (error) => assert.ok(hasCode(error, "unknown-prompt"), error),
    );
  const word = fc.constantFrom(..."cat with a red orange star hat in badge of add 👑 💙 please dark".split(" "));
  const sentence = fc.array(word).map((words) => words.join(" "));
  await fc.assert(fc.asyncProperty(fc.oneof(fc.string({ unit: "binary" }), sentence), readOrRefuse), SEEDED);
  for (const unit of ["x", "red ", "cats with stars ", "with ", "🦊", "👨‍"]) {
    await readOrRefuse(unit.repeat(10_000 / unit.length));
  }
});
