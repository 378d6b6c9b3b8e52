/** Opens a graph with the native addon, and gives each call as many threads as pay. */
import { readFile } from "node:fs/promises";
import type { InferenceSession, InferenceSessionFactory } from "onnxruntime-common";
import { withDataFiles } from "../store/side_by_side.ts";
import { once } from "../tasks.ts";
import type { Session, Weights } from "./runtime.ts";

type Options = InferenceSession.SessionOptions;

/** With fewer rows in its first input, a small graph is done before a second thread has woken. */
const ROWS_FOR_THREADS = 48;

export function openNative(factory: InferenceSessionFactory, weights: Weights, options: Options): Promise<Session> {
  return weights.graph instanceof Uint8Array && weights.data.length === 0
    ? factory.create(weights.graph, options)
    : withDataFiles(weights, (path) => factory.create(path, options));
}

/** A session's threads are fixed, so large calls go to a second one, which is opened when the first of them comes. */
export async function openForSmallCalls(
  factory: InferenceSessionFactory,
  graph: Weights["graph"],
  options: Options,
): Promise<Session> {
  const bytes = graph instanceof URL ? await readFile(graph) : graph;
  const single = await factory.create(bytes, { ...options, intraOpNumThreads: 1 });
  let threaded: InferenceSession | undefined;
  const openThreaded = once(async () => threaded = await factory.create(bytes, options));
  const { inputMetadata, outputMetadata, inputNames: [first] } = single;
  return {
    inputMetadata,
    outputMetadata,
    async run(feeds, fetches) {
      const { size = 0, dims = [] } = feeds[first!] ?? {};
      const session = size >= ROWS_FOR_THREADS * (dims.at(-1) ?? 1) ? threaded ?? await openThreaded() : single;
      return await session.run(feeds, fetches);
    },
    async release() {
      await single.release();
      await threaded?.release();
    },
  };
}
