// The examples that need Node or a browser are run by `tests/runtimes`, and the recipes' flags are checked by pytest.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { complaintsAbout } from "../support/compiler.ts";
import { hubServer } from "../support/hub_server.ts";
import { DENO_RUN, fixturePath, project, ROOT } from "../support/index.ts";
import { EXAMPLES, FILES, succeed } from "../support/manual.ts";

/** Runs an example, with a local stand-in for the hub, and asks one that is a server for a picture. */
const RUNNER = `
  const real = fetch;
  const hub = Deno.env.get("HUB");
  globalThis.fetch = (url, init) => real(new URL(new URL(url).pathname + new URL(url).search, hub), init);
  const { default: server } = await import("./example.ts");
  const response = await server?.fetch(new Request("http://127.0.0.1/image?prompt=cat"));
  if (response && !response.ok) throw new Error(await response.text());`;

const scripts = EXAMPLES.filter(({ language }) => language === "ts");

for (const { place, code } of scripts) {
  Deno.test(`the example at ${place} runs`, async () => {
    using work = project({ ...FILES, "example.ts": code, "run.js": RUNNER });
    await using hub = await hubServer(fixturePath(code.includes('"janus"') ? "hub/janus" : "hub/diffusion"), {
      anyRevision: true,
    });
    await succeed(Deno.execPath(), [...DENO_RUN, "-A", "--config", join(ROOT, "deno.json"), "run.js"], work.path, {
      HUB: hub.url,
      PIXLOOM_CACHE: work.at("cache"),
    });
  });
}

Deno.test("the examples type-check", async () => {
  const files = Object.fromEntries(scripts.map(({ place, code }) => [`${place.replace(/\W/g, "_")}.ts`, code]));
  const deno = execFileSync(Deno.execPath(), ["types"], { encoding: "utf8" }).replace(/^\/\/\/ <reference .*/gm, "");
  // A fault of our own shows that the compiler has looked.
  const complaints = await complaintsAbout({ ...files, "deno.d.ts": deno, "wrong.ts": "Deno.readFile(1);" });
  assert.match(complaints, /^wrong\.ts.*\n$/);
});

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
