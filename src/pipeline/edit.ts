/** Takes a picture to the model, has it redrawn, and brings the result back to the picture's own size. */
import { type EditEntry, EDITS } from "../catalog/edit_methods.ts";
import { extendedMask, type Mask, readMask } from "../editing/mask.ts";
import { hasCode, PixloomError } from "../errors.ts";
import type { EditMethod, EditSource, ImageGenerator } from "../generators/generator.ts";
import { checkPixelLimit, Picture, PIXEL_LIMIT, type Pixels } from "../image/picture.ts";
import type { Area, Size } from "../image/resize.ts";
import { randomSeed } from "../math/random.ts";
import { withPaletteCells } from "../tokenizers/palette.ts";
import type { Latents } from "../tokens/latents.ts";
import type { Tokens } from "../tokens/tokens.ts";
import type { CallRunner } from "./call_runner.ts";
import { checkEditOptions } from "./edit_checks.ts";
import { methodOf } from "./edit_method.ts";
import type { EditOptions, InvertOptions } from "./edit_options.ts";
import { framerOf } from "./framer.ts";
import { type Components, frameOf, generate, type Generation, latentsOf, resultOf } from "./generate.ts";
import { readImage } from "./inputs.ts";
import { beginRecording, encodeSource, recordingOf, retracing, type Source } from "./invert.ts";
import { meaningsOf, notesOf, type ReadPrompt, readPrompts, requestsOf } from "./requests.ts";

/** Its pictures have the input's own size. Their `tokens` are those of the square that the model drew. */
export interface Edit<Result extends Tokens | Latents = Tokens> extends Generation<Result> {
  readonly method: EditMethod;
  /** The size to which the picture was scaled for the model. */
  readonly editedAt: Size;
}

/** Four of the largest pictures, which take a gigabyte. */
const MAX_PIXELS = 4 * PIXEL_LIMIT;

function outerArea({ width, height }: Size, extend: EditOptions["extend"] = 0): Area {
  const margins = typeof extend === "number" ? { top: extend, right: extend, bottom: extend, left: extend } : extend;
  const { top = 0, right = 0, bottom = 0, left = 0 } = margins;
  return { left: -left, top: -top, width: left + width + right, height: top + height + bottom };
}

function checkSize({ width, height }: Size, pictures: number): void {
  checkPixelLimit(width, height);
  if (width * height * pictures <= MAX_PIXELS) return;
  const most = Math.floor(MAX_PIXELS / width / height);
  throw new PixloomError("invalid-option", `edit(): one call makes at most ${most} pictures of ${width}×${height}.`);
}

async function maskOf(
  components: Components,
  picture: Pixels,
  options: EditOptions,
  signal: AbortSignal,
): Promise<{ mask: Mask | undefined; warnings: readonly string[] }> {
  const pixels = options.mask === undefined
    ? undefined
    : await readImage(options.mask, components, signal).catch((cause: unknown) => {
      throw hasCode(cause, "invalid-image")
        ? new PixloomError(cause.code, `The mask: ${cause.message}`, { cause })
        : cause;
    });
  const read = pixels && readMask(pixels, picture, options.invertMask ?? false);
  const mask = options.extend === undefined ? read : extendedMask(read, picture, outerArea(picture, options.extend));
  return { mask, warnings: read?.warnings ?? [] };
}

async function cellsToRedraw(
  components: Components,
  { canvas, ids, latents }: Source,
  mask: Mask | undefined,
  signal: AbortSignal,
): Promise<Uint8Array> {
  const { tokenizer } = components;
  const [rows, columns] = tokenizer.latentShape(frameOf(components)) as [number, number];
  if (!mask) return new Uint8Array(rows * columns).fill(1);
  const cells = canvas.cellsUnder(mask, columns);
  const coverage = await tokenizer.coverage?.(latents ?? await latentsOf(components, ids), { signal });
  return coverage ? withPaletteCells(cells, columns, coverage, canvas.cellsUnder(mask, coverage.shape[2]!)) : cells;
}

