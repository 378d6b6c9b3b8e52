// Stickers, as a user meets them. `deno task bench:stickers` measures them on far more prompts.
// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { type Pixels, tokenizer } from "../../mod.ts";
import { imageModel } from "../../ai_sdk.ts";
import { createHandler } from "../../serve.ts";
import { cropped } from "../../src/image/resize.ts";
import { psnr } from "../../src/metrics/psnr.ts";
import { fromBase64 } from "../../src/store/bytes.ts";
import { isError, largestGap, paint, project } from "../support/index.ts";
import { mainColour } from "../support/main_colour.ts";

const ICONS = tokenizer().generator("bitdance", { size: 128 });
const pipeline = await ICONS.load();
const draw = async (prompt: string, options = {}) =>
  (await pipeline.generate({ prompt, seed: 1, ...options })).images[0];
const pixelAt = (
  { width, data }: Pixels,
  x: number,
  y: number,
) => [...data.subarray(4 * (y * width + x)).subarray(0, 4)];
const logo = paint(64, 64, (x, y) => Math.hypot(x - 31.5, y - 31.5) < 28 ? [255, 0, 255, 255] : [255, 255, 255, 255]);

/** The opaque pixels that are within 30 levels of a colour: how many, and their middle. */
function areaOf({ width, data }: Pixels, colour: number[]) {
  const places = [];
  for (let at = 0; at < data.length; at += 4) {
    if (data[at + 3] > 240 && largestGap(data.subarray(at, at + 3), colour) <= 30) places.push(at / 4);
  }
  const mean = (of: (place: number) => number) => places.reduce((sum, place) => sum + of(place), 0) / places.length;
  return { count: places.length, x: mean((place) => place % width), y: mean((place) => Math.floor(place / width)) };
}

const RED = [255, 0, 0];
const BLUE = [0, 0, 255];

Deno.test("each relation puts its parts where it says, each in its own colour", async () => {
  const cases: [string, (first, second) => boolean][] = [
    ["a #f00 cat wearing a #00f top hat", (cat, hat) => hat.y < cat.y - 25 && Math.abs(hat.x - cat.x) < 12],
    ["a #f00 bear wearing a #00f scarf", (bear, scarf) => scarf.y > bear.y + 25],
    ["a #f00 bird on a #00f box", (bird, box) => bird.y < box.y - 30],
    ["a #f00 frog under a #00f umbrella", (frog, umbrella) => frog.y > umbrella.y + 25],
    ["a #f00 heart and a #00f star", (heart, star) => heart.x < star.x - 30],
    ["a #f00 cat in a #00f bucket", (cat, bucket) => cat.y < bucket.y - 20 && cat.count > 800],
    ["a #f00 folder with a #00f key", (folder, key) => key.x > folder.x + 20 && key.y > folder.y + 15],
  ];
  for (const [prompt, isRight] of cases) {
    const image = await draw(prompt);
    const [first, second] = [RED, BLUE].map((colour) => areaOf(image, colour));
    assert.ok(
      first.count > 150 && second.count > 150 && isRight(first, second),
      `${prompt}: ${JSON.stringify([first, second])}`,
    );
  }
});

Deno.test("layers list the parts, and draw the same sticker when they are given back", async () => {
  const { images: [image], warnings } = await pipeline.generate({
    prompt: "a sad dog in a red beanie on a navy circle",
    seed: 4,
  });
  assert.deepEqual(warnings, []);
  const { layers } = image.understood;
  assert.deepEqual(layers, [
    { thing: "dog face", mood: "sad" },
    { thing: "beanie", relation: "wearing", colour: "red" },
    { thing: "circle", relation: "backdrop", colour: "navy" },
  ]);
  const [again] = (await pipeline.generate({ layers, seed: 4 })).images;
  assert.deepEqual(again.data, image.data);
  assert.deepEqual(again.parameters.layers, layers);
  assert.deepEqual([pixelAt(image, 64, 3), pixelAt(image, 2, 2)], [[0, 0, 128, 255], [0, 0, 0, 0]]);
  assert.ok(psnr(await pipeline.decode(image.tokens), image) > 24);
});

Deno.test("an emoji or a role stands for what is worn", async () => {
  const { images } = await pipeline.generate({ prompt: ["🦊 wearing 👓", "a fox wearing 😎", "a chef fox"], seed: 0 });
  assert.deepEqual(images.map(({ understood }) => understood.layers[1].thing), ["glasses", "sunglasses", "chef hat"]);
});

Deno.test("a sticker is the same alone, in a batch and in a stream, and seeds vary it within a style", async () => {
  const prompt = "a koala holding a balloon";
  const { images } = await pipeline.generate({ prompt: ["fox", prompt], style: "noto", seed: 0, count: 4 });
  assert.deepEqual(images[5].data, (await draw(prompt, { style: "noto", seed: 5 })).data);
  assert.deepEqual(images[1].data, (await draw("fox", { style: "noto" })).data);
  const previews = await Array.fromAsync(pipeline.stream({ prompt, style: "noto", seed: 5 }));
  assert.deepEqual(previews.at(-1).images[0].data, images[5].data);
  assert.ok(images.slice(5).some((other) => psnr(other, images[4]) < 15));
});

