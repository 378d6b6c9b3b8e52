/** Stable Diffusion (Rombach et al., arXiv 2112.10752), dressed as a flow. */
import type { Predict } from "../guidance/guidance.ts";
import { channelsFirst, channelsLast } from "../math/layout.ts";
import { firstRows, repeat } from "../math/tensor.ts";
import { PretrainedGraph } from "../runtime/pretrained_graph.ts";
import type { PromptEncoder } from "../text/prompt_encoder.ts";
import { validate } from "../validation.ts";
import type { Sampling } from "./denoising.ts";
import type { FactoryContext } from "./factory.ts";
import { flowOf, type FlowShapes, type LatentSpace } from "./flow.ts";
import type { ImageGenerator } from "./generator.ts";
import { noiseSchedule, type ScheduleConfig, scheduleConfig } from "./noise_schedule.ts";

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

export function diffusion({ graph, prompts, config, ...space }: DiffusionModel, sampling: Sampling): ImageGenerator {
  const { timeAt, levelAt } = noiseSchedule(config);
  // Exports differ: some take a single number, and some a list.
  const timestepShape = graph.shapeOf("timestep")?.map(() => 1) ?? [];
  return flowOf(space, { ...sampling, timeAt }, async (job) => {
    const { pictures, signal } = job;
    const conditions = await prompts.encode(job);
    const predict: Predict = async (state, time, branches) => {
      const rows = branches * pictures.length;
      const level = levelAt(time);
      const data = repeat(state, branches).map((value) => value / Math.hypot(time, 1 - time));
      const sample = channelsFirst({ data, shape: [rows, ...space.latentShape] });
      const timestep = { data: Float32Array.of(level.timestep), shape: timestepShape };
      const inputs = { sample, timestep, encoder_hidden_states: firstRows(conditions, rows) };
      const { data: output } = channelsLast(
        (await graph.run(inputs, signal)).floats("out_sample", sample.shape),
      );
      return config.prediction_type === "epsilon"
        ? data.map((value, index) => (value - level.noise * output[index]!) / level.signal)
        : data.map((value, index) => level.signal * value - level.noise * output[index]!);
    };
    return { conditions, predict };
  });
}

export async function createDiffusion(context: FactoryContext<"continuous", FlowShapes>): Promise<ImageGenerator> {
  const { graph, json, prompts, shapes, latentShape, sampler } = context;
  const config = validate(scheduleConfig, await json("schedule"), "The noise schedule", "invalid-model");
  return diffusion({ graph: new PretrainedGraph(graph("denoiser")), prompts, config, shapes, latentShape }, sampler);
}
