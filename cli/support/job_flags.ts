/** The flags of commands that can make many files. */
import { basename, resolve } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { quote } from "../../src/errors.ts";
import { wrongUsage } from "./command.ts";
import { PIPE, readInput } from "./input.ts";
import { checkWritable, isFolder, stemOf } from "./output.ts";

export interface Shard {
  readonly index: number;
  readonly count: number;
}

export interface JobFlags {
  jobs?: string;
  shard?: Shard | undefined;
  force?: boolean | undefined;
  out?: string;
  json?: boolean;
}

/** Schedulers count from 0 and people from 1. Both work, since shard 0 is shard n. */
function shardFlag(text: string): Shard {
  const [index, count] = (/^(\d{1,9})\/(\d{1,9})$/.exec(text.trim()) ?? []).slice(1).map(Number);
  if (count && index! <= count) return { index: index!, count };
  throw new InvalidArgumentError("It must be i/n, such as 2/8, with i at most n.");
}

/** Of the square pictures of a set. */
export function sideFlag(text: string): number {
  if (/^\d{1,4}$/.test(text.trim()) && Number(text) >= 1 && Number(text) <= 8000) return Number(text);
  throw new InvalidArgumentError("It must be a whole number of pixels, from 1 to 8000.");
}

/** `listed` says what each line of `--jobs` holds, where the command has that flag. */
export function withJobFlags(program: Command, listed?: string): Command {
  if (listed) {
    program.option("--jobs <file>", `${listed} on each line, CSV or JSON; - is stdin`);
  }
  return program
    .option("--shard <i/n>", "do the i-th of n parts; count from 1 to n, or from 0", shardFlag)
    .option("--force", "in the output folder, replace files that were changed or came from elsewhere");
}

export async function readJobList(path: string): Promise<{ list: Uint8Array; fileName: string }> {
  return { list: await readInput(path), fileName: path === PIPE ? "input" : path };
}

/** Without `--out`, `photos/` gives `photos-pxl`, and `prompts.txt` gives `prompts-png`. */
export function outputFolder(input: string | undefined, { out }: JobFlags, extension: string): string {
  const name = !input || input === PIPE ? "pictures" : basename(isFolder(input) ? resolve(input) : stemOf(input));
  const folder = out ?? `${name}-${extension.slice(1)}`;
  if (!isFolder(folder) && /\.(pxl|npy|png|jpe?g|webp)$|^-$/i.test(folder)) {
    throw wrongUsage(`A folder or a list gives a folder, but --out is ${quote(folder)}.`);
  }
  checkWritable(folder);
  return folder;
}
