import { readdirSync, readFileSync } from "node:fs";

const ROOT = new URL("../../", import.meta.url);
const namesIn = (folder, ending) => readdirSync(new URL(folder, ROOT)).filter((name) => name.endsWith(ending)).sort();

/** Every fenced block of the README, the manual and the entry points' comments. */
export function examples() {
  const pages = ["README.md", ...namesIn("docs/", ".md").map((name) => `docs/${name}`), ...namesIn("./", ".ts")];
  return pages.flatMap((page) => {
    const text = readFileSync(new URL(page, ROOT), "utf8").replace(/^ \*( |$)/gm, "");
    return [...text.matchAll(/^```(\w*)\n([^]*?)^```/gm)].map(({ 1: language, 2: code, index }) => ({
      page,
      place: `${page}:${text.slice(0, index).split("\n").length}`,
      language,
      code,
    }));
  });
}
