/** Joins discrete inversion to a pipeline. */
import { Canvas } from "../editing/canvas.ts";
import { type Denoiser, Gaps, type InversionSettings } from "../editing/inversion.ts";
import { masked } from "../editing/masked.ts";
import { multinomial } from "../editing/multinomial.ts";
import { relevanceFrom } from "../editing/relevance.ts";
import { PixloomError } from "../errors.ts";
import type { GenerationJob, ImageGenerator } from "../generators/generator.ts";
import { CallCounter } from "../generators/statistics.ts";
import type { Pixels } from "../image/picture.ts";
import type { Area } from "../image/resize.ts";
import type { Tensor } from "../math/tensor.ts";
import { codebookOf } from "../quantizers/quantizer.ts";
import type { Prompt, UnknownWord } from "../text/prompt_encoder.ts";
import { unusedCells } from "../tokenizers/palette.ts";
import type { CallRunner } from "./call_runner.ts";
import { checkInvertOptions } from "./edit_checks.ts";
import type { EditOptions, Inversion, InvertOptions } from "./edit_options.ts";
import { type Components, frameOf, latentsOf } from "./generate.ts";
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

interface Defaults {
  readonly steps: number;
  readonly scale: number;
  readonly firmness: number;
  at(strength: number): InversionSettings;
}

const FORMS: Record<Form, Defaults> = {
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
/** For flat art. Those models decide a trait in their first steps, so all steps are retraced at any strength. */
const FLAT_FORMS: Record<Form, Defaults> = {
  masked: {
    steps: 10,
    scale: 3,
    firmness: 12,
    at: (strength) => ({ start: Math.min(1, 10 * strength), anchor: (1 - strength) ** 2, noise: 0.12 * strength }),
  },
  multinomial: FORMS.multinomial,
};
/** In flat art, slots of less relevance stay, or a new smile could change the skin's colour. */
const LEAST_RELEVANCE = 0.12;
/** Under this, a token must also lose by the new prompt, so that a collar changes only where a beard did cover it. */
const SURE_RELEVANCE = 0.3;
/** An edit's own seed sets its noise alone, so that one recording serves every seed. */
const CORRUPTION_SEED = 0;
const recordings = new WeakMap<Inversion, Recording>();

const defaultsOf = ({ tokenizer }: Components, form: Form): Defaults => (tokenizer.isFlat ? FLAT_FORMS : FORMS)[form];

export async function encodeSource(
  components: Components,
  picture: Pixels,
  signal: AbortSignal,
  outer?: Area,
): Promise<Source> {
  const { drawer: { generator, size, manifests: [{ transparent = true }] }, tokenizer, quantizing } = components;
  const backdrops = !transparent ? "none" : tokenizer.isFlat ? "plain or round" : "plain";
  const canvas = new Canvas(picture, generator.editSize ? size : size.width, outer, backdrops);
  const latents = await tokenizer.encode(canvas.square, { signal });
  if (!quantizing) return { picture, canvas, ids: new Uint32Array(), latents };
  return { picture, canvas, ids: await quantizing.forPictures.quantize(latents, { signal }) };
}

/** Both phases have one scale, or their terms would not cancel. */
function denoiserOf(
  { components: { drawer }, scale }: Recording,
  prompt: Prompt,
  job: Job,
): Promise<Denoiser> {
  const pictures = [{ ...prompt, seed: 0, variation: 0 }];
  return drawer.generator.denoiser!({ ...job, pictures, steps: 1, guidance: drawer.guidance(scale, job) });
}

/** Its gaps are still to be worked out. */
export async function beginRecording(
  components: Components,
  options: InvertOptions,
  signal: AbortSignal,
): Promise<Recording> {
  const { form = "masked", masks = "nested", sourcePrompt: prompt } = options;
  const usual = defaultsOf(components, form);
  const { steps = usual.steps, scale = usual.scale, firmness = usual.firmness } = options;
  const [reading] = await readPrompts(prompt, components.drawer.prompts, { signal });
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
  const options = checkInvertOptions(given, components.drawer);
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

type Stakes = (wanted: Prompt, job: Job) => Promise<(slot: number) => boolean>;

/** Tells which slots an edit from the source prompt to another may change. */
async function stakesOf(recording: Recording, job: Job): Promise<Stakes> {
  const { components, ids } = recording;
  const { tokenizer, quantizing } = components;
  if (!tokenizer.isFlat) return () => Promise.resolve(() => true);
  const latents = await latentsOf(components, ids);
  const coverage = await tokenizer.coverage?.(latents, { signal: job.signal });
  const unused = coverage && unusedCells(ids.length, latents.shape[1]!, coverage);
  // Guidance would magnify chance differences too.
  const unguided = { ...recording, scale: 1 };
  const before = await denoiserOf(unguided, recording.prompt, job);
  const relevanceOf = await relevanceFrom(before, ids, quantizing!.quantizer.codebookSize!);
  return async (wanted, job) => {
    const relevance = await relevanceOf(await denoiserOf(unguided, wanted, job));
    const atStake = relevance.map(({ variation, loses }) => variation >= (loses ? LEAST_RELEVANCE : SURE_RELEVANCE));
    return (slot) => unused?.[slot] === 1 || atStake[slot]!;
  };
}

/** Draws each picture by retracing the recording under that picture's prompt. */
export function retracing(recording: Recording, options: EditOptions): ImageGenerator {
  const usual = defaultsOf(recording.components, recording.form).at(options.strength ?? 0.5);
  const { start = usual.start, anchor = usual.anchor, noise = usual.noise } = options;
  // One edit may take several batches.
  let stakes: Stakes | undefined;
  return {
    stepCount: () => 1,
    async *run(job) {
      const { cells } = job.source!;
      const isFree = (slot: number): boolean => cells[Math.floor(slot / recording.ids.length * cells.length)] === 1;
      await recording.gaps.record(await denoiserOf(recording, recording.prompt, job), start);
      stakes ??= await stakesOf(recording, job);
      const ids = [];
      for (const picture of job.pictures) {
        const wanted = recording.components.drawer.prompts.afterEdit?.(recording.prompt, picture) ?? picture;
        const after = await denoiserOf(recording, wanted, job);
        const isAtStake = await stakes(wanted, job);
        const mayChange = (slot: number): boolean => isFree(slot) && isAtStake(slot);
        ids.push(await recording.gaps.edit(after, { start, anchor, noise }, picture.seed, mayChange));
      }
      yield { done: 1, ids };
    },
  };
}
