// What is written in both TypeScript and Python. `recipes/test_twins.py` holds the other side to the same answers.
import assert from "node:assert/strict";
import { splitPrompt } from "../../src/text/icons/tokens.ts";
import { sharpness } from "../bench/avatars/pixels.ts";
import { isWithheld } from "../bench/icons/withheld.ts";
import { assertClose, fixture, paint } from "../support/index.ts";

const TWINS = fixture("twins.json");

Deno.test("a prompt has the words that a caption has", () => {
  for (const [prompt, words] of TWINS.words) {
    assert.deepEqual(splitPrompt(prompt).filter(({ isEmoji }) => !isEmoji).map(({ text }) => text), words);
  }
});

Deno.test("the benchmark withholds the colours that training does", () => {
  for (const [colour, thing, expected] of TWINS.withheld) assert.equal(isWithheld(colour, thing), expected);
});

Deno.test("sharpness is the share that training measures", () => {
  for (const { rgba, steep, all } of TWINS.sharpness) {
    assertClose(sharpness(paint(rgba[0].length, rgba.length, (x, y) => rgba[y][x])), all && steep / all, 1e-6);
  }
});
