/** Says why a device cannot run some graphs, before they are downloaded. */
import { PixloomError } from "../errors.ts";
import { totalBytes } from "../store/manifest.ts";
import { formatBytes } from "../store/progress.ts";
import type { TaskOptions } from "../tasks.ts";
import { type Runtime, unavailable } from "./runtime.ts";

/** `channels-last` is the convolution of graphs that were fused for CUDA. */
export type Need = "float16" | "channels-last";

export interface Demands {
  readonly label: string;
  /** Of the graph and the files that hold its weights. */
  readonly bytes: number;
  readonly largestFile?: number;
  /** Of a graph that others exported. It may fetch the start of the file. */
  needs?(need: Need, task: TaskOptions): Promise<boolean>;
}

export type Limits = Pick<Runtime, "device" | "byteLimit" | "fileLimit" | "lacksFloat16">;

/** A smaller graph is downloaded sooner than it is asked. */
const WORTH_ASKING = 3e7;

export async function checkFit(limits: Limits, graphs: readonly Demands[], task: TaskOptions): Promise<void> {
  const { device, byteLimit, fileLimit = Infinity, lacksFloat16 } = limits;
  const tooLarge = (fault: string, limit: number): PixloomError => {
    const advice = 'Use a smaller model, or the device "cpu" in Node or Deno.';
    const message = `${fault}, and "${device}" holds at most ${formatBytes(limit)} here. ${advice}`;
    return new PixloomError("model-too-large", message);
  };
  const bytes = totalBytes(graphs);
  if (bytes > byteLimit) throw tooLarge(`The model has ${formatBytes(bytes)} of weights`, byteLimit);
  for (const { label, bytes, largestFile = 0, needs } of graphs) {
    if (largestFile > fileLimit) throw tooLarge(`${label} has ${formatBytes(largestFile)} in one file`, fileLimit);
    if (lacksFloat16 && await needs?.("float16", task)) {
      throw unavailable(device, `${label} computes in float16, and this GPU lacks the feature shader-f16`);
    }
    if ((device === "cpu" || device === "wasm") && bytes > WORTH_ASKING && await needs?.("channels-last", task)) {
      throw unavailable(device, `${label} was fused for CUDA, and its operator NhwcConv does not run on a CPU`);
    }
  }
}
