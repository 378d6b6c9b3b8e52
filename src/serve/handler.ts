import * as z from "zod/mini";
import { PIXEL_LIMIT } from "../image/picture.ts";
import type { AnyGeneratorPipeline } from "../pipeline/generator_pipeline.ts";
import { checkLoadOptions, type LoadOptions } from "../loading/load_options.ts";
import { callback, trueOrFalse, validate, wholeNumber } from "../validation.ts";
import { type Cors, corsHeaders, requireToken } from "./access.ts";
import { Chains } from "./chains.ts";
import { HostedFiles } from "./hosted_files.ts";
import { errorResponse, HttpError, toHttpError, unavailable } from "./http_error.ts";
import { edits, generations, model, models, variations } from "./openai_routes.ts";
import type { ServedChain } from "../service/pipelines.ts";
import { Queue } from "./queue.ts";
import { type Limits, requestReader } from "./requests.ts";
import { file, health, image } from "./routes.ts";
import type { Service } from "./service.ts";

export interface HandlerOptions {
  /** Passed to the chain's `load`. */
  load?: LoadOptions | undefined;
  /**
   * More chains, which a request picks by their names in its field `model`. The one named `avatars` also answers a
   * `GET /image` that has no prompt.
   */
  models?: Readonly<Record<string, ServedChain>> | undefined;
  /** Frees one chain before it loads another, for a host whose memory cannot hold both. */
  swapModels?: boolean | undefined;
  /** If set, every route but `/health` and `/files` needs `Authorization: Bearer TOKEN`. */
  token?: string | undefined;
  /** `true` lets pages of any origin call, a list only those named. Off by default. */
  cors?: Cors | undefined;
  limits?: { readonly [Name in keyof Limits]?: number | undefined } | undefined;
  /** What precedes the routes, such as `/pixloom`. */
  basePath?: string | undefined;
  /**
   * Makes an answer's `url` a link to this server, and not a `data:` URL. The pictures are kept in memory for an hour.
   * Behind a proxy, give the origin that clients see.
   */
  hostImages?: boolean | string | undefined;
  /** Hears of the server's own failures. Defaults to `console.error`. */
  onError?: ((error: unknown) => void) | undefined;
}

export interface Handler {
  (request: Request): Promise<Response>;
  /** Loads the models now, which the first request would otherwise do. */
  ready(): Promise<AnyGeneratorPipeline>;
  /** Resolves when the work begun so far has ended. That of a stream outlasts the call that gave its `Response`. */
  idle(): Promise<void>;
  dispose(): Promise<void>;
}

interface Route {
  readonly methods: readonly string[];
  /** Needs no token. */
  readonly isOpen?: boolean;
  answer(request: Request, service: Service, id: string): Promise<Response> | Response;
}

const ROUTES = new Map<string, Route>([
  ["/v1/images/generations", { methods: ["POST"], answer: generations }],
  ["/v1/images/edits", { methods: ["POST"], answer: edits }],
  ["/v1/images/variations", { methods: ["POST"], answer: variations }],
  ["/v1/models", { methods: ["GET", "HEAD"], answer: models }],
  ["/v1/models/{id}", { methods: ["GET", "HEAD"], answer: model }],
  ["/files/{id}", { methods: ["GET", "HEAD"], answer: file, isOpen: true }],
  ["/image", { methods: ["GET", "HEAD"], answer: image }],
  ["/health", { methods: ["GET", "HEAD"], answer: health, isOpen: true }],
]);

function findRoute(path: string): { found: Route | undefined; id: string } {
  const [, folder, id = ""] = /^(.*)\/([^/]+)$/.exec(path) ?? [];
  const found = ROUTES.get(path) ?? ROUTES.get(`${folder}/{id}`);
  try {
    return { found, id: decodeURIComponent(id) };
  } catch {
    return { found, id };
  }
}

