// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { namesFor, tokenizer } from "../../mod.ts";
import { complaintsAbout } from "../support/compiler.ts";
import { copyModel, GENERATOR, isError, modelFolder, scratch, TOKENIZER } from "../support/index.ts";

const OWN_QUANTIZER =
  "{ name: 'mine', bits: 1, quantize: () => new Uint32Array(), dequantize: () => new Float32Array() }";
const OWN_GENERATOR = "{ name: 'mine', weights: 'ar', samplers: ['tokens'], load: () => undefined }";
const ACCEPTED = [
  `tokenizer().model("avatars").quantizer("group-vq").generator("bitdance").sampler("tada")`,
  `tokenizer("conv").model("avatars").generator("flow", { size: 128 }).guidance("core2")`,
  `tokenizer().generator("ar").sampler("lantern").model("avatars").model("./mine")`,
  `tokenizer().model("conv-group-vq-avatars-1").quantizer("group-vq").generator("maskgit", { size: 128 })`,
  `tokenizer().model("avatars").generator(${OWN_GENERATOR})`,
  `tokenizer().generator("bitdance", { size: 32 }).sampler("dpm-solver", { threshold: true, flowShift: 2 })`,
  `tokenizer().generator(undefined, { size: 32 }).sampler("unipc", { order: 3 }).guidance("cfg", { guidanceScale: 2 })`,
  `tokenizer().generator("bitdance", { size: 1024 }).sampler("euler")`,
  `tokenizer().generator("ar", { size: 32 }).model("avatars")`,
  `tokenizer().generator("maskgit", { size: 32, choiceTemperature: 2 })`,
  `tokenizer().generator(${OWN_GENERATOR}).sampler("categorical").guidance({ name: "mine", load: () => undefined }, { scale: 2 })`,
  `tokenizer()`,
  `tokenizer("conv").quantizer("group-vq").model("./folder").model(new URL("http://localhost/model"))`,
  `tokenizer().quantizer("group-vq").generator("bitdance").sampler("tada", { steps: 6, detail: 2 })`,
  `tokenizer().generator().quantizer("group-vq").sampler("sde").guidance("cfg", { scale: 3, ramp: "linear" })`,
  `tokenizer().generator().sampler({ name: "mine", sample: (problem) => problem.denoise(problem.noise(), 0) }, { steps: 1 })`,
  `tokenizer().quantizer(${OWN_QUANTIZER})`,
  `tokenizer("fae").quantizer(${OWN_QUANTIZER})`,
  `tokenizer("movq").quantizer("vq")`,
  `tokenizer("wavelet", { filter: "coif1", levels: 3 })`,
  `tokenizer().quantizer("group-vq", { codebookSize: 8192 }).generator()`,
  `tokenizer().quantizer("binary").generator("bitdance").sampler("tada")`,
  `tokenizer().generator("tensor-ar", { renoise: true }).sampler("categorical", { topK: 5 })`,
  `tokenizer().generator().sampler("lsrs", { candidates: [1, 8] }).guidance("ssg", { strength: 1 })`,
  `tokenizer().generator("rear").sampler("lantern").sampler("categorical").guidance("core2", { mode: "fast" })`,
  `tokenizer("fae").generator("flow").sampler("tada", { shift: 0.4 }).guidance("core2", { mode: "zigzag" })`,
  `tokenizer().generator("ar").sampler({ name: "mine", probabilities: (logits) => logits.map(Math.exp) })`,
];
/** The chain, the compiler's complaint, and the complaint at run time. */
const REJECTED: [string, RegExp, RegExp][] = [
  [
    `tokenizer("movq").model("avatars")`,
    /family 'avatars' has no model that fits/,
    /no tokenizer "movq".*Use "conv"\./,
  ],
  [
    `tokenizer().generator("janus").model("avatars")`,
    /family 'avatars' has no model/,
    /no generator "janus".*"flow"\./,
  ],
  [
    `tokenizer().model("avatars").quantizer("pq")`,
    /'pq' does not exist, or/,
    /Use "group-vq", "binary" or "multi-scale"/,
  ],
  [`tokenizer().model("avatars").generator("diffusion")`, /'diffusion' does not exist, or/, /"imagebart" or "flow"\./],
  [`tokenizer().model("avatars").quantizer("binary").generator("ar")`, /'ar' does not exist, or/, /Use "bitdance"\./],
  [`tokenizer().model("avatars").generator("ar", { size: 8 })`, /no generator of the size 8/, /family.*Use 16 to/],
  [`tokenizer().model("avatars").model("ar-group-vq-1")`, /not of the family 'avatars'/, /not of the family "avatars"/],
  [`tokenizer().generator("ar", { size: 128 })`, /no generator of the size 128/, /size 128.*Use 32\./],
  [`tokenizer("conv").generator("flow")`, /'flow' does not exist, or/, /does not fit the rest/],
  [
    `tokenizer().generator("bitdance", { size: 2048 })`,
    /no generator of the size 2048/,
    /no generator of the size 2048.*Use 16 to 1024/,
  ],
  [`tokenizer().generator(${OWN_GENERATOR}).sampler("lantern")`, /'lantern' does not exist, or/, /Use "categorical"\./],
  [`tokenizer().generator("ar").sampler("unipc")`, /'unipc' does not exist, or/, /Use "categorical" or "lantern"/],
  [`tokenizer().generator("ar", { order: 2 })`, /'order' does not exist/, /no option "order"; use "size"/],
  [`tokenizer("cnn")`, /The tokenizer 'cnn' does not exist/, /no tokenizer "cnn". Use "conv"/],
  [
    `tokenizer().quantizer("gvq")`,
    /The quantizer 'gvq' does not exist/,
    /no quantizer "gvq". Did you mean "vq"\? Use "group-vq"/,
  ],
  [
    `tokenizer("movq").quantizer("pq")`,
    /'pq' does not exist, or does not fit/,
    /does not fit the rest of this chain. Use "vq"/,
  ],
  [
    `tokenizer("fae").quantizer("pq")`,
    /'pq' does not exist, or does not fit/,
    /no quantizer for "fae", only for "conv" or "movq"/,
  ],
  [`tokenizer().generator().quantizer("pq")`, /'pq' does not exist, or does not fit/, /does not fit.*Use "group-vq"/],
  [
    `tokenizer("wavelet").generator("bitdance")`,
    /no generator for this chain/,
    /no generator for "wavelet", only for "conv → group-vq"/,
  ],
  [`tokenizer("fae", { order: 2 })`, /not assignable/, /no option "order"/],
  [`tokenizer().generator("gan")`, /The generator 'gan' does not exist/, /no generator "gan". Use "bitdance"/],
  [
    `tokenizer().generator().sampler("ddim")`,
    /The sampler 'ddim' does not exist/,
    new RegExp(`Use ${namesFor("sampler").map((name) => `"${name}"`).join("(, | or )")}`),
  ],
  [
    `tokenizer().generator("ar").sampler("tada")`,
    /'tada' does not exist, or does not fit/,
    /Use "categorical" or "lantern"/,
  ],
  [`tokenizer().quantizer("binary").generator("var")`, /'var' does not exist, or does not fit/, /Use "bitdance"\./],
  [`tokenizer().generator().sampler("lsrs").guidance("core2")`, /'core2' does not exist, or/, /Use "cfg" or "ssg"/],
  [`tokenizer().generator("ar").sampler("lantern").guidance("core2")`, /'core2' does not exist, or/, /Use "cfg"\./],
  [
    `tokenizer().generator("ar").guidance("core2").sampler("lantern")`,
    /'lantern' does not exist, or/,
    /Use "categorical"\./,
  ],
  [
    `tokenizer().generator("flow").sampler({ name: "mine", probabilities: (logits: Float32Array) => logits })`,
    /needs the other kind of sampler/,
    /needs one with sample\(\)/,
  ],
  [`tokenizer().generator().guidance("none")`, /The guidance 'none' does not exist/, /Use "cfg"/],
  [`tokenizer().sampler("tada")`, /Call .generator\(\) before .sampler\(\)/, /Call .generator\(\) before .sampler\(\)/],
  [`tokenizer().guidance("cfg")`, /Call .generator\(\) before .guidance\(\)/, /Call .generator\(\) before/],
  [
    `tokenizer().quantizer(${OWN_QUANTIZER}).generator("bitdance")`,
    /No generator was trained/,
    /No generator was trained/,
  ],
  [`tokenizer().generator().quantizer(${OWN_QUANTIZER})`, /No generator was trained/, /No generator was trained/],
  [
    `tokenizer().generator().sampler("euler", { order: 2 })`,
    /'order' does not exist/,
    /no option "order"; use "steps", "shift", "flowShift", "noiseScale" or "grid"/,
  ],
  [
    `tokenizer().generator().sampler("tada", { order: 4 })`,
    /'4' is not assignable/,
    /"order" must be 1, 2 or 3, but is 4/,
  ],
];