Deno.test("what the model draws by itself stays its own picture", async () => {
  const prompts = [
    "a folder with a star",
    "a cat with a crown",
    "fork and knife",
    "heart on fire",
    "sad cat",
    "gold medal",
    "a blue fox",
    "white fox",
    "contact us by phone",
    "a cat without sunglasses",
    "chocolate cake",
  ];
  const { images } = await pipeline.generate({ prompt: prompts, seed: 0 });
  assert.deepEqual(images.filter(({ understood }) => understood.layers).map(({ prompt }) => prompt), []);
});

Deno.test("a mood replaces an animal's eyes, and gives an object a face", async () => {
  const isDark = (picture: Pixels) => areaOf(picture, [40, 36, 40]).count;
  const plain = await draw("lemon");
  assert.ok(isDark(plain) === 0 && isDark(await draw("an angry lemon")) > 150);
  const [calm, loving] = await Promise.all(
    ["koala wearing a bow tie", "a koala in love"].map((prompt) => draw(prompt)),
  );
  const eyes = { left: 24, top: 50, width: 24, height: 30 };
  assert.ok(isDark(cropped(calm, eyes)) > 20);
  assert.equal(isDark(cropped(loving, eyes)), 0);
});

Deno.test("a thing that is ruled out is crossed out, and a square backdrop is opaque to the edges", async () => {
  const sign = await draw("no dogs");
  assert.deepEqual([sign.understood.thing, sign.understood.negated], ["dog", true]);
  for (const [x, y] of [[64, 7], [7, 64], [64, 64], [40, 40]]) {
    assert.ok(largestGap(pixelAt(sign, x, y), [229, 37, 47, 255]) < 6);
  }
  const icon = await draw("a cloud with a key on a rgb(10, 20, 90) background");
  assert.ok(icon.data.every((value, index) => index % 4 < 3 || value === 255));
  assert.deepEqual(pixelAt(icon, 0, 127), [10, 20, 90, 255]);
});

Deno.test("what cannot be drawn is named in a warning", async () => {
  const cases = [
    ["a dog chasing a cat", /Cannot draw "chasing"/],
    ["a cat wearing a hat and jeans", /Left out "jeans"/],
    ["a frog wearing a crown and a beret", /Left out "beret"/],
    ["an apple in a pencil", /inside "pencil"/],
    ["a happy doctor wearing glasses", /without "happy"/],
  ] as const;
  for (const [prompt, warning] of cases) {
    assert.match((await pipeline.generate({ prompt, seed: 0 })).warnings.join(" "), warning, prompt);
  }
});

Deno.test("no person is painted, and no sticker demeans a person or a faith", async () => {
  for (const prompt of ["a #111111 woman", "a navy man wearing glasses", "a black boy holding a balloon"]) {
    const { images: [image], warnings } = await pipeline.generate({ prompt, seed: 1 });
    assert.equal(image.understood.colour, undefined);
    assert.match(warnings.join(" "), /does not paint people/);
  }
  const refused = [
    "a mosque on fire",
    "a star of david in a trash can",
    "a pig wearing a turban",
    "a baby on fire",
    "a rainbow flag with a skull",
  ];
  for (const prompt of refused) {
    await assert.rejects(draw(prompt, { fallback: "star" }), isError("unknown-prompt", /demean/), prompt);
  }
  await assert.rejects(
    pipeline.generate({ layers: [{ thing: "church", negated: true }] }),
    isError("unknown-prompt", /demean/),
  );
  assert.equal((await draw("a cat holding a rainbow flag")).understood.layers.length, 2);
});

Deno.test("a hex code, rgb() or a CSS name is the main colour, in prompts and in edits", async () => {
  const cases = [["a #1db954 fox", [29, 185, 84]], ["rgb(255 102 0) elephant", [255, 102, 0]], ["a navy heart", [
    0,
    0,
    128,
  ]], ["a light sky blue bell", [135, 206, 250]]] as const;
  for (const [prompt, wanted] of cases) assert.ok(largestGap(mainColour(await draw(prompt)), wanted) <= 12, prompt);

  await using editor = await tokenizer().generator("maskgit", { size: 128 }).load();
  const { images } = await editor.edit({ image: logo, prompt: ["make it #336699", "from navy to Tomato"], seed: 0 });
  assert.deepEqual(images.map((image) => pixelAt(image, 32, 32)), [[51, 102, 153, 255], [255, 99, 71, 255]]);
  assert.deepEqual([images[0].understood.colour, pixelAt(images[0], 0, 0)], ["#336699", [255, 255, 255, 255]]);
  const mask = paint(64, 64, (x) => x < 32 ? [255, 255, 255, 255] : [0, 0, 0, 255]);
  const [half] = (await editor.edit({ image: logo, mask, method: "repaint", prompt: "#336699" })).images;
  assert.deepEqual([pixelAt(half, 20, 32), pixelAt(half, 44, 32)], [[51, 102, 153, 255], [255, 0, 255, 255]]);
  const [tile] = (await editor.edit({ image: await draw("sync"), prompt: "white" })).images;
  assert.ok(areaOf(tile, [45, 38, 42]).count > 1000);
});

