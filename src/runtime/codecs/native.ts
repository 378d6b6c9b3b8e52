/** The codecs of Node, Deno and Bun, each read when a file first needs it. */
import { readFile } from "node:fs/promises";
import { PixloomError } from "../../errors.ts";
import { type CodecLoader, registerCodecs } from "../../image/codec_registry.ts";
import { once } from "../../tasks.ts";
import { besideBundle, firstFile, installed } from "../installed_files.ts";
import { inThread } from "./encoder_thread.ts";
import type { WasmFile } from "./table.ts";

async function readWasm({ bundled, path }: WasmFile): Promise<Uint8Array<ArrayBuffer>> {
  const file = firstFile(() => installed(path), bundled, () => besideBundle(path));
  if (file) return new Uint8Array(await readFile(/* turbopackIgnore: true */ file));
  const advice = `Install Pixloom's dependencies, or copy node_modules/${path.split("/")[0]} beside the bundle`;
  throw new PixloomError("not-found", `Cannot read the codec ${path}. ${advice}.`);
}

export const loadCodec: CodecLoader = registerCodecs(
  once(async () => (await import("./table.ts")).codecTable(readWasm, inThread)),
);
