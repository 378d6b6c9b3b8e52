import type { Command } from "commander";
import { type Device, type Latents, type Picture, readPxl, type TokenizerPipeline, type Tokens } from "../mod.ts";
import type { CodingOptions } from "../src/catalog/catalog.ts";
import { fingerprintOf } from "../src/store/manifest.ts";
import type { NumberArray } from "../src/tokens/read_npy.ts";
import {
  type ChainFlags,
  loadOptions,
  TOKENIZER_STAGES,
  tokenizerChain,
  withChainFlags,
  withPipeline,
} from "./support/chain_flags.ts";
import { command, naming, report, run, warn, wrongUsage } from "./support/command.ts";
import {
  bare,
  firstOf,
  isArrayFile,
  isStack,
  readArray,
  rowBatch,
  type RowJob,
  rowOf,
} from "./support/decode_array.ts";
import { folderBatch } from "./support/file_jobs.ts";
import { PIPE, readInput } from "./support/input.ts";
import { type JobFlags, sideFlag, withJobFlags } from "./support/job_flags.ts";
import { reportBatch, runJobs } from "./support/job_run.ts";
import { PXL_FILES } from "./support/listing.ts";
import { methodsFrom, withMethodFlags } from "./support/method_flags.ts";
import { isFolder, targetFor, writeWhole } from "./support/output.ts";
import { fileFormat, type FormatFlags, pictureFormat, withFormatFlags } from "./support/picture_formats.ts";
import { readIndex } from "./support/stack_index.ts";
import { preview, withProgress } from "./support/terminal.ts";

type Flags = ChainFlags & CodingOptions & FormatFlags & JobFlags & { size?: number };
type Decoded = { result: Picture; backend: Device; models: string[] };

function checkNoSize({ size }: Flags): void {
  if (size !== undefined) throw wrongUsage("--size is for an array. A .pxl file has its own size.");
}

async function writeOne(input: string, flags: Flags, decode: () => Promise<Decoded>): Promise<void> {
  if (flags.shard) throw wrongUsage("--shard is for a folder or a stack.");
  const { extension, bytesOf } = fileFormat(flags);
  const out = targetFor(input, flags, extension);
  const { result: picture, backend, models } = await naming(input, decode);
  const file = await writeWhole(out, await bytesOf(picture));
  const { width, height } = picture;
  if (!flags.json) preview([picture]);
  report(flags, { file, width, height, model: models.at(-1), backend }, [`${file}  (${width}×${height})`]);
}

async function decodeArray(input: string, file: Uint8Array, flags: Flags): Promise<void> {
  const { extension, bytesOf, settings } = pictureFormat(flags);
  const index = input === PIPE ? undefined : await readIndex(input, file);
  const { array, chain } = await naming(input, () => {
    const array = readArray(file);
    const named = tokenizerChain(flags, flags);
    return Promise.resolve({ array, chain: index ? named.matching(firstOf(array, index)) : named });
  });
  await using pipeline = await chain.load(loadOptions(flags));
  const models = pipeline.models.map(({ id }) => id);
  if (!index && !flags.tokenizer && !flags.quantizer && !flags.model) {
    warn(
      `The numbers are taken as those of ${models.at(-1)}. Name their chain with --tokenizer, --quantizer or --model.`,
    );
  }
  const square = flags.size && { width: flags.size, height: flags.size };
  const decode = (numbers: NumberArray, frame?: object): Promise<Picture> =>
    pipeline.decode(bare(numbers, pipeline.quantizer !== undefined, { ...frame, ...square }));
  if (!index && !isStack(array, pipeline.quantizer, flags.size)) {
    return await writeOne(
      input,
      flags,
      async () => ({ result: await decode(array), backend: pipeline.backend, models }),
    );
  }
  // A wrong shape would fail every row alike.
  const blank = { shape: array.shape.slice(1), values: () => rowOf(array, 0).values().fill(0) };
  await naming(input, () => decode(blank, index?.frames[0]));
  const batch = await rowBatch(input, array, { index, extension }, flags);
  const { options } = methodsFrom(flags, flags, TOKENIZER_STAGES);
  const work = {
    stage: "decode",
    settings: JSON.stringify([settings, pipeline.models.map(fingerprintOf), options, blank.shape, flags.size]),
    make: async (_: unknown, { row }: RowJob) => bytesOf(await decode(rowOf(array, row), index?.frames[row])),
  } as const;
  reportBatch(flags, await withProgress((onProgress) => runJobs(batch, work, { ...flags, onProgress })));
}

async function decodeFile(input: string, flags: Flags): Promise<void> {
  const chain = tokenizerChain(flags, flags);
  const file = await readInput(input);
  if (isArrayFile(file)) return await decodeArray(input, file, flags);
  checkNoSize(flags);
  await writeOne(input, flags, () => {
    const encoded = readPxl(file);
    return withPipeline(chain.matching(encoded), flags, (pipeline, task) => pipeline.decode(encoded, task));
  });
}

async function decodeFolder(input: string, flags: Flags): Promise<void> {
  checkNoSize(flags);
  const chain = tokenizerChain(flags, flags);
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
  const program = command(
    "decode",
    "Turn tokens back into pictures. A .pxl file names its models; for an array, name them.",
  )
    .argument(
      "<file>",
      "a .pxl file or a folder of them, a .npy array, { ids, shape } as JSON, or - for standard input",
    )
    .option("--size <n>", "for an array: the side of its square pictures", sideFlag);
  return withMethodFlags(withChainFlags(withJobFlags(withFormatFlags(program)), TOKENIZER_STAGES), TOKENIZER_STAGES)
    .action((input: string, flags: Flags) => (isFolder(input) ? decodeFolder : decodeFile)(input, flags));
}

if (import.meta.main) await run(decodeCommand());
