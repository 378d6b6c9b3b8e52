/** Stable Diffusion (Rombach et al., arXiv 2112.10752), dressed as a flow. */
import type { Predict } from "../guidance/guidance.ts";
import { channelsFirst, channelsLast } from "../math/layout.ts";
import { firstRows, repeat } from "../math/tensor.ts";
import type { PretrainedGraph } from "../runtime/pretrained_graph.ts";
import type { Sampling } from "./denoising.ts";
import { flowOf, type LatentSpace } from "./flow.ts";
import type { ImageGenerator } from "./generator.ts";
import { noiseSchedule, type ScheduleConfig } from "./noise_schedule.ts";

export interface DiffusionOptions {
  /** In pixels, and a multiple of 64. Each defaults to the size that the model was trained on. */
  width?: number | undefined;
  height?: number | undefined;
}

export interface DiffusionModel extends LatentSpace {
  readonly graphs: Readonly<Record<"prompt" | "denoiser", PretrainedGraph>>;
  readonly config: ScheduleConfig;
  /** The ids of an empty text. */
  readonly empty: readonly number[];
}

export function diffusion({ graphs, config, empty, ...space }: DiffusionModel, sampling: Sampling): ImageGenerator {
  const { timeAt, levelAt } = noiseSchedule(config);
  // Exports differ: some take a single number, and some a list.
  const timestepShape = graphs.denoiser.shapeOf("timestep")?.map(() => 1) ?? [];
  return flowOf(space, { ...sampling, timeAt }, async ({ pictures, negative = empty, signal }) => {
    const texts = [...pictures.map(({ words }) => words), ...pictures.map(() => negative)];
    const input_ids = { data: Int32Array.from(texts.flat()), shape: [texts.length, empty.length] };
    const conditions = (await graphs.prompt.run({ input_ids }, signal)).floats("last_hidden_state");
    const predict: Predict = async (state, time, branches) => {
      const rows = branches * pictures.length;
      const level = levelAt(time);
      const data = repeat(state, branches).map((value) => value / Math.hypot(time, 1 - time));
      const sample = channelsFirst({ data, shape: [rows, ...space.latentShape] });
      const timestep = { data: Float32Array.of(level.timestep), shape: timestepShape };
      const inputs = { sample, timestep, encoder_hidden_states: firstRows(conditions, rows) };
      const { data: output } = channelsLast(
        (await graphs.denoiser.run(inputs, signal)).floats("out_sample", sample.shape),
      );
      return config.prediction_type === "epsilon"
        ? data.map((value, index) => (value - level.noise * output[index]!) / level.signal)
        : data.map((value, index) => level.signal * value - level.noise * output[index]!);
    };
    return { conditions, predict };
  });
}
