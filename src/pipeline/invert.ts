/** Joins discrete inversion to a pipeline. */
import { Canvas } from "../editing/canvas.ts";
import { type Denoiser, Gaps, type InversionSettings } from "../editing/inversion.ts";
import { masked } from "../editing/masked.ts";
import { multinomial } from "../editing/multinomial.ts";
import { PixloomError } from "../errors.ts";
import type { GenerationJob, ImageGenerator } from "../generators/generator.ts";
import { CallCounter } from "../generators/statistics.ts";
import type { Pixels } from "../image/picture.ts";
import type { Area } from "../image/resize.ts";
import type { Tensor } from "../math/tensor.ts";
import { codebookOf } from "../quantizers/quantizer.ts";
import type { Prompt, UnknownWord } from "../text/prompt_encoder.ts";
import type { CallRunner } from "./call_runner.ts";
import { checkInvertOptions, type EditOptions, type Inversion, type InvertOptions } from "./edit_options.ts";
import { type Components, frameOf } from "./generate.ts";
import { readImage } from "./inputs.ts";
import { readPrompts } from "./requests.ts";

export interface Source {
  readonly picture: Pixels;
  readonly canvas: Canvas;
  readonly ids: Uint32Array;
  /** In place of `ids`, for a generator of latents. */
  readonly latents?: Tensor;
}

export interface Recording extends Source {
  readonly components: Components;
  readonly form: Form;
  readonly gaps: Gaps;
  readonly prompt: Prompt;
  readonly scale: number;
  readonly unknownWords: readonly UnknownWord[];
}

type Form = NonNullable<InvertOptions["form"]>;
type Job = Pick<GenerationJob, "counter" | "signal">;

const FORMS: Record<Form, { steps: number; scale: number; firmness: number; at(strength: number): InversionSettings }> =
  {
    masked: {
      steps: 10,
      scale: 2,
      firmness: 6,
      at: (strength) => ({ start: Math.min(1, 2 * strength), anchor: 1 - 0.9 * strength, noise: 0.2 * strength }),
    },
    multinomial: {
      steps: 10,
      scale: 3,
      firmness: 20,
      at: (strength) => ({ start: Math.min(1, 2 * strength), anchor: 1 - strength, noise: strength }),
    },
  };
/** An edit's own seed sets its noise alone, so that one recording serves every seed. */
const CORRUPTION_SEED = 0;
const recordings = new WeakMap<Inversion, Recording>();

export async function encodeSource(
  components: Components,
  picture: Pixels,
  signal: AbortSignal,
  outer?: Area,
): Promise<Source> {
  const { generating: { generator, size }, tokenizer, quantizing } = components;
  const canvas = new Canvas(picture, generator.editSize ? size : size.width, outer);
  const latents = await tokenizer.encode(canvas.square, { signal });
  if (!quantizing) return { picture, canvas, ids: new Uint32Array(), latents };
  return { picture, canvas, ids: await quantizing.forPictures.quantize(latents, { signal }) };
}

/** Both phases have one scale, or their terms would not cancel. */
function denoiserOf(
  { components: { generating }, scale }: Recording,
  prompt: Prompt,
  job: Job,
): Promise<Denoiser> {
  const pictures = [{ ...prompt, seed: 0, variation: 0 }];
  return generating.generator.denoiser!({ ...job, pictures, steps: 1, guidance: generating.guidance(scale, job) });
}

/** Its gaps are still to be worked out. */
export async function beginRecording(
  components: Components,
  options: InvertOptions,
  signal: AbortSignal,
): Promise<Recording> {
  const { form = "masked", masks = "nested", sourcePrompt: prompt } = options;
  const { steps = FORMS[form].steps, scale = FORMS[form].scale, firmness = FORMS[form].firmness } = options;
  const [reading] = await readPrompts(prompt, components.generating.prompts, { signal });
  const source = await encodeSource(components, await readImage(options.image, components, signal), signal);
  const codebook = await codebookOf(components.quantizing!.trained!);
  const inverted = { ids: source.ids, codebook, steps, firmness, seed: CORRUPTION_SEED };
  const gaps = new Gaps(form === "masked" ? masked(inverted, masks) : multinomial(inverted), steps);
  return {
    ...source,
    components,
    form,
    gaps,
    prompt: reading!,
    scale,
    unknownWords: reading!.unknownWords,
  };
}

export function invert(components: Components, runner: CallRunner, given: InvertOptions): Promise<Inversion> {
  const options = checkInvertOptions(given, components.generating);
  return runner.run(options.signal, async (signal) => {
    const recording = await beginRecording(components, options, signal);
    await recording.gaps.record(
      await denoiserOf(recording, recording.prompt, { signal, counter: new CallCounter() }),
      1,
    );
    const tokens = components.metadata.tokens(recording.ids.slice(), frameOf(components));
    const inversion = Object.freeze({ tokens, unknownWords: recording.unknownWords });
    recordings.set(inversion, recording);
    return inversion;
  });
}

export function recordingOf(inversion: Inversion, components: Components): Recording {
  const recording = recordings.get(inversion);
  if (recording?.components === components) return recording;
  throw new PixloomError("invalid-option", 'edit(): "inversion" must come from invert() on this same pipeline.');
}

/** Draws each picture by retracing the recording under that picture's prompt. */
export function retracing(recording: Recording, options: EditOptions): ImageGenerator {
  const usual = FORMS[recording.form].at(options.strength ?? 0.5);
  const { start = usual.start, anchor = usual.anchor, noise = usual.noise } = options;
  return {
    stepCount: () => 1,
    async *run(job) {
      const { cells } = job.source!;
      const isFree = (slot: number): boolean => cells[Math.floor(slot / recording.ids.length * cells.length)] === 1;
      await recording.gaps.record(await denoiserOf(recording, recording.prompt, job), start);
      const ids = [];
      for (const picture of job.pictures) {
        ids.push(
          await recording.gaps.edit(
            await denoiserOf(recording, picture, job),
            { start, anchor, noise },
            picture.seed,
            isFree,
          ),
        );
      }
      yield { done: 1, ids };
    },
  };
}
