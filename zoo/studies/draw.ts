/** Draws a study's pictures with the SDK itself, so that its samplers are what is tested. */
import { Buffer } from "node:buffer";
import type { EditOptions, Pixels } from "../../mod.ts";
import { answerJobs, chainOf, type NamedChain } from "./chain.ts";

interface Job extends NamedChain {
  readonly prompts: readonly string[];
  /** The first picture's. */
  readonly seed: number;
  /** Without `sourcePrompts`, it draws the upper halves of the `sources` anew. */
  readonly edit: Partial<EditOptions> | null;
  /** Grey pictures, in base64. */
  readonly sources: string;
  readonly sourcePrompts: readonly string[] | null;
}

const SIDE = 32;
const AREA = SIDE ** 2;
const BATCH = 50;

function opaque(grey: ArrayLike<number>): Pixels {
  const data = Uint8ClampedArray.from({ length: 4 * AREA }, (_, at) => at % 4 === 3 ? 255 : grey[at >> 2]!);
  return { width: SIDE, height: SIDE, data };
}

function greyOf({ data }: Pixels): Uint8ClampedArray {
  return Uint8ClampedArray.from(
    { length: AREA },
    (_, at) => (data[4 * at]! + data[4 * at + 1]! + data[4 * at + 2]!) / 3 * data[4 * at + 3]! / 255,
  );
}

const upperHalf = opaque(new Uint8Array(AREA).fill(255, 0, AREA / 2));

await answerJobs(async (job: Job) => {
  await using pipeline = await chainOf(job).load({ device: "cpu", threads: 1 });
  const sources = Buffer.from(job.sources, "base64");

  function drawFrom(first: number, count: number) {
    const seed = job.seed + first;
    if (!job.edit) return pipeline.generate({ prompt: job.prompts.slice(first, first + count), seed });
    const image = opaque(sources.subarray(first * AREA));
    const sourcePrompt = job.sourcePrompts?.[first];
    const how = sourcePrompt === undefined ? { mask: upperHalf } : job.edit.method === "vary" ? {} : { sourcePrompt };
    return pipeline.edit({ ...job.edit, ...how, image, prompt: job.prompts[first]!, seed });
  }

  const step = job.edit || job.sampler?.[0] === "lantern" ? 1 : BATCH;
  const grey = Buffer.alloc(job.prompts.length * AREA);
  const statistics = [];
  for (let first = 0; first < job.prompts.length; first += step) {
    const result = await drawFrom(first, step);
    for (const [index, image] of result.images.entries()) {
      grey.set(greyOf(image), (first + index) * AREA);
      statistics.push(result.statistics);
    }
  }
  return { grey: grey.toString("base64"), statistics };
});
