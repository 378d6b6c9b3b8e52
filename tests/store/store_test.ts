import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { type LoadOptions, type Progress, tokenizer, type WeightCache } from "../../mod.ts";
import { collect } from "../../src/store/bytes.ts";
import { MemoryCache } from "../../src/store/cache.ts";
import { download } from "../../src/store/download.ts";
import { sleep } from "../../src/tasks.ts";
import { MODEL_IDS } from "../../zoo/starters.ts";
import { cli, copyModel, DENO_RUN, isError, modelFolder, ROOT, scratch, TOKENIZER, waves } from "../support/index.ts";
import { type Exchange, modelServer, sendHalf } from "../support/model_server.ts";

const manifest = JSON.parse(readFileSync(join(modelFolder(TOKENIZER), "model.json"), "utf8"));
const decoder = manifest.files.decoder;
const bytes = (text: string) => new TextEncoder().encode(text);

async function answer(reference: string, options: LoadOptions = {}) {
  await using pipeline = await tokenizer().model(reference).load({ device: "cpu", ...options });
  return (await pipeline.decode(await pipeline.encode(waves(8, 8)))).data;
}
const EXPECTED = await answer(TOKENIZER);

/** Every file in the cache is whole and has the hash that is its name. */
function assertClean(folder: string) {
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    if (!name.startsWith("model-")) {
      assert.equal(createHash("sha256").update(readFileSync(join(folder, name))).digest("hex"), name);
    }
  }
}

async function setUp(misbehave?: (exchange: Exchange) => unknown, served?: string) {
  const server = await modelServer(misbehave, served);
  const folder = scratch();
  const warnings = [] as string[];
  const load = (options: LoadOptions = {}, reference = `${server.url}/models/mine`) =>
    answer(reference, { cache: { folder: folder.path }, onWarning: (message) => warnings.push(message), ...options });
  return {
    server,
    folder,
    warnings,
    load,
    loads: async (options?: LoadOptions, reference?: string) =>
      assert.deepEqual(await load(options, reference), EXPECTED),
    async [Symbol.asyncDispose]() {
      await server.close();
      assertClean(folder.path);
      folder[Symbol.dispose]();
    },
  };
}

const onDecoder = (act: (exchange: Exchange) => unknown) => (exchange: Exchange) =>
  exchange.name === decoder.name && act(exchange);

Deno.test("a download reports progress, is cached, and then loads offline or with the server down", async () => {
  await using site = await setUp();
  await assert.rejects(site.load({ offline: true }), isError("offline", /not in the cache/));
  assert.equal(site.server.log.length, 0);
  const events: Progress[] = [];
  await site.loads({ onProgress: (event) => event.stage === "download" && events.push(event) });
  assert.ok(events.every(({ done }, index) => done > (events[index - 1]?.done ?? 0)));
  assert.equal(events.at(-1)!.done, events[0].total);
  await site.loads({ offline: true });
  assert.equal(site.server.log.length, 6);
  await site.loads();
  assert.deepEqual(site.server.log.slice(6).map(({ name }) => name), ["model.json"]);
  await site.server.close();
  await site.loads();
  assert.deepEqual(site.warnings, []);
});

Deno.test("a connection cut half-way resumes where it ended", async () => {
  await using site = await setUp(onDecoder((exchange) => exchange.attempt === 1 && sendHalf(exchange, "cut")));
  await site.loads();
  assert.deepEqual(site.server.requestsFor(decoder.name).map(({ range }) => range), [
    undefined,
    `bytes=${decoder.bytes >> 1}-`,
  ]);
});

Deno.test("a server that ignores Range still gives the right file", async () => {
  await using site = await setUp(
    onDecoder((exchange) =>
      exchange.attempt === 1 ? sendHalf(exchange, "cut") : exchange.response.end(exchange.content)
    ),
  );
  await site.loads();
  assert.equal(site.server.requestsFor(decoder.name).length, 2);
});

