/** The codecs of browsers, each fetched when a file first needs it. */
import { type CodecLoader, registerCodecs } from "../../image/codec_registry.ts";
import { once } from "../../tasks.ts";
import { fetchWasm } from "../web_runtime.ts";
import type { WasmFile } from "./table.ts";

/** Vite's development server leaves a package's name in a URL unresolved. That package lies beside this one. */
function locate({ bundled, path }: WasmFile): URL {
  const url = bundled();
  const [root, unresolved] = url.href.split("/pixloom/dist/src/runtime/codecs/");
  return unresolved === undefined ? url : new URL(`${root}/${path}`);
}

export const loadCodec: CodecLoader = registerCodecs(
  once(async () => (await import("./table.ts")).codecTable((file) => fetchWasm(locate(file)))),
);
