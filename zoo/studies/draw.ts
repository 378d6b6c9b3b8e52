/**
 * Draws a study's pictures with the SDK itself, so that its samplers are what is tested.
 * Reads a job from the file that is named, and writes grey bytes and statistics beside it.
 */
import { readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import { type EditOptions, type Generation, type Pixels, tokenizer } from "../../mod.ts";
import { independentBits } from "./independent_bits.ts";

type Stage = readonly [name: string, options: object];

interface Job {
  readonly model: string;
  readonly generator?: Stage;
  readonly sampler: Stage | null;
  readonly guidance: Stage;
  readonly prompts: readonly string[];
  readonly seed: number;
  /** Edits the grey pictures in the file `sources`. Without `sourcePrompts`, it draws their upper halves anew. */
  readonly edit: Partial<EditOptions> | null;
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

const path = process.argv[2]!;
const job: Job = JSON.parse(readFileSync(path, "utf8"));
// The job's names are known only now, so the builder checks them as it loads.
const base = tokenizer().model(job.model).generator(...(job.generator ?? []) as []).guidance(
  ...job.guidance as ["cfg", object],
);
const chain = job.sampler === null
  ? base
  : job.sampler[0] === independentBits.name
  ? base.sampler(independentBits)
  : base.sampler(...job.sampler as ["euler", object]);
await using pipeline = await chain.load({ device: "cpu", threads: 1 });

const sources = job.edit && readFileSync(job.sources);
const upperHalf = opaque(new Uint8Array(AREA).fill(255, 0, AREA / 2));

function drawFrom(first: number, count: number): Promise<Pick<Generation, "images" | "statistics">> {
  const seed = job.seed + first;
  if (!sources) return pipeline.generate({ prompt: job.prompts.slice(first, first + count), seed });
  const image = opaque(sources.subarray(first * AREA));
  const sourcePrompt = job.sourcePrompts?.[first];
  const how = sourcePrompt === undefined ? { mask: upperHalf } : job.edit!.method === "vary" ? {} : { sourcePrompt };
  return pipeline.edit({ ...job.edit, ...how, image, prompt: job.prompts[first]!, seed });
}

const step = sources || job.sampler?.[0] === "lantern" ? 1 : BATCH;
const grey = new Uint8Array(job.prompts.length * AREA);
const statistics = [];
for (let first = 0; first < job.prompts.length; first += step) {
  const result = await drawFrom(first, step);
  for (const [index, image] of result.images.entries()) {
    grey.set(greyOf(image), (first + index) * AREA);
    statistics.push(result.statistics);
  }
}
writeFileSync(`${path}.grey`, grey);
writeFileSync(`${path}.statistics`, JSON.stringify(statistics));