Deno.test("a colour code stays whole, whatever its digits spell and whatever the prompt's language", async () => {
  const cases = {
    "a #fa8072 fox": "#fa8072",
    "a #FfAa00 fox": "#ffaa00",
    "a #ff6600 fox": "#ff6600",
    "un zorro #1db954": "#1db954",
    "#1db954のキツネ": "#1db954",
    "ein Fuchs rgb(1, 200, 3)": "#01c803",
    "a rgb(1, 200, 3) zorro with the crown": "#01c803",
    "un zorro hsl(20, 100%, 50%) con gafas de sol": "#ff5500",
  };
  for (const [prompt, colour] of Object.entries(cases)) {
    const { images: [{ understood }], unknownWords } = await pipeline.generate({ prompt, seed: 0 });
    assert.deepEqual([understood.thing, understood.colour, unknownWords], ["fox", colour, []], prompt);
  }
});

Deno.test("white and black keep a symbol readable", async () => {
  for (const style of pipeline.styles) {
    const [white, black] = await Promise.all(["white sync", "black warning"].map((prompt) => draw(prompt, { style })));
    assert.ok(areaOf(white, [45, 38, 42]).count > 800 && areaOf(white, [255, 255, 255]).count > 5000, style);
    assert.ok(areaOf(black, [255, 255, 255]).count > 300, style);
  }
});

Deno.test("a caller's picture is a layer, and wrong layers are named", async () => {
  const [image] =
    (await pipeline.generate({ layers: [{ thing: "cloud" }, { image: logo, relation: "badge" }], seed: 0 })).images;
  const badge = areaOf(image, [255, 0, 255]);
  assert.ok(badge.count > 1500 && badge.x > 80 && badge.y > 64);
  assert.deepEqual([image.understood.layers[1], image.parameters], [{ relation: "badge" }, undefined]);
  const clear = paint(8, 8, () => [0, 0, 0, 0]);
  const cases: [unknown, RegExp][] = [
    [[], /"layers" must be a list/],
    [null, /"layers" must be a list/],
    [[{}], /"layers.0" needs a "thing" or an "image"/],
    [[{ thing: "cat", relation: "on" }], /is the subject/],
    [[{ thing: "cat" }, { thing: "dog", to: 1 }], /earlier layer/],
    [[{ thing: "cat", colour: "constructor" }], /must be a colour/],
    [[{ thing: "cat", mood: "bored" }], /"happy"/],
    [[{ image: clear }], /"layers.0" has a picture with nothing in it/],
  ];
  for (const [layers, fault] of cases) {
    await assert.rejects(pipeline.generate({ layers } as any), isError("invalid-option", fault));
  }
  await assert.rejects(
    pipeline.generate({ prompt: "cat", layers: [{ thing: "cat" }] }),
    isError("invalid-option", /not both/),
  );
  await assert.rejects(pipeline.generate({ layers: [{ thing: "cat" }, { thing: "qzxv" }] }), isError("unknown-prompt"));
  await using small = await tokenizer().generator().load();
  await assert.rejects(small.generate({ layers: [{ thing: "cat" }] }), isError("invalid-option", /size: 128/));
});

Deno.test("the command, the server and the AI SDK draw the same sticker", async () => {
  const layers = [{ thing: "owl" }, { thing: "glasses", relation: "wearing" }];
  const expected = await draw("an owl with glasses");
  const assertSame = async (file: Uint8Array | string) =>
    assert.deepEqual((await pipeline.read(file)).data, expected.data);

  using work = project({ "layers.json": JSON.stringify(layers) });
  await work.run("generate", "--layers", "layers.json", "--seed", "1", "-o", "owl.png");
  const { images } = await work.run("generate", "--again", "owl.png", "-o", "again.png");
  assert.deepEqual(images[0].understood.layers, layers);
  await assertSame(work.at("again.png"));

  const handler = createHandler(tokenizer().generator());
  const post = async (body: object) =>
    await (await handler(
      new Request("http://127.0.0.1/v1/images/generations", { method: "POST", body: JSON.stringify(body) }),
    )).json();
  await assertSame(fromBase64((await post({ layers, seed: 1 })).data[0].b64_json));
  const image = await (await pipeline.read(logo)).dataUrl();
  assert.equal((await post({ layers: [...layers, { image, relation: "badge" }] })).data[0].understood.layers.length, 3);
  assert.match((await post({ layers: [{ image: work.at("owl.png") }] })).error.message, /data: URL/);
  await handler.dispose();

  const model = imageModel(pipeline);
  await assertSame((await model.doGenerate({ prompt: "an owl with glasses", n: 1, seed: 1 })).images[0]);
  await assertSame(
    (await model.doGenerate({ prompt: "", n: 1, seed: 1, providerOptions: { pixloom: { layers } } })).images[0],
  );
  const byPath = { pixloom: { layers: [{ image: work.at("owl.png") }] } };
  await assert.rejects(model.doGenerate({ n: 1, providerOptions: byPath }), isError("invalid-image", /no http/));
});
