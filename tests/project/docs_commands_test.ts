// The manual's `pixloom` commands. Those of a page run in order, in one folder.
import { join } from "node:path";
import { DENO_RUN, project, ROOT } from "../support/index.ts";
import { EXAMPLES, FILES, succeed } from "../support/manual.ts";

const COMMAND = /^(?:(?:npx )?pixloom |npx -y deno@\S+ run -A cli\/(\w+)\.ts)/;
// A block that runs a recipe goes on with its output, which takes hours to make.
const shell = EXAMPLES.filter(({ language, code }) => language === "sh" && !/python|torchrun/.test(code));

for (const [page, blocks] of Map.groupBy(shell, ({ page }) => page)) {
  const lines = blocks.flatMap(({ code }) => code.split("\n")).filter((line) =>
    COMMAND.test(line) && !/ serve /.test(line)
  );
  if (lines.length === 0) continue;
  Deno.test(`the commands of ${page} run`, async () => {
    using work = project(FILES);
    const env = { DENO: Deno.execPath(), CLI: join(ROOT, "cli/pixloom.ts"), PIXLOOM_CACHE: work.at("cache") };
    for (const line of lines) {
      await succeed(
        "sh",
        ["-c", line.replace(COMMAND, `"$$DENO" ${DENO_RUN.join(" ")} -A "$$CLI" $1`)],
        work.path,
        env,
      );
    }
  });
}
