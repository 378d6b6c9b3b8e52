import { gzipSync } from "node:zlib";

const RUNTIME_AND_CODECS = ["onnxruntime-*", "@jsquash/*", "fast-png", "jpeg-js"];

/** Bundles a browser entry, minified and split. `eager` is what its import loads, and `lazy` all the rest. */
export async function webEntrySize(esbuild, folder, specifier) {
  const { metafile: { outputs }, outputFiles } = await esbuild.build({
    stdin: { contents: `export * from "${specifier}";`, resolveDir: folder },
    absWorkingDir: folder,
    outdir: ".",
    external: RUNTIME_AND_CODECS,
    ...Object.fromEntries(["bundle", "minify", "splitting", "metafile"].map((name) => [name, true])),
    write: false,
    format: "esm",
    platform: "browser",
  });
  const eager = new Set(["stdin.js"]);
  for (const name of eager) {
    for (const { path, kind, external } of outputs[name].imports) {
      if (kind === "import-statement" && !external) eager.add(path);
    }
  }
  const gzipped = (isEager) =>
    outputFiles.filter(({ path }) => eager.has(path.split(/[/\\]/).at(-1)) === isEager)
      .reduce((sum, { contents }) => sum + gzipSync(contents, { level: 9 }).length, 0);
  const sizes = { eagerBytes: gzipped(true), lazyBytes: gzipped(false) };
  return { sizes, eagerModules: [...eager].flatMap((name) => Object.keys(outputs[name].inputs)), outputs, eager };
}
