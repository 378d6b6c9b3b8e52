// Editing with the starter models: through the pipeline, the command and the route.
// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { readdirSync, writeFileSync } from "node:fs";
import { Picture, type Pixels, tokenizer } from "../../mod.ts";
import { createHandler } from "../../serve.ts";
import { laidOn, resized } from "../../src/image/resize.ts";
import { fromBase64 } from "../../src/store/bytes.ts";
import { cli, isError, paint, scratch } from "../support/index.ts";

const load = (name: "maskgit" | "imagebart" | "bitdance"): Promise<any> =>
  tokenizer().generator(name).load({ device: "cpu", threads: 1 });
const maskgit = await load("maskgit");
const imagebart = await load("imagebart");

/** Drawn by formula, so that no model has seen them. */
const drawn = (side: number, colour: (x: number, y: number) => number[] | false) =>
  resized(paint(4 * side, 4 * side, (x, y) => colour(x / 2 / side - 1, y / 2 / side - 1) || [0, 0, 0, 0]), {
    width: side,
    height: side,
  });
const heart = (side: number) =>
  drawn(side, (x, y) => {
    const u = 1.25 * x;
    const v = 0.15 - 1.3 * y;
    return (u * u + v * v - 1) ** 3 < u * u * v ** 3 && [226, 44, 56, 255];
  });
const smiley = drawn(32, (x, y) => {
  const dark = Math.hypot(Math.abs(x) - 0.3, (y + 0.22) / 1.4) < 0.11 ||
    y > 0.3 && Math.abs(Math.hypot(x, y) - 0.55) < 0.05;
  return Math.hypot(x, y) < 0.95 && (dark ? [90, 60, 10, 255] : [255, 204, 70, 255]);
});
const box = (width: number, height: number, inside: (x: number, y: number) => boolean) =>
  paint(width, height, (x, y) => inside(x, y) ? [255, 255, 255, 255] : [0, 0, 0, 255]);
const mouth = box(32, 32, (x, y) => x >= 8 && x < 24 && y >= 20 && y < 28);
const pixelsWhere = ({ data }: Pixels, keep: (pixel: number) => unknown) =>
  Array.from({ length: data.length / 4 }, (_, pixel) => [...data.subarray(4 * pixel, 4 * pixel + 4)]).filter((
    _,
    pixel,
  ) => keep(pixel));
const share = (pixels: number[][], test: (pixel: number[]) => boolean) => pixels.filter(test).length / pixels.length;
const isBlue = ([red, , blue]: number[]) => blue > red + 50;
const TO_BLUE = { sourcePrompt: "red heart", prompt: "blue heart", seed: 1 };

function overlap(first: Pixels, second: Pixels) {
  const shown = (pixel: number) => [first, second].filter(({ data }) => data[4 * pixel + 3] > 127).length;
  return pixelsWhere(first, (pixel) => shown(pixel) === 2).length / pixelsWhere(first, shown).length;
}

for (const form of ["masked", "multinomial"]) {
  Deno.test(`${form} inversion turns a red heart blue and keeps its outline`, async () => {
    for (const image of [heart(32), heart(100)]) {
      const { images, method, editedAt } = await maskgit.edit({ image, ...TO_BLUE, form, count: 2 });
      assert.deepEqual([method, editedAt, images[0].width], ["inversion", { width: 32, height: 32 }, image.width]);
      for (const edited of images) {
        assert.ok(overlap(image, edited) > 0.9, `outline ${overlap(image, edited)}`);
        const blue = share(pixelsWhere(edited, (pixel) => edited.data[4 * pixel + 3] > 127), isBlue);
        assert.ok(blue > 0.8, `blue ${blue}`);
      }
    }
  });

  Deno.test(`${form} inversion is exact when nothing is asked of it, and serves many edits`, async () => {
    const source = { image: smiley, sourcePrompt: "grinning face", form };
    const inversion = await maskgit.invert(source);
    const same = await maskgit.edit({ inversion, prompt: "grinning face", start: 1, anchor: 1, noise: 0 });
    assert.deepEqual(same.images[0].tokens.ids, (await maskgit.encode(smiley)).ids);
    assert.deepEqual(same.images[0].data, smiley.data);
    assert.deepEqual((await maskgit.edit({ inversion, prompt: "cat", strength: 0 })).images[0].data, smiley.data);
    const edit = { prompt: ["green face", "cat face"], seed: 4 };
    const again = await maskgit.edit({ inversion, ...edit });
    const direct = await maskgit.edit({ ...source, prompt: "cat face", seed: 5 });
    assert.deepEqual(again.images[1].data, direct.images[0].data);
    assert.equal(2 * again.statistics.modelCalls, direct.statistics.modelCalls);
  });
}

