/** A rectified flow over a whole grid of continuous latents, as in FAE (Gao et al., arXiv 2512.07829). */
import { redrawing, stepsAt } from "../editing/redrawing.ts";
import type { Guide, Predict } from "../guidance/guidance.ts";
import { firstRows, repeat, sizeOf, type Tensor } from "../math/tensor.ts";
import type { Graph } from "../runtime/graph.ts";
import { reporting } from "../tasks.ts";
import type { PromptEncoder } from "../text/prompt_encoder.ts";
import { denoising, type Sampling } from "./denoising.ts";
import type { FactoryContext } from "./factory.ts";
import type { GenerationJob, ImageGenerator, StepResult } from "./generator.ts";

/** Each channel's mean and deviation. The flow runs on standardised latents. */
export type FlowShapes = Readonly<Record<"mean" | "deviation", readonly number[]>>;

export interface LatentSpace {
  readonly shapes: FlowShapes;
  readonly latentShape: readonly number[];
}

export interface FlowModel extends LatentSpace {
  /** The denoiser. */
  readonly graph: Graph;
  readonly prompts: PromptEncoder;
}

export interface FlowStart {
  readonly conditions: Tensor;
  readonly predict: Predict;
  /** Of a model that has guidance built in. */
  readonly guide?: Guide | undefined;
}

/** `start` reads a job's prompts, and gives the model's estimates under them. */
export function flowOf(
  { shapes: { mean, deviation }, latentShape: usualShape }: LatentSpace,
  sampling: Sampling,
  start: (job: GenerationJob, latentShape: readonly number[]) => Promise<FlowStart>,
): ImageGenerator {
  const standardised = ({ data }: Tensor): Float32Array =>
    data.map((value, index) => (value - mean[index % mean.length]!) / deviation[index % mean.length]!);

  function latentsOf(batch: Float32Array | Float64Array, shape: readonly number[]): Tensor[] {
    const size = sizeOf(shape);
    return Array.from({ length: batch.length / size }, (_, picture) => ({
      data: new Float32Array(size).map((_, index) =>
        batch[picture * size + index]! * deviation[index % mean.length]! + mean[index % mean.length]!
      ),
      shape,
    }));
  }

  return {
    stepCount: (steps, source) => source ? stepsAt(steps, source) : steps,

    run: (job) =>
      reporting<StepResult>(async (report) => {
        const { pictures: { length: pictures }, source, counter } = job;
        const shape = source?.latents?.shape ?? usualShape;
        const edit = source && redrawing(sampling, job.steps, source, standardised(source.latents!));
        const { steps } = edit ?? job;
        const { conditions, predict: uncounted, guide = job.guidance(firstRows(conditions, pictures)) } = await start(
          job,
          shape,
        );
        const predict: Predict = (state, time, branches) => {
          counter.countModel(pictures, branches);
          return uncounted(state, time, branches);
        };
        let calls = 0;
        const draw = denoising(edit?.sampling ?? sampling, { ...job, steps }, sizeOf(shape));
        const sample = await draw(async (given, time, nextTime = time + 1 / steps) => {
          const noisy = edit?.stateOf(given, time, calls) ?? given;
          const step = { index: calls++, total: steps, progress: time, noisy };
          const estimate = await guide.denoise?.(predict, noisy, step, nextTime) ??
            new Float64Array(await guide.guide(await predict(noisy, time, guide.branches(step)), step));
          if (step.index + 1 < steps) await report({ done: step.index + 1, latents: latentsOf(estimate, shape) });
          return edit?.differenceOf(estimate) ?? estimate;
        });
        await report({ done: steps, latents: latentsOf(edit?.sampleOf(sample) ?? sample, shape) });
      }),
  };
}

export function flow({ graph, prompts, ...space }: FlowModel, sampling: Sampling): ImageGenerator {
  return flowOf(space, sampling, async (job) => {
    const conditions = await prompts.encode(job);
    const predict: Predict = async (state, at, branches) => {
      const rows = branches * job.pictures.length;
      const noisy = { data: repeat(state, branches), shape: [rows, ...space.latentShape] };
      const inputs = {
        noisy,
        time: { data: Float32Array.of(at), shape: [1, 1] },
        condition: firstRows(conditions, rows),
      };
      return (await graph.run(inputs, job.signal)).floats("estimate", noisy.shape).data;
    };
    return { conditions, predict };
  });
}

export function createFlow(
  { graph, prompts, shapes, latentShape, sampler }: FactoryContext<"continuous", FlowShapes>,
): ImageGenerator {
  return flow({ graph: graph("denoiser"), prompts, shapes, latentShape }, sampler);
}
