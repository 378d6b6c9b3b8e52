/** Stable Diffusion (Rombach et al., arXiv 2112.10752), dressed as a flow. */
import { PixloomError } from "../errors.ts";
import type { Guide, Predict } from "../guidance/guidance.ts";
import type { Size } from "../image/resize.ts";
import { channelsFirst, channelsLast } from "../math/layout.ts";
import { firstRows, repeat, sizeOf } from "../math/tensor.ts";
import { PretrainedGraph } from "../runtime/pretrained_graph.ts";
import type { PromptEncoder } from "../text/prompt_encoder.ts";
import { validate } from "../validation.ts";
import type { Sampling } from "./denoising.ts";
import type { FactoryContext } from "./factory.ts";
import { flowOf, type FlowShapes, type LatentSpace } from "./flow.ts";
import type { ImageGenerator } from "./generator.ts";
import { noiseSchedule, type ScheduleConfig, scheduleConfig, USUAL_SCHEDULE } from "./noise_schedule.ts";

export interface DiffusionOptions {
  /** In pixels, and a multiple of 64. Each defaults to the size that the model was trained on. */
  width?: number | undefined;
  height?: number | undefined;
}

export interface DiffusionModel extends LatentSpace {
  /** The denoiser. */
  readonly graph: PretrainedGraph;
  readonly prompts: PromptEncoder;
  readonly config: ScheduleConfig;
}

export type DiffusionShapes = FlowShapes & Readonly<Record<"patch" | "size", number>>;
type Context = FactoryContext<"continuous", DiffusionShapes, DiffusionOptions>;

const UNGUIDED: Guide = { branches: () => 1, guide: (predictions) => predictions };
const SCALE_EMBEDDING_WIDTH = 256;

/** A latent consistency model takes the guidance scale as sines and cosines, in place of a second branch. */
function scaleEmbedding(scale: number, width: number): Float32Array {
  const half = width >> 1;
  const angleAt = (index: number): number => 1000 * (scale - 1) * 1e4 ** (-(index % half) / (half - 1));
  return new Float32Array(width).map((_, index) => (index < half ? Math.sin : Math.cos)(angleAt(index)));
}

export function diffusion({ graph, prompts, config, ...space }: DiffusionModel, sampling: Sampling): ImageGenerator {
  const { timeAt, levelAt } = noiseSchedule(config);
  // Exports differ: some take a single number, and some a list.
  const timestepShape = graph.shapeOf("timestep")?.map((length) => typeof length === "number" ? length : 1) ?? [];
  const embeddingShape = graph.shapeOf("timestep_cond");
  return flowOf(space, { ...sampling, timeAt }, async (job, latentShape) => {
    const { pictures, negative, scale = 1, signal } = job;
    if (embeddingShape && negative) {
      throw new PixloomError("invalid-option", 'This model has guidance built in, and takes no "negativePrompt".');
    }
    const width = Number(embeddingShape?.[1]) || SCALE_EMBEDDING_WIDTH;
    const conditions = await prompts.encode(job);
    const predict: Predict = async (state, time, branches) => {
      const rows = branches * pictures.length;
      const level = levelAt(time);
      const data = repeat(state, branches).map((value) => value / Math.hypot(time, 1 - time));
      const rowed = {
        sample: channelsFirst({ data, shape: [rows, ...latentShape] }),
        encoder_hidden_states: firstRows(conditions, rows),
        timestep_cond: { data: repeat(scaleEmbedding(scale, width), rows), shape: [rows, width] },
      };
      const timestep = { data: new Float32Array(sizeOf(timestepShape)).fill(level.timestep), shape: timestepShape };
      const given = await graph.runRows(rowed, { timestep }, "out_sample", signal);
      if (String(given.shape) !== String(rowed.sample.shape)) {
        throw new PixloomError(
          "invalid-model",
          `The UNet gave the shape [${given.shape}] for [${rowed.sample.shape}].`,
        );
      }
      const { data: output } = channelsLast(given);
      return config.prediction_type === "epsilon"
        ? data.map((value, index) => (value - level.noise * output[index]!) / level.signal)
        : data.map((value, index) => level.signal * value - level.noise * output[index]!);
    };
    return { conditions, predict, guide: embeddingShape && UNGUIDED };
  });
}

/** The picture's shape at the area that the model was trained on, unless the chain or the graph fixes the size. */
function editSize({ shapes, options, latentShape }: Context, isFixed: boolean, picture: Size): Size {
  const { width = shapes.size, height = shapes.size } = options;
  if (isFixed || (options.width ?? options.height) !== undefined) return { width, height };
  const unit = Math.max(2, shapes.patch) * height / latentShape[0]!;
  const stretch = Math.min(2, Math.max(1 / 2, Math.sqrt(picture.width / picture.height)));
  const rounded = (length: number): number => unit * Math.max(1, Math.round(length / unit));
  return { width: rounded(width * stretch), height: rounded(height / stretch) };
}

export async function createDiffusion(context: Context): Promise<ImageGenerator> {
  const { has, json, prompts, shapes, latentShape, sampler } = context;
  const config = has("schedule")
    ? validate(scheduleConfig, await json("schedule"), "The noise schedule", "invalid-model")
    : USUAL_SCHEDULE;
  const graph = new PretrainedGraph(context.graph("denoiser"));
  const sides = graph.shapeOf("sample")?.slice(2) ?? [];
  const isFixed = sides.some((length) => typeof length === "number");
  if (sides.some((length, axis) => typeof length === "number" && length !== latentShape[axis])) {
    throw new PixloomError("invalid-option", 'This export draws one size only. Leave "width" and "height" out.');
  }
  return {
    ...diffusion({ graph, prompts, config, shapes, latentShape }, sampler),
    editSize: (picture) => editSize(context, isFixed, picture),
  };
}