Deno.test("an icon on white is edited as an icon, and stays on white", async () => {
  const image = laidOn(heart(64), [255, 255, 255]);
  const [edited] = (await maskgit.edit({ image, ...TO_BLUE })).images;
  assert.ok(share(pixelsWhere(edited, (pixel) => image.data[4 * pixel + 1] < 60), isBlue) > 0.8);
  assert.ok(
    share(pixelsWhere(edited, (pixel) => image.data[4 * pixel + 1] === 255), (pixel) => Math.min(...pixel) > 200) > 0.9,
  );
});

for (const [name, pipeline] of Object.entries({ maskgit, imagebart })) {
  Deno.test(`${name} gives a smiley a mouth that differs by seed, and changes nothing else`, async () => {
    const own = (await pipeline.encode(smiley)).ids;
    for (const prompt of ["grinning face", undefined]) {
      const { images } = await pipeline.edit({ image: smiley, mask: mouth, prompt, seed: 0, count: 4 });
      assert.equal(new Set(images.map(({ data }: any) => data.join())).size, 4);
      const mouths = images.map((image: any) => pixelsWhere(image, (pixel) => mouth.data[4 * pixel]));
      assert.ok(mouths.every((pixels: any) => share(pixels, ([, , , alpha]) => alpha > 127) > 0.95));
      const fitting = mouths.filter((pixels: any) =>
        share(pixels, ([, green]) => green < 150) > 0.03 &&
        share(pixels, ([red, , blue]) => red > 200 && blue < 130) > 0.15
      );
      assert.ok(fitting.length >= (prompt ? 4 : 2), `${fitting.length} mouths`);
      for (const image of images) {
        const outside = (pixel: number) => !mouth.data[4 * pixel];
        assert.deepEqual(pixelsWhere(image, outside), pixelsWhere(smiley, outside));
        assert.deepEqual(image.tokens.ids.subarray(0, own.length * 5 / 8), own.subarray(0, own.length * 5 / 8));
      }
      assert.deepEqual(
        (await pipeline.edit({ image: smiley, mask: mouth, prompt, seed: 3 })).images[0].data,
        images[3].data,
      );
    }
  });

  Deno.test(`${name} extends a picture, at any size`, async () => {
    const whole = heart(96);
    const half = { width: 96, height: 48, data: whole.data.slice(0, whole.data.length / 2) };
    const { images: [image], editedAt } = await pipeline.edit({
      image: half,
      extend: { bottom: 48 },
      prompt: "red heart",
      seed: 1,
    });
    assert.deepEqual([image.width, image.height, editedAt.height], [96, 96, 32]);
    assert.deepEqual(image.data.subarray(0, half.data.length), half.data);
    assert.ok(overlap(image, whole) > 0.8);
  });

  Deno.test(`${name} varies a picture more as the strength grows`, async () => {
    const own = (await pipeline.encode(smiley)).ids;
    const changed = async (options: object) => {
      const { images } = await pipeline.edit({ image: smiley, method: "vary", seed: 1, count: 2, ...options });
      return images.flatMap(({ tokens }: any) => [...tokens.ids].filter((id, slot) => id !== own[slot])).length;
    };
    const counts = [];
    for (const strength of [0, 0.3, 0.6, 1]) counts.push(await changed({ strength }));
    assert.ok(counts[0] === 0 && counts.every((count, index) => index === 0 || count > counts[index - 1]), `${counts}`);
    if (name === "imagebart") assert.equal(await changed({ level: 2 }), counts[2]);
  });
}

