/** Reads requests. No field names a URL or a path, or a model beyond those listed: the chain is fixed when the handler is made. */
import * as z from "zod/mini";
import { EDIT_OPTIONS } from "../catalog/edit_methods.ts";
import { EDIT_METHODS } from "../catalog/edits.ts";
import { schemaOf } from "../catalog/options.ts";
import { sizeOfImage } from "../image/codecs.ts";
import { backgroundField, type Framing } from "../image/framing.ts";
import { seedIn } from "../math/seeds.ts";
import type { EditOptions } from "../pipeline/edit_options.ts";
import { scaleField, seedField, sideField } from "../pipeline/generate_options.ts";
import { chunksOf, collect } from "../store/bytes.ts";
import { oneOf, trueOrFalse, validate, wholeNumber } from "../validation.ts";
import { HttpError } from "./http_error.ts";
import { type Format, FORMATS } from "../service/output.ts";
import { sizeField } from "../service/sizes.ts";

export interface Limits {
  /** Of a request's body. Defaults to 1 MiB. */
  readonly bodyBytes: number;
  /** Of an edit's body, with its files. Defaults to 54 MiB. */
  readonly uploadBytes: number;
  /** Of a picture to edit, and of a `size`. Defaults to 3840×2160. */
  readonly pixels: number;
  /** Characters in a prompt. Defaults to 32,000. */
  readonly promptLength: number;
  /** Pictures in one request. Defaults to 10. */
  readonly count: number;
  /** Defaults to 20. */
  readonly steps: number;
  /** Requests that may wait while one is served; more get 429. Defaults to 16. */
  readonly queue: number;
  /** Of all the pictures that `hostImages` keeps. Defaults to 256 MiB. */
  readonly hostedBytes: number;
}

export interface DrawFields extends Readonly<Framing> {
  /** The model says whether it can do without. */
  readonly prompt?: string | undefined;
  readonly fallback?: string | undefined;
  readonly model?: unknown;
  /** Not checked here, since it is passed over where the model has no styles. */
  readonly style?: unknown;
  readonly seed?: number | string | undefined;
  readonly steps?: number | undefined;
  readonly scale?: number | undefined;
}

/** What generations and edits share. */
export interface ImageFields extends DrawFields {
  readonly negative_prompt?: string | undefined;
  readonly layers?: unknown;
  readonly n?: number | undefined;
  readonly size?: string | undefined;
  readonly response_format?: "b64_json" | "url" | undefined;
  readonly output_format?: Format | undefined;
  readonly output_compression?: number | undefined;
  readonly stream?: boolean | undefined;
  readonly partial_images?: number | undefined;
}

export interface EditRequest extends ImageFields, Pick<EditOptions, "method" | "strength"> {
  /** The first of the pictures. */
  readonly image: Uint8Array;
  /** How many there were. */
  readonly uploads: number;
  readonly mask?: Uint8Array | undefined;
  readonly source_prompt?: string | undefined;
}

export interface RequestReader {
  form(request: Request): Promise<EditRequest>;
  query(url: URL): DrawFields & { readonly size?: number | undefined };
  body(request: Request): Promise<ImageFields>;
}

const MAX_UPLOADS = 16;
const MAX_PARTS = 10_000;
const NUMBER_FIELDS = ["n", "steps", "scale", "strength", "output_compression", "partial_images"];

function readBody(request: Request, limit: number): Promise<Uint8Array> {
  const tooLarge = (): HttpError => new HttpError(413, "too-large", `The body must have at most ${limit} bytes.`);
  if (Number(request.headers.get("content-length")) > limit) throw tooLarge();
  return collect(chunksOf(request.body), limit, tooLarge).catch((error: unknown) => {
    if (error instanceof HttpError) throw error;
    throw new HttpError(400, "aborted", "The client left before it had sent the whole body.");
  });
}

/** Text that is no number stays text, for the schema to complain about. */
function numberIn(text: unknown): unknown {
  return typeof text === "string" && /^\d+(\.\d+)?$/.test(text) ? Number(text) : text || undefined;
}

function seedOrNone(text: unknown): unknown {
  return typeof text === "string" && text !== "" ? seedIn(text) : text || undefined;
}

function booleanIn(text: unknown): unknown {
  return /^(true|1)$/i.test(String(text)) || (/^(false|0)$/i.test(String(text)) ? false : text || undefined);
}

/** Text stays text, and so is refused: it is never opened as a path or a URL. */
async function uploaded(values: readonly FormDataEntryValue[], limits: Limits): Promise<unknown> {
  if (values.length !== 1 || typeof values[0] === "string") return values.length > 1 ? values : values[0];
  const bytes = new Uint8Array(await values[0]!.arrayBuffer());
  const { width, height } = sizeOfImage(bytes);
  if (width * height <= limits.pixels) return bytes;
  throw new HttpError(
    413,
    "too-large",
    `A picture must have at most ${limits.pixels} pixels, but one is ${width}×${height}.`,
  );
}

