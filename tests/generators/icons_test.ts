// The 128 px icon models, as a user meets them. `deno task bench:icons` measures them on far more pictures.
import assert from "node:assert/strict";
import { type Pixels, tokenizer } from "../../mod.ts";
import { createHandler } from "../../serve.ts";
import { psnr } from "../../src/metrics/psnr.ts";
import { sharpness } from "../bench/avatars/pixels.ts";
import { isError, paint, project } from "../support/index.ts";

const ICONS = tokenizer().quantizer("group-vq").generator("bitdance", { size: 128 }).sampler("tada");
const EDITOR = tokenizer().generator("maskgit", { size: 128 });

const pixelsOf = ({ data }: Pixels) =>
  Array.from({ length: data.length / 4 }, (_, at) => data.slice(4 * at, 4 * at + 4));
const isBlue = ([red, green, blue]) => blue > red + 60 && blue > green;
const isRed = ([red, green, blue]) => red > green + 60 && red > blue + 60;

function shareOfOpaque(picture: Pixels, test: (pixel) => boolean) {
  const opaque = pixelsOf(picture).filter((pixel) => pixel[3] > 240);
  return opaque.filter(test).length / opaque.length;
}

/** The pixels that show in `picture` more than 2 px from any that show in `source`. */
function specks(picture: Pixels, source: Pixels) {
  const near = [-2, -1, 0, 1, 2].flatMap((y) => [-2, -1, 0, 1, 2].map((x) => y * source.width + x));
  return pixelsOf(picture).filter((pixel, at) => pixel[3] > 8 && near.every((by) => !source.data[4 * (at + by) + 3]))
    .length;
}

const disc = paint(128, 128, (x, y) => [225, 40, 50, 255 * Math.min(1, 48 - Math.hypot(x - 63.5, y - 63.5))]);

Deno.test("a blue fox is sharp, blue, and on a clear background, in each style", async () => {
  await using pipeline = await ICONS.load();
  const { images, warnings, unknownWords } = await pipeline.generate({ prompt: "a blue fox", seed: 0, count: 3 });
  assert.deepEqual([warnings, unknownWords], [[], []]);
  assert.deepEqual(images.map(({ understood }) => understood.style), pipeline.styles);
  for (const image of images) {
    assert.deepEqual([image.width, image.height, image.understood.thing], [128, 128, "fox"]);
    assert.ok(sharpness(image) >= 0.7);
    assert.ok(shareOfOpaque(image, isBlue) > 0.4);
    assert.equal(image.data[3] + image.data.at(-1), 0);
  }
  assert.ok(psnr(images[0], images[1]) < 20);
  assert.ok(pipeline.vocabulary.length >= 1000);
});

Deno.test("a style holds for every seed, and a seed gives its picture alone or in a batch", async () => {
  await using pipeline = await ICONS.load();
  const { images } = await pipeline.generate({ prompt: ["save", "🦉"], style: "twemoji", seed: 5, count: 2 });
  assert.deepEqual(
    images.map(({ understood: { thing, style } }) => `${thing} ${style}`),
    ["floppy disk twemoji", "floppy disk twemoji", "owl twemoji", "owl twemoji"],
  );
  const alone = await pipeline.generate({ prompt: "🦉", style: "twemoji", seed: 8 });
  assert.ok(psnr(alone.images[0], images[3]) > 40);
  await assert.rejects(pipeline.generate({ prompt: "owl", style: "cubist" }), isError("invalid-option", /"twemoji"/));
  await assert.rejects(pipeline.generate({ prompt: "qwzx vbnk" }), isError("unknown-prompt", /qwzx/));
});

Deno.test("a badge changes its corner alone, and what is not drawn is reported", async () => {
  await using pipeline = await ICONS.load();
  const draw = async (prompt: string) => await pipeline.generate({ prompt, seed: 0 });
  const [[plain], [badged]] = [(await draw("folder")).images, (await draw("folder with a heart")).images];
  const part = (picture: Pixels, from: number) =>
    paint(48, 48, (x, y) => [...picture.data.subarray(4 * (128 * (y + from) + x + from)).subarray(0, 4)]);
  assert.ok(psnr(part(plain, 12), part(badged, 12)) > 30);
  assert.ok(shareOfOpaque(part(badged, 80), isRed) > 0.25);
  assert.match((await draw("a dog chasing a cat")).warnings.join(), /"chasing"/);
  assert.match((await draw("a green elefant")).warnings.join(), /"elefant" as "elephant"/);
});