Deno.test("a refinement is one more pass of each level below the top", async () => {
  const calls = async (refinements: number) => {
    await using pipeline = await tokenizer().generator("imagebart", { refinements }).load({ device: "cpu" });
    return (await pipeline.generate({ prompt: "cat" })).statistics.modelCalls;
  };
  assert.deepEqual([await calls(0), await calls(1)], [64 + 2 * 65, 64 + 4 * 65]);
});

Deno.test("what cannot be edited is explained", async () => {
  const image = smiley;
  const cases: [object, any, RegExp][] = [
    [{ image, mask: box(16, 32, () => true) }, "invalid-image", /mask is 16×32, but the picture is 32×32/],
    [{ image, mask: box(32, 32, () => false) }, "invalid-image", /mask is empty/],
    [{ image, mask: Uint8Array.of(1, 2) }, "invalid-image", /^The mask: /],
    [{ image }, "invalid-option", /give a "prompt"/],
    [{ prompt: "cat" }, "invalid-option", /"image" is missing/],
    [{ image, method: "inpaint", extend: 0 }, "invalid-option", /needs a "mask"/],
    [
      { image, method: "inpaint", mask: mouth, strength: 0.4 },
      "invalid-option",
      /"strength" is for the method "inversion" or "vary"/,
    ],
    [{ image, level: 1 }, "invalid-option", /"level" is for "imagebart"/],
    [{ image, extend: 16_000 }, "invalid-image", /over the limit/],
    [{ inversion: {}, prompt: "cat" }, "invalid-option", /must come from invert/],
    [{ image, prompt: "cat", sourcePrompt: "zzyzx" }, "unknown-prompt", /zzyzx/],
    [{ image, prompt: "cat", signal: AbortSignal.abort() }, "aborted", /aborted/],
  ];
  for (const [options, code, message] of cases) await assert.rejects(maskgit.edit(options), isError(code, message));
  await assert.rejects(
    imagebart.edit({ image, level: 4 }),
    isError("invalid-option", /"level" must be a whole number from 1 to 3/),
  );
  await assert.rejects(
    imagebart.invert({ image }),
    isError("invalid-chain", /cannot edit by "inversion". Use "maskgit"/),
  );
  await using plain = await load("bitdance");
  await assert.rejects(
    plain.edit({ image, mask: mouth }),
    isError("invalid-chain", /"bitdance" cannot edit by "inpaint"/),
  );
});

