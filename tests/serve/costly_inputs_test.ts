// An input is refused at once, or costs what an ordinary one of its size does.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { deflateSync, inflateSync } from "node:zlib";
import * as fc from "fast-check";
import { readJobs } from "../../jobs.ts";
import { Picture, tokenizer } from "../../mod.ts";
import { createHandler } from "../../serve.ts";
import { decodeImage } from "../../src/image/codecs.ts";
import { chunksOfPng, pngChunk } from "../../src/image/formats/png_chunks.ts";
import { writingPng } from "../../src/image/png_writer.ts";
import { resized } from "../../src/image/resize.ts";
import { atOnce } from "../../src/image/steps.ts";
import { Random } from "../../src/math/random.ts";
import { codecTable } from "../../src/runtime/codecs/table.ts";
import { inThread } from "../../src/runtime/codecs/encoder_thread.ts";
import { installed } from "../../src/runtime/hosts/installed_files.ts";
import { nativeHost } from "../../src/runtime/hosts/native.ts";
import { Base64, streamedJson } from "../../src/serve/json_body.ts";
import { bytes, png, tiff, TIFF_DATA_START } from "../support/files.ts";
import { fixture, fixturePath, isError, paint, project, ROOT, SEEDED, waves } from "../support/index.ts";

const decode = (file: Uint8Array) => decodeImage(file, nativeHost.loadCodec);
const zeros = (length: number) => deflateSync(Buffer.alloc(length));
const black = (width: number, height: number) => png(width, height, zeros(height * (1 + 3 * width)));
const TOO_MUCH = /holds a larger picture than its header says/;

function lyingAvif() {
  const file = readFileSync(fixturePath("images/flat.avif"));
  for (const offset of [8, 12]) file.writeUint32BE(16, file.indexOf("ispe") + offset);
  return file;
}

/** Grey, with a strip for each row. */
function strips(width: number, stream: Uint8Array, starts: number[], data = stream) {
  const lengths = starts.map(() => stream.length);
  const tags = { 256: [width], 257: [starts.length], 258: [8], 259: [8], 262: [1], 278: [1], 279: lengths };
  return tiff(data, { ...tags, 273: starts.map((start) => TIFF_DATA_START + start) });
}

Deno.test("under a small heap, thin pictures are edited as a square is, and files that lie are refused", async () => {
  const files = {
    "square": black(1448, 1448),
    "tall": black(1, 2 ** 21),
    "wide": black(2 ** 21, 1),
    "avif": lyingAvif(),
    "png": png(16, 16, zeros(2 ** 26)),
  };
  using folder = project(files);
  const { stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: [
      "run",
      "-A",
      "--v8-flags=--max-old-space-size=96",
      join(ROOT, "tests/support/capped.ts"),
      ...Object.keys(files),
    ],
    cwd: folder.path,
  }).output();
  assert.ok(stdout.length > 0, String(Buffer.from(stderr)));
  const answers = JSON.parse(String(Buffer.from(stdout)));
  assert.deepEqual(answers.map(({ status }) => status), [200, 200, 200, 400, 400]);
  for (const { message } of answers.slice(3)) assert.match(message, TOO_MUCH);
  assert.ok(answers.at(-1).peak < answers[0].peak + 200, JSON.stringify(answers));
});

Deno.test("an AVIF that is as large as it says is read", async () => {
  assert.equal((await decode(readFileSync(fixturePath("images/flat.avif")))).width, 3000);
});

Deno.test("a TIFF's strips may share a stream, but not unpack to ever more, nor be countless", async () => {
  const stream = deflateSync(Buffer.alloc(2 ** 23, 77));
  const shared = await decode(strips(2000, stream, Array(100).fill(0)));
  assert.ok(shared.height === 100 && shared.data.every((value, at) => value === (at % 4 === 3 ? 255 : 77)));
  const inTurn = Array.from({ length: 100 }, (_, row) => row % 2 * stream.length);
  await assert.rejects(
    decode(strips(2000, stream, inTurn, Buffer.concat([stream, stream]))),
    isError("invalid-image", TOO_MUCH),
  );
  await assert.rejects(decode(strips(1, zeros(1), Array(70_000).fill(0))), isError("invalid-image", /in 70000 strips/));
});

