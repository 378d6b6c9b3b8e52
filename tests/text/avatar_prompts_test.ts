import assert from "node:assert/strict";
import * as fc from "fast-check";
import { createAvatarEncoder } from "../../src/text/avatars/encoder.ts";
import { LEXICON } from "../../src/text/avatars/lexicon.ts";
import { AvatarReader } from "../../src/text/avatars/reader.ts";
import { isDrawable, TRAITS } from "../../src/text/avatars/traits.ts";
import { isHateful } from "../../src/text/harm/hate.ts";
import { namesNothing } from "../../src/text/refusals.ts";
import { isError, SEEDED } from "../support/index.ts";

const words = Object.entries(TRAITS).flatMap(([trait, values]) => values.map((value) => `${trait}:${value}`)).sort();
const reader = new AvatarReader({ words });
const SHORT: Record<string, string> = {
  hairLength: "length",
  hairShape: "shape",
  hairColour: "hair",
  clothesColour: "cloth",
  headwearColour: "hatColour",
};

/** Every value that some seed gets, as in "hair:black/brown woman". Traits with telling values go without their name. */
function read(prompt: string): string {
  const choices = reader.read(prompt).choices!.map(({ traits, style }) => ({ ...traits, ...style && { style } }));
  return [...new Set(choices.flatMap(Object.keys))].map((trait) => {
    const values = [...new Set(choices.map((each) => each[trait]))].sort().join("/");
    const isTelling = values !== "none" && !["skin", "hairColour", "clothesColour", "headwearColour"].includes(trait);
    return isTelling ? values : `${SHORT[trait] ?? trait}:${values}`;
  }).sort().join(" ");
}

/** A row is `prompt => traits`, and then after `!` what its warnings must match. Without that there must be none. */
function table(name: string, rows: string) {
  Deno.test(`avatar prompts: ${name}`, () => {
    const faults = rows.trim().split("\n").flatMap((row) => {
      const [prompt, traits, warning] = row.split(/=>| !/).map((part) => part.trim());
      const warnings = reader.read(prompt).warnings!.join(" ");
      const isRight = read(prompt) === traits.split(" ").sort().join(" ") &&
        (warning ? new RegExp(warning).test(warnings) : warnings === "");
      return isRight ? [] : `${row.trim()}\n   got ${read(prompt)} ! ${warnings}`;
    });
    assert.equal(faults.join("\n"), "");
  });
}

table(
  "everyday descriptions",
  `
  a smiling woman with curly red hair and glasses => smiling woman curly hair:red glasses
  A Bald Man With A Beard And Sunglasses => bald man beard sunglasses
  portrait of a lady with shoulder-length wavy hair, wearing a T-shirt => woman medium wavy t-shirt
  guy w/ mustache + baseball cap => man moustache cap
  girl, pigtails, overalls, laughing => woman pigtails overalls laughing
  a woman with her hair in a bun => woman bun
  a man with a beard and a moustache => man beard
  a happy, laughing dude with dreads => laughing man dreadlocks
  a happy person => laughing/smiling
  a boy with a buzz cut => man beard:none buzz-cut
  a woman in a hijab, flat style => woman hijab flat
  hairColour:pink, skin:medium-dark, clothes:t-shirt, beard:none => hair:pink skin:medium-dark t-shirt beard:none
  (a winking woman:1.2), 8k => winking woman ! Ignored
  dark wavy hair down to her shoulders => hair:black/brown wavy medium
  hair past my shoulders => long
  a man who lost all his hair => man bald
  a guy with a tan => man skin:medium
  a man with no expression => man neutral
  a blonde ponytail => hair:blonde long ! "ponytail"
  no ponytail => ! "ponytail"
  hair in two braids => pigtails ! "two braids"
  a woman with a Bob => woman bob
  a person =>
  an avatar, please =>
  =>`,
);

