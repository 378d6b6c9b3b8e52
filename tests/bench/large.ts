/** The time and peak memory of `encode` and `decode` on a photo that is tiled to 6 and to 24 megapixels. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { Picture, tokenizer } from "../../mod.ts";

const [photoPath, ...flags] = process.argv.slice(2);
if (!photoPath) throw new Error("Usage: deno task bench:large PHOTO [FLAGS FOR ENCODE]");
const photo = await (await tokenizer("wavelet").load()).read(photoPath);
const folder = mkdtempSync(join(tmpdir(), "pixloom-"));
const REPORT_PEAK =
  `data:text/javascript,addEventListener("unload", () => console.error(process.resourceUsage().maxRSS))`;

function run(command: string, ...args: string[]) {
  const script = fileURLToPath(new URL(`../../cli/${command}.ts`, import.meta.url));
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, ["run", "-A", "--preload", REPORT_PEAK, script, ...args], {
    cwd: folder,
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(stderr);
  return `${command} ${((performance.now() - start) / 1000).toFixed(1)} s, ${
    Math.round(Number(stderr) * 1024 / 1e6)
  } MB`;
}

for (const [width, height] of [[3000, 2000], [6000, 4000]] as const) {
  const source = new Uint32Array(photo.data.buffer);
  const tiled = new Uint32Array(width * height)
    .map((_, index) => source[Math.floor(index / width) % photo.height * photo.width + index % width % photo.width]!);
  writeFileSync(
    join(folder, "large.png"),
    await new Picture({ width, height, data: new Uint8ClampedArray(tiled.buffer) }).png(),
  );
  const encoding = run("encode", "large.png", "--out", "large.pxl", ...flags);
  console.log(`${width}×${height}: ${encoding}; ${run("decode", "large.pxl", "--out", "back.png")}`);
}
rmSync(folder, { recursive: true });
