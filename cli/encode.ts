import { extname } from "node:path";
import { type Command, Option } from "commander";
import { readPxl, Tokens } from "../mod.ts";
import { sizeOf } from "../src/math/tensor.ts";
import { fingerprintOf } from "../zoo/manifest.ts";
import {
  type ChainFlags,
  TOKENIZER_STEPS,
  tokenizerChain,
  withChainFlags,
  withPipeline,
} from "./support/chain_flags.ts";
import { command, naming, report, run } from "./support/command.ts";
import { type FolderFlags, FORCE_FLAG, outputFolder, reportFolder, runFolder } from "./support/folder_run.ts";
import { PICTURES } from "./support/listing.ts";
import { type MethodFlags, methodFrom, withMethodFlags } from "./support/method_flags.ts";
import { isFolder, targetFor, writeWhole } from "./support/output.ts";
import { formatBytes } from "../src/store/progress.ts";

type Format = "pxl" | "npy";
type Flags = ChainFlags & MethodFlags & FolderFlags & { format?: Format };

async function encodeFile(image: string, flags: Flags): Promise<void> {
  const format = flags.format ?? (extname(flags.out ?? "").toLowerCase() === ".npy" ? "npy" : "pxl");
  const out = targetFor(image, flags.out, `.${format}`);
  const { result: encoded, backend } = await withPipeline(
    tokenizerChain(flags, flags),
    flags,
    (pipeline, task) => naming(image, () => pipeline.encode(image, task)),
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

async function encodeFolder(input: string, flags: Flags): Promise<void> {
  const { format = "pxl", force } = flags;
  const extension = `.${format}`;
  const folder = outputFolder(input, flags, extension);
  const { result } = await withPipeline(tokenizerChain(flags, flags), flags, (pipeline, { onProgress }) => {
    const options = (["tokenizer", "quantizer"] as const).map((step) => methodFrom(flags, step, flags[step])[1]);
    const settings = JSON.stringify([pipeline.models.map(fingerprintOf), options]);
    const convert = async (image: Uint8Array): Promise<Uint8Array> => (await pipeline.encode(image))[format]();
    const job = { takes: PICTURES, extension, settings, convert, ...format === "pxl" && { isDamaged: isDamagedPxl } };
    return runFolder(input, folder, { stage: "encode", ...job }, {
      force,
      onProgress,
    });
  });
  reportFolder(flags, result);
}

export function encodeCommand(): Command {
  const program = command("encode", "Turn a picture, or a folder of them, into .pxl files of tokens.")
    .argument("<image>", "a PNG, JPEG or WebP file, or a folder")
    .option("--out <path>", "FILE.pxl, FILE.npy or DIR/")
    .addOption(new Option("--format <name>", "npy is for NumPy, and cannot be decoded").choices(["pxl", "npy"]))
    .option(...FORCE_FLAG);
  return withMethodFlags(withChainFlags(program, TOKENIZER_STEPS))
    .action((input: string, flags: Flags) => (isFolder(input) ? encodeFolder : encodeFile)(input, flags));
}

if (import.meta.main) await run(encodeCommand());
