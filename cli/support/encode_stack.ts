/** Encodes many pictures into one array for training, with an index of its rows. */
import { dirname } from "node:path";
import { type Latents, type Progress, Tokens } from "../../mod.ts";
import { PixloomError, quote } from "../../src/errors.ts";
import { formatBytes } from "../../src/store/progress.ts";
import { npyShapeOf, writeNpy } from "../../src/tokens/npy.ts";
import { report, wrongUsage } from "./command.ts";
import { listBatch } from "./file_jobs.ts";
import { readWhole } from "./input.ts";
import type { JobFlags } from "./job_flags.ts";
import { inShard, isFaultOfOneJob, reportLeftOut } from "./job_run.ts";
import { listFolder, type Listing, PICTURES } from "./listing.ts";
import { isFolder, type Target, writeWhole } from "./output.ts";
import { checksumOf, indexPathOf, type StackIndex } from "./stack_index.ts";

export interface Stack extends Listing {
  readonly rows: readonly (Tokens | Latents)[];
}

export async function listPictures(inputs: readonly string[], out: Target, flags: JobFlags): Promise<Listing> {
  const listing = inputs.length === 1 && isFolder(inputs[0]!)
    ? await listFolder(inputs[0]!, PICTURES)
    : await listBatch(inputs, ".npy", { ...flags, out: dirname(out.path) })
      .then(({ jobs, ignored, failed }) => ({ files: [...new Set(jobs.map(({ place }) => place))], ignored, failed }));
  const files = inShard(listing.files, flags.shard);
  if (files.length + listing.failed.length > 0) return { ...listing, files };
  throw new PixloomError("not-found", `${flags.shard ? "This shard" : quote(inputs[0]!)} holds no pictures.`);
}

export async function encodeAll(
  { files, ignored, failed }: Listing,
  encode: (image: Uint8Array) => Promise<Tokens | Latents>,
  onProgress: (progress: Progress) => void,
): Promise<Stack> {
  const stack = { files: [] as string[], rows: [] as (Tokens | Latents)[], ignored, failed: [...failed] };
  for (const [done, file] of files.entries()) {
    onProgress({ stage: "encode", done, total: files.length });
    const row = await readWhole(file).then(encode).catch((error: unknown) => {
      if (!isFaultOfOneJob(error)) throw error;
      stack.failed.push({ file, message: error.message });
    });
    if (!row) continue;
    const [first = row] = stack.rows;
    if (String(row.shape) !== String(first.shape)) {
      const isSizeAlike = row.width === first.width && row.height === first.height;
      const advice = isSizeAlike ? "Only one of them is opaque" : "Crop them to one size with --size";
      const shapes = `${quote(stack.files[0]!)} gives [${first.shape}], and ${quote(file)} [${row.shape}]`;
      throw wrongUsage(`One array needs rows of one shape, but ${shapes}. ${advice}.`);
    }
    stack.files.push(file);
    stack.rows.push(row);
  }
  return stack;
}

/** Ids are int64, which both PyTorch's embeddings and its losses take. */
function stacked(rows: Stack["rows"]): BigInt64Array | Float32Array {
  const parts = rows.map((row) => row instanceof Tokens ? row.ids : row.data);
  const { length } = parts[0]!;
  if (rows[0] instanceof Tokens) {
    return new BigInt64Array(rows.length * length).map((_, at) =>
      BigInt(parts[Math.floor(at / length)]![at % length]!)
    );
  }
  const whole = new Float32Array(rows.length * length);
  parts.forEach((part, row) => whole.set(part, row * length));
  return whole;
}

export async function writeStack(
  stack: Stack,
  out: Target,
  codebookSize: number | undefined,
  flags: JobFlags,
): Promise<void> {
  const { rows, files, ignored, failed } = stack;
  reportLeftOut(stack);
  if (rows.length === 0) throw new PixloomError("invalid-image", "None of the pictures could be encoded.");
  const shape = [rows.length, ...npyShapeOf(rows[0]!)];
  const content = writeNpy(stacked(rows), shape);
  const ofOneRow = ["width", "height", "opaque", "ids", "data"];
  const chain = Object.fromEntries(Object.entries(rows[0]!).filter(([name]) => !ofOneRow.includes(name)));
  const frames = rows.map(({ width, height, opaque }) => ({ width, height, opaque }));
  const contents: StackIndex = { sha256: checksumOf(content), chain, files, frames };
  const file = await writeWhole(out, content);
  const text = `${JSON.stringify({ shape, codebookSize, ...contents })}\n`;
  const index = await writeWhole({ path: indexPathOf(file), replace: true }, new TextEncoder().encode(text));
  const kind = codebookSize === undefined ? "numbers" : `ids below ${codebookSize}`;
  report(flags, { file, index, bytes: content.length, shape, codebookSize, model: chain.model, ignored, failed }, [
    `${file}  (${shape.join("×")} ${kind}, ${formatBytes(content.length)}, ${failed.length} failed)`,
    index,
  ]);
}
