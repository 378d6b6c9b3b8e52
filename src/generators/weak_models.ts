/** CoRe²'s weak networks, as graphs. */
import type { WeakModel } from "../guidance/core2.ts";
import type { Tensor } from "../math/tensor.ts";
import type { Graph } from "../runtime/graph.ts";
import type { GenerationJob } from "./generator.ts";
import type { CacheShape } from "./key_value_cache.ts";
import { Transformer } from "./transformer.ts";

export type WeakMaker = (condition: Tensor, job: Pick<GenerationJob, "tally" | "signal">) => WeakModel;

export function weakFlow(graph: Graph, latentShape: readonly number[]): WeakMaker {
  return (condition, { counter, signal }) => ({
    async guess(data, { progress }) {
      const prompted = { data, shape: [condition.shape[0]!, ...latentShape] };
      const time = { data: Float32Array.of(progress), shape: [1, 1] };
      counter.helperCalls += condition.shape[0]!;
      return (await graph.run({ prompted, time, condition }, signal)).floats("weak", prompted.shape).data;
    },
  });
}

export function weakLogits(graph: Graph, shapes: CacheShape): WeakMaker {
  return (condition, { counter, signal }) => {
    const model = new Transformer(graph, shapes, condition);
    const pictures = condition.shape[0]!;
    return {
      async guess(data, { index }) {
        const prompted = { data, shape: [pictures, data.length / pictures] };
        const position = { data: Int32Array.of(index), shape: [1] };
        counter.helperCalls += pictures;
        return (await model.step(pictures, { prompted, position }, signal)).floats("weak", prompted.shape).data;
      },
      release: () => model.release(),
    };
  };
}
