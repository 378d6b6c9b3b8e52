import type { Command } from "commander";
import { PixloomError, Tokens } from "../mod.ts";
import { quote } from "../src/errors.ts";
import { collect } from "../src/store/bytes.ts";
import { streamFile } from "../src/store/files.ts";
import { isZooId } from "../src/store/source.ts";
import {
  type ChainFlags,
  TOKENIZER_STEPS,
  tokenizerChain,
  withChainFlags,
  withPipeline,
} from "./support/chain_flags.ts";
import { command, naming, report, run } from "./support/command.ts";
import { targetFor, writeWhole } from "./support/output.ts";
import { preview } from "./support/terminal.ts";

/** A file may pick a zoo model, but never a path or an address to load. */
function modelOf({ model }: Tokens): string {
  if (isZooId(model)) return model;
  throw new PixloomError(
    "not-found",
    `The file needs the model ${quote(model)}, which is not in the zoo. Give it with --model.`,
  );
}

async function decode(input: string, flags: ChainFlags & { out?: string }): Promise<void> {
  const out = targetFor(input, flags.out, ".png");
  const tokens = await naming(input, async () => Tokens.fromPxl(await collect(streamFile(input))));
  const chain = tokenizerChain({ ...flags, model: flags.model ?? [modelOf(tokens)] });
  const { result: picture, backend } = await withPipeline(
    chain,
    flags,
    (pipeline, task) => naming(input, () => pipeline.decode(tokens, task)),
  );
  const file = await writeWhole(out, await picture.png());
  const { width, height } = picture;
  if (!flags.json) preview([picture]);
  report(flags, { file, width, height, model: tokens.model, backend }, [`${file}  (${width}×${height})`]);
}

export function decodeCommand(): Command {
  const program = command("decode", "Turn a .pxl file back into a picture, with the model that the file names.")
    .argument("<file>", "a .pxl file")
    .option("--out <path>", "FILE.png or DIR/");
  return withChainFlags(program, TOKENIZER_STEPS).action(decode);
}

if (import.meta.main) await run(decodeCommand());