const evaluate = (chain: string) =>
  new Function("tokenizer", `return ${chain.replace(": Float32Array", "")}`)(tokenizer);

Deno.test("the compiler accepts chains that work, and says in a sentence why others do not", async () => {
  const lines = [
    `import { tokenizer } from "pixloom";`,
    ...REJECTED.map(([chain]) => `${chain};`),
    `(await tokenizer().load()).generate;`,
    `(await (await tokenizer().generator().load()).generate({ prompt: "cat" })).images[0].png();`,
    `(await (await tokenizer().load()).encode("")).ids;`,
    `(await (await tokenizer("fae").load()).encode("")).data;`,
    `(await (await tokenizer().model("bright-1").load()).encode("")).data;`,
    `(await (await tokenizer("fae").quantizer(${OWN_QUANTIZER}).load()).encode("")).ids;`,
    `(await (await tokenizer().generator().load()).generate({ prompt: "cat" })).images[0].tokens.ids;`,
    `(await (await tokenizer().generator("flow").load()).generate({ prompt: "cat" })).images[0].tokens.data;`,
    `(await (await tokenizer().model("flow-fae-1").generator().load()).encode("")).data;`,
    `(await (await tokenizer().model("avatars").generator().load()).generate({ seed: "ada" })).images[0].tokens.ids;`,
    `(await (await tokenizer().model("avatars").generator("flow").load()).generate({})).images[0].tokens.data;`,
    `tokenizer().model(String(1)).generator("flow", { size: 32 });`,
    ...ACCEPTED.map((chain) => `${chain};`),
  ];
  const output = await complaintsAbout({ "chains.ts": lines.join("\n") });
  const complaints = new Map(
    [...output.matchAll(/^chains\.ts\((\d+),\d+\): error (.*(?:\n .*)*)/gm)].map(([, line, text]) => [+line, text]),
  );
  assert.doesNotMatch(output, /^(?!chains\.ts|\s|$)/m);
  const expected = [...REJECTED.map(([, complaint]) => complaint), /'generate' does not exist/];
  assert.equal(complaints.size, expected.length, output);
  expected.forEach((complaint, index) => assert.match(complaints.get(index + 2)!, complaint));
});