Deno.test("every sampler draws the same thing", async () => {
  await using reference = await ICONS.load();
  const [expected] = (await reference.generate({ prompt: "rocket", seed: 1 })).images;
  for (const sampler of ["euler", "multistep", "sde", "dpm-solver", "unipc"] as const) {
    await using pipeline = await tokenizer().generator("bitdance", { size: 128 }).sampler(sampler).load();
    assert.ok(psnr((await pipeline.generate({ prompt: "rocket", seed: 1 })).images[0], expected) > 24, sampler);
  }
});

Deno.test("both generators stream their picture, keep it as tokens, stop, and draw it alike on wasm", async () => {
  for (const chain of [ICONS, EDITOR]) {
    await using pipeline = await chain.load({ device: "cpu" });
    await using onWasm = await chain.load({ device: "wasm" });
    const request = { prompt: "a green rocket with a star", seed: 2 };
    const [image] = (await pipeline.generate(request)).images;
    const previews = await Array.fromAsync(pipeline.stream(request));
    assert.ok(previews.length > 1);
    assert.deepEqual(previews.at(-1).images[0].data, image.data);
    assert.deepEqual((await pipeline.decode(image.tokens.pxl())).data, image.data);
    assert.ok(psnr((await onWasm.generate(request)).images[0], image) > 35);
    const stop = new AbortController();
    const stopped = pipeline.generate({ ...request, signal: stop.signal, onProgress: () => stop.abort() });
    await assert.rejects(stopped, isError("aborted"));
  }
});

Deno.test("a repaint changes the colour, and keeps the drawing and its silhouette", async () => {
  await using icons = await ICONS.load();
  await using editor = await EDITOR.load();
  for (const image of [(await icons.generate({ prompt: "red heart", seed: 1 })).images[0], disc]) {
    const { images: [blue], method } = await editor.edit({ image, sourcePrompt: "red heart", prompt: "blue heart" });
    assert.equal(method, "repaint");
    assert.ok(shareOfOpaque(blue, isBlue) > 0.99);
    assert.deepEqual(pixelsOf(blue).map((pixel) => pixel[3]), pixelsOf(image).map((pixel) => pixel[3]));
  }
  await assert.rejects(editor.edit({ image: disc, prompt: "a fox" }), isError("unknown-prompt", /names no colour/));
});

Deno.test("inpainting restores a hidden part, and keeps the rest byte for byte", async () => {
  await using icons = await ICONS.load();
  await using editor = await EDITOR.load();
  const [fox] = (await icons.generate({ prompt: "fox", seed: 1 })).images;
  const isHidden = (x: number, y: number) => x >= 60 && y >= 50 && y < 100;
  const at = (picture: Pixels, x: number, y: number) => [...picture.data.subarray(4 * (128 * y + x)).subarray(0, 4)];
  const image = paint(128, 128, (x, y) => isHidden(x, y) ? [0, 200, 0, 255] : at(fox, x, y));
  const mask = paint(128, 128, (x, y) => isHidden(x, y) ? [255, 255, 255, 255] : [0, 0, 0, 255]);
  const [mended] = (await editor.edit({ image, mask, prompt: "fox", seed: 0 })).images;
  assert.ok(psnr(mended, fox) > 26);
  assert.equal(specks(mended, fox), 0);
  assert.match((await editor.edit({ image, mask })).warnings.join(), /Name the thing/);
  assert.deepEqual(paint(128, 128, (x, y) => at(isHidden(x, y) ? image : mended, x, y)), image);
});

Deno.test("the commands draw and repaint at 128 px, and draw at 32 px without a size", async () => {
  using work = project({});
  const drawn = await work.run(
    "generate",
    "--prompt",
    "a blue fox",
    "--size",
    "128",
    "--style",
    "noto",
    "--out",
    "f.png",
  );
  const { width, understood: { thing, colour, style } } = drawn.images[0];
  assert.deepEqual([width, thing, colour, style], [128, "fox", "blue", "noto"]);
  const edited = await work.run("edit", "f.png", "--prompt", "green", "--size", "128", "--out", "g.png");
  assert.deepEqual([edited.method, edited.images[0].width], ["repaint", 128]);
  assert.equal((await work.run("generate", "fox", "--out", "small.png")).images[0].width, 32);
});

Deno.test("the HTTP handler serves the 128 px chain", async () => {
  await using pipeline = await ICONS.load();
  const handler = createHandler(ICONS);
  const response = await handler(new Request("http://127.0.0.1/image?prompt=a+blue+fox&seed=3&style=fluent"));
  const [expected] = (await pipeline.generate({ prompt: "a blue fox", seed: 3, style: "fluent" })).images;
  assert.deepEqual((await pipeline.read(new Uint8Array(await response.arrayBuffer()))).data, expected.data);
  await handler.dispose();
});
