/** Opens a graph with the native addon, and gives each call as many threads as pay. */
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename, dirname } from "node:path";
import type { InferenceSession, InferenceSessionFactory } from "onnxruntime-common";
import { withDataFiles } from "../../store/side_by_side.ts";
import { once } from "../../tasks.ts";
import type { Session, Weights } from "../runtime.ts";

type Options = InferenceSession.SessionOptions;

/** With fewer rows in its first input, a small graph is done before a second thread has woken. */
const ROWS_FOR_THREADS = 48;

export function openNative(factory: InferenceSessionFactory, weights: Weights, options: Options): Promise<Session> {
  return weights.graph instanceof Uint8Array && weights.data.length === 0
    ? factory.create(weights.graph, options)
    : withDataFiles(weights, (path) => factory.create(path, options));
}

export async function readWithWeightsInPlace(path: string): Promise<Uint8Array> {
  const { withWeightsInPlace } = await import("../onnx/weights_in_place.ts");
  const file = openSync(path, "r");
  const read = (start: number, end: number): Uint8Array => {
    const bytes = new Uint8Array(end - start);
    readSync(file, bytes, 0, bytes.length, start);
    return bytes;
  };
  try {
    return withWeightsInPlace({ name: basename(path), size: fstatSync(file).size, isMapped: true, read });
  } finally {
    closeSync(file);
  }
}

/** A transformer's step, which if it can gives only what it adds to each of `cacheOutputs`. */
export async function openStep(
  factory: InferenceSessionFactory,
  weights: Weights,
  options: Options,
  cacheOutputs: readonly string[],
  inDigits: boolean = false,
): Promise<Session> {
  const { leanStep } = await import("../onnx/lean_step.ts");
  const { inThreeDigits } = inDigits ? await import("../onnx/three_digits.ts") : {};
  const fasterStep = (step: Uint8Array): Uint8Array | undefined => {
    const lean = leanStep(step, cacheOutputs);
    return inThreeDigits?.(lean ?? step) ?? lean;
  };
  const { graph, data } = weights;
  if (graph instanceof Uint8Array && data.length === 0) {
    return await factory.create(fasterStep(graph) ?? graph, options);
  }
  return await withDataFiles(weights, async (path) => {
    const session = {
      ...options.extra?.session as object,
      model_external_initializers_file_folder_path: dirname(path),
    };
    try {
      const faster = fasterStep(await readWithWeightsInPlace(path));
      if (faster) return await factory.create(faster, { ...options, extra: { session } });
    } catch {
      // The runtime refuses links to files elsewhere from a graph in memory, and words other faults best itself.
    }
    return await factory.create(path, options);
  });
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
  const openThreaded = once(async () => {
    threaded = await factory.create(bytes, options);
    return threaded;
  });
  const { inputMetadata, outputMetadata, inputNames: [first] } = single;
  return {
    inputMetadata,
    outputMetadata,
    async run(feeds) {
      const { size = 0, dims = [] } = feeds[first!] ?? {};
      const session = size >= ROWS_FOR_THREADS * (dims.at(-1) ?? 1) ? threaded ?? await openThreaded() : single;
      return await session.run(feeds);
    },
    async release() {
      await single.release();
      await threaded?.release();
    },
  };
}
