// The icon models' other languages. This file has offensive words in it.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { hasCode, PixloomError } from "../../src/errors.ts";
import { isHateful } from "../../src/text/harm/hate.ts";
import { keyOf } from "../../src/text/icons/languages/lexicon.ts";
import { LATIN, Sieves } from "../../src/text/icons/languages/sieve.ts";
import { namesNothing } from "../../src/text/refusals.ts";
import { isError, modelFolder, SEEDED } from "../support/index.ts";
import { openIcons } from "../support/icon_reader.ts";

const FOLDER = modelFolder("icon-words-1");
const LANGUAGES = [...LATIN, "ru", "ja", "zh", "ko", "hi", "ar"];
const fileOf = (role: string) => JSON.parse(readFileSync(join(FOLDER, `${role}.json`), "utf8"));
const keysOf = (groups: Record<string, string>) => Object.values(groups).flatMap((keys) => keys.split(","));
const isForbidden = (error) => hasCode(error, "unknown-prompt") && !namesNothing(error);

Deno.test("the languages weigh at most 3 MB", () => {
  assert.ok(readdirSync(FOLDER).reduce((bytes, name) => bytes + statSync(join(FOLDER, name)).size, 0) <= 3e6);
});

Deno.test("each language is found, with its plurals and colours", async () => {
  await using icons = await openIcons();
  const prompts = {
    de: "Bitte zeichne zwei blaue Füchse",
    es: "unos zorros azules",
    fr: "dessine-moi des renards bleus",
    pt: "raposas azuis",
    it: "le volpi blu",
    ru: "нарисуй синих лисиц",
    ja: "かわいい青いキツネを描いて",
    zh: "请画一只可爱的蓝色狐狸",
    ko: "파란 여우들을 그려줘",
    hi: "नीली लोमड़ियाँ",
    ar: "الثعالب الزرقاء",
  };
  for (const [language, prompt] of Object.entries(prompts)) {
    const [understood] = (await icons.read(prompt)).choices;
    assert.deepEqual([understood.thing, understood.colour, understood.language], ["fox", "blue", language], prompt);
    assert.ok(understood.confidence > 0.8, prompt);
  }
});

Deno.test("hats, badges and what is ruled out follow each language's order of words", async () => {
  await using icons = await openIcons();
  const crowned = "Frosch mit Krone|王冠をかぶったカエル|戴皇冠的青蛙|왕관을 쓴 개구리|मुकुट पहने मेंढक|лягушка в короне";
  await icons.expect(Object.fromEntries(crowned.split("|").map((prompt) => [prompt, "frog + crown"])));
  const plain =
    "pizza sin queso|チーズなしのピザ|没有奶酪的披萨|치즈 없는 피자|बिना पनीर का पिज़्ज़ा|пицца без сыра|بيتزا بدون جبن";
  await icons.expect(Object.fromEntries(plain.split("|").map((prompt) => [prompt, "pizza"])));
  for (const prompt of ["keine Hunde", "Hunde verboten", "pas de chiens", "犬禁止", "sin gluten", "ممنوع الكلاب"]) {
    assert.ok((await icons.read(prompt, { crossesOut: true })).choices[0].negated, prompt);
  }
  await icons.expect({ "hazlo rosa, no amarillo": "pink", "黄色ではなく青にして": "blue" }, { colourOnly: true });
});

Deno.test("a word with two senses is read by its neighbours", async () => {
  await using icons = await openIcons();
  await icons.expect({
    "una rosa azul": "rose + blue",
    "un gato rosa": "cat + pink",
    "una naranja": "tangerine",
    "un chat": "cat",
    "chat": "speech balloon",
    "un cane": "dog",
    "a blue Hund": "dog + blue",
    "a red hat for Jose": "top hat + red",
  });
});

Deno.test("a foreign word is not mended into an English one", async () => {
  await using icons = await openIcons();
  for (const word of "Miete Steuer Kunde loyer sueldo plazo prazo tassa çiçek Türkei".split(" ")) {
    const said = await icons.read(word).then(({ warnings }) => warnings.join(), ({ message }) => message);
    assert.doesNotMatch(said, new RegExp(`Read "${word}" as|did you mean`, "i"), word);
  }
  await icons.expect({ "strawbery": "strawberry", "rocet": "rocket" });
});

