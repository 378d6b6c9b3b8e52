import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import * as fc from "fast-check";
import { hashOf } from "../../cli/support/journal.ts";
import { readJobs } from "../../jobs.ts";
import { Picture, tokenizer } from "../../mod.ts";
import { dataTest, DENO_RUN, isError, project, ROOT, SEEDED, treeOf, waves } from "../support/index.ts";

const PROMPTS = ["cat face", "piñata 🎉", "red, apple"];
const LIST = PROMPTS.join("\n");
const utf16 = (text: string) => Buffer.from(text, "utf16le");
const optionsOf = (...input: Parameters<typeof readJobs>) => readJobs(...input).map(({ options }) => options);
const command = (name: string, args: string[]) => [...DENO_RUN, "-A", join(ROOT, `cli/${name}.ts`), ...args];

Deno.test("a list reads the same however it was saved", () => {
  const crlf = `\r\n${PROMPTS.join(" \r\n\u00a0\r\n")}\r\n\r\n`;
  const forms: [string, Uint8Array | string][] = [
    ...[LIST, crlf, PROMPTS.join("\r"), `\ufeff${crlf}\x1a`].map((text) => ["a.txt", Buffer.from(text)]),
    ...[`\ufeff${crlf}`, crlf].flatMap((text) => [["a.txt", utf16(text)], ["a.txt", utf16(text).swap16()]]),
    ["a.txt", PROMPTS.map((prompt) => JSON.stringify({ prompt, seed: null })).join("\r\n\r\n")],
    ["a.jsonl", PROMPTS.map((prompt) => JSON.stringify(prompt)).join("\n")],
    ["a.json", utf16(`\ufeff${JSON.stringify(PROMPTS.map((prompt) => ({ prompt })), undefined, 2)}`)],
    ["a.txt", utf16(`\ufeffSeed\tPrompt\r\n${PROMPTS.map((prompt, seed) => `${seed}\t${prompt}`).join("\r\n")}`)],
    ["input", JSON.stringify(PROMPTS)],
    ["a.csv", `Prompt\n${LIST}`],
    [
      "a.CSV",
      `sep=;\r\n;\r\nSeed ;prompt\r\n${PROMPTS.map((prompt, seed) => `${seed};"${prompt}"`).join("\r\n;\r\n")}`,
    ],
  ];
  for (const [fileName, list] of forms) {
    assert.deepEqual(
      optionsOf(list, { fileName }),
      PROMPTS.map((prompt, seed) => ({ prompt, seed })),
      `${fileName} ${list}`,
    );
  }
  assert.deepEqual(
    optionsOf("prompt\tnegative_prompt\tscale\tseed\n7\tb\t2,5\t4.0", { fileName: "a.tsv", scale: 1, steps: 3 }),
    [{ prompt: "7", negativePrompt: "b", scale: 2.5, steps: 3, seed: 4 }],
  );
});

Deno.test("what spreadsheets, pandas and note apps add to a list is no job", () => {
  const [first, second] = [{ prompt: "cat", seed: 0 }, { prompt: "red apple", seed: 1 }];
  const forms: [string, string, RegExp?][] = [
    ["a.txt", "# Animals\n#dog\ncat\n\n---\nred apple"],
    ...["1. ", "12)\t", "(3) ", "- ", "* ", "•\t", "  - [ ] ", "☐ "].map((
      mark,
    ) => ["a.md", `${mark}cat\n${mark}red apple`]),
    ["a.md", "# Icons\n\n| Prompt | Seed |\n|:--|--:|\n| cat | 0 |\n| red apple | |"],
    ["a.json", '```json\n["cat", "red apple"]\n```\n'],
    ["a.txt", "```\r\ncat\r\nred apple\r\n```"],
    ["a.txt", "prompt\tnotes\ncat\tfor the menu\nred apple\t", /Left out "notes"/],
    ["input", "id,prompt\n7,cat\n8,red apple\n9,", /Left out "id"/],
    ["a.csv", ",prompt,seed\n0,cat,NaN\n1,red apple,1.0"],
    ["a.csv", 'Icons, for March;\n;\nprompt;seed\ncat;-1\n# dog;4\nprompt;seed\n"red apple";'],
    ["a.csv", 'count, prompt\n1, "cat"\n1, "red apple"\n2, Total', /row 4, a total/],
    ["a.json", '{"prompt":{"0":"cat","1":"red apple"},"seed":{"0":null,"1":1.0}}'],
    ["a.json", '{"columns":["prompt"],"index":[0,1],"data":[["cat"],["red apple"]]}'],
    ["a.json", '{"0":{"prompt":"cat","seed":-1},"1":{"prompt":"red apple","seed":"1"}}'],
    ["a.json", '{"id":1,"prompt":"cat"}\n{"id":2,"prompt":"red apple"}', /^Left out "id"[^|]*$/],
  ];
  for (const [fileName, list, warning = /^$/] of forms) {
    const warnings: string[] = [];
    assert.deepEqual(
      optionsOf(list, { fileName, onWarning: (message) => warnings.push(message) }),
      [first, second],
      list,
    );
    assert.match(warnings.join("|"), warning, list);
  }
  assert.equal(optionsOf("prompt,scale\ncat,1.5E+00")[0].scale, 1.5);
  const western = Buffer.from("pi\xf1ata\nwoman\x92s hat \x96 5 \x80", "latin1");
  assert.deepEqual(optionsOf(western).map(({ prompt }) => prompt), ["piñata", "woman’s hat – 5 €"]);
  assert.equal(readJobs("prompt,out\ncat,./pets/cat.png")[0].name, "pets/cat.png");
});

