// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { InferenceSession, Tensor } from "onnxruntime-node";
import { tokenizer } from "../../mod.ts";
import { createHandler } from "../../serve.ts";
import { createEnlarger } from "../../src/enlarging/enlarger.ts";
import { setGivingWay } from "../../src/giving_way.ts";
import { resized } from "../../src/image/resize.ts";
import { psnr } from "../../src/metrics/psnr.ts";
import { fromBase64 } from "../../src/store/bytes.ts";
import { readPlanes, writePlanes } from "../../src/tokenizers/planes.ts";
import { sharpness } from "../bench/avatars/pixels.ts";
import { isError, largestGap, modelFolder, paint, project, scratch, waves } from "../support/index.ts";

const icons = (size: number) => tokenizer().generator("bitdance", { size });
const disc = (side: number) =>
  paint(
    side,
    side,
    (x, y) => [225, 40, 50, 255 * (0.4 * side + 0.5 - Math.hypot(x + 0.5 - side / 2, y + 0.5 - side / 2))],
  );

/** Repeats each pixel, and notes the sizes that it was given. */
function repeater() {
  const seen: string[] = [];
  function run({ image: { data, shape: [, , rows, columns] } }: any) {
    seen.push(`${columns}×${rows}`);
    const sourceOf = (at: number) => Math.floor(at / (16 * columns)) * columns + Math.floor(at % (4 * columns) / 4);
    return Promise.resolve(
      { floats: () => ({ data: new Float32Array(16 * data.length).map((_, at) => data[sourceOf(at)]) }) } as any,
    );
  }
  return { seen, enlarge: createEnlarger(() => Promise.resolve({ graph: { run }, factor: 4, alignment: 4, halo: 8 })) };
}

Deno.test("pictures are padded, tiled and passed again as their sizes need, and nothing shifts", async () => {
  const cases = [
    [30, 21, 4, ["32×24"]],
    [300, 10, 4, ["84×12", "92×12", "88×12", "84×12"]],
    [16, 16, 8, ["16×16", "32×32"]],
    [40, 40, 0.5, []],
  ] as const;
  for (const [width, height, times, passes] of cases) {
    const { seen, enlarge } = repeater();
    const picture = waves(width, height);
    const large = await enlarge(picture, { width: times * width, height: times * height }, {});
    assert.deepEqual(seen, passes);
    assert.ok(times < 1 || largestGap(resized(large, picture).data, picture.data) <= 1);
  }
});

Deno.test("tiles give the pixels of one pass, and a call that gives way does so before each", async () => {
  const picture = paint(160, 12, (x, y) => [x * y % 256, x % 7 * 40, 255 * (x >> 3 & 1), 255 - x]);
  const whole = { start: 0, readStart: 0 };
  const tileOf = (times: number) => ({
    x: { ...whole, end: times * picture.width, readEnd: times * picture.width },
    y: { ...whole, end: times * picture.height, readEnd: times * picture.height },
  });
  const session = await InferenceSession.create(join(modelFolder("enlarger-1"), "enlarger.onnx"));
  const { data, shape } = readPlanes(picture, tileOf(1));
  const { enlarged } = await session.run({ image: new Tensor(data, shape) });
  await session.release();
  const expected = paint(640, 48, () => [0, 0, 0, 0]);
  writePlanes(enlarged.data as Float32Array, tileOf(4), expected, false);

  await using pipeline = await tokenizer().generator().load({ device: "cpu" });
  const { signal } = new AbortController();
  let pauses = 0;
  setGivingWay(signal, () => Promise.resolve(pauses++));
  assert.equal(largestGap((await pipeline.enlarge(picture, { size: 640, signal })).data, expected.data), 0);
  assert.equal(pauses, 2);
});

Deno.test("a size gives the model's own picture, sharper than a filter makes it", async () => {
  await using pipeline = await icons(512).load();
  assert.deepEqual(pipeline.size, { width: 512, height: 512 });
  const [large, own, small] = await Promise.all(
    [undefined, 128, 48].map(async (size) => (await pipeline.generate({ prompt: "fox", seed: 1, size })).images[0]),
  );
  assert.deepEqual([large, own, small].map(({ width, parameters }) => [width, parameters.size]), [[512, 512], [
    128,
    undefined,
  ], [48, 48]]);
  assert.ok(psnr(resized(large, own), own) > 28);
  assert.ok(sharpness(large) > sharpness(await own.resize({ width: 512 })) + 0.15);
  const previews = await Array.fromAsync(pipeline.stream({ prompt: "fox", seed: 1 }));
  assert.ok(previews.length > 1 && previews.every(({ images }) => images[0].width === 512));
  assert.deepEqual(previews.at(-1).images[0].data, large.data);
  await assert.rejects(pipeline.generate({ prompt: "fox", size: 1025 }), isError("invalid-option", /16 to 1024/));
  await assert.rejects(
    pipeline.generate({ prompt: "fox", size: 1024, count: 300 }),
    isError("invalid-option", /at most 256/),
  );
});

Deno.test("avatars take a size, and the 32 px models say which do", async () => {
  await using avatars = await tokenizer().model("avatars").generator().load();
  const [image] = (await avatars.generate({ seed: 1, size: 200, round: true })).images;
  assert.deepEqual([image.width, image.height, image.data[3]], [200, 200, 0]);
  await using small = await tokenizer().generator().load();
  await assert.rejects(small.generate({ prompt: "cat", size: 512 }), isError("invalid-option", /\{ size: 512 \}/));
});

Deno.test("a user's own icon comes out nearer to its true large form than by a filter", async () => {
  await using pipeline = await tokenizer().generator().load();
  const small = await pipeline.read(disc(48));
  using work = project({ "disc.png": await small.png() });
  const { file } = await work.run("enlarge", "disc.png", "--size", "192", "-o", "large.png");
  const large = await pipeline.read(work.at(file));
  assert.ok(psnr(large, disc(192)) > psnr(await small.resize({ width: 192 }), disc(192)));
  const wide = await pipeline.enlarge(waves(30, 15), { size: 100 });
  assert.deepEqual([wide.width, wide.height, wide.data.at(-1)], [100, 50, 255]);
});

Deno.test("the server enlarges, and a host without the enlarger or the anchors draws all the same", async () => {
  const post = async (handler, prompt = "fox") => {
    const body = JSON.stringify({ prompt, seed: 1, size: "256x256" });
    const answer =
      await (await handler(new Request("http://127.0.0.1/v1/images/generations", { method: "POST", body }))).json();
    await handler.dispose();
    return answer;
  };
  await using pipeline = await icons(256).load();
  const [expected] = (await pipeline.generate({ prompt: "fox", seed: 1 })).images;
  const handler = createHandler(tokenizer().generator());
  const direct = await handler(new Request("http://127.0.0.1/image?prompt=fox&seed=1&size=256"));
  assert.deepEqual((await pipeline.read(await direct.arrayBuffer())).data, expected.data);
  const { data, drawn_at } = await post(handler);
  assert.deepEqual([(await pipeline.read(fromBase64(data[0].b64_json))).data, drawn_at], [expected.data, "128x128"]);

  using zoo = scratch();
  for (const { id } of pipeline.models) cpSync(modelFolder(id), zoo.at(id), { recursive: true });
  const { size, warnings } = await post(createHandler(icons(128), { load: { zoo: zoo.path } }), "a sad fox");
  assert.equal(size, "256x256");
  assert.match(warnings.join(" "), /Drew no sticker.*The enlarger was not used/);
});
