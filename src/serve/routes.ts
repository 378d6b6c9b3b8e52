/** The answers to the routes. */
import type { EditMethod } from "../generators/generator.ts";
import { Picture } from "../image/picture.ts";
import { laidOn, type Size } from "../image/resize.ts";
import { sha256Hex } from "../math/hash.ts";
import type { Generation } from "../pipeline/generate.ts";
import type { AnyGeneratorPipeline } from "../pipeline/generator_pipeline.ts";
import type { Latents } from "../tokens/latents.ts";
import type { Tokens } from "../tokens/tokens.ts";
import { describeValue } from "../validation.ts";
import { HttpError } from "./http_error.ts";
import type { Queue } from "./queue.ts";
import type { ImagesRequest, RequestReader } from "./requests.ts";

export interface Service {
  pipeline(): Promise<AnyGeneratorPipeline>;
  editor(method: EditMethod): Promise<AnyGeneratorPipeline>;
  /** Whether the pipeline is loaded, and draws pictures so small that requests should share a batch. */
  drawsSmall(): boolean;
  readonly queue: Queue;
  readonly read: RequestReader;
  /** Whether a token guards the routes. */
  readonly guarded: boolean;
}

/** A day, not for ever: the next release may have a better default model. */
const CACHE_SECONDS = 86_400;

function checkSize(size: string | undefined, { width, height }: Size): void {
  if ([undefined, "auto", `${width}x${height}`].includes(size)) return;
  throw new HttpError(
    400,
    "invalid-option",
    `"size" must be "${width}x${height}" or "auto", but is ${describeValue(size)}.`,
  );
}

/** OpenAI's clients send "vivid" or "natural", which mean nothing here. */
function styleFor({ styles }: AnyGeneratorPipeline, style: unknown): string | undefined {
  return styles.length === 0 || style === "vivid" || style === "natural" ? undefined : style as string | undefined;
}

async function imagesResponse(
  { images, unknownWords, warnings }: Generation<Tokens | Latents>,
  { response_format, background }: Omit<ImagesRequest, "prompt">,
  more: object = {},
): Promise<Response> {
  const data = await Promise.all(images.map(async (image) => {
    const url = await (background === "opaque" ? new Picture(laidOn(image, [255, 255, 255])) : image).dataUrl();
    const content = response_format === "url" ? { url } : { b64_json: url.slice(url.indexOf(",") + 1) };
    return { ...content, revised_prompt: image.words.join(" "), understood: image.understood, seed: image.seed };
  }));
  return Response.json({
    created: Math.floor(Date.now() / 1000),
    data,
    size: `${images[0].width}x${images[0].height}`,
    output_format: "png",
    background: background === "opaque" ? "opaque" : "transparent",
    unknown_words: unknownWords,
    warnings,
    ...more,
  });
}

/** `POST /v1/images/generations`, in the OpenAI Images format. */
export async function generations(request: Request, { pipeline, drawsSmall, queue, read }: Service): Promise<Response> {
  const body = await read.body(request);
  const { signal } = request;
  const { prompt, negative_prompt: negativePrompt, seed, steps, scale, n, size } = body;
  const result = await queue.run(signal, async () => {
    const loaded = await pipeline();
    checkSize(size, loaded.size);
    const style = styleFor(loaded, body.style);
    return loaded.generate({ prompt, negativePrompt, style, seed, steps, scale, count: n, signal });
  }, drawsSmall());
  return imagesResponse(result, body);
}

/** `POST /v1/images/edits`, in the same format. */
export async function edits(request: Request, { editor, queue, read }: Service): Promise<Response> {
  const form = await read.form(request);
  const { signal } = request;
  const { image, mask, method, prompt, source_prompt: sourcePrompt, strength, seed, steps, scale, n: count } = form;
  const options = { image, mask, method, prompt, sourcePrompt, strength, seed, steps, scale, count, signal };
  const { methodOf } = await import("../pipeline/edit_options.ts");
  const result = await queue.run(signal, async () => {
    const loaded = await editor(methodOf(options));
    if (form.size !== undefined) checkSize(form.size, await loaded.read(image, { signal }));
    return loaded.edit({ ...options, style: styleFor(loaded, form.style) });
  });
  return imagesResponse(result, form, {
    method: result.method,
    edited_at: `${result.editedAt.width}x${result.editedAt.height}`,
  });
}

/** `GET /image`. With a seed the answer is always the same, and may be cached. */
export async function image(
  request: Request,
  { pipeline, drawsSmall, queue, read, guarded }: Service,
): Promise<Response> {
  const drawing = read.query(new URL(request.url));
  const { signal } = request;
  const { images, seed, unknownWords, warnings } = await queue.run(signal, async () => {
    const loaded = await pipeline();
    return loaded.generate({ ...drawing, style: styleFor(loaded, drawing.style), signal });
  }, drawsSmall());
  const { understood } = images[0];
  const png = await images[0].png();
  const etag = `"${sha256Hex(png).slice(0, 32)}"`;
  const headers = {
    etag,
    "cache-control": drawing.seed === undefined
      ? "no-store"
      : `${guarded ? "private" : "public"}, max-age=${CACHE_SECONDS}`,
    "x-pixloom-seed": String(seed),
    ...unknownWords.length > 0 &&
      { "x-pixloom-unknown-words": unknownWords.map(({ word }) => encodeURIComponent(word)).join(", ") },
    ...understood && { "x-pixloom-understood": encodeURIComponent(JSON.stringify({ ...understood, warnings })) },
  };
  if (request.headers.get("if-none-match")?.includes(etag)) return new Response(null, { status: 304, headers });
  return new Response(png, { headers: { ...headers, "content-type": "image/png" } });
}

/** `GET /health`. Loads the models if they are not loaded, so that "ok" means ready. */
export async function health(_: Request, { pipeline, queue }: Service): Promise<Response> {
  const { backend, models } = await pipeline();
  return Response.json({ status: "ok", backend, models: models.map(({ id }) => id), queue: queue.length });
}
