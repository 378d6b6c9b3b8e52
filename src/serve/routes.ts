/** The answers to the three routes. */
import { Picture } from "../image/picture.ts";
import { sha256Hex } from "../math/hash.ts";
import type { GeneratorPipeline } from "../pipeline/generator_pipeline.ts";
import { describeValue } from "../validation.ts";
import { HttpError } from "./http_error.ts";
import type { Queue } from "./queue.ts";
import type { RequestReader } from "./requests.ts";

export interface Service {
  pipeline(): Promise<GeneratorPipeline>;
  readonly queue: Queue;
  readonly read: RequestReader;
  /** Whether a token guards the routes. */
  readonly guarded: boolean;
}

/** A day, not for ever: the next release may have a better default model. */
const CACHE_SECONDS = 86_400;

function onWhite({ width, height, data }: Picture): Picture {
  const blended = data.map((value, index) => index % 4 === 3 ? 255 : 255 - (255 - value) * data[index | 3]! / 255);
  return new Picture({ width, height, data: blended });
}

/** `POST /v1/images/generations`, in the OpenAI Images format. */
export async function generations(request: Request, { pipeline, queue, read }: Service): Promise<Response> {
  const { prompt, seed, steps, scale, n, size = "auto", response_format, background } = await read.body(request);
  const { signal } = request;
  const { images, unknownWords } = await queue.run(signal, async () => {
    const loaded = await pipeline();
    const side = loaded.models.find((model) => model.kind === "generator")!.shapes.size;
    if (size !== "auto" && size !== `${side}x${side}`) {
      throw new HttpError(
        400,
        "invalid-option",
        `"size" must be "${side}x${side}" or "auto", but is ${describeValue(size)}.`,
      );
    }
    return loaded.generate({ prompt, seed, steps, scale, count: n, signal });
  });
  const data = await Promise.all(images.map(async (image) => {
    const url = await (background === "opaque" ? onWhite(image) : image).dataUrl();
    const content = response_format === "url" ? { url } : { b64_json: url.slice(url.indexOf(",") + 1) };
    return { ...content, revised_prompt: image.words.join(" "), seed: image.seed };
  }));
  return Response.json({
    created: Math.floor(Date.now() / 1000),
    data,
    size: `${images[0].width}x${images[0].height}`,
    output_format: "png",
    background: background === "opaque" ? "opaque" : "transparent",
    unknown_words: unknownWords,
  });
}

/** `GET /image`. With a seed the answer is always the same, and may be cached. */
export async function image(request: Request, { pipeline, queue, read, guarded }: Service): Promise<Response> {
  const drawing = read.query(new URL(request.url));
  const { signal } = request;
  const { images, seed, unknownWords } = await queue.run(
    signal,
    async () => (await pipeline()).generate({ ...drawing, signal }),
  );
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
  };
  if (request.headers.get("if-none-match")?.includes(etag)) return new Response(null, { status: 304, headers });
  return new Response(png, { headers: { ...headers, "content-type": "image/png" } });
}

/** `GET /health`. Loads the models if they are not loaded, so that "ok" means ready. */
export async function health(_: Request, { pipeline, queue }: Service): Promise<Response> {
  const { backend, models } = await pipeline();
  return Response.json({ status: "ok", backend, models: models.map(({ id }) => id), queue: queue.length });
}