/** Each part begins with a line of two hyphens and more. Parsing a million would take seconds. */
function checkParts(body: Uint8Array): void {
  let parts = 0;
  for (let at = 2; at < body.length; at++) {
    if (body[at] === 0x2d && body[at - 1] === 0x2d && body[at - 2] === 0x0a) parts++;
  }
  if (parts > MAX_PARTS) throw new HttpError(413, "too-large", `The form must have at most ${MAX_PARTS} parts.`);
}

async function readForm(request: Request, limits: Limits): Promise<Record<string, unknown>> {
  const body = await readBody(request, limits.uploadBytes) as Uint8Array<ArrayBuffer>;
  checkParts(body);
  let form: FormData;
  try {
    form = await new Response(body, { headers: { "content-type": request.headers.get("content-type") ?? "" } })
      .formData();
  } catch {
    throw new HttpError(400, "invalid-option", "The body must be multipart/form-data, with the picture as a file.");
  }
  const images = [...form.getAll("image"), ...form.getAll("image[]")];
  if (images.length > MAX_UPLOADS) {
    throw new HttpError(
      400,
      "invalid-option",
      `"image" must be at most ${MAX_UPLOADS} files, but is ${images.length}.`,
    );
  }
  return {
    ...Object.fromEntries([...form].filter(([, value]) => value !== "")),
    ...Object.fromEntries(NUMBER_FIELDS.map((name) => [name, numberIn(form.get(name))])),
    seed: seedOrNone(form.get("seed")),
    round: booleanIn(form.get("round")),
    stream: booleanIn(form.get("stream")),
    image: await uploaded(images.slice(0, 1), limits),
    uploads: images.length,
    mask: await uploaded(form.getAll("mask"), limits),
  };
}

async function readJson(request: Request, limit: number): Promise<unknown> {
  try {
    const text = new TextDecoder().decode(await readBody(request, limit));
    // OpenAI's clients may send null for what is left out.
    return JSON.parse(text, (_, value) => value ?? undefined);
  } catch (error) {
    throw error instanceof HttpError ? error : new HttpError(400, "invalid-option", "The body is not valid JSON.");
  }
}

export function requestReader(limits: Limits): RequestReader {
  const prompt = z.optional(
    z.string({ error: "must be text" })
      .check(z.maxLength(limits.promptLength, { error: `must have at most ${limits.promptLength} characters` })),
  );
  const drawing = z.object({
    prompt,
    fallback: prompt,
    model: z.optional(z.unknown()),
    style: z.optional(z.unknown()),
    seed: seedField,
    steps: z.optional(wholeNumber(1, limits.steps)),
    scale: scaleField,
    background: backgroundField(),
    round: z.optional(trueOrFalse),
  }, { error: "must be a JSON object" });
  // Fields such as `quality`, `moderation` and `user` are passed over, so that existing OpenAI code runs unchanged.
  const images = z.extend(drawing, {
    negative_prompt: prompt,
    layers: z.optional(z.unknown()),
    n: z.optional(wholeNumber(1, limits.count)),
    size: sizeField,
    response_format: z.optional(oneOf(["b64_json", "url"])),
    output_format: z.optional(oneOf(FORMATS)),
    output_compression: z.optional(wholeNumber(0, 100)),
    background: backgroundField("auto", "transparent", "opaque"),
    stream: z.optional(trueOrFalse),
    partial_images: z.optional(wholeNumber(0, 3)),
  });
  const file = z.instanceof(Uint8Array, { error: "must be one uploaded file" });
  const edit = z.extend(images, {
    image: file,
    uploads: z.number(),
    mask: z.optional(file),
    source_prompt: prompt,
    method: z.optional(oneOf(EDIT_METHODS)),
    strength: z.optional(schemaOf(EDIT_OPTIONS.strength) as z.ZodMiniNumber),
  });
  return {
    query({ searchParams }) {
      const numbers = ["steps", "scale", "size"].map((name) => [name, numberIn(searchParams.get(name))]);
      const texts = ["fallback", "model", "style", "background"].map((
        name,
      ) => [name, searchParams.get(name) || undefined]);
      const round = searchParams.get("round");
      return validate(
        z.extend(drawing, { size: z.optional(sideField) }),
        {
          prompt: searchParams.get("prompt") ?? undefined,
          seed: seedOrNone(searchParams.get("seed")),
          // A bare `&round` asks for it too.
          round: round === "" || booleanIn(round),
          ...Object.fromEntries([...numbers, ...texts]),
        },
        "The query",
      );
    },
    form: async (request) => validate(edit, await readForm(request, limits), "The request"),
    body: async (request) => validate(images, await readJson(request, limits.bodyBytes), "The request"),
  };
}
