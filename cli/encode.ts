import type { Command } from "commander";
import {
  type ChainFlags,
  TOKENIZER_STEPS,
  tokenizerChain,
  withChainFlags,
  withPipeline,
} from "./support/chain_flags.ts";
import { command, naming, report, run } from "./support/command.ts";
import { targetFor, writeWhole } from "./support/output.ts";
import { formatBytes } from "./support/terminal.ts";

async function encode(image: string, flags: ChainFlags & { out?: string }): Promise<void> {
  const out = targetFor(image, flags.out, ".pxl");
  const { result: tokens, backend } = await withPipeline(
    tokenizerChain(flags),
    flags,
    (pipeline, task) => naming(image, () => pipeline.encode(image, task)),
  );
  const content = tokens.pxl();
  const file = await writeWhole(out, content);
  const { width, height, bitsPerPixel, model, ids } = tokens;
  report(flags, { file, bytes: content.length, width, height, tokens: ids.length, bitsPerPixel, model, backend }, [
    `${file}  (${width}×${height}, ${ids.length} tokens, ${formatBytes(content.length)}, ${
      bitsPerPixel.toFixed(2)
    } bit/px)`,
  ]);
}

export function encodeCommand(): Command {
  const program = command("encode", "Turn a picture into a .pxl file of tokens.")
    .argument("<image>", "a PNG, JPEG or WebP file")
    .option("--out <path>", "FILE.pxl or DIR/");
  return withChainFlags(program, TOKENIZER_STEPS).action(encode);
}

if (import.meta.main) await run(encodeCommand());
