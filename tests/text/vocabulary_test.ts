import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { Vocabulary } from "../../src/text/prompt.ts";
import { GENERATOR, isError, modelFolder, SEEDED } from "../support/index.ts";

const file = JSON.parse(readFileSync(join(modelFolder(GENERATOR), "vocabulary.json"), "utf8"));
const vocabulary = new Vocabulary(file);
const read = (prompt: string) => vocabulary.read(prompt).words.join(" ");

Deno.test("case, punctuation, accents, plurals and filler words make no difference", () => {
  const cases = {
    "cat face": [
      "Cat Face",
      " CAT-FACE!!! ",
      "cats' faces",
      "a cat's face",
      "Please draw me pictures of a cat face.",
      "ｃａｔ\tface\r\n",
      "cat cat face",
    ],
    "strawberry": ["strawberries"],
    "mouse": ["mice"],
    "cactus": ["cacti", "cactuses"],
    "cookie": ["cookies"],
    "tomato": ["tomatoes"],
    "bus": ["buses"],
    "grape": ["grapes"],
    "pinata": ["piñata", "pin\u0303ata"],
    "grey heart": ["gray hearts"],
    "glasses": ["glasses"],
    "scissors": ["scissor"],
  };
  for (const [expected, prompts] of Object.entries(cases)) {
    for (const prompt of prompts) {
      assert.deepEqual(vocabulary.read(prompt), { words: expected.split(" "), unknownWords: [] }, prompt);
    }
  }
});

Deno.test("an emoji stands for its name, unless the words name a thing already", () => {
  assert.equal(read("🐱"), "cat face");
  assert.equal(read("❤️"), "red heart");
  assert.equal(read("👍🏽"), read("thumbs up"));
  assert.equal(read("🐈‍⬛"), "black cat");
  assert.equal(read("blue 🍎"), "blue apple");
  assert.equal(read("happy 🐱"), "happy cat face");
  assert.equal(read("pizza 🎉✨"), "pizza");
});

Deno.test("every word and emoji of the model reads as it was trained, but for a few that would do harm alone", () => {
  const refused = file.words.filter((word) => {
    try {
      assert.equal(read(word), word);
    } catch (error) {
      return isError("unknown-prompt")(error);
    }
  });
  assert.ok(refused.length < 45 && refused.includes("russia"), refused.join());
  for (const [emoji, name] of Object.entries(file.emoji)) assert.equal(read(emoji), name, emoji);
});

Deno.test("unknown words come with near matches", () => {
  const { words, unknownWords } = vocabulary.read("red hart with an elefant and a rokcet");
  assert.deepEqual(words, ["red"]);
  const expected = { hart: "heart", elefant: "elephant", rokcet: "rocket" };
  assert.deepEqual(unknownWords.map(({ word }) => word), Object.keys(expected));
  Object.values(expected).forEach((word, index) => assert.ok(unknownWords[index].suggestions.includes(word), word));
});

Deno.test("a prompt with no known word is an error", () => {
  assert.throws(() => read("pizzza"), isError("unknown-prompt", /"pizzza" \(did you mean "pizza"/));
  for (const prompt of ["猫", "constructor __proto__", "🇫🇷"]) {
    assert.throws(() => read(prompt), isError("unknown-prompt", /knows no word/));
  }
  for (const prompt of ["", "  ", "?!", "a picture of the"]) {
    assert.throws(() => read(prompt), isError("unknown-prompt", /names nothing/));
  }
});

Deno.test("any text beside a known word reads, and gives ids in range", () => {
  fc.assert(
    fc.property(fc.string({ unit: "binary" }), (text) => {
      const { words } = vocabulary.read(`${text} rocket`);
      assert.ok(words.includes("rocket"));
      assert.ok(vocabulary.ids(words).every((id) => id >= 1 && id <= file.words.length));
    }),
    SEEDED,
  );
});