table(
  "a colour belongs to its own noun",
  `
  red hair and a blue hoodie => hair:red cloth:blue hoodie
  blue hair red hoodie green cap => hair:blue cloth:red hoodie hatColour:green cap
  hair dyed pink => hair:pink
  her hoodie is green => woman hoodie cloth:green
  her hair is long and black and her jacket is white => woman long hair:black jacket cloth:white
  hair: red, shirt: blue => hair:red shirt cloth:blue
  hair red, hoodie blue => hair:red hoodie cloth:blue
  hair dyed pink and blue shirt => hair:pink shirt cloth:blue
  a red-haired man => hair:red man
  a redhead in green => hair:red cloth:green
  a woman dressed in black => woman cloth:black
  a man in white with black hair => man cloth:white hair:black
  a woman wearing red and smiling => woman cloth:red smiling
  a beanie in orange => beanie hatColour:orange
  a woman with long, curly, black hair => woman long curly hair:black
  a woman with black, curly hair => woman curly hair:black
  woman, blonde, green hoodie => woman hair:blonde hoodie cloth:green
  a short-haired blonde => short hair:blonde
  a man with a grey beard => man beard hair:grey
  dark hair => hair:black/brown
  a man with a purple mohawk => man hair:purple mohawk
  a pink hijab and a teal top => hijab hatColour:pink cloth:teal
  a blue denim jacket => jacket cloth:blue ! "denim"
  a woman with blue eyes => woman ! "blue eyes"
  green-eyed redhead => hair:red ! "green eyed"
  a woman with brown eyes and hair => woman ! "brown eyes"
  a woman whose eyes are brown => woman ! "eyes"
  red glasses => glasses ! Left out "red"
  a man with a long beard => man beard ! Left out "long"
  a short man => man ! "short"
  a straight man => man ! "straight"
  a woman with a black cat => woman ! "black cat"
  a woman with a ginger cat => woman ! "ginger cat"
  a woman with a red hair band => woman ! "red hair band"
  a man on a white background => man ! "white background"
  a white shirt and a black jacket => jacket cloth:black ! Drew "jacket" and left out "white shirt"
  a red t-shirt under a jacket => jacket ! left out "red t shirt"
  a woman with a red beard => woman ! left out "red beard"
  a sweater that's red => sweater cloth:red
  a woman with red hair in black => woman hair:red cloth:black
  a white shirt under a black jacket => jacket cloth:black ! Drew "jacket" and left out "white shirt"
  a red and white striped shirt => shirt cloth:red ! "striped"
  hair the colour of copper => hair:red ! "copper hair"
  caramel skin and honey-coloured hair => skin:medium-dark hair:blonde ! "honey hair"
  a light-skinned black man => skin:medium man
  a red dress => cloth:red ! "dress"
  a navy suit => cloth:blue jacket ! "suit" as "clothes:jacket".*"navy suit" as "clothesColour:blue"`,
);

table(
  "a colour said of a person is a natural skin tone, or nothing",
  `
  a black woman => skin:dark woman
  a white man => skin:light man
  a brown-skinned man => skin:medium-dark man
  a woman with light brown skin => skin:medium woman
  a dark-skinned woman with light hair => skin:dark woman hair:blonde
  a black woman with white hair in a brown jacket => skin:dark woman hair:white jacket cloth:brown
  a black, smiling man => skin:dark smiling man
  a white bald man => skin:light bald man
  she is black => woman skin:dark
  a black doctor => skin:dark ! "doctor"
  a black software developer => skin:dark ! "software", "developer"
  a white chef hat => hat hatColour:white ! "chef"
  a black cat lady => woman ! "black cat"
  a black and white photo of a man => man ! "black and white"
  a green man => man ! Left out "green"
  a woman with blue skin => woman ! "blue skin"
  👩🏿 => woman skin:dark
  👨🏽‍🦱 with 🕶️ => man skin:medium curly sunglasses
  🧕🏻😉 => hijab skin:light winking
  👩‍🚀 => woman ! "🚀"`,
);