Deno.test("JavaScript gets the same verdicts, with what would fit", () => {
  for (const chain of ACCEPTED) assert.equal(typeof evaluate(chain).load, "function");
  for (const [chain, , message] of REJECTED) {
    assert.throws(
      () => evaluate(chain),
      isError(chain.includes("order") ? "invalid-option" : "invalid-chain", message),
    );
  }
  const loose = tokenizer() as any;
  assert.throws(
    () => loose.quantizer({ name: "mine", bits: 400 }),
    isError("invalid-chain", /"bits" must be a whole number from 1 to 256/),
  );
  assert.throws(() => loose.generator().sampler(), isError("invalid-chain", /Use "tada"/));
  assert.throws(() => loose.generator().sampler("constructor"), isError("invalid-chain"));
  assert.throws(() => loose.model(""), isError("invalid-chain", /zoo id/));
});

Deno.test("a step leaves its builder as it was, and a chain without a generator loads none", async () => {
  const base = tokenizer();
  base.generator().model("./missing");
  await using pipeline = await base.load();
  assert.equal("generate" in pipeline, false);
  assert.deepEqual(pipeline.models.map(({ id }) => id), [TOKENIZER]);
});

Deno.test("load names a wrong option", async () => {
  const load = (options: unknown) => tokenizer().load(options as any);
  await assert.rejects(
    load({ device: "gpu" }),
    isError("invalid-option", /"device" must be "auto", "cpu".*but is "gpu"/),
  );
  await assert.rejects(load({ devise: "cpu" }), isError("invalid-option", /no option "devise"/));
  await assert.rejects(load({ cache: 3 }), isError("invalid-option", /"cache" must be "disk"/));
  await assert.rejects(load({ cache: "indexeddb" }), isError("invalid-option", /Only browsers/));
  await assert.rejects(load({ hub: { token: "top secret" } }), isError("invalid-option", /^(?!.*secret)/));
  await assert.rejects(load({ signal: AbortSignal.abort() }), isError("aborted"));
});

