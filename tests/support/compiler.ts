import { join } from "node:path";
import { DENO_RUN, project, ROOT } from "./index.ts";

/** What the package's own compiler says of some files. It takes an eighth of the time of `deno check`. */
export async function complaintsAbout(files: Record<string, string>): Promise<string> {
  const { imports } = JSON.parse(Deno.readTextFileSync(join(ROOT, "deno.json")));
  const entries = Object.entries<string>(imports).filter(([name]) => name.startsWith("pixloom"));
  const compilerOptions = {
    noEmit: true,
    rootDir: "/",
    typeRoots: [join(ROOT, "node_modules/@types")],
    paths: Object.fromEntries(entries.map(([name, path]) => [name, [join(ROOT, path)]])),
  };
  const config = { extends: join(ROOT, "tsconfig.json"), compilerOptions, include: Object.keys(files) };
  using folder = project({ ...files, "package.json": '{ "type": "module" }', "tsconfig.json": JSON.stringify(config) });
  const args = [
    ...DENO_RUN,
    "-A",
    "--config",
    join(ROOT, "deno.json"),
    join(ROOT, "node_modules/typescript/lib/tsc.js"),
  ];
  const { stdout } = await new Deno.Command(Deno.execPath(), { args, cwd: folder.path, stderr: "inherit" }).output();
  return new TextDecoder().decode(stdout);
}
