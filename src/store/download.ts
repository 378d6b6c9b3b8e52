/** Streams one URL through cut connections, stalls and busy servers. */
import { messageOf, PixloomError } from "../errors.ts";
import { sleep, throwIfAborted } from "../tasks.ts";
import { chunksOf, fileTooLarge } from "./bytes.ts";
import { describeUrl } from "./describe_url.ts";
import { refusal, RetryableError } from "./refusal.ts";

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/** How a model's server is reached. */
export interface Access {
  readonly token?: string | undefined;
  /** Only the cache may answer, unless the caller says otherwise. */
  readonly offline?: boolean | undefined;
  /** Is added to the message when no connection can be made. */
  readonly proxyAdvice?: string | undefined;
}

/** What a host's environment says about the hub. */
export interface HubEnvironment extends Access {
  readonly mirror?: string | undefined;
}

export interface DownloadOptions extends Access {
  readonly fetch?: Fetch | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Further tries after a failure that brought no new byte. */
  readonly retries?: number | undefined;
  /** Bytes that the caller has already. */
  readonly offset?: number;
  /** The file's size, if known. A body that ends short of it was cut. */
  readonly bytes?: number;
  /** A file that says it has more bytes is refused unread. */
  readonly limit?: number;
  readonly stallMilliseconds?: number;
  /** Asks for the headers alone, and follows no redirect to another origin. */
  readonly headOnly?: boolean;
  readonly onHeaders?: (headers: Headers) => void;
  /** Hears of a long wait that the server has asked for. */
  readonly onWait?: (seconds: number) => void;
}

const DEFAULT_RETRIES = 4;
const FIRST_WAIT = 250;
const LONG_WAIT = 5000;
const MAX_REDIRECTS = 10;

function linkedOnly(headers: Headers): [string, string][] {
  return ["x-linked-size", "x-linked-etag"].flatMap((name) => headers.has(name) ? [[name, headers.get(name)!]] : []);
}

/** Follows redirects itself when it carries a token, because not every runtime drops one at another origin. */
async function request(
  url: URL,
  init: RequestInit,
  { fetch = globalThis.fetch, token, headOnly }: DownloadOptions,
): Promise<Response> {
  if (!token && !headOnly) return fetch(url.href, init);
  let target = url;
  for (let hop = 0; hop <= MAX_REDIRECTS; hop++) {
    const headers = new Headers(init.headers);
    if (token && target.origin === url.origin) headers.set("authorization", `Bearer ${token}`);
    const response = await fetch(target.href, { ...init, headers, redirect: "manual" });
    // A browser hides the new address, and drops the token by itself.
    if (response.type === "opaqueredirect") return fetch(target.href, { ...init, headers });
    const location = response.headers.get("location");
    if (location === null || response.status < 300 || response.status > 399) return response;
    await response.body?.cancel();
    target = new URL(location, target);
    // The hub's own answer has the file's size and hash, and that of the storage behind it has not.
    if (headOnly && target.origin !== url.origin) return new Response(null, { headers: linkedOnly(response.headers) });
    if (!target.protocol.startsWith("http")) break;
  }
  throw new PixloomError("download-failed", `${describeUrl(url)} redirects in a loop, or away from the web.`);
}

/** One request, for the bytes from `offset` on. */
async function* attempt(url: URL, offset: number, options: DownloadOptions): AsyncGenerator<Uint8Array> {
  const connection = new AbortController();
  const stop = (): void => connection.abort(new RetryableError("the connection stalled"));
  const watched = async <T>(step: Promise<T>): Promise<T> => {
    const timer = setTimeout(stop, options.stallMilliseconds ?? 30_000);
    return await step.finally(() => clearTimeout(timer));
  };
  const head = options.headOnly && { method: "HEAD", headers: { "accept-encoding": "identity" } };
  const ask = (headers: Record<string, string>): Promise<Response> =>
    watched(request(url, { headers, ...head, signal: connection.signal }, options));
  options.signal?.addEventListener("abort", stop);
  try {
    let response = await ask(offset > 0 ? { range: `bytes=${offset}-` } : {}).catch((error: unknown) => {
      // Some runtimes refuse a compressed part outright.
      if (offset === 0 || connection.signal.aborted) throw error;
      return ask({});
    });
    // Offsets into a compressed reply are of no use. Browsers hide `content-range` unless the server exposes it.
    const range = response.headers.get("content-range") ?? `bytes ${offset}-`;
    const compressed = (response.headers.get("content-encoding") ?? "identity") !== "identity";
    if (response.status === 416 || response.status === 206 && (compressed || !range.startsWith(`bytes ${offset}-`))) {
      await response.body?.cancel().catch(() => {});
      response = await ask({});
    }
    if (!response.ok) throw refusal(url, response, Boolean(options.token));
    if (Number(response.headers.get("content-length")) > (options.limit ?? Infinity)) {
      throw fileTooLarge(describeUrl(url));
    }
    options.onHeaders?.(response.headers);
    let position = response.status === 206 ? offset : 0;
    const chunks = chunksOf(response.body);
    for (let next = await watched(chunks.next()); !next.done; next = await watched(chunks.next())) {
      const fresh = next.value.subarray(Math.max(0, offset - position));
      position += next.value.length;
      if (fresh.length > 0) yield fresh;
    }
    // Where the reply gave its own length, a short file is a wrong file, and the caller's checksum says so.
    const complete = response.status === 200 && response.headers.has("content-length");
    if (position < (options.bytes ?? 0) && !complete) {
      throw new RetryableError(`it ended after ${position} of ${options.bytes} bytes`);
    }
  } finally {
    options.signal?.removeEventListener("abort", stop);
    connection.abort();
  }
}

export async function* download(url: URL, options: DownloadOptions): AsyncGenerator<Uint8Array> {
  const { signal, retries = DEFAULT_RETRIES } = options;
  let offset = options.offset ?? 0;
  for (let failures = 0; offset !== options.bytes; failures++) {
    try {
      throwIfAborted(signal);
      for await (const chunk of attempt(url, offset, options)) {
        offset += chunk.length;
        failures = 0;
        yield chunk;
      }
      return;
    } catch (cause) {
      throwIfAborted(signal);
      if (cause instanceof PixloomError) throw cause;
      if (failures >= retries) {
        const reason = messageOf((cause as Error | undefined)?.cause ?? cause);
        const advice = options.proxyAdvice && !(cause instanceof RetryableError) ? ` ${options.proxyAdvice}` : "";
        const message = `Cannot download ${describeUrl(url)}: ${reason}.${advice}`;
        throw new PixloomError("download-failed", message, { cause });
      }
      const asked = (cause as RetryableError | undefined)?.wait;
      if (asked !== undefined && asked >= LONG_WAIT) options.onWait?.(Math.ceil(asked / 1000));
      await sleep(asked ?? FIRST_WAIT * 2 ** failures, signal);
    }
  }
}
