import { resolve } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { EditOptions } from "../mod.ts";
import { SAMPLING_STAGES, type SamplingOptions } from "../src/catalog/catalog.ts";
import { namesFor } from "../src/catalog/compatibility.ts";
import { EDIT_OPTIONS, editsTaking } from "../src/catalog/edit_methods.ts";
import { EDIT_METHODS, generatorsWhere } from "../src/catalog/edits.ts";
import { SCALE_OPTIONS } from "../src/catalog/guidance.ts";
import { hasCode, messageOf } from "../src/errors.ts";
import { slug } from "../src/jobs/names.ts";
import { seedIn } from "../src/math/seeds.ts";
import { namesNothing } from "../src/text/refusals.ts";
import {
  type ChainFlags,
  generatorChain,
  mentionLargerSize,
  withGeneratorFlags,
  withPipeline,
} from "./support/chain_flags.ts";
import { command, naming, numberFlag, repeatedFlag, report, run, warn, wrongUsage } from "./support/command.ts";
import { betterSize, editorFor, withFamilyOf } from "./support/editor_choice.ts";
import { withShortHelp } from "./support/help.ts";
import { PIPE, readInput } from "./support/input.ts";
import { flagOf, optionNames, parsedOption, withMethodFlags } from "./support/method_flags.ts";
import { generatorOfModel } from "./support/model_generator.ts";
import { nameOf, target, targetFor } from "./support/output.ts";
import { fileFormat, type FormatFlags, withFormatFlags, withFramingFlags } from "./support/picture_formats.ts";
import { checkCount, describeFile, writePictures } from "./support/pictures.ts";

type Flags = ChainFlags & FormatFlags & SamplingOptions & Omit<EditOptions, "mask"> & { mask?: string };

/** The flags that go to the call as they are. */
const OF_THE_CALL = [
  ...["method", "prompt", "negativePrompt", "sourcePrompt", "style", "seed", "count", "invertMask", "extend"],
  ...["steps", "background", "round", ...Object.keys({ ...SCALE_OPTIONS, ...EDIT_OPTIONS })],
];

async function edit(input: string, flags: Flags): Promise<void> {
  const { extension } = fileFormat(flags);
  const out = targetFor(input, flags, extension);
  checkCount(flags, flags.prompt?.length);
  if (input === PIPE && flags.mask === PIPE) throw wrongUsage("Only one of the picture and --mask can be -.");
  if (out.replace && out.path !== PIPE && flags.mask && resolve(out.path) === resolve(flags.mask)) {
    throw wrongUsage("--out names the mask.");
  }
  const call = Object.fromEntries(OF_THE_CALL.map((name) => [name, flags[name as keyof Flags]]));
  const chainOptions = {
    ...flags,
    seed: undefined,
    steps: undefined,
    scale: undefined,
    guidanceScale: undefined,
    strength: undefined,
  };
  const chainOf = (each: Flags) => generatorChain({ ...each, generator: editorFor(each) }, chainOptions);
  const image = await readInput(input);
  const named = withFamilyOf(image, { ...flags, ...await generatorOfModel(flags, chainOptions) });
  const usual = chainOf(named);
  const mask = flags.mask === undefined ? undefined : await readInput(flags.mask);
  const editWith = (chain: typeof usual) =>
    withPipeline(chain, flags, (pipeline, task) => pipeline.edit({ ...call, image, mask, ...task }));
  const size = await naming(input, () => Promise.resolve(betterSize(image, named)));
  const { result, backend, models } = await naming(input, () => {
    if (size === undefined) return editWith(usual);
    // Models of different sizes edit in different ways, so the usual one may take what the larger refuses.
    return editWith(chainOf({ ...flags, size })).catch(async (error: unknown) => {
      if (!hasCode(error, "invalid-chain", "invalid-option") && !namesNothing(error)) throw error;
      const edited = await editWith(usual);
      warn(`The ${size} px model was not used. ${messageOf(error)}`);
      return edited;
    });
  });
  const images = await writePictures(
    result,
    flags,
    ({ words }, number) =>
      target(
        flags.out,
        [nameOf(input), ...words.length > 0 ? [slug(words.join(" "))] : [], number].join("-"),
        extension,
      ),
  );
  const { method, editedAt, seed, unknownWords, warnings, statistics } = result;
  const { width, height } = result.images[0];
  const scaled = width !== editedAt.width || height !== editedAt.height;
  const note = scaled ? [`Edited at ${editedAt.width}×${editedAt.height}, and returned at ${width}×${height}.`] : [];
  report(flags, { images, method, editedAt, seed, unknownWords, warnings, statistics, backend, models }, [
    ...images.map(describeFile),
    ...note,
  ]);
  if (method !== "vary" && size === undefined) mentionLargerSize(named);
}

function marginsFlag(text: string): EditOptions["extend"] {
  const [top, right, bottom, left, ...more] = text.split(",").map(numberFlag);
  if (right === undefined) return top;
  if (left !== undefined && more.length === 0) return { top, right, bottom, left };
  throw new InvalidArgumentError("It must be one number, or four: top,right,bottom,left.");
}

export function editCommand(): Command {
  const program = command("edit", "Redraw part of a picture, or change it by prompts.")
    .argument("<image>", "a picture file, or - for standard input")
    .addOption(
      new Option("--method <name>", "inpaint with --mask or --extend; else inversion, or repaint with icons at 128 px")
        .choices(EDIT_METHODS),
    )
    .option("--prompt <text>", "what the result should show; may be repeated", repeatedFlag)
    .option("--negative-prompt <text>", "with diffusion: what to steer away from")
    .option("--source-prompt <text>", "inversion: what the picture shows now")
    .option("--mask <file>", "white is redrawn; or if it has any transparency, that is redrawn")
    .option("--style <name>", "inpaint at 128 px: as for generate; for icons, else the closest to the picture")
    .option("--invert-mask", "redraw the rest")
    .option("--extend <pixels>", "inpaint: add and draw a margin; one number, or top,right,bottom,left", marginsFlag)
    .option("--seed <n|id>", "0 to 4294967295, or any id; random if left out", seedIn)
    .option("--count <n>", "how many pictures of each prompt, with seeds counting up", numberFlag);
  withFormatFlags(withFramingFlags(program));
  const editors = generatorsWhere(({ edits }) => edits);
  withMethodFlags(withGeneratorFlags(program), SAMPLING_STAGES, [
    ...optionNames("generator", editors),
    ...optionNames("sampler", editors.flatMap((generator) => namesFor("sampler", { generator }))),
    ...Object.keys(SCALE_OPTIONS),
  ]);
  for (const [name, spec] of Object.entries(EDIT_OPTIONS)) {
    const option = parsedOption(flagOf(name), spec, `${editsTaking(name).join(", ")}: ${spec.help}`);
    program.addOption(option.helpGroup("Options of the method:"));
  }
  const usual = [
    "--prompt",
    "--source-prompt",
    "--mask",
    "--invert-mask",
    "--strength",
    "--seed",
    "--count",
    "--out",
    "--generator",
    "--model",
    "--size",
  ];
  return withShortHelp(program, usual, [
    'her.png --model avatars --source-prompt "a woman" --prompt "a woman with glasses"',
    'heart.png --prompt "blue heart" --size 128',
    'photo.jpg --generator diffusion --mask sky.png --prompt "a sunset"',
  ]).action(edit);
}

if (import.meta.main) await run(editCommand());
