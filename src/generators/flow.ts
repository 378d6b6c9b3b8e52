/** A rectified flow over a whole grid of continuous latents, as in FAE (Gao et al., arXiv 2512.07829). */
import type { Predict } from "../guidance/guidance.ts";
import { firstRows, repeat, sizeOf, type Tensor } from "../math/tensor.ts";
import type { Graph } from "../runtime/graph.ts";
import { reporting } from "../tasks.ts";
import { denoising, type Sampling } from "./denoising.ts";
import { conditionOf, type Draft, type Generator } from "./generator.ts";

export interface FlowModel {
  readonly graphs: Readonly<Record<"prompt" | "denoiser", Graph>>;
  /** Of each channel. The flow runs on standardised latents. */
  readonly shapes: Readonly<Record<"mean" | "deviation", readonly number[]>>;
  readonly latentShape: readonly number[];
}

export function flow({ graphs, shapes: { mean, deviation }, latentShape }: FlowModel, sampling: Sampling): Generator {
  const size = sizeOf(latentShape);

  function latentsOf(batch: Float32Array | Float64Array): Tensor[] {
    return Array.from({ length: batch.length / size }, (_, picture) => ({
      data: new Float32Array(size).map((_, index) =>
        batch[picture * size + index]! * deviation[index % mean.length]! + mean[index % mean.length]!
      ),
      shape: latentShape,
    }));
  }

  return {
    drafts: (steps) => steps,

    run: (job) =>
      reporting<Draft>(async (report) => {
        const { pictures: { length: pictures }, steps, tally, signal } = job;
        const conditions = await conditionOf(graphs.prompt, job);
        const guide = job.guidance(firstRows(conditions, pictures));
        const predict: Predict = async (state, at, branches) => {
          const noisy = { data: repeat(state, branches), shape: [branches * pictures, ...latentShape] };
          const time = { data: Float32Array.of(at), shape: [1, 1] };
          const condition = firstRows(conditions, branches * pictures);
          tally.countModel(pictures, branches);
          return (await graphs.denoiser.run({ noisy, time, condition }, signal)).floats("estimate", noisy.shape).data;
        };
        let calls = 0;
        const sample = await denoising(sampling, job, size)(async (noisy, time, nextTime = time + 1 / steps) => {
          const step = { index: calls++, total: steps, progress: time };
          const estimate = await guide.denoise?.(predict, noisy, step, nextTime) ??
            Float64Array.from(await guide.guide(await predict(noisy, time, guide.branches(step)), step));
          if (step.index + 1 < steps) await report({ done: step.index + 1, latents: latentsOf(estimate) });
          return estimate;
        });
        await report({ done: steps, latents: latentsOf(sample) });
      }),
  };
}
