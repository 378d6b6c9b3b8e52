import type { Command } from "commander";
import { type Latents, readPxl, type TokenizerPipeline, type Tokens } from "../mod.ts";
import {
  type ChainFlags,
  loadOptions,
  TOKENIZER_STAGES,
  tokenizerChain,
  withChainFlags,
  withPipeline,
} from "./support/chain_flags.ts";
import { command, naming, report, run, wrongUsage } from "./support/command.ts";
import { folderBatch } from "./support/file_jobs.ts";
import { readInput } from "./support/input.ts";
import { type JobFlags, withJobFlags } from "./support/job_flags.ts";
import { reportBatch, runJobs } from "./support/job_run.ts";
import { PXL_FILES } from "./support/listing.ts";
import { isFolder, targetFor, writeWhole } from "./support/output.ts";
import { type FormatFlags, pictureFormat, withFormatFlags } from "./support/picture_formats.ts";
import { preview, withProgress } from "./support/terminal.ts";

type Flags = ChainFlags & FormatFlags & JobFlags;

async function decodeFile(input: string, flags: Flags): Promise<void> {
  if (flags.shard) throw wrongUsage("--shard is for a folder.");
  const { extension, bytesOf } = pictureFormat(flags);
  const out = targetFor(input, flags, extension);
  const chain = tokenizerChain(flags);
  const { result: picture, backend, models } = await naming(input, async () => {
    const encoded = readPxl(await readInput(input));
    return withPipeline(chain.matching(encoded), flags, (pipeline, task) => pipeline.decode(encoded, task));
  });
  const file = await writeWhole(out, await bytesOf(picture));
  const { width, height } = picture;
  if (!flags.json) preview([picture]);
  report(flags, { file, width, height, model: models.at(-1), backend }, [`${file}  (${width}×${height})`]);
}

async function decodeFolder(input: string, flags: Flags): Promise<void> {
  const chain = tokenizerChain(flags);
  const { extension, bytesOf, settings } = pictureFormat(flags);
  const batch = await folderBatch(input, PXL_FILES, extension, flags);
  let loaded: { key: string; pipeline: TokenizerPipeline<Tokens | Latents> } | undefined;

  async function make(file: Uint8Array): Promise<Uint8Array> {
    const encoded = readPxl(file);
    const key = JSON.stringify([encoded.model, encoded.tokenizerOptions, (encoded as Tokens).quantizerOptions]);
    if (loaded?.key !== key) {
      const pipeline = await chain.matching(encoded).load(loadOptions(flags));
      await loaded?.pipeline.dispose();
      loaded = { key, pipeline };
    }
    return bytesOf(await loaded.pipeline.decode(encoded));
  }

  const work = { stage: "decode", settings, make } as const;
  try {
    reportBatch(flags, await withProgress((onProgress) => runJobs(batch, work, { ...flags, onProgress })));
  } finally {
    await loaded?.pipeline.dispose();
  }
}

export function decodeCommand(): Command {
  const program = command("decode", "Turn .pxl files back into pictures, with the models that the files name.")
    .argument("<file>", "a .pxl file, a folder, or - for standard input");
  return withChainFlags(withJobFlags(withFormatFlags(program)), TOKENIZER_STAGES)
    .action((input: string, flags: Flags) => (isFolder(input) ? decodeFolder : decodeFile)(input, flags));
}

if (import.meta.main) await run(decodeCommand());
