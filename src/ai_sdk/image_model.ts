/// <reference lib="esnext.disposable" preserve="true" />
import * as z from "zod/mini";
import { PixloomError } from "../errors.ts";
import { checkLoadOptions, type LoadOptions } from "../loading/load_options.ts";
import { untilAborted } from "../pipeline/call_runner.ts";
import type { AnyGeneratorPipeline } from "../pipeline/generator_pipeline.ts";
import { draw, type Drawn, onlyFirstWarning, redraw } from "../service/drawing.ts";
import { filesOf } from "../service/output.ts";
import { Pipelines, type ServedChain } from "../service/pipelines.ts";
import { formatSize } from "../service/sizes.ts";
import { usageOf } from "../service/usage.ts";
import { throwIfAborted } from "../tasks.ts";
import { validate } from "../validation.ts";
import { untold } from "../text/untold.ts";
import { type Call, inputOf, readCall, sizeWithRatio } from "./call_options.ts";
import type { CallOptions, CallResult, ImageModel, Json, Warning } from "./specification.ts";

export interface ImageModelOptions {
  /** Passed to the chain's `load`. */
  load?: LoadOptions | undefined;
  /** The model's name in the SDK's logs and traces. Defaults to `local`. */
  modelId?: string | undefined;
}

export interface PixloomImageModel extends ImageModel, AsyncDisposable {
  /** Frees the models that it loaded. A pipeline that it was given is left to its owner. */
  dispose(): Promise<void>;
}

/** The SDK splits a larger `n` into calls with one seed, which would repeat pictures. This is a pipeline's own limit. */
const MAX_PICTURES = 10_000;

const modelOptions = z.strictObject({
  load: z.optional(z.unknown()),
  modelId: z._default(z.string({ error: "must be text" }), "local"),
});

function run(pipelines: Pipelines, given: CallOptions, { output: { size }, options, seed }: Call): Promise<Drawn> {
  const { prompt, n: count, files: [file] = [], mask, abortSignal: signal } = given;
  const shared = { ...options, count, seed, signal };
  if (file) {
    const inputs = { image: inputOf(file), mask: mask && inputOf(mask), prompt: prompt || undefined };
    // A picture alone asks for variations of it.
    const method = options.method ?? (prompt || mask || options.extend !== undefined ? undefined : "vary");
    return redraw(pipelines, { size }, { ...shared, ...inputs, method });
  }
  if (mask) throw new PixloomError("invalid-option", 'generateImage(): a "mask" needs a picture in "images".');
  // The SDK demands a prompt, so beside layers it may be empty.
  return draw(pipelines, { size }, { ...shared, prompt: options.layers && !prompt ? undefined : prompt });
}

function warningsOf({ warnings, unknownWords }: Drawn, { files = [], size, aspectRatio }: CallOptions): Warning[] {
  const leftOut = untold(unknownWords, warnings).map(({ word }) => JSON.stringify(word)).join(", ");
  const notes = [...warnings, ...leftOut ? [`The model does not know ${leftOut}, and drew without.`] : []];
  const unsupported = (feature: string, details: string): Warning => ({ type: "unsupported", feature, details });
  return [
    ...size && aspectRatio ? [unsupported("aspectRatio", '"size" was used in its place.')] : [],
    ...onlyFirstWarning(files.length).map((details) => unsupported("several images", details)),
    ...notes.map((message): Warning => ({ type: "other", message })),
  ];
}

function metadataOf({ images, model, drawnAt, method }: Drawn): Json[] {
  return images.map(({ seed, variation, words, understood }) => ({
    seed,
    variation,
    revisedPrompt: words.join(" "),
    model,
    drawnAt: formatSize(drawnAt),
    ...understood && { understood: JSON.parse(JSON.stringify(understood)) as Json },
    ...method && { method },
  }));
}

async function generate(pipelines: Pipelines, given: CallOptions): Promise<CallResult> {
  const timestamp = new Date();
  const call = readCall(given);
  const { abortSignal: signal } = given;
  throwIfAborted(signal);
  // A load is shared and goes on for other calls, but an aborted call does not wait for it.
  const drawn = await untilAborted(run(pipelines, given, call), signal);
  const size = call.ratio ? sizeWithRatio(drawn.images[0], call.ratio) : call.output.size;
  const files = await filesOf(drawn, { ...call.output, size }, signal);
  const { text, image, output } = usageOf(drawn);
  return {
    images: files.map(({ bytes }) => bytes),
    warnings: warningsOf(drawn, given),
    providerMetadata: { pixloom: { images: metadataOf(drawn) } },
    response: { timestamp, modelId: drawn.model, headers: undefined },
    usage: { inputTokens: text + image, outputTokens: output, totalTokens: text + image + output },
  };
}

/** Makes a chain, which is loaded at the first call, or a loaded pipeline into a model for `generateImage`. */
export function imageModel(
  source: ServedChain | AnyGeneratorPipeline,
  options: ImageModelOptions = {},
): PixloomImageModel {
  const { modelId } = validate(modelOptions, options, "imageModel()");
  const isLoaded = "generate" in Object(source);
  const chain = isLoaded ? { load: () => Promise.resolve(source as AnyGeneratorPipeline) } : source as ServedChain;
  const pipelines = new Pipelines(chain, { load: checkLoadOptions(options.load), caller: "imageModel()" });
  const dispose = (): Promise<void> => isLoaded ? Promise.resolve() : pipelines.dispose();
  return {
    specificationVersion: "v3",
    provider: "pixloom",
    modelId,
    maxImagesPerCall: MAX_PICTURES,
    doGenerate: (call) => generate(pipelines, call),
    dispose,
    [Symbol.asyncDispose]: dispose,
  };
}