Deno.test("prompts that only look like marks, headers or totals stay", () => {
  const prompts = [
    "prompt, blinking",
    "8 ball",
    "3.5 inch disk",
    "#1 fan",
    "#ff0000 heart",
    "#️⃣",
    "C# key",
    "-5",
    "prompt",
  ];
  assert.deepEqual(optionsOf(prompts.join("\n")).map(({ prompt }) => prompt), prompts);
  assert.deepEqual(optionsOf("prompt,seed\ncat,1\nTotal,2").at(-1), { prompt: "Total", seed: 2 });
});

dataTest("each faulty list gives its right answer", "faults/lists", (folder) => {
  for (const fileName of readdirSync(folder).filter((name) => !name.endsWith(".json"))) {
    const right = JSON.parse(readFileSync(join(folder, fileName.replace(/\w+$/, "right.json")), "utf8"));
    const read = () => readJobs(readFileSync(join(folder, fileName)), { fileName, onWarning() {} });
    if (right.message) assert.throws(read, isError("invalid-jobs", new RegExp(right.message[0])));
    else {
      const jobs = read().map(({ name, options }) => ({ ...options, out: name }));
      assert.deepEqual(jobs, right.map((entry, index) => ({ ...jobs[index], ...entry })), fileName);
    }
  }
});

Deno.test("a faulty list is refused, with its line", () => {
  const cases: [string, Uint8Array | string, RegExp][] = [
    // Mac Roman, DOS, Windows-1251, Shift JIS, and Windows-1252 after UTF-8.
    ...["pi\x96ata", "caf\x8e", "caf\x82", "\xea\xee\xf2", "\x82\xcb\x82\xb1", "\xc3\xb1 \xf1"].map((
      word,
    ) => ["a.txt", Buffer.from(`cat\n${word}`, "latin1"), /a.txt, line 2: .*Save the list as UTF-8/]),
    ["a.txt", "{\\rtf1 cat}", /rich text/],
    ["a.xlsx", Buffer.from("PK\x03\x04"), /workbook.*Save it as CSV/],
    ["a.txt", "\ufeff \r\n", /holds no jobs/],
    ["a.jsonl", '{"prompt": "a"}\n\n{"prompt": "b"', /line 3: this is not valid JSON/],
    ["a.jsonl", '{"prompt": "a", "sed": 1}', /line 1: the column "sed" is unknown. Did you mean "seed"/],
    ["a.json", '["a", 3]', /item 2: the value must be text, or an object with "prompt"/],
    ["a.csv", "cat\ndog", /row 1: the first row must name the columns/],
    ["a.txt", "prompt\tsead\ncat\t1", /"sead" is unknown. Did you mean "seed"/],
    ["a.csv", "prompt,guidance_scale\ncat,1", /"guidance_scale" is unknown. Did you mean "scale"/],
    ["a.csv", "prompt,seed\ncat,-2", /row 2: "seed" must be a whole number/],
    ["a.csv", "prompt,seed,Seed\ncat,1,2", /"Seed" is there twice/],
    ["a.csv", "prompt;seed\ncat;1.000", /row 2: "seed" must be a whole number/],
    ["a.csv", "seed,prompt\n1,red, apple", /row 2: "apple" is in no column/],
    ["a.csv", 'prompt,seed\n"cat,1', /quoted cell/],
    ["a.csv", "prompt,out\na,x.png\nb,X", /row 3: "X.png" is also the file of a.csv, row 2/],
    ...["../x", "./../x", "/x", "C:x", "a/.b", "a\\..\\b"].map((
      out,
    ) => ["a.json", JSON.stringify({ prompt: "a", out }), /inside the output folder/]),
  ];
  for (const [fileName, list, message] of cases) {
    assert.throws(() => readJobs(list, { fileName }), isError("invalid-jobs", message));
  }
  assert.throws(() => readJobs("cat", { count: 0 }), isError("invalid-option", /"count"/));
});