const origin = z.string().check(z.refine((text) => URL.canParse(text) && new URL(text).origin === text, {
  error: 'must be an origin such as "https://example.com"',
}));
const handlerOptions = z.strictObject({
  load: z.optional(z.unknown()),
  models: z.optional(z.record(z.string(), z.unknown(), { error: "must be an object of chains" })),
  swapModels: z._default(trueOrFalse, false),
  token: z.optional(z.string().check(z.trim(), z.minLength(1, { error: "must not be empty" }))),
  cors: z._default(
    z.union([z.boolean(), z.array(origin)], { error: "must be true, false or a list of origins" }),
    false,
  ),
  limits: z.prefault(
    z.strictObject({
      bodyBytes: z._default(wholeNumber(1, 2 ** 30), 2 ** 20),
      uploadBytes: z._default(wholeNumber(1, 2 ** 30), 54 * 2 ** 20),
      pixels: z._default(wholeNumber(1, PIXEL_LIMIT), 3840 * 2160),
      promptLength: z._default(wholeNumber(1, 32_000), 32_000),
      count: z._default(wholeNumber(1, 10_000), 10),
      steps: z._default(wholeNumber(1, 1000), 20),
      queue: z._default(wholeNumber(0, 100_000), 16),
      hostedBytes: z._default(wholeNumber(1, 2 ** 40), 2 ** 28),
    }),
    {},
  ),
  basePath: z._default(z.string().check(z.regex(/^(\/[^/]+)*$/, { error: 'must begin, and not end, with "/"' })), ""),
  hostImages: z.optional(z.union([z.boolean(), origin], { error: "must be true, false or an origin" })),
  onError: z.optional(callback<(error: unknown) => void>()),
});

/** Serves a chain over HTTP, wherever a server takes `(Request) => Response`. */
export function createHandler(
  chain: ServedChain,
  options: HandlerOptions = {},
): Handler {
  const { token, cors, limits, basePath, hostImages, swapModels, onError = console.error } = validate(
    handlerOptions,
    options,
    "createHandler()",
  );
  const chains = new Chains(chain, {
    named: options.models ?? {},
    swaps: swapModels,
    load: checkLoadOptions(options.load),
    caller: "createHandler()",
    failure(error) {
      onError(error);
      return unavailable(error);
    },
  });
  const folder = ({ url }: Request): string =>
    `${hostImages === true ? new URL(url).origin : hostImages}${basePath}/files`;
  const service: Service = {
    chains,
    queue: new Queue(limits.queue),
    read: requestReader(limits),
    limits,
    guarded: token !== undefined,
    hosting: hostImages ? { files: new HostedFiles(limits.hostedBytes), folder } : undefined,
    explain(error) {
      const failure = toHttpError(error);
      if (failure.status === 500) onError(error);
      return failure;
    },
  };

  function route(request: Request): Promise<Response> | Response {
    const { pathname } = new URL(request.url);
    const { found, id } = findRoute(pathname.startsWith(basePath) ? pathname.slice(basePath.length) : "");
    if (!found) {
      const routes = [...ROUTES].map(([path, { methods }]) => `${methods[0]} ${basePath}${path}`).join(", ");
      throw new HttpError(404, "not-found", `There is no such route. Use ${routes}.`);
    }
    const allow = found.methods.join(", ");
    if (request.method === "OPTIONS") return new Response(null, { status: 204, headers: { allow } });
    if (!found.methods.includes(request.method)) throw new HttpError(405, "wrong-method", `Use ${allow}.`, { allow });
    if (!found.isOpen) requireToken(request, token);
    return found.answer(request, service, id);
  }

  async function handle(request: Request): Promise<Response> {
    let response: Response;
    try {
      response = await route(request);
    } catch (error) {
      response = errorResponse(service.explain(error));
    }
    const { headers } = response;
    if (!headers.has("cache-control")) headers.set("cache-control", "no-store");
    headers.set("x-content-type-options", "nosniff");
    for (const [name, value] of Object.entries(corsHeaders(request, cors))) headers.set(name, value);
    return request.method === "HEAD" ? new Response(null, response) : response;
  }

  return Object.assign(handle, {
    ready: chains.own.ready,
    idle: () => service.queue.idle(),
    dispose: () => chains.dispose(),
  });
}
