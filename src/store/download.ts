/** Streams one URL through cut connections, stalls and busy servers. */
import { messageOf, PixloomError } from "../errors.ts";
import { sleep, throwIfAborted } from "../tasks.ts";
import { chunksOf } from "./bytes.ts";
import { describeUrl } from "./describe_url.ts";

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

export interface DownloadOptions {
  readonly fetch?: Fetch | undefined;
  readonly token?: string | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Further tries after a failure that brought no new byte. */
  readonly retries?: number | undefined;
  /** Bytes that the caller has already. */
  readonly offset?: number;
  /** The file's size, if known. A body that ends short of it was cut. */
  readonly bytes?: number;
  readonly stallMilliseconds?: number;
}

const DEFAULT_RETRIES = 4;
const FIRST_WAIT = 250;
const LONGEST_WAIT = 60_000;
const MAX_REDIRECTS = 10;

/** A failure that may pass. */
class RetryableError extends Error {
  wait: number | undefined;
}

/** Follows redirects itself when it carries a token, because not every runtime drops one at another origin. */
async function request(
  url: URL,
  init: RequestInit,
  { fetch = globalThis.fetch, token }: DownloadOptions,
): Promise<Response> {
  if (!token) return fetch(url.href, init);
  let target = url;
  for (let hop = 0; hop <= MAX_REDIRECTS; hop++) {
    const headers = new Headers(init.headers);
    if (target.origin === url.origin) headers.set("authorization", `Bearer ${token}`);
    const response = await fetch(target.href, { ...init, headers, redirect: "manual" });
    // A browser hides the new address, and drops the token by itself.
    if (response.type === "opaqueredirect") return fetch(target.href, { ...init, headers });
    const location = response.headers.get("location");
    if (location === null || response.status < 300 || response.status > 399) return response;
    await response.body?.cancel();
    target = new URL(location, target);
    if (!target.protocol.startsWith("http")) break;
  }
  throw new PixloomError("download-failed", `${describeUrl(url)} redirects in a loop, or away from the web.`);
}

function refusal(url: URL, { status, headers }: Response, hasToken: boolean): Error {
  const answer = `${describeUrl(url)} answered ${status}`;
  if (status === 401 || status === 403) {
    const advice = hasToken ? "Check that the token may read it." : "A private or gated hub model needs `hub.token`.";
    return new PixloomError("unauthorized", `${answer}: access is denied. ${advice}`);
  }
  if (status === 404 || status === 410) {
    return new PixloomError("not-found", `${answer}: there is no such file. Check the address.`);
  }
  if (status !== 408 && status !== 429 && status < 500) return new PixloomError("download-failed", `${answer}.`);
  const error = new RetryableError(`the server answered ${status}`);
  const after = headers.get("retry-after") ?? "";
  const wait = /^\d+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now();
  if (wait > LONGEST_WAIT) {
    return new PixloomError(
      "download-failed",
      `${answer}, and asks to wait ${Math.ceil(wait / 1000)} s. Try again then.`,
    );
  }
  if (wait >= 0) error.wait = wait;
  return error;
}

/** One request, for the bytes from `offset` on. */
async function* attempt(url: URL, offset: number, options: DownloadOptions): AsyncGenerator<Uint8Array> {
  const connection = new AbortController();
  const stop = (): void => connection.abort(new RetryableError("the connection stalled"));
  const watched = async <T>(step: Promise<T>): Promise<T> => {
    const timer = setTimeout(stop, options.stallMilliseconds ?? 30_000);
    return await step.finally(() => clearTimeout(timer));
  };
  const ask = (headers: Record<string, string>): Promise<Response> =>
    watched(request(url, { headers, signal: connection.signal }, options));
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
        throw new PixloomError("download-failed", `Cannot download ${describeUrl(url)}: ${reason}.`, { cause });
      }
      await sleep((cause as RetryableError | undefined)?.wait ?? FIRST_WAIT * 2 ** failures, signal);
    }
  }
}