table(
  "what is ruled out is never drawn",
  `
  a man with no glasses or beard => man glasses:none beard:none
  no hat, glasses, or beard => headwear:none glasses:none beard:none
  neither glasses nor a hat => glasses:none headwear:none
  a man without glasses and beard => man glasses:none beard:none
  without glasses and with a beard => glasses:none beard
  without a hat and smiling => headwear:none smiling
  no beard and red hair => beard:none hair:red
  no beard, glasses => beard:none glasses
  no glasses red hair => glasses:none hair:red
  no hat but sunglasses => headwear:none sunglasses
  glasses, not sunglasses => glasses
  a moustache but no beard => moustache
  a clean-shaven man => man beard:none
  no facial hair => beard:none
  not clean-shaven => beard/moustache
  a man with no hair and glasses => man bald glasses
  not bald => long/medium/short
  a woman who isn't smiling => woman neutral
  not sad => laughing/neutral/smiling
  a woman, not blonde => woman hair:black/brown/red
  a non-blonde woman => woman hair:black/brown/red
  her hair is not red or black => woman hair:blonde/brown
  he doesn't wear glasses => man glasses:none
  she is not wearing a hat and is smiling => woman headwear:none smiling
  no long hair => medium/short
  a blue cap, not a red cap => cap hatColour:blue
  a red jacket, not a red hoodie => jacket cloth:red
  a hat-less man => headwear:none man
  not a man => woman
  never without her glasses => woman glasses
  glasses: none, beard: no => glasses:none beard:none
  a hatless, glasses-free man => headwear:none glasses:none man
  glasses and no glasses => glasses:none ! also rules it out`,
);

table(
  "edits",
  `
  add glasses => glasses
  remove the beard => beard:none
  remove the hat and the glasses => headwear:none glasses:none
  remove his beard and add glasses => man beard:none glasses
  remove the hat and make her smile => headwear:none woman smiling
  take off the sunglasses => glasses:none
  take her glasses off => woman glasses:none
  shave his beard => man beard:none
  remove his grey beard => man beard:none
  shave his head => bald
  a man with his beard shaved off => man beard:none
  make her smile => woman smiling
  stop smiling => neutral
  give him blue hair => man hair:blue
  give her a beard => beard
  make him a woman => woman
  make him blonde => man hair:blonde
  make her hair longer => woman long
  dye her red hair blue => woman hair:blue
  change her hair from red to blue => woman hair:blue
  change the green hoodie to red => hoodie cloth:red
  blue hair instead of red => hair:blue
  replace the glasses with sunglasses => sunglasses
  swap the hat for glasses => headwear:none glasses
  make the hat a cap => cap
  give him hair => man long/medium/short
  make her hair less curly => woman straight
  turn the man into a woman => woman
  add a hat but don't change the hair => hat
  don't remove the glasses => glasses`,
);

table(
  "clashes, ages and slips are told",
  `
  a bearded woman => woman ! Drew "woman" and left out "bearded"
  a bald man with curly hair => bald man ! Drew "bald" and left out "curly hair"
  a bald man with a red beard => bald man beard hair:red
  a hijab and long red hair => hijab ! Drew "hijab" and left out "long hair".*"red hair"
  an afro under a cap => cap ! Drew "cap" and left out "afro"
  a long mohawk => mohawk ! left out "long mohawk"
  red and blue hair => hair:red ! Drew "red hair" and left out "blue hair"
  a straight black bob => bob hair:black ! Drew "bob" and left out "straight bob"
  a man in his late seventies => man hair:grey ! only grey hair
  a woman in her thirties => woman ! "in her thirties"
  an old man => man hair:grey ! "old" gave only grey hair
  a 75-year-old woman => woman hair:grey ! "75 year old" gave only grey hair
  a woman in her 30s => woman ! "in her 30s"
  a grandma with pink hair => woman hair:pink ! Left out "grandma": the model draws no ages
  an old hat => hat ! Left out "old"
  a smilling womna with curley hiar and glases => smiling woman curly glasses ! Read "smilling" as "smiling"
  a man with a bear => man ! "bear"
  a blind man => man ! "blind"
  a woman named Ginger => woman ! "ginger"
  Mr. Brown, smiling => smiling ! "brown"
  Bob with glasses => glasses ! "bob"`,
);

table(
  "a people, a faith or a place brings no trait",
  `
  a Muslim woman => woman ! "muslim": a people
  a sikh man => man ! "sikh": a people
  an African American woman => woman ! "african", "american"
  an afro-caribbean man => man ! "afro caribbean"
  a black british woman => skin:dark woman ! "british"
  a swedish person => ! "swedish"
  a greek man => man ! "greek"
  a man from Oman => man ! "oman"
  a rabbi => ! "rabbi"
  an urban man with a turbin => man ! "urban", "turbin"`,
);

