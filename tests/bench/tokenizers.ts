/** Measures every tokenizer on a folder of photos, beside JPEG and WebP. `--speed` times them instead. */
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import process from "node:process";
import * as jpeg from "@jsquash/jpeg/encode.js";
import * as webp from "@jsquash/webp/encode.js";
import { measureQuantizer, psnr, ssim } from "../../evaluate.ts";
import { type Latents, type Picture, tokenizer } from "../../mod.ts";
import { MODELS } from "../../zoo/starters.ts";

const [folder, mode] = process.argv.slice(2);
if (!folder) throw new Error("Usage: deno task bench:tokenizers PHOTOS [--speed]");
const timing = mode === "--speed";
const reader = await tokenizer("wavelet").load();
const names = readdirSync(folder).filter((name) => name.endsWith(".png")).sort().slice(0, timing ? 3 : Infinity);
const photos = await Promise.all(names.map((name) => reader.read(join(folder, name))));
const wasm = (path: string) => WebAssembly.compile(readFileSync(createRequire(import.meta.url).resolve(path)));
await jpeg.init(await wasm("@jsquash/jpeg/codec/enc/mozjpeg_enc.wasm"));
await webp.init(await wasm("@jsquash/webp/codec/enc/webp_enc_simd.wasm"));

async function measure(
  name: string,
  encode: (photo: Picture) => Promise<Uint8Array>,
  decode: (file: Uint8Array) => Promise<Picture>,
  error?: (photo: Picture) => Promise<number>,
) {
  const rows: number[][] = [];
  for (const photo of photos) {
    const start = performance.now();
    const file = await encode(photo);
    const middle = performance.now();
    const back = await decode(file);
    const times = [middle - start, performance.now() - middle];
    rows.push(
      timing ? times : [
        8 * file.length / (photo.width * photo.height),
        psnr(photo, back),
        ssim(photo, back),
        await error?.(photo) ?? NaN,
      ],
    );
  }
  const columns = rows[0]!.map((_, column) => rows.map((row) => row[column]!));
  const figures = timing
    ? columns.map((values) => `${values.sort((a, b) => a - b)[1]!.toFixed(0)} ms`)
    : columns.map((values, column) => (values.reduce((a, b) => a + b) / values.length).toFixed([2, 2, 3, 3][column]));
  console.log([name, ...figures].join(" | "));
}

console.log(timing ? "Method | Encode | Decode" : "Method | bit/px | PSNR | SSIM | Error");
const chains = {
  ...Object.fromEntries(MODELS.filter(({ generator }) => !generator).map(({ id }) => [id, tokenizer().model(id)])),
  "group-vq, 16,384 codes": tokenizer().quantizer("group-vq", { codebookSize: 16384 }),
  "wavelet, coif1": tokenizer("wavelet", { filter: "coif1" }),
  "wavelet, projected": tokenizer("wavelet", { projection: true }),
};
for (const [name, chain] of Object.entries(chains)) {
  await using pipeline = await chain.load({ device: "cpu" });
  const { quantizer } = pipeline;
  let latents: Latents;
  await measure(
    name,
    async (photo) => (await pipeline.encode(latents = await pipeline.latents(photo))).pxl(),
    (file) => pipeline.decode(file),
    quantizer && (async () => (await measureQuantizer(quantizer, latents)).error),
  );
}
for (const [name, codec] of [["JPEG", jpeg], ["WebP", webp]] as const) {
  for (const quality of [50, 90]) {
    const encode = async (photo: Picture) =>
      new Uint8Array(await codec.default(photo as unknown as ImageData, { quality }));
    await measure(`${name}, quality ${quality}`, encode, (file) => reader.read(file));
  }
}
