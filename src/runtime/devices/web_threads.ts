/** Threads for `wasm`, in a page that is cross-origin isolated. */

/** More gain little on graphs of this size. */
const USUAL_THREADS = 4;
const PATIENCE_MILLISECONDS = 10_000;

/**
 * ONNX Runtime waits for ever for a thread that cannot start, as when its script lacks the page's headers. A thread
 * that does run throws at an empty message, and only then is the event an `ErrorEvent`.
 */
async function runsAsThread(script: URL): Promise<boolean> {
  let worker: Worker | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const runs = await new Promise<boolean>((resolve) => {
    timer = setTimeout(resolve, PATIENCE_MILLISECONDS, false);
    worker = new Worker(script, { type: "module", name: "em-pthread" });
    worker.onerror = (event) => {
      event.preventDefault();
      resolve(event instanceof ErrorEvent && event.message !== "");
    };
    worker.postMessage(null);
  }).catch(() => false);
  clearTimeout(timer);
  worker?.terminate();
  return runs;
}

/** ONNX Runtime's settings for as many threads as can be had. */
export async function threadSettings(
  script: URL,
  wanted: number = Math.min(USUAL_THREADS, navigator.hardwareConcurrency),
): Promise<{ numThreads: number; wasmPaths?: { mjs: URL } }> {
  return wanted > 1 && await runsAsThread(script)
    ? { numThreads: wanted, wasmPaths: { mjs: script } }
    : { numThreads: 1 };
}
