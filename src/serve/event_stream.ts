/** Answers with server-sent events. */
import { abortError } from "../tasks.ts";
import { errorBody, type HttpError } from "./http_error.ts";

export type Emit = (event: { readonly type: string }) => void;

/**
 * The answer begins with the first event, so that what fails before it has its own status. A later failure is an
 * event. Events are not held back for a slow reader, who would otherwise keep everyone else waiting.
 */
export function eventStream(
  request: Request,
  work: (emit: Emit, signal: AbortSignal) => Promise<void>,
  explain: (error: unknown) => HttpError,
): Promise<Response> {
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  if (request.signal.aborted) abort();
  request.signal.addEventListener("abort", abort);
  let events!: ReadableStreamDefaultController<Uint8Array>;
  const body = new ReadableStream<Uint8Array>({ start: (controller) => void (events = controller), cancel: abort });
  return new Promise((resolve, reject) => {
    let hasBegun = false;
    const emit: Emit = (event) => {
      if (stop.signal.aborted) return;
      events.enqueue(new TextEncoder().encode(`event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`));
      if (hasBegun) return;
      hasBegun = true;
      // From here on a client that leaves cancels the body. Deno aborts the signal of every request that it has answered.
      request.signal.removeEventListener("abort", abort);
      resolve(new Response(body, { headers: { "content-type": "text/event-stream", "x-accel-buffering": "no" } }));
    };
    work(emit, stop.signal)
      .catch((error: unknown) => hasBegun ? emit({ type: "error", ...errorBody(explain(error)) }) : reject(error))
      .then(() => stop.signal.aborted ? reject(abortError(stop.signal)) : events.close());
  });
}
