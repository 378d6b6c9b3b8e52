/** `compare` for tokenizers and quantizers. */
import { compareTokenizers, psnr, type TokenizerComparisonOptions, type TokenizerContender } from "../../evaluate.ts";
import { namesFor, PixloomError, tokenizer } from "../../mod.ts";
import { entryOf } from "../../src/catalog/catalog.ts";
import { hasCode } from "../../src/errors.ts";
import { centreCrop, scoreTable, tokenizerPage } from "../report/tokenizer_report.ts";
import { loadOptions, tokenizerChain } from "../support/chain_flags.ts";
import { report, warn } from "../support/command.ts";
import { reportLeftOut } from "../support/job_run.ts";
import { listFolder, type Listing, PICTURES } from "../support/listing.ts";
import { methodsTaking } from "../support/method_flags.ts";
import { isFolder, writableTarget, writeWhole } from "../support/output.ts";
import { table, withProgress } from "../support/terminal.ts";
import type { CompareFlags } from "./flags.ts";

const SAMPLES = 4;

function contendersOf(
  { tokenizer = [], quantizer = [], model = [], codebookSize }: CompareFlags,
): TokenizerContender[] {
  const named = tokenizer.length + quantizer.length + model.length > 0;
  const quantizers = named ? quantizer : namesFor("quantizer", { tokenizer: namesFor("tokenizer")[0] });
  const resizable = methodsTaking("quantizer", "codebookSize");
  if (codebookSize !== undefined && !resizable.some((name) => quantizers.includes(name))) {
    quantizers.push(resizable[0]!);
  }
  return [
    ...quantizers.map((name) => ({
      name,
      chain: tokenizerChain({ quantizer: name }, resizable.includes(name) ? { codebookSize } : {}),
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
    found.ignored.push(...listing?.ignored ?? []);
    found.failed.push(...listing?.failed ?? []);
    for (const file of listing?.files ?? [input]) {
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

export async function compareTokenizing(inputs: string[], flags: CompareFlags): Promise<void> {
  const out = writableTarget(flags, "comparison", ".html");
  const contenders = contendersOf(flags);
  const further = (flags.curves ? contenders : []).flatMap(({ name }) =>
    (entryOf("quantizer", name)?.otherRates ?? []).map((options) => ({
      name,
      chain: tokenizerChain({ quantizer: name }, options),
    }))
  );
  const { files, ignored, failed } = await readablePictures(inputs);
  reportLeftOut({ ignored, failed });
  if (files.length === 0) throw new PixloomError("not-found", "There is no picture to compare on.");
  const samples = files.slice(0, SAMPLES).map((file) => ({ file, crops: [] as { caption: string; url: string }[] }));
  const onPicture: TokenizerComparisonOptions["onPicture"] = async ({ name, index, original, rebuilt }) => {
    const crops = samples[index]?.crops;
    if (crops?.length === 0) crops.push({ caption: "Original", url: await centreCrop(original).dataUrl() });
    crops?.push({
      caption: `${name}, ${psnr(original, rebuilt).toFixed(1)} dB`,
      url: await centreCrop(rebuilt).dataUrl(),
    });
  };
  const { scores, warnings, curves } = await withProgress(async (show) => {
    const total = (contenders.length + further.length) * files.length;
    const after = (before: number): TokenizerComparisonOptions => ({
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
