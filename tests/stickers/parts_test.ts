// The stickers' grammar, geometry and paint, without any model.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { atOnce } from "../../src/image/steps.ts";
import { readAnchors } from "../../src/stickers/anchors.ts";
import { fill, placed } from "../../src/stickers/art.ts";
import { distancesTo } from "../../src/stickers/distances.ts";
import { composed, IDENTITY, inverse, placing } from "../../src/stickers/geometry.ts";
import { sceneOf } from "../../src/stickers/grammar.ts";
import * as kinds from "../../src/stickers/kinds.ts";
import { ellipse, path, scan, stroked } from "../../src/stickers/outlines.ts";
import { rendering } from "../../src/stickers/render.ts";
import { repainting } from "../../src/stickers/repaint.ts";
import { Silhouette } from "../../src/stickers/silhouette.ts";
import { assertClose, largestGap, modelFolder, paint, SEEDED, waves } from "../support/index.ts";

const NAMES = ["fork and knife", "heart on fire", "gold medal", "angry face", "flying saucer"];
const isName = (phrase: string) => NAMES.includes(phrase);

function summaryOf(prompt: string) {
  return sceneOf(prompt, isName).wishes.map(({ relation, to, count, mood, burning, colour, words, plate }) =>
    [relation && relation + (to ? `@${to}` : ""), count, mood, burning && "burning", colour, ...words, plate].filter(
      Boolean,
    ).join(" ")
  ).join(" | ");
}

Deno.test("prompts are read as parts and their relations", () => {
  const cases = {
    "Please draw a sticker of a cat wearing a hat and a scarf": "cat | wearing hat | wearing scarf",
    "a mouse in a beret, holding cheese and a key": "mouse | wearing beret | holding cheese | holding key",
    "an owl sitting on top of a box on a table": "owl | on box | on@1 table",
    "a pig with a crown next to a cow with a bell": "pig | wearing crown | beside cow | badge@2 bell",
    "an apple, a pear and a plum": "apple | beside pear | beside plum",
    "a cloud over a house": "house | under cloud",
    "a cow over the moon": "cow | on moon",
    "a lock badge on a folder": "folder | badge lock",
    "a cake with a cherry on top": "cake | wearing cherry",
    "a bell holding a gear in the corner": "bell | badge gear",
    "three sleepy mice": "3 sleepy mouse",
    "a pair of scissors": "pair of scissors",
    "an egg with a sad face": "sad egg",
    "a server on fire": "burning server",
    "a fox in love on navy": "in love fox | backdrop navy square",
    "a key in a Light Blue rounded square, opaque": "key | backdrop lightblue square",
    "an rgba(255, 0, 0, 0.5) bird on a #FFF circle": "#ff0000 bird | backdrop #ffffff circle",
    "a whale in navy blue": "navy whale",
    "a pot of gold": "pot of gold",
    "a bear holding a fork and knife": "bear | holding fork and knife",
    "a red heart on fire": "red heart on fire",
    "a gold medal": "gold medal",
    "an angry face in a flying saucer": "angry face | in flying saucer",
    "log in with a key": "log in | badge key",
    "a fox on a transparent background, flat style": "fox",
  };
  assert.deepEqual(Object.fromEntries(Object.keys(cases).map((prompt) => [prompt, summaryOf(prompt)])), cases);
});

Deno.test("any words give a subject, and parts that belong to earlier ones", () => {
  const word = fc.constantFrom(
    ..."a cat hat on in with and , two of navy circle sad fire top wearing over constructor #fff corner".split(" "),
  );
  fc.assert(
    fc.property(fc.array(fc.oneof(word, fc.string()), { maxLength: 40 }), (words) => {
      const [subject, ...others] = sceneOf(words.join(" "), isName).wishes;
      assert.equal(subject.relation, undefined);
      assert.ok(others.every(({ relation, to = 0 }, index) => relation !== undefined && to <= index));
    }),
    { ...SEEDED, numRuns: 500 },
  );
});

