// Every tokenizer and quantizer of the zoo, through the builder.
// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { compareTokenizers, measureQuantizer, psnr, ssim } from "../../evaluate.ts";
import { Latents, patchSimilarity, readPxl, tokenizer, Tokens } from "../../mod.ts";
import { binary, multichannel } from "../../quantizers.ts";
import { MODELS } from "../../zoo/starters.ts";
import { assertClose, fixture, isError, largestGap, paint, waves } from "../support/index.ts";

const image = waves(45, 38);
const STARTERS = MODELS.filter(({ generator }) => !generator);

for (const { id, tokenizer: name, quantizer } of STARTERS) {
  Deno.test(`${id} rebuilds any size and alpha from its file, and others refuse that file`, async () => {
    await using pipeline: any = await tokenizer().model(id).load({ device: "cpu" });
    const encoded = await pipeline.encode(image);
    assert.equal(encoded instanceof (quantizer ? Tokens : Latents), true);
    assert.deepEqual([encoded.model, encoded.tokenizer, encoded.quantizer], [id, name, quantizer]);
    const read = readPxl(encoded.pxl());
    await using reader = await tokenizer().matching(read).load({ device: "cpu" });
    const back = await reader.decode(read);
    assert.deepEqual(back.data, (await pipeline.decode(encoded)).data);
    assert.ok(psnr(image, back) > 26, `${psnr(image, back)} dB`);
    for (const [width, height] of [[1, 1], [70, 3]]) {
      const { data } = await pipeline.decode(await pipeline.encode(waves(width, height)));
      assert.equal(data.length, 4 * width * height);
    }
    const disc = paint(32, 32, (x, y) => [230, 40, 40, Math.hypot(x - 15.5, y - 15.5) < 11 ? 255 : 0]);
    const { data } = await pipeline.decode(await pipeline.encode(disc));
    assert.ok(data[4 * (2 * 32 + 2) + 3] < 24 && data[4 * (16 * 32 + 16) + 3] > 232);
    await using other = await tokenizer().model(id === "conv-binary-1" ? "conv-binary32-1" : "conv-binary-1").load({
      device: "cpu",
    });
    await assert.rejects(
      other.decode(read),
      isError("model-mismatch", /was made with the (tokenizer|quantizer|model) "/),
    );
  });
}

Deno.test("the fitted quantizers give PyTorch's vectors", async () => {
  for (
    const { id, quantizer } of STARTERS.filter(({ tokenizer, quantizer }) =>
      tokenizer === "conv" && quantizer !== "group-vq"
    )
  ) {
    const chain = quantizer === "rq" ? tokenizer().quantizer("rq", { rounds: 4 }) : tokenizer().model(id);
    await using pipeline: any = await chain.load({ device: "cpu" });
    const { latents, quantized } = fixture(`${id}.json`);
    const ids = await pipeline.quantizer.quantize({ data: Float32Array.from(latents), shape: [8, 8, 6] });
    assert.ok(largestGap(await pipeline.quantizer.dequantize(ids, [8, 8, 6]), quantized) < 1e-3, id);
  }
});

Deno.test("each quantizer spends the bits that it should", async () => {
  const rates: any = {};
  for (const name of ["group-vq", "vq", "pq", "rq", "fsq", "binary", "bsq", "multi-scale"] as const) {
    await using pipeline = await tokenizer().quantizer(name).load({ device: "cpu" });
    const { bitsPerPixel, shape } = await pipeline.encode(waves(64, 32));
    rates[name] = `${16 * bitsPerPixel} [${shape}]`;
  }
  const plain = "12 [8,16]";
  const expected = {
    "group-vq": plain,
    vq: plain,
    pq: plain,
    rq: "12 [8,16,2]",
    fsq: plain,
    binary: plain,
    bsq: plain,
  };
  assert.deepEqual(rates, { ...expected, "multi-scale": `${130 * 10 / 64} [1,2,130]` });
  await using movq = await tokenizer("movq").load({ device: "cpu" });
  const { bitsPerPixel, shape } = await movq.encode(waves(64, 32));
  assert.deepEqual([bitsPerPixel, shape], [2, [8, 16, 4]]);
});

Deno.test("an extended codebook reads older tokens and lowers the error; a resampled one is another", async () => {
  const load = (options: any) => tokenizer().quantizer("group-vq", options).load({ device: "cpu" });
  await using base = await load({});
  await using larger = await load({ codebookSize: 10_000 });
  await using resampled = await load({ codebookSize: 10_000, resize: "resample" });
  const old = await base.encode(image);
  const extended = await larger.encode(image);
  const latents = await base.latents(image);
  assert.deepEqual((await larger.decode(old)).data, (await base.decode(old)).data);
  assert.ok(extended.bits === 14 && extended.ids.some((id) => id >= 4096));
  assert.ok(
    (await measureQuantizer(larger.quantizer, latents)).error < (await measureQuantizer(base.quantizer, latents)).error,
  );
  await assert.rejects(base.decode(extended), isError("model-mismatch", /codebookSize=10000 resize=extend/));
  for (const tokens of [old, extended]) await assert.rejects(resampled.decode(tokens), isError("model-mismatch"));
  await using reader = await tokenizer().matching(extended).load({ device: "cpu" });
  assert.deepEqual((await reader.decode(extended)).data, (await larger.decode(extended)).data);
});

Deno.test("a generator survives extension, and refuses resampling", async () => {
  const draw = async (options: any) => {
    await using pipeline = await tokenizer().quantizer("group-vq", options).generator().load({ device: "cpu" });
    return (await pipeline.generate({ prompt: "cat", seed: 1, steps: 2 })).images[0].tokens.ids;
  };
  assert.deepEqual(await draw({ codebookSize: 8192 }), await draw({}));
  await assert.rejects(draw({ codebookSize: 1024 }), isError("invalid-chain", /resampled/));
});

Deno.test("latents can be decoded as they are, or quantized later, also to 256 bits", async () => {
  await using pipeline = await tokenizer().load({ device: "cpu" });
  const latents = await pipeline.latents(image);
  assert.deepEqual((await pipeline.encode(structuredClone(latents))).ids, (await pipeline.encode(image)).ids);
  assert.ok(psnr(image, await pipeline.decode(latents.pxl())) > 26);
  await using wide = await tokenizer("wavelet", { levels: 5 }).quantizer(multichannel(binary(256), 6)).load();
  const tokens = await wide.encode(image);
  assert.deepEqual([tokens.bits, tokens.shape, tokens.ids.length], [256, [2, 2, 6], 24 * 8]);
  assert.deepEqual(readPxl(tokens.pxl()), tokens);
  await assert.rejects(wide.encode(latents), isError("model-mismatch", /tokenizer "conv"/));
});

Deno.test("a file never names a path to load, and matching says what is missing", async () => {
  await using pipeline = await tokenizer().load({ device: "cpu" });
  const tokens = await pipeline.encode(image);
  const load = async (change: object, chain: any = tokenizer()) =>
    await chain.matching({ ...tokens, ...change }).load();
  await assert.rejects(load({ model: "zoo/models/conv-group-vq-1" }), isError("not-found", /not in the zoo.*--model/));
  await assert.rejects(load({ quantizer: "mine" }), isError("model-mismatch", /"mine", which is not built in/));
  await assert.rejects(load({ quantizerOptions: { codebookSize: 1e12 } }), isError("invalid-tokens", /codebookSize/));
  await assert.rejects(load({}, tokenizer("movq")), isError("model-mismatch", /tokenizer "conv", not with "movq"/));
  await assert.rejects(tokenizer("movq").model("fae-1").load(), isError("invalid-chain", /"fae-1" does not fit/));
  await assert.rejects(
    tokenizer().generator().model("wavelet-1").load(),
    isError("invalid-chain", /no generator for "wavelet"/),
  );
  await assert.rejects(tokenizer().quantizer("rq", { rounds: 5 }).load(), isError("invalid-option", /from 1 to 4/));
});

Deno.test("BRIGHT's keys are bytes in [0, 1], and any blend or excess is a valid input", async () => {
  await using pipeline = await tokenizer("bright").load({ device: "cpu" });
  const keys = await pipeline.encode(waves(32, 32));
  assert.ok(keys.data.every((key) => key >= 0 && key <= 1));
  assert.equal(keys.bitsPerPixel, 6 * 8 / 16);
  const filled = async (key: number) => (await pipeline.decode({ ...keys, data: keys.data.map(() => key) })).data;
  assert.deepEqual(await filled(7), await filled(1));
});

Deno.test("FAE's features tell like patches from unlike, within a picture and across two", async () => {
  await using pipeline = await tokenizer("fae").load({ device: "cpu" });
  const stripes = (x: number) => x % 4 < 2 ? [20, 20, 20, 255] : [235, 235, 235, 255];
  const [left, right] = await Promise.all(
    [true, false].map((side) =>
      pipeline.features(paint(125, 64, (x) => x < 64 === side ? stripes(x) : [40, 160, 60, 255]))
    ),
  );
  assert.deepEqual(left.shape, [8, 16, 248]);
  const [within, across] = [left, right].map((other) => patchSimilarity(left, { row: 3, column: 3 }, other).data);
  assertClose(within[3 * 16 + 3], 1, 1e-6);
  assert.ok(within[5 * 16 + 5] > within[5 * 16 + 12] + 0.3 && across[5 * 16 + 12] > across[5 * 16 + 3] + 0.3);
  assert.throws(() => patchSimilarity(left, { row: 8, column: 0 }), isError("invalid-option", /from 0 to 7/));
  await assert.rejects(
    (await tokenizer("wavelet").load()).features(image),
    isError("invalid-chain", /tokenizer\("fae"\)/),
  );
});

Deno.test("PSNR and SSIM equal scikit-image's, and lay pictures on white", async () => {
  const oracles = fixture("oracles.json");
  const reader = await tokenizer("wavelet").load();
  const [first, second] = await Promise.all(
    [oracles.pixels, oracles.blurred].map((bytes) =>
      reader.read({ width: 24, height: 16, data: Uint8Array.from(bytes) })
    ),
  );
  assertClose(psnr(first, second), oracles.psnr, 1e-9);
  assertClose(ssim(first, second), oracles.ssim, 1e-9);
  const clear = paint(1, 3, () => [9, 9, 9, 0]);
  const white = paint(1, 3, () => [255, 255, 255, 255]);
  assert.equal(psnr(clear, white), Infinity);
  assertClose(ssim(clear, white), 1, 1e-9);
  for (const metric of [psnr, ssim]) {
    assert.throws(() => metric(first, white), isError("invalid-image", /24×16 and 1×3/));
  }
});

Deno.test("a comparison warns of each way in which it is not fair, and is silent when it is", async () => {
  const chains: any = {
    "group-vq": tokenizer(),
    vq: tokenizer().quantizer("vq"),
    fsq: tokenizer().quantizer("fsq"),
    rq: tokenizer().quantizer("rq", { rounds: 3 }),
    movq: tokenizer("movq"),
  };
  const compare = (...names: string[]) =>
    compareTokenizers(names.map((name) => ({ name, chain: chains[name] })), [waves(32, 32)], { device: "cpu" });
  const fair = await compare("vq", "fsq");
  assert.deepEqual(fair.warnings, []);
  await using pipeline: any = await chains.vq.load({ device: "cpu" });
  assert.deepEqual(
    fair.scores[0].quantization,
    await measureQuantizer(pipeline.quantizer, await pipeline.latents(waves(32, 32))),
  );
  assert.equal(fair.scores[0].psnr, psnr(waves(32, 32), await pipeline.decode(await pipeline.encode(waves(32, 32)))));
  assert.match(
    (await compare("vq", "group-vq")).warnings.join("|"),
    /^The decoder was trained on the codes of group-vq[^|]*$/,
  );
  assert.match(
    (await compare("vq", "fsq", "rq")).warnings.join("|"),
    /^The bit budgets.*rq has 1.13 bit\/px, where vq has 0.75.*\|The numbers of tokens/,
  );
  assert.match((await compare("vq", "movq")).warnings[0], /^The latents differ.*movq has movq-vq-1/);
});
