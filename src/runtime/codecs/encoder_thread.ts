/** An encoder cannot be paused, and takes seconds for a large picture. In Node, Deno and Bun that gets a thread. */
import process from "node:process";
import { firstFile, installed } from "../hosts/installed_files.ts";
import type { Elsewhere } from "./encoding.ts";

/** A thread takes longer to start than fewer pixels take to write. */
const MIN_PIXELS = 2 ** 19;

/** Text, because a script of its own is a file that every bundler would have to be told of. */
const SCRIPT = `import("node:worker_threads").then(({ parentPort }) => {
  parentPort.once("message", async ({ script, module, data, width, height, options }) => {
    try {
      const instantiateWasm = (imports, done) => {
        const instance = new WebAssembly.Instance(module, imports);
        done(instance);
        return instance.exports;
      };
      const codec = await (await import(script)).default({ instantiateWasm, printErr() {} });
      const file = codec.encode(data, width, height, options).slice();
      parentPort.postMessage(file, [file.buffer]);
    } catch {
      parentPort.postMessage(null);
    }
  });
});`;

export const inThread: Elsewhere = async ({ path, module, pixels: { data, width, height }, options }) => {
  const script = width * height >= MIN_PIXELS && firstFile(() => installed(path))?.href;
  if (!script) return undefined;
  const worker = new (process.getBuiltinModule("node:worker_threads").Worker)(SCRIPT, { eval: true });
  try {
    return await new Promise((resolve) => {
      worker.once("message", (file) => resolve(file ?? undefined));
      for (const end of ["error", "exit"]) worker.once(end, () => resolve(undefined));
      worker.postMessage({ script, module, data, width, height, options });
    });
  } finally {
    await worker.terminate();
  }
};
