import { extname } from "node:path";
import { type Command, Option } from "commander";
import { type ImageInput, type Latents, readPxl, type TaskOptions, type TokenizerPipeline, Tokens } from "../mod.ts";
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
import { encodeAll, listPictures, writeStack } from "./support/encode_stack.ts";
import { folderBatch, listBatch } from "./support/file_jobs.ts";
import { PIPE, readInput } from "./support/input.ts";
import { type JobFlags, sideFlag, withJobFlags } from "./support/job_flags.ts";
import { reportBatch, runJobs } from "./support/job_run.ts";
import { PICTURES } from "./support/listing.ts";
import { methodsFrom, withMethodFlags } from "./support/method_flags.ts";
import { isFolder, targetFor, writableTarget, writeWhole } from "./support/output.ts";

type Format = "pxl" | "npy";
type Flags = ChainFlags & CodingOptions & JobFlags & { format?: Format; size?: number };

const namesNpy = ({ out = "" }: Flags): boolean => extname(out).toLowerCase() === ".npy" && !isFolder(out);

async function encodeAt(
  size: number | undefined,
  pipeline: TokenizerPipeline<Tokens | Latents>,
  image: ImageInput,
  task?: TaskOptions,
): Promise<Tokens | Latents> {
  const square = size && await (await pipeline.read(image)).resize({ width: size, height: size, fit: "cover" });
  return await pipeline.encode(square || image, task);
}

async function encodeFile(image: string, flags: Flags): Promise<void> {
  const format = flags.format ?? (namesNpy(flags) ? "npy" : "pxl");
  const out = targetFor(image, flags, `.${format}`);
  const { result: encoded, backend } = await withPipeline(
    tokenizerChain(flags, flags),
    flags,
    (pipeline, task) =>
      naming(image, async () => encodeAt(flags.size, pipeline, image === PIPE ? await readInput(image) : image, task)),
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
    const settings = JSON.stringify([pipeline.models.map(fingerprintOf), options, ...flags.size ? [flags.size] : []]);
    const make = async (image: Uint8Array): Promise<Uint8Array> =>
      (await encodeAt(flags.size, pipeline, image))[format]();
    const work = { stage: "encode", settings, make, ...format === "pxl" && { isDamaged: isDamagedPxl } } as const;
    return runJobs(batch, work, { ...flags, ...task });
  });
  reportBatch(flags, result);
}

async function encodeStack(images: readonly string[], flags: Flags): Promise<void> {
  if (flags.format === "pxl") throw wrongUsage("--out names a .npy file, but --format is pxl.");
  const out = writableTarget(flags, "tokens", ".npy");
  const chain = tokenizerChain(flags, flags);
  const listing = await listPictures(images, out, flags);
  const { result: { stack, quantizer } } = await withPipeline(chain, flags, async (pipeline, { onProgress }) => ({
    stack: await encodeAll(listing, (image) => encodeAt(flags.size, pipeline, image), onProgress),
    quantizer: pipeline.quantizer,
  }));
  await writeStack(stack, out, quantizer && quantizer.bits <= 32 ? quantizer.codebookSize : undefined, flags);
}

function encode(images: string[], flags: Flags): Promise<void> {
  if ((images.length === 0) === (flags.jobs === undefined)) {
    throw wrongUsage("Name a picture or a folder, or else a list with --jobs.");
  }
  const single = images.length === 1 && !flags.shard && !isFolder(images[0]!);
  return single ? encodeFile(images[0]!, flags) : (namesNpy(flags) ? encodeStack : encodeMany)(images, flags);
}

export function encodeCommand(): Command {
  const program = command("encode", "Turn pictures into tokens: .pxl files, or one array for training.")
    .argument("[image...]", "picture files, one folder, or - for standard input")
    .option("-o, --out <path>", "FILE.pxl, DIR/, - for standard output, or FILE.npy, which stacks many pictures")
    .option("--size <n>", "scale and crop each picture to a square of this side", sideFlag)
    .addOption(new Option("--format <name>", "npy is for NumPy, and names no model").choices(["pxl", "npy"]));
  return withMethodFlags(withChainFlags(withJobFlags(program, "a picture's path"), TOKENIZER_STAGES), TOKENIZER_STAGES)
    .action(encode);
}

if (import.meta.main) await run(encodeCommand());
