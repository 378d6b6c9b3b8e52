import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { Picture } from "../../mod.ts";
import { jobsFor } from "../../cli/support/file_jobs.ts";
import { decodeImage, sizeOfImage } from "../../src/image/codecs.ts";
import { codecTable } from "../../src/runtime/codecs/table.ts";
import { installed } from "../../src/runtime/hosts/installed_files.ts";
import { nativeHost } from "../../src/runtime/hosts/native.ts";
import { png } from "../support/files.ts";
import { isError, largestGap, paint, project } from "../support/index.ts";

const svg = (content: string, root = 'width="8" height="8"') => Buffer.from(`<svg ${root}>${content}</svg>`);
const decode = (file: Uint8Array) => decodeImage(file, nativeHost.loadCodec);
const RED = paint(8, 8, () => [255, 0, 0, 255]);

Deno.test("an SVG's size is what it states, in any unit, or follows from its viewBox", () => {
  const sizes = {
    'viewBox="0 -960 960 480"': [960, 480],
    "width='1in' height=\"12pt\" stroke-width='9'": [96, 16],
    'width="100%" height="100%" viewBox="0,0, 24,12"': [24, 12],
    'height="2em" viewBox="0 0 3 1"': [96, 32],
    'data-x="a > b" width="10.4mm" height="1e1px"': [39, 10],
    "": [300, 150],
  };
  for (const [root, [width, height]] of Object.entries(sizes)) {
    const prolog = `\ufeff<?xml version="1.0"?>\n<!-- <svg width="1"> ${"licence ".repeat(300)} -->\n`;
    assert.deepEqual(sizeOfImage(Buffer.from(prolog + svg("", root))), { width, height }, root);
  }
});

Deno.test("an SVG is drawn with straight alpha, alike in a thread and without", async () => {
  const shapes = '<rect id="a" width="1" height="2" fill="#c86432" opacity="0.6"/><use xlink:href="#a" x="2"/>';
  const file = svg(shapes, 'width="8" viewBox="0 0 4 2"');
  const expected = paint(8, 4, (x) => x % 4 < 2 ? [200, 100, 50, 153] : [0, 0, 0, 0]);
  const pixels = await decode(file);
  assert.ok(largestGap(pixels.data, expected.data) <= 1);
  const table = codecTable(({ path }) => Promise.resolve(new Uint8Array(readFileSync(installed(path)))));
  assert.deepEqual(await decodeImage(file, (name) => table[name]()), pixels);
});

Deno.test("an SVG shows the pictures that it holds, and fetches none that it names", async () => {
  const red = await new Picture(RED).png();
  using folder = project({ "red.png": red });
  let requests = 0;
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => {
    requests++;
    return new Response(red);
  });
  const url = `http://127.0.0.1:${server.addr.port}/red.png`;
  const image = (href: string) => `<image width="8" height="8" href="${href}"/>`;
  const links = [url, folder.at("red.png"), `file://${folder.at("red.png")}`].map(image).join("");
  const linked = await decode(svg(`<style>@import url(${url});</style><use href="${url}#a"/>${links}`));
  assert.deepEqual([linked.data.some(Boolean), requests], [false, 0]);
  assert.deepEqual(await decode(svg(image(await new Picture(RED).dataUrl()))), RED);
});

Deno.test("an SVG that is broken, has text, or asks for too much is refused with the cause", async () => {
  const filter = '<filter id="f"><feTurbulence baseFrequency="0.1" numOctaves="99999999"/></filter>';
  const huge = png(16_000, 16_000, Uint8Array.of(0x78, 1)).toString("base64");
  const refusals: [Uint8Array, RegExp][] = [
    [svg("<g>"), /SVG file is damaged/],
    [svg("", 'width="0" height="8"'), /gives no size/],
    [svg("", 'width="1e6" height="1e6"'), /over the limit/],
    [svg("<text y='6'> <tspan>Hi</tspan></text>"), /Text in an SVG file, unless it is turned into paths/],
    [svg(`${filter}<rect width="8" height="8" filter="url(#f)"/>`), /takes more than 3 s to draw/],
    [svg(`<image width="8" height="8" href="data:image/png;base64,${huge}"/>`), /takes so much memory/],
  ];
  for (const [file, cause] of refusals) await assert.rejects(decode(file), isError("invalid-image", cause));
  const blank = '<!-- <text>old</text> --><text x="1"/><text> </text><rect width="8" height="8" fill="red"/>';
  assert.deepEqual(await decode(svg(blank)), RED);
});

Deno.test("in a folder, an SVG leaves its name to the picture beside it", () => {
  const jobs = jobsFor(["a.png", "a.svg", "b.svg"].map((path) => ({ path })), ".", ".pxl");
  assert.deepEqual(jobs.map(({ name }) => name), ["a.pxl", "a.svg.pxl", "b.pxl"]);
});
