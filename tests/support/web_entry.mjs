import { gzipSync } from "node:zlib";

const RUNTIME_AND_CODECS = ["onnxruntime-*", "@jsquash/*", "fast-png"];

/** The modules that the default chain imports as it loads. */
const OF_DEFAULT_CHAIN =
  /\/(load|generator_components|generator_pipeline|conv|group_vq|feedback|bitdance|tada|cfg|vocabulary_encoder|prompt)\.[jt]s$/;

/** Bundles a browser entry, minified and split, and weighs it in gzipped bytes. */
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
  function weigh(chunks) {
    const loaded = new Set(chunks);
    for (const name of loaded) {
      for (const { path, kind, external } of outputs[name].imports) {
        if (kind === "import-statement" && !external) loaded.add(path);
      }
    }
    const bytes = outputFiles.filter(({ path }) => loaded.has(path.split(/[/\\]/).at(-1)))
      .reduce((sum, { contents }) => sum + gzipSync(contents, { level: 9 }).length, 0);
    const inputs = [...loaded].flatMap((name) => Object.entries(outputs[name].inputs));
    return { bytes, modules: inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([path]) => path) };
  }
  const chunks = Object.keys(outputs);
  return {
    entry: weigh(["stdin.js"]),
    withDefaultChain: weigh(["stdin.js", ...chunks.filter((name) => OF_DEFAULT_CHAIN.test(outputs[name].entryPoint))]),
    withEveryMethod: weigh(chunks),
  };
}