Deno.test("every picture of any list gets a file of its own, inside the folder", () => {
  const prompt = fc.oneof(fc.string({ unit: "binary" }), fc.constantFrom("a", "A", "a 1", "../a"));
  const entry = fc.record({ prompt, seed: fc.nat(2), count: fc.integer({ min: 1, max: 3 }), variation: fc.nat(1) }, {
    requiredKeys: ["prompt"],
  });
  const escaped = (text: string) =>
    text.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  fc.assert(
    fc.property(fc.array(entry, { minLength: 1 }), (entries) => {
      const names = readJobs(escaped(JSON.stringify(entries))).map(({ name }) => name.normalize().toLowerCase());
      assert.equal(new Set(names).size, entries.reduce((sum, { count = 1 }) => sum + count, 0));
      for (const name of names) assert.match(name, /^[\p{L}\p{N}][\p{L}\p{M}\p{N}-]*\.png$/u);
    }),
    SEEDED,
  );
});

Deno.test("generate gives the library's pictures, and the same folder however the list is split", async () => {
  using work = project({ "list.txt": utf16(`\ufeff${LIST.replaceAll("\n", "\r\n")}`) });
  const run = (...flags: string[]) =>
    work.run("generate", "--jobs", "list.txt", "--seed", "5", "--count", "2", ...flags);
  const { code, written } = await run();
  assert.deepEqual([code, written[0], written[5]], [0, "list-png/cat-face-5.png", "list-png/red-apple-10.png"]);
  await using pipeline = await tokenizer().generator().load();
  const { images } = await pipeline.generate({ prompt: PROMPTS, seed: 5, count: 2 });
  for (const [index, file] of written.entries()) {
    assert.deepEqual(new Uint8Array(readFileSync(work.at(file))), await images[index].png());
  }

  const halves = await Promise.all([0, 1].map((index) => run("--out", "shared", "--shard", `${index}/2`)));
  assert.deepEqual(halves.map(({ written }) => written.length), [3, 3]);
  for (const index of [1, 2, 3, 4]) {
    await run("--out", `machine${index}`, "--shard", `${index}/4`, "--threads", String(1 + index % 2));
    cpSync(work.at(`machine${index}`), work.at("merged"), { recursive: true });
  }
  for (const folder of ["shared", "merged"]) assert.deepEqual(treeOf(work.at(folder)), treeOf(work.at("list-png")));
  assert.equal((await run("--out", "merged")).kept.length, 6);
  assert.equal((await run("--out", "merged", "--sampler", "euler")).written.length, 6);
});

Deno.test("a killed run resumes, and ends as one that was never killed", async () => {
  using work = project({});
  const flags = ["--prompt", "rocket", "--count", "100", "--shard", "1/1", "--out"];
  const child = spawn(Deno.execPath(), command("generate", [...flags, "cut"]), { cwd: work.path, stdio: "ignore" });
  while (!existsSync(work.at("cut/rocket-0.png")) && child.exitCode === null) await setTimeout(2);
  child.kill("SIGKILL");
  await once(child, "close");
  writeFileSync(work.at(`cut/.pixloom-${hashOf("rocket-99.png")}-1.partial`), "half");
  const before = readdirSync(work.at("cut")).filter((name) => name.endsWith(".png")).length;
  const { kept, written } = await work.run("generate", ...flags, "cut");
  assert.deepEqual([kept.length, written.length], [before, 100 - before]);
  await work.run("generate", ...flags, "whole");
  assert.deepEqual(treeOf(work.at("cut")), treeOf(work.at("whole")));
});

