// The examples that need Node or a browser are run by `tests/runtimes`, and the recipes' flags are checked by pytest.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import jpeg from "jpeg-js";
import { Picture, tokenizer } from "../../mod.ts";
import { examples } from "../support/examples.mjs";
import { hubServer } from "../support/hub_server.ts";
import { fixturePath, paint, project, ROOT, waves } from "../support/index.ts";

const ALL = examples();
const CONFIG = ["--quiet", "--config", join(ROOT, "deno.json")];

/** The files that examples read. */
const FILES = await (async () => {
  await using pipeline = await tokenizer().generator().load({ device: "cpu" });
  const [heart, smiley] = (await pipeline.generate({ prompt: ["red heart", "smiling face"], seed: 0 })).images;
  const photo = jpeg.encode(waves(96, 64), 90).data;
  return {
    "heart.png": await heart.png(),
    "smiley.png": await smiley.png(),
    "mouth.png": await new Picture(paint(32, 32, (_, y) => y < 18 ? [0, 0, 0, 255] : [255, 255, 255, 255])).png(),
    "photo.jpg": photo,
    "photos/a.jpg": photo,
    "prompts.txt": "cat face\nred apple\n",
    "pictures.txt": "heart.png\nsmiley.png\n",
    "jobs.csv": ALL.find(({ language }) => language === "csv").code,
  };
})();

async function succeed(command: string, args: string[], cwd: string, env = {}) {
  const { code, stderr } = await new Deno.Command(command, { args, cwd, env }).output();
  assert.equal(code, 0, new TextDecoder().decode(stderr));
}

/** Runs an example, with a local stand-in for the hub, and asks one that is a server for a picture. */
const RUNNER = `
  const real = fetch;
  const hub = Deno.env.get("HUB");
  globalThis.fetch = (url, init) => real(new URL(new URL(url).pathname + new URL(url).search, hub), init);
  const { default: server } = await import("./example.ts");
  const response = await server?.fetch(new Request("http://127.0.0.1/image?prompt=cat"));
  if (response && !response.ok) throw new Error(await response.text());`;

const scripts = ALL.filter(({ language }) => language === "ts");

for (const { place, code } of scripts) {
  Deno.test(`the example at ${place} runs`, async () => {
    using work = project({ ...FILES, "example.ts": code, "run.js": RUNNER });
    await using hub = await hubServer(fixturePath(code.includes('"janus"') ? "hub/janus" : "hub/diffusion"), {
      anyRevision: true,
    });
    await succeed(Deno.execPath(), ["run", "-A", ...CONFIG, "run.js"], work.path, {
      HUB: hub.url,
      PIXLOOM_CACHE: work.at("cache"),
    });
  });
}

Deno.test("the examples type-check", async () => {
  const files = Object.fromEntries(scripts.map(({ place, code }) => [`${place.replace(/\W/g, "_")}.ts`, code]));
  using work = project(files);
  await succeed(Deno.execPath(), ["check", ...CONFIG, ...Object.keys(files)], work.path);
});

const COMMAND = /^(?:(?:npx )?pixloom |npx -y deno@\S+ run -A cli\/(\w+)\.ts)/;
// A block that runs a recipe goes on with its output, which takes hours to make.
const shell = ALL.filter(({ language, code }) => language === "sh" && !/python|torchrun/.test(code));

for (const [page, blocks] of Map.groupBy(shell, ({ page }) => page)) {
  const lines = blocks.flatMap(({ code }) => code.split("\n")).filter((line) =>
    COMMAND.test(line) && !/ serve /.test(line)
  );
  if (lines.length === 0) continue;
  Deno.test(`the commands of ${page} run`, async () => {
    using work = project(FILES);
    const env = { DENO: Deno.execPath(), CLI: join(ROOT, "cli/pixloom.ts"), PIXLOOM_CACHE: work.at("cache") };
    for (const line of lines) {
      await succeed("sh", ["-c", line.replace(COMMAND, '"$$DENO" run -A "$$CLI" $1')], work.path, env);
    }
  });
}

Deno.test("every link within the manual leads to a file, and to a heading there", () => {
  const anchorOf = (heading: string) => heading.toLowerCase().replace(/[^\w -]/g, "").trim().replaceAll(" ", "-");
  for (
    const page of [
      "README.md",
      "zoo/recipes/README.md",
      ...readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md")).map((name) => `docs/${name}`),
    ]
  ) {
    for (
      const [link, file, anchor] of readFileSync(join(ROOT, page), "utf8").matchAll(
        /\]\((?!http)([^)#]*)(?:#([^)]*))?\)/g,
      )
    ) {
      const path = join(ROOT, file ? join(dirname(page), file) : page);
      assert.ok(existsSync(path), `${page}: ${link}`);
      if (anchor) {
        assert.ok(readFileSync(path, "utf8").match(/^#+ .*/gm).map(anchorOf).includes(anchor), `${page}: ${link}`);
      }
    }
  }
});