/** For each prompt with several meanings, the one that the editor finds to fit the source. Otherwise the seed picks. */
async function editorsChoices(
  readings: readonly ReadPrompt[],
  generator: ImageGenerator,
  source: EditSource,
  signal: AbortSignal,
): Promise<(number | undefined)[]> {
  const chosen = [];
  for (const reading of readings) {
    const pictures = meaningsOf(reading);
    chosen.push(pictures.length > 1 ? await generator.closest?.({ pictures, signal }, source) : undefined);
  }
  return chosen;
}

/** Gives what takes each of the model's pictures back to the source's size. */
async function restorer(
  components: Components,
  { canvas, ids }: Source,
  { changes, mask }: Pick<EditEntry, "changes"> & { mask: Mask | undefined },
  signal: AbortSignal,
): Promise<(edited: Pixels) => Promise<Pixels>> {
  const { tokenizer, drawer } = components;
  if (tokenizer.isFlat) return (edited) => canvas.redrawn(edited, mask, drawer.enlarge, signal);
  // Where the layout stays, the picture's fine detail still fits.
  const rebuilt = changes && await tokenizer.decode(await latentsOf(components, ids), frameOf(components), { signal });
  return changes === "colours"
    ? (edited) => canvas.repainted(edited, mask, rebuilt!, signal)
    : (edited) => canvas.restore(edited, mask, rebuilt, signal);
}

export function edit(loaded: Components, runner: CallRunner, given: EditOptions): Promise<Edit<Tokens | Latents>> {
  const { drawer } = loaded;
  const options = checkEditOptions(given, drawer);
  const method = methodOf(options, drawer.entry);
  const entry = EDITS[method];
  const { prompt, style, count = 1, seed = randomSeed() } = options;
  return runner.run(options.signal, async (signal) => {
    const frame = await framerOf(options, "edit()");
    const readings = await readPrompts(prompt, drawer.prompts, { ...entry.reading, style, signal });
    const recording = options.inversion !== undefined
      ? recordingOf(options.inversion, loaded)
      : entry.retraces
      ? await beginRecording(loaded, options as InvertOptions, signal)
      : undefined;
    const picture = recording?.picture ?? await readImage(options.image!, loaded, signal);
    const outer = outerArea(picture, options.extend);
    checkSize(outer, readings.length * count);
    const { mask, warnings: ofMask } = await maskOf(loaded, picture, options, signal);
    const size = drawer.generator.editSize?.(outer) ?? drawer.size;
    const components = { ...loaded, drawer: { ...drawer, size } };
    const encoded = recording ?? await encodeSource(components, picture, signal, outer);
    const { canvas, ids, latents } = encoded;
    const cells = await cellsToRedraw(components, encoded, mask, signal);
    const { level, strength = entry.strength?.[latents ? "latents" : "tokens"] } = options;
    const { negativePrompt, steps, onProgress } = options;
    const source = { ...entry.source, ids, latents, cells, strength, level };
    const chosen = await editorsChoices(readings, drawer.generator, source, signal);
    const requested = requestsOf(readings, { count, seed }, chosen);
    const result = await resultOf(generate<Tokens | Latents>(components, requested, {
      ...recording && { generator: retracing(recording, options) },
      source,
      // With no prompt, the two branches of guidance would be the same.
      scale: prompt === undefined && !negativePrompt ? 1 : options.scale,
      negativePrompt,
      steps,
      onProgress,
      signal,
    }));
    const restore = await restorer(components, encoded, { ...entry, mask }, signal);
    const images = [];
    for (const { width, height, data, ...metadata } of result.images) {
      images.push(Object.assign(new Picture(await restore({ width, height, data })), metadata));
    }
    const notes = notesOf(recording ? [recording, result] : [result]);
    const { promptless } = drawer.generator;
    const warnings = [...notes.warnings, ...ofMask, ...prompt === undefined && promptless ? [promptless] : []];
    const editedAt = { width: canvas.area.width, height: canvas.area.height };
    return frame({
      ...result,
      ...notes,
      warnings,
      images: images as Edit<Tokens | Latents>["images"],
      method,
      editedAt,
    });
  });
}