Deno.test("a file of countless chunks, or of scans that repeat, is refused", async () => {
  const chunks = Buffer.alloc(12 * 2 ** 18, pngChunk("IDAT"));
  await assert.rejects(decode(png(1, 1, zeros(4), chunks)), isError("invalid-image", /more than 262144 chunks/));
  const jpeg = Buffer.from(fixture("images/kinds.json")["arithmetic-progressive.jpeg"].file, "base64");
  jpeg.writeUint32BE(2000 * 65_537, jpeg.indexOf(bytes([0xff, 0xca])) + 5);
  const lastScan = jpeg.subarray(jpeg.lastIndexOf(bytes([0xff, 0xda])), -2);
  const repeated = bytes(jpeg.subarray(0, -2), ...Array(50).fill(lastScan), [0xff, 0xd9]);
  await assert.rejects(decode(repeated), isError("invalid-image", /scans repeat each other/));
});

Deno.test("a picture that would be mostly padding is not encoded", async () => {
  await using pipeline = await tokenizer().load();
  const line = (height: number) => ({ width: 1, height, data: new Uint8Array(height) });
  await assert.rejects(pipeline.encode(line(2 ** 20)), isError("invalid-image", /1×1048576, too long and thin/));
  assert.equal((await pipeline.encode(line(600))).height, 600);
});

Deno.test("resizing a wide picture in bands gives what resizing its transpose does", () => {
  const side = fc.integer({ min: 1, max: 10_000 });
  const colour = (place: number) => [place * 7 % 256, place % 251, 9, 255];
  fc.assert(
    fc.property(side, side, (from, to) => {
      const wide = resized(paint(from, 1, colour), { width: to, height: 1 });
      const tall = resized(paint(1, from, (_, y) => colour(y)), { width: 1, height: to });
      assert.ok(wide.data.every((value, at) => Math.abs(value - tall.data[at]) <= 1));
    }),
    { ...SEEDED, numRuns: 20 },
  );
});

Deno.test("a PNG that is written in steps holds every row", () => {
  const random = new Random(1);
  for (const [width, height] of [[1, 70_000], [70_000, 2], [333, 400], [1, 1]]) {
    const data = new Uint8ClampedArray(4 * width * height).map((_, at) =>
      at % 5000 < 2500 ? 255 * random.uniform() : 3
    );
    const chunks = [...chunksOfPng(atOnce(writingPng({ width, height, data })))].filter(({ type }) => type === "IDAT");
    const rows = inflateSync(Buffer.concat(chunks.map(({ data }) => data)));
    assert.ok(Buffer.from(data.buffer).equals(rows.filter((_, at) => at % (1 + 4 * width) > 0)));
  }
});

Deno.test("a large JPEG or WebP is written in a thread, with the same bytes", async () => {
  const pixels = waves(1024, 512);
  const read = ({ path }) => Promise.resolve(new Uint8Array(readFileSync(installed(path))));
  for (const codec of ["jpegEncoder", "webpEncoder"] as const) {
    let ofThread;
    await (await codecTable(read, async (job) => ofThread = await inThread(job))[codec]())(pixels, 80);
    assert.deepEqual(ofThread, await (await codecTable(read)[codec]())(pixels, 80));
  }
});

Deno.test("JSON that is streamed is what JSON.stringify gives", async () => {
  const file = Buffer.alloc(2 ** 20 + 1, "pixloom");
  await fc.assert(
    fc.asyncProperty(fc.jsonValue(), async (value) => {
      const body = { value, none: undefined };
      assert.equal(await streamedJson(body).text(), JSON.stringify(body));
    }),
    { ...SEEDED, numRuns: 30 },
  );
  assert.deepEqual(await streamedJson([new Base64(file, '"')]).json(), [`"${file.toString("base64")}`]);
});

function server(errors: unknown[] = []) {
  const handler = createHandler(tokenizer().generator(), { onError: (error) => errors.push(error) });
  const ask = (path: string, init?: RequestInit) => handler(new Request(`http://127.0.0.1${path}`, init));
  return { ask, handler, [Symbol.asyncDispose]: handler.dispose };
}

