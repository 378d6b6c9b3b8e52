/// <reference lib="esnext.disposable" preserve="true" />
import * as z from "zod/mini";
import { FAMILIES, isFamily, JUDGE } from "../../zoo/starters.ts";
import { type JudgeManifest, parseManifest } from "../catalog/manifest.ts";
import { PixloomError, quote } from "../errors.ts";
import { checkLoadOptions, engineOn, type LoadOptions } from "../loading/load_options.ts";
import { Loader, type OpenModel } from "../loading/model_files.ts";
import { findModel, type Model } from "../loading/model_lookup.ts";
import { joined } from "../math/tensor.ts";
import { cosine, distanceFrom, nearest, type Vector } from "../metrics/features.ts";
import { CallRunner } from "../pipeline/call_runner.ts";
import { type ImageInput, type Reader, readImage } from "../pipeline/inputs.ts";
import type { Host } from "../runtime/host.ts";
import type { ModelFiles } from "../runtime/model_files.ts";
import { fromBase64 } from "../store/bytes.ts";
import { Store } from "../store/store.ts";
import type { TaskOptions } from "../tasks.ts";
import { AvatarReader } from "../text/avatars/reader.ts";
import { splitWord } from "../text/avatars/traits.ts";
import { Vocabulary } from "../text/prompt.ts";
import type { PromptReader } from "../text/prompt_encoder.ts";
import { readPlanes } from "../tokenizers/planes.ts";
import { validate } from "../validation.ts";

export interface JudgeOptions extends LoadOptions {
  /** As for `.model()`: `avatars` is that family's judge. The default knows the emoji that the 32 px models learnt. */
  model?: string | URL | undefined;
}

/** Choose settings on `tuning`, and report on `test`. They share no prompt and no picture. */
export type SuiteName = "test" | "tuning";

/** Two unit vectors for a picture. */
export interface Features {
  /** What it shows. It lies near the vectors of prompts that fit. */
  readonly subject: Vector;
  /** How it is drawn: colours, edges and textures, wherever they are. */
  readonly look: Vector;
}

export interface Suite {
  /** Captions of training pictures, or some of their traits. */
  readonly prompts: readonly string[];
  /** The features of those pictures. */
  readonly drawn: readonly Features[];
  /** The features of pictures that neither the generators nor the judge were trained on. */
  readonly heldOut: readonly Features[];
  /** Of a judge of traits: the share of held-out pictures in which it tells each trait rightly. */
  readonly ceiling?: Readonly<Record<string, number>> | undefined;
  /** The distance of a set of pictures from those, by their looks: 1,000 × MMD², with a Gaussian kernel. */
  distance(pictures: readonly Features[]): number;
}

const packedFeatures = z.object({ subject: z.base64(), look: z.base64() });
const suiteFile = z.object({
  prompts: z.array(z.string()),
  drawn: packedFeatures,
  heldOut: packedFeatures,
  weights: z.array(z.number()),
  ceiling: z.optional(z.record(z.string(), z.number())),
});
const referencesFile = z.object({
  /** Of a judge of traits: the `trait:value` whose probability each number of a subject is. No value is "not shown". */
  classes: z.optional(z.array(z.string())),
  suites: z.object({ test: suiteFile, tuning: suiteFile }),
  training: z.object({ subject: z.base64(), captions: z.array(z.string()) }),
});
const BATCH = 64;

function rowsOf(values: Float32Array, width: number): Vector[] {
  return Array.from({ length: values.length / width }, (_, row) => values.subarray(row * width, (row + 1) * width));
}

/** Rows of signed bytes, as unit vectors. */
function unpack(text: string, width: number): Vector[] {
  return rowsOf(Float32Array.from(new Int8Array(fromBase64(text).buffer)), width).map((row) => {
    const length = Math.sqrt(cosine(row, row));
    return row.map((value) => value / length);
  });
}

function paired(vectorsOf: (kind: keyof Features) => Vector[]): Features[] {
  const looks = vectorsOf("look");
  return vectorsOf("subject").map((subject, index) => ({ subject, look: looks[index]! }));
}

/** A small model that maps pictures and prompts to unit vectors in one space. No generator was trained against it. */
export class Judge {
  readonly manifest: JudgeManifest;
  readonly suites: Readonly<Record<SuiteName, Suite>>;
  /** The words that it knows. */
  readonly vocabulary: readonly string[];
  /** It tells each trait of a portrait, where other judges only match pictures to prompts. */
  readonly tellsTraits: boolean;
  readonly #classes: readonly (readonly [trait: string, value: string])[];
  readonly #graph: ModelFiles["graph"];
  readonly #prompts: PromptReader;
  readonly #training: { readonly features: readonly Vector[]; readonly captions: readonly string[] };
  readonly #reader: Reader;
  readonly #runner: CallRunner;

