import type { Command } from "commander";
import { type Device, tokenizer } from "../mod.ts";
import { withDeviceFlags, withPipeline } from "./support/chain_flags.ts";
import { command, naming, numberFlag, report, run } from "./support/command.ts";
import { readInput } from "./support/input.ts";
import { targetFor, writeWhole } from "./support/output.ts";
import { fileFormat, type FormatFlags, withFormatFlags } from "./support/picture_formats.ts";

interface Flags extends FormatFlags {
  size: number;
  device?: Device | "auto";
  threads?: number;
  json?: boolean;
}

async function enlarge(input: string, flags: Flags): Promise<void> {
  const { size, ...rest } = flags;
  const { extension, bytesOf } = fileFormat(flags);
  const out = targetFor(input, flags, extension);
  const { result: picture, backend } = await naming(input, async () => {
    const image = await readInput(input);
    return withPipeline(tokenizer().generator(), rest, (pipeline) => pipeline.enlarge(image, { size }));
  });
  const file = await writeWhole(out, await bytesOf(picture));
  const { width, height } = picture;
  report(flags, { file, width, height, backend }, [`${file}  (${width}×${height})`]);
}

export function enlargeCommand(): Command {
  const program = command("enlarge", "Make a flat icon or drawing larger, with crisp edges.")
    .argument("<image>", "a picture file, or - for standard input")
    .option("--size <n>", "the longer side in pixels, up to 1024", numberFlag, 512);
  return withDeviceFlags(withFormatFlags(program)).action(enlarge);
}

if (import.meta.main) await run(enlargeCommand());