Deno.test("gzip-encoded replies work, even when cut and served in ranges of the compressed bytes", async () => {
  await using site = await setUp((exchange) => {
    const { name, attempt, request, response } = exchange;
    const content = gzipSync(exchange.content);
    response.setHeader("content-encoding", "gzip");
    if (name === decoder.name && attempt === 1) return sendHalf({ ...exchange, content }, "cut");
    const start = Number(request.headers.range?.match(/\d+/)?.[0] ?? 0);
    if (start > 0) {
      response.writeHead(206, { "content-range": `bytes ${start}-${content.length - 1}/${content.length}` });
    }
    return response.end(content.subarray(start));
  });
  await site.loads();
});

Deno.test("a stalled connection is dropped and resumed", async () => {
  await using server = await modelServer((exchange) => exchange.attempt === 1 && sendHalf(exchange, "hang"));
  const content = await collect(download(new URL(`${server.url}/${decoder.name}`), { stallMilliseconds: 200 }));
  assert.equal(createHash("sha256").update(content).digest("hex"), decoder.sha256);
});

Deno.test("401 and 404 are named at once, and 503 after the retries", async () => {
  for (
    const [status, code, requests] of [[401, "unauthorized", 1], [404, "not-found", 1], [
      503,
      "download-failed",
      2,
    ]] as const
  ) {
    await using site = await setUp(onDecoder(({ response }) => response.writeHead(status).end()));
    await assert.rejects(site.load({ retries: 1 }), isError(code, new RegExp(`decoder\\.onnx.* answered ${status}`)));
    assert.equal(site.server.requestsFor(decoder.name).length, requests);
  }
});

Deno.test("429 waits as long as Retry-After says, unless that is too long", async () => {
  await using site = await setUp(
    onDecoder(({ attempt, response }) =>
      attempt < 3 && response.writeHead(429, { "retry-after": attempt === 1 ? 3600 : 1 }).end()
    ),
  );
  await assert.rejects(site.load(), isError("download-failed", /asks to wait 3600 s/));
  await site.loads();
  const [, refused, served] = site.server.requestsFor(decoder.name);
  assert.ok(served.time - refused.time >= 990);
});