  /** Use `loadJudge()`. */
  constructor(files: OpenModel<JudgeManifest>, json: readonly unknown[], reader: Reader, runner: CallRunner) {
    const { classes, suites, training } = validate(
      referencesFile,
      json[1],
      "The judge's references are damaged",
      "invalid-model",
    );
    const width = files.manifest.shapes.features;
    const suite = ({ prompts, weights, ceiling, ...packed }: z.infer<typeof suiteFile>): Suite => {
      const drawn = paired((kind) => unpack(packed.drawn[kind], width));
      const heldOut = paired((kind) => unpack(packed.heldOut[kind], width));
      const distance = distanceFrom({ vectors: heldOut.map(({ look }) => look), weights });
      return {
        prompts,
        ceiling,
        drawn,
        heldOut,
        distance: (pictures) => distance(pictures.map(({ look }) => look)),
      };
    };
    this.manifest = files.manifest;
    this.suites = { test: suite(suites.test), tuning: suite(suites.tuning) };
    this.#graph = files.graph;
    this.#prompts = classes ? new AvatarReader(json[0]) : new Vocabulary(json[0]);
    this.vocabulary = this.#prompts.words;
    this.tellsTraits = classes !== undefined;
    this.#classes = classes?.map(splitWord) ?? [];
    this.#training = { features: unpack(training.subject, width), captions: training.captions };
    this.#reader = reader;
    this.#runner = runner;
  }

  /** The features of pictures, which must have the judge's own size. */
  see(images: readonly ImageInput[], options: TaskOptions = {}): Promise<Features[]> {
    const { size, features: width } = this.manifest.shapes;
    const whole = { start: 0, end: size, readStart: 0, readEnd: size };
    return this.#runner.run(options.signal, async (signal) => {
      validate(z.array(z.unknown(), { error: "must be a list of pictures" }), images, "see()");
      const features = [];
      for (let start = 0; start < images.length; start += BATCH) {
        const planes = [];
        for (const input of images.slice(start, start + BATCH)) {
          const pixels = await readImage(input, this.#reader, signal);
          if (pixels.width !== size || pixels.height !== size) {
            const message =
              `The judge takes pictures of ${size}×${size}, but got one of ${pixels.width}×${pixels.height}.`;
            throw new PixloomError("invalid-image", message);
          }
          planes.push(readPlanes(pixels, { x: whole, y: whole }).data);
        }
        const image = { data: joined(planes), shape: [planes.length, 4, size, size] };
        const outputs = await this.#graph("pictures").run({ image }, signal);
        features.push(...paired((kind) => rowsOf(outputs.floats(kind, [planes.length, width]).data, width)));
      }
      return features;
    });
  }

  /** The features of prompts. A subject's cosine with one says how well it fits. */
  read(prompts: readonly string[], options: TaskOptions = {}): Promise<Vector[]> {
    return this.#runner.run(options.signal, async (signal) => {
      const features = [];
      for (const prompt of validate(z.array(z.string(), { error: "must be a list of texts" }), prompts, "read()")) {
        const ids = this.#prompts.ids(this.#prompts.read(prompt).words);
        const data = Int32Array.from(ids.length > 0 ? ids : [0]);
        const outputs = await this.#graph("prompt").run({ words: { data, shape: [1, data.length] } }, signal);
        features.push(outputs.floats("condition", [1, this.manifest.shapes.features]).data);
      }
      return features;
    });
  }

  /** The value of each trait that a picture shows. Empty unless it `tellsTraits`. */
  traitsOf({ subject }: Features): Record<string, string> {
    const best = new Map<string, number>();
    this.#classes.forEach(([trait], index) => {
      if (!best.has(trait) || subject[index]! > subject[best.get(trait)!]!) best.set(trait, index);
    });
    return Object.fromEntries([...best.values()].map((index) => this.#classes[index]!).filter(([, value]) => value));
  }

  /** For each trait that a prompt speaks of, the values that would do. Empty unless it `tellsTraits`. */
  traitsIn(prompt: string): Record<string, string[]> {
    const wanted = new Map<string, Set<string>>();
    for (const { traits, style } of this.#prompts.read(prompt).choices ?? []) {
      for (const [trait, value] of Object.entries({ ...traits, ...style && { style } })) {
        wanted.set(trait, (wanted.get(trait) ?? new Set<string>()).add(value));
      }
    }
    return Object.fromEntries([...wanted].map(([trait, values]) => [trait, [...values]]));
  }

  /** The training picture whose subject has the largest cosine with this one's. A judge of traits keeps a sample. */
  nearestTrainingPicture({ subject }: Features): { caption: string; similarity: number } {
    const { index, similarity } = nearest(subject, this.#training.features);
    return { caption: this.#training.captions[index]!, similarity };
  }

  dispose(): Promise<void> {
    return this.#runner.dispose();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }
}

export async function loadJudge(host: Host, { model: reference = JUDGE, ...given }: JudgeOptions = {}): Promise<Judge> {
  const options = checkLoadOptions(given);
  const store = new Store(host, options, parseManifest);
  const model = await findModel(isFamily(reference) ? FAMILIES[reference].judge : reference, { host, store, options });
  if (model.manifest.kind !== "judge") {
    throw new PixloomError("model-mismatch", `${quote(model.manifest.id)} is a ${model.manifest.kind}, not a judge.`);
  }
  const loader = new Loader(store, options, [model]);
  const engine = engineOn(host, options);
  const files = loader.declare(model as Model<JudgeManifest>, engine);
  return await loader.open(engine, async () => {
    const json = [await files.json("vocabulary"), await files.json("references")];
    return new Judge(files, json, { host, store }, new CallRunner(engine));
  });
}
