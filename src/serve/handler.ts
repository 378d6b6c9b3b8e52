import * as z from "zod/mini";
import { PIXEL_LIMIT } from "../image/picture.ts";
import type { AnyGeneratorPipeline } from "../pipeline/generator_pipeline.ts";
import { checkLoadOptions, type LoadOptions } from "../loading/load_options.ts";
import { callback, validate, wholeNumber } from "../validation.ts";
import { type Cors, corsHeaders, requireToken } from "./access.ts";
import { errorResponse, HttpError, toHttpError } from "./http_error.ts";
import { Pipelines, type ServedChain } from "./pipelines.ts";
import { Queue } from "./queue.ts";
import { type Limits, requestReader } from "./requests.ts";
import { edits, generations, health, image, type Service } from "./routes.ts";

export interface HandlerOptions {
  /** Passed to the chain's `load`. */
  load?: LoadOptions | undefined;
  /** If set, every route but `/health` needs `Authorization: Bearer TOKEN`. */
  token?: string | undefined;
  /** `true` lets pages of any origin call, a list only those named. Off by default. */
  cors?: Cors | undefined;
  limits?: { readonly [Name in keyof Limits]?: number | undefined } | undefined;
  /** What precedes the routes, such as `/pixloom`. */
  basePath?: string | undefined;
  /** Hears of the server's own failures. Defaults to `console.error`. */
  onError?: ((error: unknown) => void) | undefined;
}

export interface Handler {
  (request: Request): Promise<Response>;
  /** Loads the models now, which the first request would otherwise do. */
  ready(): Promise<AnyGeneratorPipeline>;
  dispose(): Promise<void>;
}

const ROUTES = new Map([
  ["/v1/images/generations", { methods: ["POST"], answer: generations }],
  ["/v1/images/edits", { methods: ["POST"], answer: edits }],
  ["/image", { methods: ["GET", "HEAD"], answer: image }],
  ["/health", { methods: ["GET", "HEAD"], answer: health }],
]);

const origin = z.string().check(z.refine((text) => URL.canParse(text) && new URL(text).origin === text, {
  error: 'must be an origin such as "https://example.com"',
}));
const handlerOptions = z.strictObject({
  load: z.optional(z.unknown()),
  token: z.optional(z.string().check(z.trim(), z.minLength(1, { error: "must not be empty" }))),
  cors: z._default(
    z.union([z.boolean(), z.array(origin)], { error: "must be true, false or a list of origins" }),
    false,
  ),
  limits: z.prefault(
    z.strictObject({
      bodyBytes: z._default(wholeNumber(1, 2 ** 30), 16_384),
      uploadBytes: z._default(wholeNumber(1, 2 ** 30), 4 * 2 ** 20),
      pixels: z._default(wholeNumber(1, PIXEL_LIMIT), 2048 ** 2),
      promptLength: z._default(wholeNumber(1, 10_000), 500),
      count: z._default(wholeNumber(1, 10_000), 4),
      steps: z._default(wholeNumber(1, 1000), 20),
      queue: z._default(wholeNumber(0, 100_000), 16),
    }),
    {},
  ),
  basePath: z._default(z.string().check(z.regex(/^(\/[^/]+)*$/, { error: 'must begin, and not end, with "/"' })), ""),
  onError: z.optional(callback<(error: unknown) => void>()),
});

/** Serves a chain over HTTP, wherever a server takes `(Request) => Response`. */
export function createHandler(
  chain: ServedChain,
  options: HandlerOptions = {},
): Handler {
  const { token, cors, limits, basePath, onError = console.error } = validate(
    handlerOptions,
    options,
    "createHandler()",
  );
  const pipelines = new Pipelines(chain, checkLoadOptions(options.load));
  const unavailable = (error: unknown): never => {
    onError(error);
    throw new HttpError(503, toHttpError(error).code, "The server could not load its models. Its log has the cause.");
  };
  const service: Service = {
    pipeline: () => pipelines.served().catch(unavailable),
    editor: (method) => pipelines.editor(method).catch(unavailable),
    drawsSmall: () => pipelines.drawsSmall,
    queue: new Queue(limits.queue),
    read: requestReader(limits),
    guarded: token !== undefined,
  };

  function route(request: Request): Promise<Response> | Response {
    const { pathname } = new URL(request.url);
    const found = pathname.startsWith(basePath) ? ROUTES.get(pathname.slice(basePath.length)) : undefined;
    if (!found) {
      const routes = [...ROUTES].map(([path, { methods }]) => `${methods[0]} ${basePath}${path}`).join(", ");
      throw new HttpError(404, "not-found", `There is no such route. Use ${routes}.`);
    }
    const allow = found.methods.join(", ");
    if (request.method === "OPTIONS") return new Response(null, { status: 204, headers: { allow } });
    if (!found.methods.includes(request.method)) throw new HttpError(405, "wrong-method", `Use ${allow}.`, { allow });
    if (found.answer !== health) requireToken(request, token);
    return found.answer(request, service);
  }

  async function handle(request: Request): Promise<Response> {
    let response: Response;
    try {
      response = await route(request);
    } catch (error) {
      const failure = toHttpError(error);
      if (failure.status === 500) onError(error);
      response = errorResponse(failure);
    }
    const { headers } = response;
    if (!headers.has("cache-control")) headers.set("cache-control", "no-store");
    headers.set("x-content-type-options", "nosniff");
    for (const [name, value] of Object.entries(corsHeaders(request, cors))) headers.set(name, value);
    return request.method === "HEAD" ? new Response(null, response) : response;
  }

  return Object.assign(handle, { ready: pipelines.served, dispose: () => pipelines.dispose() });
}
