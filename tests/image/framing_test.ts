import assert from "node:assert/strict";
import * as fc from "fast-check";
import { readJobs } from "../../jobs.ts";
import { Picture, tokenizer } from "../../mod.ts";
import { createHandler } from "../../serve.ts";
import { decodeImage } from "../../src/image/codecs.ts";
import { framed, isColour } from "../../src/image/framing.ts";
import { nativeHost } from "../../src/runtime/hosts/native.ts";
import { fromBase64 } from "../../src/store/bytes.ts";
import { assertClose, isError, paint, SEEDED } from "../support/index.ts";

const plain = (width: number, height: number, colour: number[]) => new Picture(paint(width, height, () => colour));
const chain = tokenizer().generator("bitdance", { size: 32 });
const pipeline = await chain.load();

Deno.test("a background shows through as far as the picture is clear", () => {
  const on = (background: string, colour = [0, 0, 0, 0]) => [...framed(plain(1, 1, colour), { background }).data];
  for (const spelling of ["teal", "Teal", "#008080", "008080", "rgb(0, 128, 128)"]) {
    assert.deepEqual(on(spelling), [0, 128, 128, 255]);
  }
  assert.deepEqual(on("#00f", [255, 0, 0, 51]), [51, 0, 204, 255]);
  assert.deepEqual(on("#0000ff80", [255, 0, 0, 128]), [170, 0, 85, 192]);
  assert.deepEqual(on("transparent", [9, 8, 7, 6]), [9, 8, 7, 6]);
  assert.deepEqual(["", "plaid", "constructor", "__proto__", "#12345", "url(x)"].filter(isColour), []);
});

Deno.test("a round crop keeps of each pixel the share that lies in the circle", () => {
  const side = fc.integer({ min: 16, max: 40 });
  const offsets = Array.from({ length: 16 }, (_, index) => (index + 0.5) / 16);
  fc.assert(
    fc.property(side, side, (width, height) => {
      const { data } = framed(plain(width, height, [1, 2, 3, 255]), { round: true });
      for (let pixel = 0; pixel < width * height; pixel += 7) {
        const x = pixel % width - width / 2;
        const y = Math.floor(pixel / width) - height / 2;
        const isInside = (across: number, down: number) =>
          Math.hypot(x + across, y + down) < Math.min(width, height) / 2;
        const share = offsets.flatMap((across) => offsets.filter((down) => isInside(across, down))).length / 256;
        assertClose(data[4 * pixel + 3] / 255, share, 0.07);
      }
    }),
    { ...SEEDED, numRuns: 10 },
  );
});

Deno.test("generate, stream and edit frame their pictures, and calls in one batch each get their own", async () => {
  const call = { prompt: "cat", seed: 1 };
  const framing = { background: "pink", round: true };
  const [{ images: [bare] }, { images: [drawn] }] = await Promise.all([
    pipeline.generate(call),
    pipeline.generate({ ...call, ...framing }),
  ]);
  assert.deepEqual(drawn.data, framed(bare, framing).data);
  assert.notDeepEqual(drawn.data, bare.data);
  assert.deepEqual([drawn.tokens, drawn.parameters], [bare.tokens, { ...bare.parameters, ...framing }]);
  const previews = await Array.fromAsync(pipeline.stream({ ...call, ...framing }));
  assert.deepEqual(previews.at(-1)!.images[0].data, drawn.data);
  await using editor = await tokenizer().generator("maskgit").load();
  const edit = async (more = {}) =>
    (await editor.edit({ image: bare, method: "vary", steps: 1, seed: 1, ...more })).images[0];
  assert.deepEqual((await edit(framing)).data, framed(await edit(), framing).data);
  await assert.rejects(pipeline.generate({ ...call, background: "plaid" }), isError("invalid-option", /"plaid"/));
});

Deno.test("HTTP frames a picture at the size that was asked for", async () => {
  const handler = createHandler(chain);
  const { images: [drawn] } = await pipeline.generate({ prompt: "cat", seed: 1, background: "ffd5dc", round: true });
  const response = await handler(new Request("http://127.0.0.1/image?prompt=cat&seed=1&background=ffd5dc&round"));
  assert.deepEqual(await response.bytes(), await drawn.png());
  const body = JSON.stringify({ prompt: "cat", seed: 1, background: "navy", size: "96x48" });
  const answer = await (await handler(new Request("http://127.0.0.1/v1/images/generations", { method: "POST", body })))
    .json();
  const { data } = await decodeImage(fromBase64(answer.data[0].b64_json), nativeHost.loadCodec);
  assert.deepEqual([answer.background, ...data.subarray(0, 4)], ["opaque", 0, 0, 128, 255]);
  await handler.dispose();
});

Deno.test("a list has columns for both, and a wrong colour stops it before it starts", () => {
  const jobs = readJobs("prompt,background,round\na,#123456,TRUE\nb,123456,no\nc,,", { round: true });
  assert.deepEqual(jobs.map(({ options: { background, round } }) => [background, round]), [
    ["#123456", true],
    ["123456", false],
    [undefined, true],
  ]);
  assert.throws(() => readJobs("prompt,background\na,plaid"), isError("invalid-jobs", /row 2: "background"/));
  assert.throws(() => readJobs("prompt,round\na,very"), isError("invalid-jobs", /row 2: "round"/));
});