Deno.test("small requests pass one for many large pictures, which stops when its client leaves", async () => {
  const errors = [];
  await using api = server(errors);
  const upload = new FormData();
  upload.set("image", new Blob([black(2000, 2000)]));
  upload.set("prompt", "a blue heart");
  upload.set("n", "10");
  const bodies = { generations: JSON.stringify({ prompt: "cat", size: "3840x2160", n: 10 }), edits: upload };
  for (const [route, body] of Object.entries(bodies)) {
    const client = new AbortController();
    const large = api.ask(`/v1/images/${route}`, { method: "POST", body, signal: client.signal });
    while ((await (await api.ask("/health")).json()).queue === 0) await new Promise((done) => setTimeout(done));
    for (let count = 0; count < 3; count++) assert.equal((await api.ask("/image?prompt=cat")).status, 200);
    client.abort();
    assert.equal((await large).status, 499);
  }
  await api.handler.idle();
  assert.deepEqual(errors, []);
});

Deno.test("a large answer is whole, and each picture is the one that its seed gives alone", async () => {
  await using api = server();
  const draw = async (n: number, seed: number) => {
    const body = JSON.stringify({ prompt: "cat", size: "4200x256", n, seed });
    return (await (await api.ask("/v1/images/generations", { method: "POST", body })).json()).data;
  };
  const data = await draw(2, 1);
  assert.ok(data[1].b64_json === (await draw(1, 2))[0].b64_json);
  const picture = new Picture(await decode(Buffer.from(data[1].b64_json, "base64")));
  assert.deepEqual([picture.width, picture.height, data[1].seed], [4200, 256, 2]);
});

Deno.test("a form of countless parts is refused unparsed", async () => {
  await using api = server();
  const body = '--b\r\nContent-Disposition: form-data; name="a"\r\n\r\nx\r\n'.repeat(10_001) + "--b--\r\n";
  const headers = { "content-type": "multipart/form-data; boundary=b" };
  assert.equal((await api.ask("/v1/images/edits", { method: "POST", body, headers })).status, 413);
});

Deno.test("a client that leaves while it sends is no failure of the server", async () => {
  const errors = [];
  await using api = server(errors);
  for (const route of ["generations", "edits"]) {
    const body = new ReadableStream({ pull: (stream) => stream.error(new Error("aborted")) });
    const response = await api.ask(`/v1/images/${route}`, { method: "POST", body });
    assert.deepEqual([response.status, (await response.json()).error.code, errors], [400, "aborted", []]);
  }
});

Deno.test("a list with very many columns is read, with a short warning", () => {
  const names = Array.from({ length: 5000 }, (_, index) => `c${index}`);
  const row = (main: string, each: unknown) => ({
    prompt: main,
    ...Object.fromEntries(names.map((name) => [name, each])),
  });
  const lists = {
    "a.csv": `prompt,${names}\ncat,${names}`,
    "a.txt": `prompt,${names}\ncat,${names}`,
    "rows.json": JSON.stringify([row("cat", 1)]),
    "split.json": JSON.stringify({ columns: ["prompt", ...names], data: Array(5000).fill(["cat"]) }),
    "each.jsonl": names.map((name) => JSON.stringify({ prompt: "cat", [name]: 1 })).join("\n"),
  };
  for (const [fileName, list] of Object.entries(lists)) {
    let warned = "";
    assert.equal(readJobs(list, { fileName, onWarning: (message) => warned += message })[0].options.prompt, "cat");
    assert.ok(/499\d more/.test(warned) && warned.length < 2500, warned);
  }
});

Deno.test("a file over the limit is refused by name, and unread", async () => {
  using folder = project({ "photos/huge.png": "" });
  const path = folder.at("photos/huge.png");
  truncateSync(path, 2 ** 30 + 1);
  const refusal = /huge\.png"?: it is larger than the limit of 1 GiB/;
  const fetch = () => Promise.resolve(new Response("short", { headers: { "content-length": String(2 ** 31) } }));
  await using pipeline = await tokenizer("wavelet").load({ fetch });
  for (const input of [path, "http://127.0.0.1/huge.png"]) {
    await assert.rejects(pipeline.read(input), isError("file-error", refusal));
    await assert.rejects(pipeline.decode(input), isError("file-error", refusal));
  }
  assert.match((await folder.run("decode", path)).stderr, refusal);
  assert.match((await folder.run("encode", "photos", "--tokenizer", "wavelet")).stderr, refusal);
});