Deno.test("outlines cover their true areas", () => {
  function areaOf(outlines) {
    let area = 0;
    scan(outlines, 64, (_, share) => area += share);
    return area;
  }
  assertClose(areaOf(ellipse([30.3, 33.7], 25, 12)), Math.PI * 25 * 12, 3);
  assertClose(areaOf(path("M-10 0 L20.5 0 20.5 70 -10 70 Z")), 20.5 * 64, 1e-6);
  // Two thirds of the triangle around a parabola's arc, of half its control point's height.
  assertClose(areaOf(path("M2 2 Q32 62 62 2 Z")), 2 / 3 * 60 * 30, 4);
  // A pen that goes over its own line covers it once.
  assertClose(areaOf(stroked(path("M10 10 L40 50 10 10"), 8)), 50 * 8 + Math.PI * 16, 2);
});

Deno.test("the distance transform agrees with a search", () => {
  const side = 9;
  fc.assert(
    fc.property(fc.uniqueArray(fc.nat(side * side - 1), { minLength: 1 }), (sources) => {
      const between = (a: number, b: number) =>
        Math.hypot(a % side - b % side, Math.floor(a / side) - Math.floor(b / side));
      const nearest = Array.from(
        { length: side * side },
        (_, pixel) => Math.min(...sources.map((each) => between(each, pixel))),
      );
      assert.ok(
        largestGap(distancesTo(side, (pixel) => sources.includes(pixel)), nearest) < 1e-9,
      );
    }),
    SEEDED,
  );
});

Deno.test("a placed picture keeps its pixels, and a silhouette its measures", () => {
  const picture = waves(128, 128);
  assert.deepEqual(atOnce(rendering({ picture }, { side: 128, transform: IDENTITY })).data, picture.data);
  const turned = atOnce(
    rendering(placed({ from: [64, 64], to: [64, 64], turn: 90 }, { picture }), { side: 128, transform: IDENTITY }),
  );
  assert.ok(
    largestGap(
      turned.data,
      paint(128, 128, (x, y) => [...picture.data.subarray(4 * ((127 - x) * 128 + y)).subarray(0, 4)]).data,
    ) <= 1,
  );
  const map = placing({ from: [3, 4], to: [-7, 20], scale: 1.7, turn: 33, mirrored: true });
  assert.ok(largestGap(composed(inverse(map), map), IDENTITY) < 1e-12);

  const silhouette = new Silhouette(fill(ellipse([10, -20], 50, 30), [0, 0, 0]));
  assert.ok(largestGap(Object.values(silhouette.box), [-40, -50, 60, 10]) < 1.5);
  assertClose(silhouette.circles()[0].radius, 30, 1.5);
  assertClose(silhouette.enclosure().radius, 50, 4);
});

Deno.test("paint gives any flat colour exactly the one asked for, and keeps alpha", () => {
  const colour = fc.tuple(fc.nat(255), fc.nat(255), fc.nat(255));
  fc.assert(
    fc.property(colour, colour, (own, wanted) => {
      const disc = paint(16, 16, (x, y) => [...own, 255 * (7 - Math.hypot(x - 8, y - 8))]);
      const { data } = atOnce(repainting(disc, wanted));
      assert.ok(largestGap(data.subarray(4 * 136, 4 * 136 + 3), wanted) <= 1);
      assert.ok(data.every((value, index) => index % 4 < 3 || value === disc.data[index]));
    }),
    SEEDED,
  );
});

Deno.test("the anchors and the lists of kinds name only the icon model's things", () => {
  const read = (id: string, name: string) => JSON.parse(readFileSync(join(modelFolder(id), name), "utf8"));
  const { things } = read("bitdance-group-vq-128-1", "vocabulary.json");
  const anchors = read("sticker-anchors-1", "anchors.json");
  const listed = Object.values(kinds).flatMap((kind) => typeof kind === "function" ? [] : [...kind].flat());
  assert.deepEqual([...Object.keys(anchors), ...listed].filter((thing) => !things.includes(thing)), []);
  assert.equal(readAnchors(anchors)("duck", "noto").head.facing, -1);
  assert.deepEqual(readAnchors(anchors)("constructor", "name"), {});
});