Deno.test("a job that fails is named, and the rest are finished", async () => {
  using work = project({ "a.csv": "prompt,out\nqzxq,\nred qzxw apple,fruit/apple\n" });
  const { code, written, stderr } = await work.run("generate", "--jobs", "a.csv");
  assert.deepEqual([code, written], [1, ["a-png/fruit/apple.png"]]);
  assert.match(stderr, /^warning: [^\n]*"qzxw"[^\n]*\nerror: a.csv, row 2: The model knows no word[^\n]*\n$/);
  const cases: [string[], number][] = [
    [["--shard", "3/2"], 2],
    [["--shard", "0/0"], 2],
    [["cat", "--jobs", "a.csv"], 2],
    [["--jobs", "a.csv", "--out", "a.png"], 2],
    [["--jobs", "none.txt"], 1],
  ];
  for (const [args, expected] of cases) {
    assert.equal((await work.run("generate", ...args)).code, expected, args.join(" "));
  }
  const piped = spawnSync(Deno.execPath(), command("generate", ["--jobs", "-"]), { cwd: work.path, input: "tree\n" });
  assert.match(String(piped.stdout), /^pictures-png {2}\(1 written/);
});

Deno.test("encode gives one folder from a folder, from its shards, and from a list of its files", async () => {
  const names = ["a.png", "b c.png", "sub/a.png"];
  const pictures = await Promise.all(
    names.map(async (name, index) => [`in/${name}`, await new Picture(waves(8 + 4 * index, 8)).png()]),
  );
  using work = project({
    ...Object.fromEntries(pictures),
    "here.txt": `\ufeff${[...names, "a.png"].map((name) => `"in/${name}"`).join("\r\n\r\n")}`,
    "in/.beside.txt": names.join("\n"),
    "own.jsonl": '{"image": "in/a.png", "out": "first"}\n{"image": "in/none.png"}',
  });
  await work.run("encode", "in", "--out", "whole");
  const ways = [["in"], ["--jobs", "here.txt"], ["--jobs", "in/.beside.txt"], names.map((name) => `in/${name}`)];
  for (const [index, way] of ways.entries()) {
    const parts = await Promise.all(
      ["1/2", "2/2"].map((shard) => work.run("encode", ...way, "--shard", shard, "--out", `out${index}`)),
    );
    assert.deepEqual(parts.map(({ written }) => written.length), [2, 1]);
    assert.deepEqual(treeOf(work.at(`out${index}`)), treeOf(work.at("whole")));
  }
  const { code, written, failed } = await work.run("encode", "--jobs", "own.jsonl");
  assert.deepEqual([code, written, failed[0].file], [1, ["own-pxl/first.pxl"], "in/none.png"]);
  assert.equal((await work.run("encode")).code, 2);
});

Deno.test("a broken row of JSON Lines is named by its line, wherever it is", () => {
  const good = '{"prompt": "cat"}';
  for (const bad of ["oops", '{"prompt": ', "{prompt}", '"cat']) {
    for (const line of [1, 2, 3]) {
      const list = [good, good, good].with(line - 1, bad).join("\n");
      for (const fileName of line > 1 ? ["a.jsonl", "a.txt"] : ["a.jsonl"]) {
        assert.throws(
          () => readJobs(list, { fileName }),
          isError("invalid-jobs", new RegExp(`line ${line}: .*not valid JSON`)),
        );
      }
    }
  }
});

Deno.test("a list takes layers, and leaves out notes under that heading and under size", () => {
  const layers = [{ thing: "cat" }, { thing: "crown", relation: "wearing" }];
  const cell = `"${JSON.stringify(layers).replaceAll('"', '""')}"`;
  const expected = [{ prompt: "fox", seed: 0 }, { prompt: "", layers, seed: 1 }];
  assert.deepEqual(optionsOf(`prompt,layers\nfox,\n,${cell}`), expected);
  const jobs = readJobs(JSON.stringify([{ prompt: "fox" }, { layers }]));
  assert.deepEqual(jobs.map(({ options }) => options), expected);
  assert.equal(jobs[1].name, "cat-crown-1.png");

  // A released list of shoes keeps its pictures' size.
  const warnings: string[] = [];
  const notes = optionsOf("prompt,size,layers,players\nshoe,42,3,2", { onWarning: (each) => warnings.push(each) });
  assert.deepEqual(notes, [{ prompt: "shoe", seed: 0 }]);
  assert.match(warnings.join("\n"), /"size", "players".*\n.*"layers"/);
  assert.deepEqual(optionsOf("layers\nsize").map(({ prompt }) => prompt), ["layers", "size"]);
  for (const [row, fault] of [[",[{", /"layers" must be a JSON list/], [`fox,${cell}`, /not both/]]) {
    assert.throws(() => readJobs(`prompt,layers\n${row}`), isError("invalid-jobs", fault));
  }
});

Deno.test("generate draws a list's layers, and draws again when a layer changes", async () => {
  const listWith = (colour: string) => JSON.stringify([{ prompt: "fox" }, { layers: [{ thing: "star", colour }] }]);
  using work = project({ "a.json": listWith("red"), "b.json": listWith("blue") });
  const { written } = await work.run("generate", "--jobs", "a.json", "--out", "out");
  const widthOf = (name: string) => readFileSync(work.at(name)).readUint32BE(16);
  assert.deepEqual(written.map(widthOf), [128, 128]);
  assert.deepEqual((await work.run("generate", "--jobs", "b.json", "--out", "out")).written, ["out/star-1.png"]);
});
