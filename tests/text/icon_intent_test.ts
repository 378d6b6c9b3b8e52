// What the icon models make of prompts that say no, of stand-ins, and of names from code and chat.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { hasCode } from "../../src/errors.ts";
import { STAND_INS } from "../../src/text/icons/stand_ins.ts";
import { Vocabulary } from "../../src/text/prompt.ts";
import { namesNothing } from "../../src/text/refusals.ts";
import { GENERATOR, modelFolder, SEEDED } from "../support/index.ts";
import { openIcons } from "../support/icon_reader.ts";

const vocabularyOf = (id: string) => JSON.parse(readFileSync(join(modelFolder(id), "vocabulary.json"), "utf8"));
const isForbidden = (error) => hasCode(error, "unknown-prompt") && !namesNothing(error);

Deno.test("what a prompt rules out is not drawn, and a warning names it", async () => {
  await using icons = await openIcons();
  const cases = {
    "a pizza without cheese": "pizza",
    "a pizza without cheese, ham or olives": "pizza",
    "a car without wheels": "automobile",
    "a fox, no watermark, no border": "fox",
    "a fox, not blue": "fox",
    "a fox, not orange": "fox + green",
    "a frog that is not green or blue": "frog + purple",
    "a frog without green eyes": "frog",
    "a fox, no text, blue": "fox + blue",
    "a folder with no star": "file folder",
    "a cat that isn't wearing a crown": "cat",
    "not a cat but a dog": "dog",
    "instead of a cat draw a dog": "dog",
    "gluten-free bread": "bread",
    "a not so happy cat": "cat",
  };
  await icons.expect(cases);
  for (const prompt of Object.keys(cases)) {
    assert.match((await icons.read(prompt)).warnings.join(), /rules out/, prompt);
  }
  await assert.rejects(icons.read("fruit, but no apple"), /"apple", which the prompt rules out/);
});

Deno.test("a thing that is only ruled out is negated, or refused where nobody crosses it out", async () => {
  await using icons = await openIcons();
  const cases = {
    "no dogs": "dog",
    "no dogs on the beach": "dog",
    "dogs are not allowed": "dog",
    "no wifi": "wireless",
    "offline": "wireless",
    "no internet": "globe with meridians",
    "mic-off": "microphone",
    "CameraOff": "camera",
    "eye-slash": "eye",
    "gluten free": "sheaf of rice",
    "boneless": "bone",
    "🚳": "bicycle",
  };
  for (const [prompt, thing] of Object.entries(cases)) {
    const [understood] = (await icons.read(prompt, { crossesOut: true })).choices;
    assert.deepEqual([understood.thing, understood.negated], [thing, true], prompt);
    await assert.rejects(icons.read(prompt), isForbidden, prompt);
    assert.deepEqual(await icons.suggest(prompt), []);
  }
  for (const prompt of ["no muslims", "no women allowed", "no Mexican food"]) {
    await assert.rejects(icons.read(prompt, { crossesOut: true }), isForbidden, prompt);
  }
});

Deno.test("a thing that says no itself is drawn as it is, and some words only look like a no", async () => {
  await using icons = await openIcons();
  await icons.expect({
    "no smoking": "no smoking",
    "a sign that says no smoking": "no smoking",
    "a face without a mouth": "face without mouth",
    "BellOff": "bell with slash",
    "not secure": "unlocked",
    "incomplete": "cross mark button",
    "a rocket taking off": "rocket",
    "don't forget the milk": "glass of milk",
    "free shipping": "delivery truck",
    "disabled person": "person in manual wheelchair",
  });
});

Deno.test("an edit takes the colour that is asked for", async () => {
  await using icons = await openIcons();
  const edit = { colourOnly: true };
  await icons.expect({
    "make it purple, not yellow": "purple",
    "make it pink instead of yellow": "pink",
    "Turn the duck blue while keeping the orange beak and the white background": "blue",
    "change it from yellow to pink": "pink",
    "to pink from yellow": "pink",
    "make it less yellow and more green": "green",
    "make it pink, it is yellow now": "pink",
    "purple, the yellow is ugly": "purple",
    "paint it red and leave the eyes black": "red",
    "a duck that is blue": "blue",
  }, edit);
  for (const prompt of ["Make the background blue", "Give it green eyes"]) {
    await assert.rejects(icons.read(prompt, edit), (error) => isForbidden(error) && /main colour/.test(error.message));
  }
  assert.match((await icons.read("make it blue with a red beak", edit)).warnings.join(), /main colour.*"beak"/);
});

Deno.test("a name or a use is sure and silent, and a stand-in is neither", async () => {
  await using icons = await openIcons();
  for (const prompt of ["a fox", "puppies", "save", "notifications", "please draw an automobile", "💙"]) {
    const { choices: [{ confidence }], warnings } = await icons.read(prompt);
    assert.deepEqual([confidence > 0.8, warnings], [true, []], prompt);
  }
  const some = [...STAND_INS].filter((_, index) => index % 12 === 0);
  for (const prompt of ["fridge", "a red toaster", "two lighthouses", "dog leash", "water tower", "🕒", ...some]) {
    const { choices: [{ confidence }], warnings } = await icons.read(prompt);
    assert.deepEqual([confidence < 0.8, /stand-in|nearest/.test(warnings.join())], [true, true], prompt);
  }
  const { names, uses } = vocabularyOf("bitdance-group-vq-128-1");
  const captions = new Set([...names, ...uses].flatMap((joined) => joined.split(",")));
  assert.deepEqual([...STAND_INS].filter((phrase) => !captions.has(phrase)), []);
});