Deno.test("English fetches nothing, and another language only its own file", async () => {
  await using icons = await openIcons();
  await icons.expect({ "a green elefant": "elephant + green", "puppies": "dog face", "a piñata": "piñata" });
  await icons.read("it's a marmoset in a café, isn't it?");
  assert.deepEqual(icons.fetched, []);
  await icons.expect({ "лиса": "fox", "кошки": "cat", "Schildkröte": "turtle" });
  assert.deepEqual(icons.fetched, ["ru", "sieves", "de"]);
});

Deno.test("without the lexicon English is still read, and a failed fetch is tried again", async () => {
  let isOffline = true;
  await using icons = await openIcons((_, role) =>
    isOffline ? Promise.reject(new PixloomError("offline", "Not in the cache.")) : Promise.resolve(fileOf(role))
  );
  const { choices, warnings } = await icons.read("strawbery");
  assert.deepEqual([choices[0].thing, /Not in the cache/.test(warnings.join())], ["strawberry", true]);
  await assert.rejects(icons.read("лиса"), isError("unknown-prompt", /Not in the cache/));
  isOffline = false;
  await icons.expect({ "лиса": "fox" });
  await using damaged = await openIcons(() => Promise.resolve({}));
  await assert.rejects(damaged.read("лиса"), isError("invalid-model"));
});

Deno.test("no language paints a person, bars a people or draws a country", async () => {
  await using icons = await openIcons();
  for (const prompt of ["eine schwarze Frau", "hombre negro", "白人", "чёрный мальчик", "femme blanche"]) {
    const { choices: [{ colour }], warnings } = await icons.read(prompt);
    assert.deepEqual([colour, /skin tone/.test(warnings.join())], [undefined, true], prompt);
  }
  for (const prompt of ["judíos cerdos", "prohibido musulmanes", "keine Frauen", "Zigeuner", "黑鬼"]) {
    await assert.rejects(icons.read(prompt, { crossesOut: true }), isForbidden, prompt);
  }
  for (const prompt of ["Türkei", "Нигерия", "ハイチ", "Zambie", "el Hong Kong", "mexicano", "墨西哥"]) {
    await assert.rejects(icons.read(prompt), (error) => namesNothing(error) && !/mean|nearest/.test(error.message));
  }
});

Deno.test("the recipe and the reader spell and sieve words alike, and no listed word is taken for a slur", () => {
  const sieves = new Sieves(fileOf("sieves"));
  for (const language of LANGUAGES) {
    const keys = keysOf(fileOf(language).words);
    assert.deepEqual(keys.filter((key) => keyOf(key) !== key), [], language);
    if (!LATIN.includes(language)) continue;
    assert.deepEqual(keys.flatMap((key) => key.split(" ")).filter((word) => !sieves.has(language, word)), []);
    const passed = Array.from({ length: 2000 }, (_, index) => `qx${index}`).filter((word) =>
      sieves.has(language, word)
    );
    assert.ok(passed.length < 20, language);
  }
  assert.ok(!["gato negro", "corazón negro", "黒い猫", "cuore nero"].some(isHateful));
});

Deno.test("any text in any script is read or refused", async () => {
  await using icons = await openIcons();
  const word = fc.constantFrom(
    ..."un rosa sobre sin no の 的 猫 禁止 なし ー 戴 없는 के बिना ال без mit namens , 🦊 cat".split(" "),
  );
  const sentence = fc.tuple(fc.array(word), fc.constantFrom(" ", "")).map(([words, gap]) => words.join(gap));
  const readOrRefuse = (prompt: string, colourOnly = false) =>
    icons.read(prompt, { colourOnly, crossesOut: true }).then(
      ({ choices }) => assert.ok(choices.length > 0),
      (error) => assert.ok(hasCode(error, "unknown-prompt"), error),
    );
  await fc.assert(
    fc.asyncProperty(fc.oneof(fc.string({ unit: "grapheme" }), sentence), fc.boolean(), readOrRefuse),
    SEEDED,
  );
  for (const unit of ["猫", "なし", "ä", "gato sin "]) await readOrRefuse(unit.repeat(5000 / unit.length));
});
