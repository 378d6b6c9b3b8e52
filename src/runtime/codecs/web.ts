/** The codecs of browsers, each fetched when a file first needs it. */
import { messageOf } from "../../errors.ts";
import { type CodecLoader, registerCodecs } from "../../image/codec_registry.ts";
import { once } from "../../tasks.ts";
import { fetchWasm } from "../devices/web_runtime.ts";
import type { WasmFile } from "./table.ts";

/** Vite's development server leaves a package's name in a URL unresolved. That package lies beside this one. */
function locate({ bundled, path }: WasmFile): URL {
  const url = bundled();
  const [root, unresolved] = url.href.split("/pixloom/dist/src/runtime/codecs/");
  return unresolved === undefined ? url : new URL(`${root}/${path}`);
}

/** The runtime's advice is for its own file. Only a content security policy stops both for one reason. */
function fetchCodec(file: WasmFile): Promise<Uint8Array<ArrayBuffer>> {
  return fetchWasm(locate(file)).catch((error: Error) => {
    if (/content security policy/.test(error.message)) throw error;
    throw new Error(messageOf(error.cause).replace(/\.$/, ""), { cause: error.cause });
  });
}

export const loadCodec: CodecLoader = registerCodecs(
  once(async () => (await import("./table.ts")).codecTable(fetchCodec)),
);
