import { tokenizer } from "pixloom";
import { createHandler } from "pixloom/serve";

const FILES = "https://files.invalid/";

/** Answers from the gzipped files that `build.mjs` puts beside the function. */
async function readStaticFile(url: string): Promise<Response> {
  const content = await Deno.readFile(new URL(`./static/${url.slice(FILES.length)}.gz`, import.meta.url));
  return new Response(new Blob([content]).stream().pipeThrough(new DecompressionStream("gzip")));
}

Deno.serve(
  createHandler(tokenizer().generator(), {
    load: { device: "wasm", zoo: FILES, wasmFolder: FILES, fetch: readStaticFile, cache: false },
    basePath: "/pixloom",
    cors: true,
  }),
);
