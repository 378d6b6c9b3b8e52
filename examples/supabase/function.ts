import { tokenizer } from "pixloom";
import { createHandler } from "pixloom/serve";

const FILES = "https://files.invalid/";

/** Answers from the gzipped files that `build.mjs` puts beside the function. */
async function readStaticFile(url: string): Promise<Response> {
  const content = await Deno.readFile(new URL(`./static/${url.slice(FILES.length)}.gz`, import.meta.url));
  return new Response(new Blob([content]).stream().pipeThrough(new DecompressionStream("gzip")));
}

Deno.serve(
  // The size keeps every request to the models that `build.mjs` packs.
  createHandler(tokenizer().generator("bitdance", { size: 32 }), {
    models: { avatars: tokenizer().model("avatars").generator() },
    load: { device: "wasm", zoo: FILES, wasmFolder: FILES, fetch: readStaticFile, cache: false },
    basePath: "/pixloom",
    cors: true,
    limits: { uploadBytes: 4 * 2 ** 20, pixels: 1792 * 1024 },
  }),
);
