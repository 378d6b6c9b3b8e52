/** ONNX Runtime in browsers. WebGPU and plain WebAssembly are separate builds, so that either survives the other. */
import type { Env, InferenceSession, InferenceSessionFactory, TensorConstructor } from "onnxruntime-common";
import { messageOf } from "../../errors.ts";
import { collect } from "../../store/bytes.ts";
import { describeUrl } from "../../store/describe_url.ts";
import { download, type Fetch } from "../../store/download.ts";
import { inFolder } from "../../store/source.ts";
import { rejectImpostor } from "../../store/verify.ts";
import { Lock, once } from "../../tasks.ts";
import { type Device, type Runtime, type RuntimeOptions, unavailable } from "../runtime.ts";
import { openFromBytes, wasmRuntime, WEBGPU_LIMITS } from "./wasm_runtime.ts";

interface Build {
  readonly InferenceSession: InferenceSessionFactory;
  readonly Tensor: TensorConstructor;
  readonly env: Env;
}

interface Adapter {
  readonly features: { has(name: string): boolean };
  readonly info?: {
    readonly isFallbackAdapter?: boolean;
    readonly architecture?: string;
    readonly description?: string;
  };
  /** Before Chrome 140. */
  readonly isFallbackAdapter?: boolean;
}

interface Gpu {
  requestAdapter(): Promise<Adapter | null>;
}

const EMPTY_MODULE = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0);

/** Vite's development server leaves a package's name in a URL unresolved. That package lies beside this one. */
export function inPackage(url: URL): URL {
  const [root, file] = url.href.split("/pixloom/dist/src/runtime/devices/");
  return file === undefined ? url : new URL(`${root}/${file.replace(/^onnxruntime-web\//, "$&dist/")}`);
}

async function served(url: URL): Promise<URL> {
  return url.pathname.includes("/.yarn/") ? await (await import("../hosts/yarn_files.ts")).outOfArchive(url) : url;
}

/** Fetches a `.wasm` file, with an error that names the cause where it could not be compiled. */
export async function fetchWasm(url: URL, fetch?: Fetch): Promise<Uint8Array<ArrayBuffer>> {
  await WebAssembly.compile(EMPTY_MODULE).catch((cause: unknown) => {
    const advice = "Add 'wasm-unsafe-eval' to its script-src";
    throw unavailable("wasm", `the page's content security policy forbids WebAssembly. ${advice}`, cause);
  });
  try {
    const bytes = await collect(download(await served(url), { fetch, retries: 2 }));
    rejectImpostor(bytes, describeUrl(url));
    if (!WebAssembly.validate(bytes)) throw new Error(`${describeUrl(url)} is not a whole WebAssembly file.`);
    return bytes;
  } catch (cause) {
    throw unavailable("wasm", `${messageOf(cause)} Serve that file, or name its folder with \`wasmFolder\``, cause);
  }
}

interface RuntimeFile {
  readonly name: string;
  readonly bundled: () => URL;
}

function locate({ name, bundled }: RuntimeFile, { wasmFolder }: RuntimeOptions): URL {
  try {
    return wasmFolder ? inFolder(wasmFolder, name) : inPackage(bundled());
  } catch (cause) {
    throw unavailable(
      "wasm",
      `this build cannot find ${name}. Serve it, and name its folder with \`wasmFolder\``,
      cause,
    );
  }
}

async function threadsFor(script: RuntimeFile | undefined, options: RuntimeOptions): Promise<object> {
  if (!script || !globalThis.crossOriginIsolated) return { numThreads: 1 };
  const { threadSettings } = await import("./web_threads.ts");
  return await threadSettings(await served(locate(script, options)), options.threads);
}

/** ONNX Runtime never recovers from a failed start, so its file is fetched and checked before it sees any. */
function starter(
  importBuild: () => Promise<Build>,
  binary: RuntimeFile,
  threadScript?: RuntimeFile,
): (options: RuntimeOptions) => Promise<Build> {
  return once(async (options: RuntimeOptions) => {
    const [wasmBinary, build, threads] = await Promise.all([
      fetchWasm(locate(binary, options), options.fetch),
      importBuild(),
      threadsFor(threadScript, options),
    ]);
    Object.assign(build.env.wasm, { wasmBinary }, threads);
    build.env.logLevel = "fatal";
    return build;
  });
}

