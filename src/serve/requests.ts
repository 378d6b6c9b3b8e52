/** Reads requests. No field names a model, a URL or a path: the chain is fixed when the handler is made. */
import * as z from "zod";
import { SEEDS } from "../math/random.ts";
import { scaleOption } from "../pipeline/methods.ts";
import { chunksOf, collect } from "../store/bytes.ts";
import { oneOf, validate, wholeNumber } from "../validation.ts";
import { HttpError } from "./http_error.ts";

export interface Limits {
  /** Of a request's body. Defaults to 16,384. */
  readonly bodyBytes: number;
  /** Characters in a prompt. Defaults to 500. */
  readonly promptLength: number;
  /** Pictures in one request. Defaults to 4. */
  readonly count: number;
  /** Defaults to 20. */
  readonly steps: number;
  /** Requests that may wait while one is served; more get 429. Defaults to 16. */
  readonly queue: number;
}

export interface Drawing {
  readonly prompt: string;
  readonly seed?: number | undefined;
  readonly steps?: number | undefined;
  readonly scale?: number | undefined;
}

export interface ImagesRequest extends Drawing {
  readonly n?: number | undefined;
  readonly size?: string | undefined;
  readonly response_format?: "b64_json" | "url" | undefined;
  readonly background?: "auto" | "transparent" | "opaque" | undefined;
}

export interface RequestReader {
  query(url: URL): Drawing;
  body(request: Request): Promise<ImagesRequest>;
}

async function readJson(request: Request, limit: number): Promise<unknown> {
  const tooLarge = (): HttpError => new HttpError(413, "too-large", `The body must have at most ${limit} bytes.`);
  if (Number(request.headers.get("content-length")) > limit) throw tooLarge();
  try {
    const text = new TextDecoder().decode(await collect(chunksOf(request.body), limit, tooLarge));
    // OpenAI's clients may send null for what is left out.
    return JSON.parse(text, (_, value) => value ?? undefined);
  } catch (error) {
    throw error instanceof HttpError ? error : new HttpError(400, "invalid-option", "The body is not valid JSON.");
  }
}

export function requestReader(limits: Limits): RequestReader {
  const drawing = z.object({
    prompt: z.string({ error: "must be text" })
      .max(limits.promptLength, { error: `must have at most ${limits.promptLength} characters` }),
    seed: wholeNumber(0, SEEDS - 1).optional(),
    steps: wholeNumber(1, limits.steps).optional(),
    scale: scaleOption,
  }, { error: "must be a JSON object" });
  // Fields such as `model`, `quality` and `user` are passed over, so that existing OpenAI code runs unchanged.
  const images = drawing.extend({
    n: wholeNumber(1, limits.count).optional(),
    size: z.string({ error: "must be text" }).optional(),
    response_format: oneOf(["b64_json", "url"]).optional(),
    output_format: oneOf(["png"]).optional(),
    background: oneOf(["auto", "transparent", "opaque"]).optional(),
    stream: z.literal(false, { error: "must be false" }).optional(),
  });
  return {
    query({ searchParams }) {
      const number = (name: string): number | string | undefined => {
        const text = searchParams.get(name) || undefined;
        return text !== undefined && /^\d+(\.\d+)?$/.test(text) ? Number(text) : text;
      };
      const fields = {
        prompt: searchParams.get("prompt") ?? undefined,
        seed: number("seed"),
        steps: number("steps"),
        scale: number("scale"),
      };
      return validate(drawing, fields, "The query");
    },
    body: async (request) => validate(images, await readJson(request, limits.bodyBytes), "The request"),
  };
}