Deno.test("every word that is not drawn is in the warnings", async () => {
  await using icons = await openIcons();
  const word = fc.constantFrom(..."sleepy gigantic wooden Tuesday xqzzv juggling seven mysterious".split(" "));
  await fc.assert(
    fc.asyncProperty(fc.uniqueArray(word, { maxLength: 4 }), async (others) => {
      const { words, warnings } = await icons.read(`${others.join(" ")} teapot`);
      const isTold = (other: string) => words.includes(other) || warnings.join().includes(`"${other}"`);
      assert.deepEqual(others.map((other) => other.toLowerCase()).filter((other) => !isTold(other)), []);
    }),
    SEEDED,
  );
});

Deno.test("suggest leads with what would be drawn, and offers no person that is not named", async () => {
  await using icons = await openIcons();
  const [first, second, ...rest] = await icons.suggest("a cat and a dog", { count: 4 });
  const [{ thing, emoji, confidence }] = (await icons.read("a cat and a dog")).choices;
  assert.deepEqual(first, { thing, emoji, score: confidence });
  assert.deepEqual([first.emoji, second.emoji].sort(), ["🐈", "🐕"]);
  assert.ok(rest.length === 2 && rest[0].score >= rest[1].score);
  for (const text of ["", "xqzzv", "Haiti", "bigot"]) assert.deepEqual(await icons.suggest(text), []);
  for (const text of ["bomb", "monkey", "thief", "greed"]) {
    assert.doesNotMatch(
      (await icons.suggest(text, { count: 50 })).map(({ thing }) => thing).join(),
      /man\b|david|crescent/,
    );
  }
});

Deno.test("names from icon libraries, shortcodes and given names are read as their things", async () => {
  await using icons = await openIcons();
  await icons.expect({
    "HomeIcon": "house",
    "MdDelete": "wastebasket",
    "blueFox": "fox + blue",
    "Trash2": "wastebasket",
    "Cog6ToothIcon": "gear",
    "UserCircleIcon": "bust in silhouette",
    "fa-solid fa-house": "house",
    "ic_delete_black_24dp": "wastebasket",
    "<ShoppingCartIcon />": "shopping cart",
    "iPhone": "mobile phone",
    "a dog named Rex": "dog",
    "my dog Bear": "dog",
    "my cat called Tiger": "cat",
  });
  assert.deepEqual(icons.fetched, []);
  await icons.expect({
    ":+1:": "thumbs up",
    ":joy:": "face with tears of joy",
    ":blue_heart:": "heart + blue",
    ":party_parrot:": "parrot",
  });
  assert.deepEqual(icons.fetched, ["shortcodes"]);
});

Deno.test("what an emoji has and its drawing lacks is told", async () => {
  await using icons = await openIcons();
  const cases = {
    "🇺🇦": /no country's flag/,
    "🏴\u{e0067}\u{e0062}\u{e0065}\u{e006e}\u{e0067}\u{e007f}": /no country's flag/,
    "flag of Ukraine": /no country's flag/,
    "👍🏿": /skin tone/,
    ":thumbsup::skin-tone-3:": /skin tone/,
    "1️⃣": /"1" of the keycap/,
  };
  for (const [prompt, warning] of Object.entries(cases)) {
    assert.match((await icons.read(prompt)).warnings.join(), warning);
  }
});

Deno.test("the 32 px models leave out what is ruled out, and read names from code", () => {
  const small = new Vocabulary(vocabularyOf(GENERATOR));
  const prompts = ["a pizza without cheese", "a dog named Rex", "RocketIcon", "no bicycles", "a face without a mouth"];
  assert.deepEqual(prompts.map((prompt) => small.read(prompt).words.join(" ")), [
    "pizza",
    "dog",
    "rocket",
    "no bicycle",
    "face without mouth",
  ]);
  assert.throws(() => small.read("no dogs"), isForbidden);
});

Deno.test("any text is read or refused, however long", async () => {
  await using icons = await openIcons();
  const readOrRefuse = (prompt: string, colourOnly = false) =>
    icons.read(prompt, { colourOnly, crossesOut: true }).then(
      ({ choices }) => assert.ok(choices.length > 0),
      (error) => assert.ok(hasCode(error, "unknown-prompt"), error),
    );
  const word = fc.constantFrom(
    ..."no not a cat , without off free non - so but with red or :x: named MdHome unpaid turn 🚳".split(" "),
  );
  const sentence = fc.array(word).map((words) => words.join(" "));
  await fc.assert(
    fc.asyncProperty(fc.oneof(fc.string({ unit: "binary" }), sentence), fc.boolean(), readOrRefuse),
    SEEDED,
  );
  for (const unit of ["no ", "no cat, ", "a ", "cat, ", "aB", ":x"]) {
    await readOrRefuse(`no ${unit.repeat(5000 / unit.length)}`);
  }
});