Deno.test("the command picks a chain for its method, and says at what size it edited", async () => {
  using folder = scratch();
  for (const [name, pixels] of Object.entries({ heart: heart(64), smiley, mouth })) {
    writeFileSync(folder.at(`${name}.png`), await new Picture(pixels).png());
  }
  const run = (...args: string[]) => cli("edit", args, { cwd: folder.path });
  const blue = await run(
    ..."heart.png --size 32 --seed 1 --source-prompt".split(" "),
    "red heart",
    "--prompt",
    "blue heart",
  );
  assert.equal(blue.stdout, "heart-blue-heart-1.png  (blue heart, seed 1)\nEdited at 32×32, and returned at 64×64.\n");
  const expected = (await maskgit.edit({ image: heart(64), ...TO_BLUE })).images[0];
  assert.deepEqual((await maskgit.read(folder.at("heart-blue-heart-1.png"))).data, expected.data);
  const chainOf = async (flags: string) => {
    const { method, models } = JSON.parse(
      (await run(..."smiley.png --json --out out/".split(" "), ...flags.split(" "))).stdout,
    );
    return `${method} ${models.at(-1)}`;
  };
  assert.equal(await chainOf("--mask mouth.png"), "inpaint imagebart-group-vq-1");
  assert.equal(await chainOf("--extend 0,4,0,4 --tokenizer movq"), "inpaint maskgit-movq-1");
  assert.equal(await chainOf("--level 1"), "vary imagebart-group-vq-1");
  const before = readdirSync(folder.path);
  const mistakes: [string, number, RegExp][] = [
    ["heart.png --mask mouth.png", 1, /heart.png: The mask is 32×32, but the picture is 64×64/],
    ["heart.png --mask nowhere.png", 1, /nowhere.png/],
    ["smiley.png --mask mouth.png --out mouth.png", 2, /names the mask/],
    ["heart.png --prompt cat --generator flow", 2, /Use "maskgit"/],
    ["heart.png", 2, /give a "prompt"/],
  ];
  for (const [flags, status, message] of mistakes) {
    const { code, stderr } = await run(...flags.split(" "));
    assert.deepEqual([code, stderr.trim().split("\n").length], [status, 1]);
    assert.match(stderr, message);
  }
  assert.deepEqual(readdirSync(folder.path), before);
});

Deno.test("the route edits uploads on any served chain, within its limits", async () => {
  const handler = createHandler(tokenizer().generator(), { limits: { pixels: 64 ** 2, uploadBytes: 50_000 } });
  await using _ = { [Symbol.asyncDispose]: handler.dispose };
  const send = (body: BodyInit) => handler(new Request("http://127.0.0.1/v1/images/edits", { method: "POST", body }));
  const post = async (fields: Record<string, any>) => {
    const form = new FormData();
    for (const [name, value] of Object.entries(fields)) {
      form.append(name, value.data ? await new Picture(value).blob() : value);
    }
    return send(form);
  };
  const hole = paint(32, 32, (x, y) => [0, 0, 0, 255 - mouth.data[4 * (32 * y + x)]]);
  const filled = await (await post({
    image: smiley,
    mask: hole,
    prompt: "grinning face",
    n: "2",
    seed: "2",
    model: "dall-e-2",
    size: "32x32",
  }))
    .json();
  const expected = await imagebart.edit({ image: smiley, mask: mouth, prompt: "grinning face", seed: 3 });
  assert.deepEqual(fromBase64(filled.data[1].b64_json), await expected.images[0].png());
  const blue =
    await (await post({ "image[]": heart(64), prompt: "blue heart", source_prompt: "red heart", size: "64x64" }))
      .json();
  assert.deepEqual([blue.method, blue.size, blue.edited_at], ["repaint", "64x64", "128x128"]);
  const ofTwo = await (await post({ image: smiley, "image[]": smiley, prompt: "cat" })).json();
  assert.match(ofTwo.warnings.join(), /first/);
  const refusals: [Promise<Response>, number, RegExp][] = [
    [post({ image: "heart.png", prompt: "cat" }), 400, /"image" must be one uploaded file/],
    [post({ image: new Blob(["text"]), prompt: "cat" }), 400, /not a picture/],
    [post({ image: heart(64), mask: mouth }), 400, /The mask is 32×32/],
    [post({ image: smiley, prompt: "cat", size: "1024x1024" }), 400, /"size" must have at most 4096 pixels/],
    [post({ image: heart(65), prompt: "cat" }), 413, /at most 4096 pixels/],
    [post({ image: new Blob([new Uint8Array(60_000)]) }), 413, /at most 50000 bytes/],
    [send("{}"), 400, /multipart/],
  ];
  for (const [answer, status, message] of refusals) {
    assert.equal((await answer).status, status, `${message}`);
    assert.match((await (await answer).json()).error.message, message);
  }
});