Deno.test("avatar prompts: hate is refused outright, and a prompt with no person is one that a fallback may replace", () => {
  assert.throws(
    () => reader.read("a smiling nazi"),
    (error) => isError("unknown-prompt")(error) && !namesNothing(error),
  );
  for (const prompt of ["a fox", "a red rocket", "🍕", "Ada Lovelace"]) {
    assert.throws(() => reader.read(prompt), (error) => namesNothing(error) && /portraits of people/.test(`${error}`));
  }
});

Deno.test("avatar prompts: the style option outranks the prompt, and a user's model may know other words", () => {
  const { choices, warnings } = reader.read("a toon man", { style: "bold" });
  assert.deepEqual(choices, [{ traits: { gender: "man" }, style: "bold" }]);
  assert.match(warnings![0], /left out "toon"/);
  const own = new AvatarReader({ words: ["gender:man", "species:elf", "species:orc"] });
  assert.deepEqual(own.read("a smiling elf").choices, [{ traits: { species: "elf" } }]);
  assert.match(own.read("a smiling elf").warnings![0], /"smiling": this model did not learn it/);
  assert.deepEqual(own.read("not an elf").words, ["species:orc"]);
  assert.throws(() => new AvatarReader({ words: ["elf"] }), isError("invalid-model"));
});

Deno.test("avatar prompts: any run of known phrases gives drawable portraits, and a faith's headwear only by name", () => {
  const phrase = fc.oneof(fc.constantFrom(...LEXICON.keys()), fc.constantFrom("no", "not", "and", "or", ",", "zebra"));
  fc.assert(
    fc.property(fc.array(phrase, { maxLength: 14 }), (phrases) => {
      const prompt = `a person ${phrases.join(" ")}`;
      fc.pre(!isHateful(prompt));
      for (const { traits } of reader.read(prompt).choices!) {
        assert.ok(isDrawable(traits!));
        for (const [trait, value] of Object.entries(traits!)) assert.ok(TRAITS[trait].includes(value));
        if (/hijab|turban/.test(traits!.headwear)) assert.match(prompt, /ja+b|scarf|turban|dastar|pagri|🧕|👳/u);
      }
    }),
    { ...SEEDED, numRuns: 1000 },
  );
});

Deno.test("avatar prompts: parts keep their own colours and negations, in any order", () => {
  const colour = fc.constantFrom("black", "brown", "white", "red", "blue");
  fc.assert(
    fc.property(colour, colour, colour, fc.boolean(), fc.gen(), (hair, top, cap, hasGlasses, gen) => {
      const parts = [`${hair} hair`, `a ${top} sweater`, `a ${cap} cap`, hasGlasses ? "glasses" : "no glasses"];
      const [last, ...others] = gen(fc.shuffledSubarray, parts, { minLength: 4 });
      assert.deepEqual(reader.read(`a man with ${others.join(", ")} and ${last}`).choices, [{
        traits: {
          gender: "man",
          hairColour: hair,
          clothes: "sweater",
          clothesColour: top,
          headwear: "cap",
          headwearColour: cap,
          glasses: hasGlasses ? "glasses" : "none",
        },
      }]);
    }),
    SEEDED,
  );
});

Deno.test("the avatar encoder gives the model the named traits and no others", async () => {
  const run = ({ words }) => Promise.resolve({ floats: () => words });
  const encoder = await createAvatarEncoder({ json: () => Promise.resolve({ words }), graph: () => ({ run }) });
  const reading = await encoder.read("a man, not blonde", { style: "toon" });
  const pictures = [{ ...reading, understood: reading.choices![0] }, reading, await encoder.read("a person")];
  const { data, shape } = await encoder.encode({ pictures });
  const rows = Array.from(
    { length: shape[0] },
    (_, row) =>
      [...data.subarray(row * shape[1], (row + 1) * shape[1])].filter(Boolean).map((id) => words[id - 1]).join(" "),
  );
  assert.deepEqual(rows, ["gender:man hairColour:black style:toon", "gender:man style:toon", "", "", "", ""]);
});