Deno.test("a model is found by id, folder, manifest path or file URL", async () => {
  const folder = modelFolder(TOKENIZER);
  for (const reference of [TOKENIZER, folder, `${folder}/`, join(folder, "model.json"), pathToFileURL(folder)]) {
    await using pipeline = await tokenizer().model(reference).load();
    assert.equal(pipeline.models[0].id, TOKENIZER);
  }
  await assert.rejects(tokenizer().model("bitdanse").load(), isError("not-found", new RegExp(`Use .*"${GENERATOR}"`)));
  await assert.rejects(tokenizer().model("./nowhere").load(), isError("not-found", /nowhere.model\.json/));
});

Deno.test("a generator finds its tokenizer beside it, and refuses another", async () => {
  using folder = scratch();
  const { fits } = JSON.parse(readFileSync(join(modelFolder(GENERATOR), "model.json"), "utf8"));
  const generator = copyModel(GENERATOR, folder.at("my #1 generator"), {}, { fits: { ...fits, id: "mine" } });
  const chain = tokenizer().generator().model(generator);
  await assert.rejects(chain.load(), isError("not-found", /needs the model "mine"/));
  copyModel(TOKENIZER, folder.at("mine"), {}, { id: "mine" });
  await using pipeline = await chain.load();
  assert.equal(pipeline.models[0].id, "mine");
  const other = copyModel(TOKENIZER, folder.at("other"), { codebook: new TextEncoder().encode("{}") });
  await assert.rejects(chain.model(other).load(), isError("model-mismatch", /was trained on/));
});

Deno.test("a file that matches its hash and is still no model is named", async () => {
  using folder = scratch();
  const junk = new TextEncoder().encode("[1, 2]");
  await assert.rejects(
    tokenizer().model(copyModel(TOKENIZER, folder.at("a"), { decoder: junk })).load(),
    isError("invalid-model", /decoder\.onnx/),
  );
  await assert.rejects(
    tokenizer().model(copyModel(TOKENIZER, folder.at("b"), { codebook: junk })).load(),
    isError("invalid-model", /codebook/),
  );
});

Deno.test("auto falls back and says why, and a named device that is missing is an error", async () => {
  await using pipeline = await tokenizer().load();
  for (const { device, reason } of pipeline.fallbacks) {
    assert.notEqual(device, pipeline.backend);
    assert.match(reason, /not available: \w/);
    await assert.rejects(
      tokenizer().load({ device }),
      isError("device-unavailable", new RegExp(`"${device}" is not available: \\w`)),
    );
  }
  const foreign = Deno.build.os === "windows" ? "coreml" : "dml";
  await assert.rejects(tokenizer().load({ device: foreign }), isError("device-unavailable", /no such provider/));
});

Deno.test("the builder refuses options of guidance that no model could take", () => {
  const rear = tokenizer().generator("rear");
  assert.throws(
    () => rear.guidance("core2", { mode: "zigzag" }),
    isError("invalid-chain", /only the generator "flow"/),
  );
  assert.throws(() => rear.guidance("core2", { mode: "fast", scale: 2 }), isError("invalid-option", /takes no other/));
  tokenizer().generator().guidance("core2", { mode: "zigzag" });
});