Deno.test("an HTML page, a Git LFS pointer or other bytes in place of a file are named, and a later load works", async () => {
  const page = "\n<!DOCTYPE html><html><body>Sign in</body></html>";
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${decoder.sha256}\nsize ${decoder.bytes}\n`;
  const cases = [
    ["model.json", () => page, isError("invalid-model", /model\.json is an HTML page/)],
    ["model.json", () => "{", isError("invalid-model", /not valid JSON/)],
    [decoder.name, () => page, isError("invalid-model", /decoder\.onnx is an HTML page/)],
    [decoder.name, () => pointer, isError("invalid-model", /Git LFS pointer/)],
    [
      decoder.name,
      (content: Uint8Array) => content.with(9999, content[9999] ^ 1),
      isError("checksum-mismatch", /SHA-256 differs/),
    ],
    [decoder.name, (content: Uint8Array) => content.subarray(1), isError("checksum-mismatch", /has \d+ of \d+ bytes/)],
    [decoder.name, () => new Uint8Array(decoder.bytes + 1), isError("checksum-mismatch", /more than/)],
  ] as const;
  for (const [file, substitute, complaint] of cases) {
    await using site = await setUp(({ name, attempt, content, response }) =>
      name === file && attempt === 1 && response.end(substitute(content))
    );
    await assert.rejects(site.load(), complaint);
    assertClean(site.folder.path);
    await site.loads();
  }
});

Deno.test("a manifest that leaves its folder, or is of a newer version, is refused before any file is asked for", async () => {
  const named = (name: string) => ({ files: { ...manifest.files, decoder: { ...decoder, name } } });
  const escapes = [
    "../secret",
    "/secret",
    "a/../../secret",
    "..\\secret",
    "%2e%2e/secret",
    "//127.0.0.1/secret",
    "C:secret",
  ];
  for (
    const [change, message] of [
      [{ format: 2 }, /version 2.*Upgrade/],
      ...escapes.map((name) => [named(name), /inside the model's folder/]),
    ] as [object, RegExp][]
  ) {
    await using site = await setUp(({ response }) => response.end(JSON.stringify({ ...manifest, ...change })));
    await assert.rejects(site.load(), isError("invalid-model", message));
    assert.equal(site.server.log.length, 1);
  }
});

Deno.test("a model too large for wasm is refused before the download", async () => {
  const huge = { ...manifest, files: { ...manifest.files, decoder: { ...decoder, bytes: 3e9 } } };
  await using site = await setUp(({ response }) => response.end(JSON.stringify(huge)));
  await assert.rejects(
    site.load({ device: "wasm" }),
    isError("model-too-large", /3\.0 GB.*"wasm" holds at most 2\.0 GB/),
  );
  assert.equal(site.server.log.length, 1);
});

Deno.test("a cached file that is damaged later is fetched again", async () => {
  await using site = await setUp();
  await site.loads();
  writeFileSync(site.folder.at(decoder.sha256), new Uint8Array(decoder.bytes));
  await site.loads();
  assert.deepEqual([site.server.requestsFor(decoder.name).length, site.server.requestsFor("encoder.onnx").length], [
    2,
    1,
  ]);
  assert.match(site.warnings.join(), /damaged/);
});

Deno.test("a cache folder that cannot be written, or a full cache, warns once and goes on", async () => {
  await using site = await setUp();
  using blocked = scratch();
  // A file in the way stops root too, which permissions would not.
  writeFileSync(blocked.at("file"), "");
  await site.loads({ cache: { folder: blocked.at("file/cache") } });
  const full: WeightCache = {
    read: () => Promise.resolve(undefined),
    delete: () => Promise.resolve(),
    async write(_, chunks) {
      for await (const _ of chunks) throw new DOMException("The quota is exceeded", "QuotaExceededError");
    },
  };
  await site.loads({ cache: full });
  assert.equal(site.warnings.length, 2);
  assert.match(site.warnings[0], /cache cannot be used.*is a file/);
  assert.match(site.warnings[1], /quota is exceeded/);
});

Deno.test("memory and a user's own cache keep files, and `false` keeps none", async () => {
  for (const [cache, downloads] of [["memory", 1], [new MemoryCache(), 1], [false, 2]] as const) {
    await using site = await setUp();
    await site.loads({ cache });
    await site.loads({ cache });
    assert.equal(site.server.requestsFor(decoder.name).length, downloads);
    assert.deepEqual(readdirSync(site.folder.path), []);
  }
});

Deno.test("an aborted download is resumed by the next load, and started afresh if its part was spoilt", async () => {
  for (const spoilt of [false, true]) {
    await using site = await setUp(onDecoder((exchange) => exchange.attempt === 1 && sendHalf(exchange, "hang")));
    const stop = new AbortController();
    const before = manifest.files.encoder.bytes;
    const onProgress = ({ stage, done }: Progress) =>
      stage === "download" && done === before + (decoder.bytes >> 1) && stop.abort();
    await assert.rejects(site.load({ signal: stop.signal, onProgress }), isError("aborted"));
    const partial = readdirSync(site.folder.path).find((name) => name.endsWith(".partial"))!;
    if (spoilt) writeFileSync(site.folder.at(partial), new Uint8Array(decoder.bytes >> 1));
    await site.loads();
    const ranges = site.server.requestsFor(decoder.name).slice(1).map(({ range }) => range);
    assert.deepEqual(ranges, [`bytes=${decoder.bytes >> 1}-`, ...spoilt ? [undefined] : []]);
  }
});

Deno.test("what a killed process had written is resumed", async () => {
  await using site = await setUp(onDecoder((exchange) => exchange.attempt === 1 && sendHalf(exchange, "hang")));
  const args = [...DENO_RUN, "-A", join(ROOT, "cli/zoo.ts"), "pull", site.server.url];
  const child = new Deno.Command(Deno.execPath(), { args, env: { PIXLOOM_CACHE: site.folder.path } }).spawn();
  const halfWritten = (name: string) =>
    name.startsWith(decoder.sha256) && statSync(site.folder.at(name)).size === decoder.bytes >> 1;
  for (let wait = 0; wait < 1200 && !readdirSync(site.folder.path).some(halfWritten); wait++) await sleep(25);
  child.kill("SIGKILL");
  await child.status;
  await site.loads();
  assert.equal(site.server.requestsFor(decoder.name)[1].range, `bytes=${decoder.bytes >> 1}-`);
});

Deno.test("two processes that fetch one model at once both succeed", async () => {
  const waiting: Exchange[] = [];
  await using site = await setUp(onDecoder((exchange) => {
    sendHalf(exchange, "hang");
    if (waiting.push(exchange) === 2) {
      waiting.forEach(({ response, content }) => response.end(content.subarray(content.length >> 1)));
    }
    return true;
  }));
  const pull = () => cli("zoo", ["pull", site.server.url], { env: { PIXLOOM_CACHE: site.folder.path } });
  for (const { code, stderr } of await Promise.all([pull(), pull()])) {
    assert.deepEqual([code, stderr.replace(/^Downloading .*\n/, "")], [0, ""]);
  }
  await site.loads({ offline: true }, site.server.url);
});

Deno.test("hf: takes a revision, a mirror and a token, which no other origin sees", async () => {
  await using storage = await modelServer();
  await using site = await setUp(({ name, request, response }) => {
    if (request.headers.authorization !== "Bearer secret") return response.writeHead(401).end();
    if (name === decoder.name) return response.writeHead(302, { location: `${storage.url}/blobs/${name}` }).end();
    return name === "encoder.onnx" && !request.url!.startsWith("/moved") &&
      response.writeHead(307, { location: `/moved/${name}` }).end();
  });
  const mirror = `${site.server.url}/hub/`;
  await assert.rejects(
    site.load({ hub: { mirror } }, "hf:owner/repo"),
    isError("unauthorized", /resolve\/main\/model\.json.*hub\.token/),
  );
  await site.loads({ hub: { mirror, token: "secret\n" } }, "hf:owner/repo/folder@refs/pr/1");
  assert.equal(site.server.log[1].path, "/hub/owner/repo/resolve/refs%2Fpr%2F1/folder/model.json");
  assert.deepEqual(storage.log.map(({ authorization }) => authorization), [undefined]);
  await assert.rejects(site.load({ hub: { mirror } }, "hf:repo"), isError("invalid-option", /hf:owner\/repo@revision/));
});

Deno.test("a signed URL's query goes with every file, and into no message or cache entry", async () => {
  await using site = await setUp(onDecoder(({ attempt, response }) => attempt === 1 && response.writeHead(403).end()));
  const reference = `${site.server.url}/mine/model.json?signature=secret`;
  await assert.rejects(site.load({}, reference), isError("unauthorized", /^(?!.*secret)/));
  await site.loads({}, reference);
  assert.ok(site.server.log.every(({ path }) => path.endsWith("?signature=secret")));
  assert.ok(
    readdirSync(site.folder.path).every((name) => !readFileSync(site.folder.at(name), "latin1").includes("secret")),
  );
});

Deno.test("an update that fails leaves the cached model usable", async () => {
  using served = scratch();
  await using site = await setUp(undefined, copyModel(TOKENIZER, served.path));
  await site.loads();
  copyModel(TOKENIZER, served.path, { decoder: bytes("new") });
  writeFileSync(served.at(decoder.name), "old");
  await assert.rejects(site.load(), isError("checksum-mismatch"));
  await site.loads({ offline: true });
});

Deno.test("zoo lists, verifies and prunes what it pulled, and leaves other files alone", async () => {
  await using site = await setUp();
  const zoo = async (...args: string[]) => {
    const { code, stdout } = await cli("zoo", [...args, "--json"], { env: { PIXLOOM_CACHE: site.folder.path } });
    return { code, ...JSON.parse(stdout) };
  };
  assert.equal((await zoo("pull", site.server.url)).models[0].id, TOKENIZER);
  assert.deepEqual((await zoo("list")).models.map(({ place }: { place: string }) => place), [
    ...MODEL_IDS.map(() => "package"),
    "cache",
  ]);
  assert.equal((await zoo("prune")).files, 0);
  assert.equal((await zoo("verify")).ok, true);
  writeFileSync(site.folder.at(decoder.sha256), "damaged");
  const { code, models } = await zoo("verify", site.server.url);
  assert.equal(code, 1);
  assert.match(models[0].faults[0], /decoder\.onnx/);
  writeFileSync(site.folder.at("model-notes.txt"), "mine");
  assert.equal((await zoo("prune", site.server.url)).files, 6);
  assert.deepEqual(readdirSync(site.folder.path), ["model-notes.txt"]);
});
