/** The codecs of Node, Deno and Bun, each read when a file first needs it. */
import { readFile } from "node:fs/promises";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { PixloomError } from "../../errors.ts";
import { type CodecLoader, registerCodecs } from "../../image/codec_registry.ts";
import { once } from "../../tasks.ts";
import type { WasmFile } from "./table.ts";

/** Bundlers rewrite an imported `createRequire`, and fail on a specifier that is not spelt out. They leave this one. */
function installed(specifier: string): string {
  return process.getBuiltinModule("node:module").createRequire(import.meta.url).resolve(specifier);
}

async function readWasm({ bundled, path }: WasmFile): Promise<Uint8Array<ArrayBuffer>> {
  const places = [
    () => installed(path),
    () => fileURLToPath(bundled().href),
    // Where `bun build --compile --asset` puts it.
    () => fileURLToPath(import.meta.url.replace(/[^/]*$/, `node_modules/${path}`)),
  ];
  const failures: unknown[] = [];
  for (const place of places) {
    try {
      return new Uint8Array(await readFile(/* turbopackIgnore: true */ place()));
    } catch (error) {
      failures.push(error);
    }
  }
  const advice = `Install Pixloom's dependencies, or ship node_modules/${path} beside the bundle`;
  throw new PixloomError("not-found", `Cannot read the codec ${path}. ${advice}.`, { cause: failures[0] });
}

export const loadCodec: CodecLoader = registerCodecs(
  once(async () => (await import("./table.ts")).codecTable(readWasm)),
);
