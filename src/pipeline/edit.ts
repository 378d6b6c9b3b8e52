/** Takes a picture to the model, has it redrawn, and brings the result back to the picture's own size. */
import { extendedMask, type Mask, readMask } from "../editing/mask.ts";
import { hasCode, PixloomError } from "../errors.ts";
import type { EditMethod, EditSource } from "../generators/generator.ts";
import { checkPixelLimit, Picture, PIXEL_LIMIT, type Pixels } from "../image/picture.ts";
import type { Area, Size } from "../image/resize.ts";
import { randomSeed } from "../math/random.ts";
import { withPaletteCells } from "../tokenizers/palette.ts";
import type { Latents } from "../tokens/latents.ts";
import type { Tokens } from "../tokens/tokens.ts";
import type { CallRunner } from "./call_runner.ts";
import type { LoadedGenerator } from "./components.ts";
import { checkEditOptions, type EditOptions, type InvertOptions, methodOf } from "./edit_options.ts";
import { framerOf } from "./framer.ts";
import { type Components, frameOf, generate, type Generation, latentsOf, resultOf } from "./generate.ts";
import { readImage } from "./inputs.ts";
import { beginRecording, encodeSource, recordingOf, retracing, type Source } from "./invert.ts";
import { notesOf, type ReadPrompt, readPrompts, requestsOf } from "./requests.ts";

/** Its pictures have the input's own size. Their `tokens` are those of the square that the model drew. */
export interface Edit<Result extends Tokens | Latents = Tokens> extends Generation<Result> {
  readonly method: EditMethod;
  /** The size to which the picture was scaled for the model. */
  readonly editedAt: Size;
}

/** The second is diffusers' own. */
const VARY_STRENGTH = { tokens: 0.3, latents: 0.8 };
const NO_DRAWING = "With no prompt, the part only continues the colours around it. Name the thing to get its details.";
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

/** Where a prompt has several drawings, the part that stays decides between them, and not the seed. */
async function withClosestDrawings(
  readings: readonly ReadPrompt[],
  { generator }: LoadedGenerator,
  source: EditSource,
  signal: AbortSignal,
): Promise<ReadPrompt[]> {
  const narrowed = [];
  for (const reading of readings) {
    const pictures = reading.choices?.map((understood) => ({ ...reading, understood })) ?? [];
    const closest = pictures.length > 1 ? await generator.closest?.({ pictures, signal }, source) : undefined;
    narrowed.push(closest === undefined ? reading : { ...reading, choices: [pictures[closest]!.understood] });
  }
  return narrowed;
}

export function edit(loaded: Components, runner: CallRunner, given: EditOptions): Promise<Edit<Tokens | Latents>> {
  const { drawer } = loaded;
  const options = checkEditOptions(given, drawer);
  const method = methodOf(options, drawer);
  const repaints = method === "repaint";
  const { prompt, style, count = 1, seed = randomSeed() } = options;
  return runner.run(options.signal, async (signal) => {
    const frame = await framerOf(options, "edit()");
    const readings = await readPrompts(prompt, drawer.prompts, { style, colourOnly: repaints, signal });
    const recording = options.inversion !== undefined
      ? recordingOf(options.inversion, loaded)
      : method === "inversion"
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
    const usualStrength = method === "vary" ? VARY_STRENGTH[latents ? "latents" : "tokens"] : undefined;
    const { level, strength = usualStrength, negativePrompt, steps, onProgress } = options;
    const source = { ids, latents, cells, strength, level, repaints, inpaints: method === "inpaint" };
    const requested = requestsOf(await withClosestDrawings(readings, drawer, source, signal), { count, seed });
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
    // Inversion and repainting keep the layout, so the picture's fine detail still fits.
    const isFlat = components.tokenizer.coverage !== undefined;
    const rebuilt = (recording || repaints) && !isFlat
      ? await components.tokenizer.decode(await latentsOf(components, ids), frameOf(components), { signal })
      : undefined;
    const images = [];
    for (const { width, height, data, ...metadata } of result.images) {
      const edited = { width, height, data };
      const restored = isFlat
        ? await canvas.redrawn(edited, mask, drawer.enlarge, signal)
        : repaints
        ? await canvas.repainted(edited, mask, rebuilt!, signal)
        : await canvas.restore(edited, mask, rebuilt, signal);
      images.push(Object.assign(new Picture(restored), metadata));
    }
    const notes = notesOf(recording ? [recording, result] : [result]);
    const lacksDrawing = prompt === undefined && drawer.generator.closest !== undefined;
    const warnings = [...notes.warnings, ...ofMask, ...lacksDrawing ? [NO_DRAWING] : []];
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
