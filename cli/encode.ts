import { extname } from "node:path";
import { type Command, Option } from "commander";
import { readPxl, Tokens } from "../mod.ts";
import type { CodingOptions } from "../src/catalog/catalog.ts";
import { sizeOf } from "../src/math/tensor.ts";
import { fingerprintOf } from "../src/store/manifest.ts";
import { formatBytes } from "../src/store/progress.ts";
import {
  type ChainFlags,
  TOKENIZER_STAGES,
  tokenizerChain,
  withChainFlags,
  withPipeline,
} from "./support/chain_flags.ts";
import { command, naming, report, run, wrongUsage } from "./support/command.ts";
import { folderBatch, listBatch } from "./support/file_jobs.ts";
import { PIPE, readInput } from "./support/input.ts";
import { type JobFlags, withJobFlags } from "./support/job_flags.ts";
import { reportBatch, runJobs } from "./support/job_run.ts";
import { PICTURES } from "./support/listing.ts";
import { methodsFrom, withMethodFlags } from "./support/method_flags.ts";
import { isFolder, targetFor, writeWhole } from "./support/output.ts";

type Format = "pxl" | "npy";
type Flags = ChainFlags & CodingOptions & JobFlags & { format?: Format };

async function encodeFile(image: string, flags: Flags): Promise<void> {
  const format = flags.format ?? (extname(flags.out ?? "").toLowerCase() === ".npy" ? "npy" : "pxl");
  const out = targetFor(image, flags, `.${format}`);
  const { result: encoded, backend } = await withPipeline(
    tokenizerChain(flags, flags),
    flags,
    (pipeline, task) =>
      naming(image, async () => pipeline.encode(image === PIPE ? await readInput(image) : image, task)),
  );
  const content = encoded[format]();
  const file = await writeWhole(out, content);
  const { width, height, bitsPerPixel, model, shape } = encoded;
  const tokens = encoded instanceof Tokens ? sizeOf(shape) : undefined;
  const amount = tokens === undefined ? `${shape.join("×")} latents` : `${tokens} tokens`;
  report(flags, { file, bytes: content.length, width, height, tokens, shape, bitsPerPixel, model, backend }, [
    `${file}  (${width}×${height}, ${amount}, ${formatBytes(content.length)}, ${bitsPerPixel.toFixed(2)} bit/px)`,
  ]);
}

function isDamagedPxl(file: Uint8Array): boolean {
  try {
    return !readPxl(file);
  } catch {
    return true;
  }
}

async function encodeMany(images: readonly string[], flags: Flags): Promise<void> {
  const { format = "pxl" } = flags;
  const chain = tokenizerChain(flags, flags);
  const batch = images.length === 1 && isFolder(images[0]!)
    ? await folderBatch(images[0]!, PICTURES, `.${format}`, flags)
    : await listBatch(images, `.${format}`, flags);
  const { result } = await withPipeline(chain, flags, (pipeline, task) => {
    const options = Object.values(methodsFrom(flags, flags, TOKENIZER_STAGES).options);
    const settings = JSON.stringify([pipeline.models.map(fingerprintOf), options]);
    const make = async (image: Uint8Array): Promise<Uint8Array> => (await pipeline.encode(image))[format]();
    const work = { stage: "encode", settings, make, ...format === "pxl" && { isDamaged: isDamagedPxl } } as const;
    return runJobs(batch, work, { ...flags, ...task });
  });
  reportBatch(flags, result);
}

function encode(images: string[], flags: Flags): Promise<void> {
  if ((images.length === 0) === (flags.jobs === undefined)) {
    throw wrongUsage("Name a picture or a folder, or else a list with --jobs.");
  }
  const single = images.length === 1 && !flags.shard && !isFolder(images[0]!);
  return single ? encodeFile(images[0]!, flags) : encodeMany(images, flags);
}

export function encodeCommand(): Command {
  const program = command("encode", "Turn pictures into .pxl files of tokens.")
    .argument("[image...]", "picture files, one folder, or - for standard input")
    .option("-o, --out <path>", "FILE.pxl, FILE.npy, DIR/, or - for standard output")
    .addOption(new Option("--format <name>", "npy is for NumPy, and cannot be decoded").choices(["pxl", "npy"]));
  return withMethodFlags(withChainFlags(withJobFlags(program, "a picture's path"), TOKENIZER_STAGES), TOKENIZER_STAGES)
    .action(encode);
}

if (import.meta.main) await run(encodeCommand());