// Bundlers copy a file only if its URL is spelt out.
const startWasm = starter(() => import("onnxruntime-web/wasm"), {
  name: "ort-wasm-simd-threaded.wasm",
  bundled: () => new URL("onnxruntime-web/ort-wasm-simd-threaded.wasm", import.meta.url),
}, {
  name: "ort-wasm-simd-threaded.mjs",
  bundled: () => new URL("onnxruntime-web/ort-wasm-simd-threaded.mjs", import.meta.url),
});
const startWebGpu = starter(() => import("onnxruntime-web/webgpu"), {
  name: "ort-wasm-simd-threaded.asyncify.wasm",
  bundled: () => new URL("onnxruntime-web/ort-wasm-simd-threaded.asyncify.wasm", import.meta.url),
});

const gpuTurns = new Lock();
const gpu = {
  lost: false,
  /** The open sessions of each device. */
  sessions: new WeakMap<object, Set<InferenceSession>>(),
  waiting: new Set<(error: Error) => void>(),
};

/** ONNX Runtime destroys its device along with the last session, which is no loss, and later makes another. */
async function watchDevice(env: Env, session: InferenceSession): Promise<void> {
  const device = await env.webgpu.device as { lost: Promise<unknown> };
  const open = gpu.sessions.get(device) ?? new Set();
  if (!gpu.sessions.has(device)) {
    void device.lost.then(() => {
      if (open.size === 0) return;
      gpu.lost = true;
      gpu.waiting.forEach((reject) => reject(new Error("the GPU was lost")));
    });
  }
  gpu.sessions.set(device, open.add(session));
  const release = session.release.bind(session);
  session.release = () => {
    open.delete(session);
    return release();
  };
}

/** Work that was on the device when it went may never end, so the loss ends the wait for it. */
function unlessLost<T>(job: () => Promise<T>): Promise<T> {
  if (gpu.lost) return Promise.reject(new Error("the GPU was lost"));
  return new Promise((resolve, reject) => {
    gpu.waiting.add(reject);
    job().then(resolve, reject).finally(() => gpu.waiting.delete(reject));
  });
}

function isSoftware({ info, isFallbackAdapter }: Adapter): boolean {
  return Boolean(info?.isFallbackAdapter ?? isFallbackAdapter) ||
    /swiftshader|llvmpipe|lavapipe|basic render/i.test(`${info?.architecture} ${info?.description}`);
}

async function webGpuRuntime(options: RuntimeOptions): Promise<Runtime> {
  const api = (globalThis.navigator as { gpu?: Gpu } | undefined)?.gpu;
  if (!api) throw unavailable("webgpu", "this browser has no WebGPU, or the page is not served over HTTPS");
  if (gpu.lost) throw unavailable("webgpu", "the GPU was lost. Reload the page to use it again");
  const adapter = await api.requestAdapter().catch(() => null);
  if (!adapter) throw unavailable("webgpu", "the browser offers no GPU adapter");
  if (options.automatic && isSoftware(adapter)) {
    throw unavailable("webgpu", "the browser's only adapter runs in software, which is slower than wasm");
  }
  const { InferenceSession, Tensor, env } = await startWebGpu(options);
  return {
    device: "webgpu",
    Tensor,
    ...WEBGPU_LIMITS,
    lacksFloat16: !adapter.features.has("shader-f16"),
    get lost() {
      return gpu.lost;
    },
    async open(weights, { resident }) {
      const session = await openFromBytes(InferenceSession, weights, {
        executionProviders: ["webgpu"],
        // Either would keep WebAssembly memory that the next large graph needs while it opens.
        enableMemPattern: false,
        enableCpuMemArena: false,
        preferredOutputLocation: Object.fromEntries(resident.map((name) => [name, "gpu-buffer"])),
      });
      await watchDevice(env, session);
      return session;
    },
    inTurn: (job) => gpuTurns.run(() => unlessLost(job)),
  };
}

export async function startWebRuntime(device: Device, options: RuntimeOptions): Promise<Runtime> {
  if (device === "webgpu") return await webGpuRuntime(options);
  if (device === "wasm") return wasmRuntime(await startWasm(options));
  throw unavailable(device, 'it needs Node or Deno. A browser has "webgpu" and "wasm"');
}
