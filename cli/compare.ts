import { join } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { compareTokenizers, type ComparisonOptions, type Contender, psnr } from "../evaluate.ts";
import { namesFor, PixloomError, tokenizer } from "../mod.ts";
import { alternatives, hasCode } from "../src/errors.ts";
import { centreCrop, scoreTable, tokenizerPage } from "./report/tokenizer_report.ts";
import { type ChainFlags, loadOptions, tokenizerChain, withLoadFlags } from "./support/chain_flags.ts";
import { command, numberFlag, report, run, warn } from "./support/command.ts";
import { reportLeftOut } from "./support/folder_run.ts";
import { listFolder, type Listing, PICTURES } from "./support/listing.ts";
import type { MethodFlags } from "./support/method_flags.ts";
import { isFolder, target, writeWhole } from "./support/output.ts";
import { table, withProgress } from "./support/terminal.ts";

interface Flags extends Omit<ChainFlags, "tokenizer" | "quantizer"> {
  tokenizer?: string[];
  quantizer?: string[];
  codebookSize?: number;
  curves: boolean;
  out?: string;
}

const SAMPLES = 4;
/** The other rates that a quantizer reaches without training. */
const CURVES: Record<string, MethodFlags[]> = {
  "group-vq": [256, 1024, 16384].map((codebookSize) => ({ codebookSize })),
  rq: [1, 3, 4].map((rounds) => ({ rounds })),
};

function contendersOf({ tokenizer = [], quantizer = [], model = [], codebookSize }: Flags): Contender[] {
  const named = tokenizer.length + quantizer.length + model.length > 0;
  const quantizers = named ? quantizer : namesFor("quantizer", { tokenizer: "conv" });
  if (codebookSize !== undefined && !quantizers.includes("group-vq")) quantizers.push("group-vq");
  return [
    ...quantizers.map((name) => ({
      name,
      chain: tokenizerChain({ quantizer: name }, name === "group-vq" ? { codebookSize } : {}),
    })),
    ...tokenizer.map((name) => ({ name, chain: tokenizerChain({ tokenizer: name }) })),
    ...model.map((name) => ({ name, chain: tokenizerChain({ model: [name] }) })),
  ];
}

/** Every contender must see the same pictures, so those that cannot be read are set aside first. */
async function readablePictures(inputs: readonly string[]): Promise<Listing> {
  const found: Listing = { files: [], ignored: [], failed: [] };
  // It has no graph to load.
  const reader = await tokenizer("wavelet").load();
  for (const input of inputs) {
    const listing = isFolder(input) ? await listFolder(input, PICTURES) : undefined;
    found.ignored.push(...listing?.ignored.map((name) => join(input, name)) ?? []);
    found.failed.push(...listing?.failed ?? []);
    for (const file of listing?.files.map((name) => join(input, name)) ?? [input]) {
      try {
        await reader.read(file);
        found.files.push(file);
      } catch (error) {
        if (!hasCode(error, "invalid-image", "not-found", "file-error")) throw error;
        found.failed.push({ file, message: error.message });
      }
    }
  }
  return found;
}

async function compare(inputs: string[], flags: Flags): Promise<void> {
  const out = target(flags.out, "comparison", ".html");
  const contenders = contendersOf(flags);
  const further = (flags.curves ? contenders : []).flatMap(({ name }) =>
    (Object.hasOwn(CURVES, name) ? CURVES[name]! : []).map((options) => ({
      name,
      chain: tokenizerChain({ quantizer: name }, options),
    }))
  );
  const { files, ignored, failed } = await readablePictures(inputs);
  reportLeftOut({ ignored, failed });
  if (files.length === 0) throw new PixloomError("not-found", "There is no picture to compare on.");
  const samples = files.slice(0, SAMPLES).map((file) => ({ file, crops: [] as { caption: string; url: string }[] }));
  const onPicture: ComparisonOptions["onPicture"] = async ({ name, index, original, rebuilt }) => {
    const crops = samples[index]?.crops;
    if (crops?.length === 0) crops.push({ caption: "Original", url: await centreCrop(original).dataUrl() });
    crops?.push({
      caption: `${name}, ${psnr(original, rebuilt).toFixed(1)} dB`,
      url: await centreCrop(rebuilt).dataUrl(),
    });
  };
  const { scores, warnings, curves } = await withProgress(async (show) => {
    const total = (contenders.length + further.length) * files.length;
    const after = (before: number): ComparisonOptions => ({
      ...loadOptions(flags),
      onProgress: ({ stage, done }) =>
        stage === "compare" && show({ stage, done: before * files.length + done, total }),
    });
    const main = await compareTokenizers(contenders, files, { ...after(0), onPicture });
    const curves = further.length > 0 ? (await compareTokenizers(further, files, after(contenders.length))).scores : [];
    return { ...main, curves };
  });
  const html = tokenizerPage({ scores, warnings, curves, samples, pictures: files.length });
  const file = await writeWhole(out, new TextEncoder().encode(html));
  warnings.forEach(warn);
  report(flags, { file, pictures: files.length, scores, curves, warnings, ignored, failed }, [
    ...table(scoreTable(scores)),
    "",
    file,
  ]);
}

function namesFlag(step: "tokenizer" | "quantizer"): Option {
  const known = namesFor(step);
  return new Option(`--${step} <names>`, `any of ${known.join(", ")}, joined by commas`)
    .argParser((text: string, earlier: string[] = []) => {
      const names = text.split(",").map((name) => name.trim());
      if (names.every((name) => known.includes(name))) return [...new Set([...earlier, ...names])];
      throw new InvalidArgumentError(`Use ${alternatives(known)}.`);
    });
}

export function compareCommand(): Command {
  const program = command(
    "compare",
    "Compare quantizers on your pictures: all of them, or the methods and models named.",
  )
    .argument("<images...>", "PNG, JPEG or WebP files, or folders")
    .option("--out <path>", "the report: FILE.html or DIR/")
    .addOption(namesFlag("quantizer"))
    .addOption(namesFlag("tokenizer"))
    .option("--codebook-size <n>", "group-vq: resize the codebook, with no training", numberFlag)
    .option("--no-curves", "leave out the further rates of group-vq and rq");
  return withLoadFlags(program).action(compare);
}

if (import.meta.main) await run(compareCommand());
