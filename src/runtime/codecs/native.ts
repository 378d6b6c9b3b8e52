/** The codecs of Node, Deno and Bun, each read when a file first needs it. */
import { readFile } from "node:fs/promises";
import { PixloomError } from "../../errors.ts";
import { type CodecLoader, type CodecTable, registerCodecs } from "../../image/codec_registry.ts";
import { once } from "../../tasks.ts";
import { besideBundle, firstFile, installed } from "../hosts/installed_files.ts";
import { inThread } from "./encoder_thread.ts";
import type { WasmFile } from "./table.ts";

function find(path: string, ...places: (() => URL)[]): URL {
  const file = firstFile(...places, () => besideBundle(path));
  if (file) return file;
  const advice = `Install Pixloom's dependencies, or copy node_modules/${path.split("/")[0]} beside the bundle`;
  throw new PixloomError("not-found", `Cannot read the codec ${path}. ${advice}.`);
}

async function readWasm({ bundled, path }: WasmFile): Promise<Uint8Array<ArrayBuffer>> {
  return new Uint8Array(await readFile(/* turbopackIgnore: true */ find(path, () => installed(path), bundled)));
}

async function nativeTable(): Promise<CodecTable> {
  const { codecTable, FILES } = await import("./table.ts");
  const svg = once(async () => {
    const script = find("@resvg/resvg-wasm/index.js", () => installed("@resvg/resvg-wasm"));
    return (await import("./svg_thread.ts")).svgDrawerInThreads(await readWasm(FILES.svg), script);
  });
  return { ...codecTable(readWasm, inThread), svg };
}

export const loadCodec: CodecLoader = registerCodecs(once(nativeTable));
