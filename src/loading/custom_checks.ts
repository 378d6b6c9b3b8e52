/** Holds a user's own generator, sampler and guidance to their interfaces, so that a slip is named where it happens. */
import type { Stage } from "../catalog/catalog.ts";
import { PixloomError, quote } from "../errors.ts";
import type { ImageGenerator } from "../generators/generator.ts";
import type { Branches, Guide, Step } from "../guidance/guidance.ts";
import { allFinite, sizeOf, type Tensor } from "../math/tensor.ts";
import type { TokenSampler } from "../samplers/categorical.ts";
import { isA } from "../typed_arrays.ts";
import { describeValue } from "../validation.ts";

function fault(stage: Stage, name: string, rule: string): PixloomError {
  return new PixloomError("invalid-option", `The ${stage} ${quote(name)} ${rule}.`);
}

export function requireMethods(stage: Stage, name: string, created: unknown, methods: readonly string[]): void {
  const missing = methods.find((method) => typeof Object(created)[method] !== "function");
  if (missing) throw fault(stage, name, `must make an object with ${missing}()`);
}

export function checkedSampler(own: TokenSampler): TokenSampler {
  return {
    name: own.name,
    probabilities(logits, step) {
      const weights = own.probabilities(logits.slice(), step);
      const fitting = isA(weights, Float32Array) && weights.length === logits.length;
      if (fitting && weights.every((each) => each >= 0 && each < Infinity) && weights.some(Boolean)) {
        return weights.slice();
      }
      throw fault(
        "sampler",
        own.name,
        `must give a Float32Array of ${logits.length} finite numbers, none below 0 and not all 0`,
      );
    },
  };
}

export function checkedGuide(name: string, own: Guide): Guide {
  requireMethods("guidance", name, own, ["branches", "guide"]);
  let last = { index: 0, branches: 2 };

  function branches(step: Step): Branches {
    const count = own.branches(step);
    if (count !== 1 && count !== 2) {
      throw fault("guidance", name, `must give 1 or 2 branches, but gave ${describeValue(count)}`);
    }
    // A cache drops the null branch for good.
    if (step.index > last.index && count > last.branches) {
      throw fault("guidance", name, "must not go from 1 branch back to 2");
    }
    last = { index: step.index, branches: count };
    return count;
  }

  return {
    branches,
    async guide(predictions, step) {
      const length = predictions.length / branches(step);
      const guided = await own.guide(predictions.slice(), step);
      if (isA(guided, Float32Array) && guided.length === length && allFinite(guided)) return guided;
      throw fault("guidance", name, `must give a Float32Array of ${length} finite numbers, as long as one branch`);
    },
    ...own.denoise && { denoise: own.denoise.bind(own) },
    release: () => own.release?.(),
  };
}

export function checkedGenerator(
  name: string,
  own: ImageGenerator,
  latentShape: readonly number[],
  drawsLatents: boolean,
): ImageGenerator {
  requireMethods("generator", name, own, ["stepCount", "run"]);
  const isLatents = (each: Tensor): boolean => each?.data?.length === sizeOf(latentShape) && allFinite(each.data);
  const wanted = drawsLatents ? `"latents", with finite values of [${latentShape}]` : '"ids", with a Uint32Array';
  return {
    ...own.batch && { batch: own.batch },
    stepCount: (steps) => own.stepCount(steps),
    async *run(job) {
      const total = own.stepCount(job.steps);
      for await (const result of own.run(job)) {
        const valid = drawsLatents ? result?.latents?.map(isLatents) : result?.ids?.map((ids) => isA(ids, Uint32Array));
        if (valid?.length !== job.pictures.length || valid.includes(false)) {
          throw fault("generator", name, `must yield ${wanted} for each picture`);
        }
        if (!(result.done <= total)) break;
        yield result;
        if (result.done === total) return;
      }
      throw fault("generator", name, `must count "done" up to its stepCount(), which is ${total}`);
    },
  };
}
