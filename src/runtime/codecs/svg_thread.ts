/**
 * A few lines of SVG can ask for hours of filters or gigabytes of layers, and no look at them would find every way.
 * So Node, Deno and Bun draw each file in a thread, with only the time and memory that its size deserves.
 */
import process from "node:process";
import { fileURLToPath } from "node:url";
import { codecFailure, type SvgDrawer } from "../../image/codec_registry.ts";
import { unsupported } from "../../image/formats/format.ts";
import { SVG_CONVERTER } from "../../image/formats/svg.ts";
import { withMemoryLimit } from "./memory_limit.ts";

/**
 * Text, because a script of its own is a file that every bundler would have to be told of. It keeps its own time:
 * Deno's `terminate` leaves a thread running until it next waits.
 */
const SCRIPT = `import("node:worker_threads").then(({ parentPort }) => {
  parentPort.once("message", async ({ script, module, svg, seconds }) => {
    const require = (await import("node:module")).createRequire(script);
    const { initWasm, Resvg } = require(script);
    await initWasm(module);
    const draw = () => new Resvg(svg).render();
    try {
      const { width, height, pixels } = require("node:vm").runInNewContext("draw()", { draw }, { timeout: 1000 * seconds });
      parentPort.postMessage({ width, height, buffer: pixels.buffer }, [pixels.buffer]);
    } catch (error) {
      const isLate = error.code === "ERR_SCRIPT_EXECUTION_TIMEOUT";
      const isFull = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
      parentPort.postMessage(isLate ? "late" : isFull ? "full" : { fault: String(error.message ?? error) });
    }
  });
});`;

type Answer = "late" | "full" | { fault: string } | { width: number; height: number; buffer: ArrayBuffer };

const MAX_SECONDS = 30;

export function svgDrawerInThreads(wasm: Uint8Array, script: URL): SvgDrawer {
  const modules = new Map<number, Promise<WebAssembly.Module>>();
  function moduleWith(bytes: number): Promise<WebAssembly.Module> {
    const limit = 2 ** Math.min(32, Math.ceil(Math.log2(bytes)));
    if (!modules.has(limit)) modules.set(limit, WebAssembly.compile(withMemoryLimit(wasm, limit)));
    return modules.get(limit)!;
  }

  return async (svg, { width, height }) => {
    const module = await moduleWith(2 ** 27 + 24 * (width * height + svg.length));
    const seconds = Math.min(MAX_SECONDS, Math.round(3 + (width * height + 4 * svg.length) / 1e6));
    const tooMuch = (what: string): Error => unsupported(`An SVG file that takes ${what} to draw`, SVG_CONVERTER);
    const worker = new (process.getBuiltinModule("node:worker_threads").Worker)(SCRIPT, { eval: true });
    try {
      return await new Promise((resolve, reject) => {
        worker.once("message", (answer: Answer) => {
          if (answer === "late") reject(tooMuch(`more than ${seconds} s`));
          else if (answer === "full") reject(tooMuch("so much memory"));
          else if ("fault" in answer) reject(new Error(answer.fault));
          else resolve({ width: answer.width, height: answer.height, data: new Uint8ClampedArray(answer.buffer) });
        });
        worker.once("error", (cause) => reject(codecFailure(cause)));
        worker.postMessage({ script: fileURLToPath(script), module, svg, seconds });
      });
    } finally {
      await worker.terminate();
    }
  };
}
