/** CoRe²'s weak networks, as graphs. */
import { core2, type Core2Options, type WeakModel } from "../guidance/core2.ts";
import type { Guide } from "../guidance/guidance.ts";
import type { Graph } from "../runtime/graph.ts";
import type { GuidanceContext } from "./factory.ts";
import type { CacheShape } from "./cache_slots.ts";
import { Transformer } from "./transformer.ts";

function weakFlow(graph: Graph, { condition, latentShape, counter, signal }: GuidanceContext): WeakModel {
  // One that learnt on velocities needs the state to find them.
  const readsVelocity = graph.signature().inputs.some(({ name }) => name === "noisy");
  return {
    async guess(data, { progress, noisy }) {
      const prompted = { data, shape: [condition.shape[0]!, ...latentShape] };
      const time = { data: Float32Array.of(progress), shape: [1, 1] };
      counter.helperCalls += condition.shape[0]!;
      const state = readsVelocity && { noisy: { ...prompted, data: new Float32Array(noisy!) } };
      return (await graph.run({ prompted, time, condition, ...state }, signal)).floats("weak", prompted.shape).data;
    },
  };
}

function weakLogits(graph: Graph, shapes: CacheShape, { condition, counter, signal }: GuidanceContext): WeakModel {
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
}

export function createCore2(options: Core2Options, context: GuidanceContext): Guide {
  const { graph, shapes } = context.helper!;
  const weak = context.drawsLatents
    ? weakFlow(graph("weak"), context)
    : weakLogits(graph("weak"), shapes as CacheShape, context);
  return core2(options, weak);
}
