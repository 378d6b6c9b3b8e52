import * as z from "zod/mini";
import { alternatives, PixloomError } from "../errors.ts";
import { type DtypeChoice, DTYPES } from "./pretrained/dtypes.ts";
import { Engine } from "../runtime/engine.ts";
import type { Host } from "../runtime/host.ts";
import { type Device, DEVICES } from "../runtime/runtime.ts";
import { type SourceOptions, toUrl } from "../store/source.ts";
import type { StoreOptions } from "../store/store.ts";
import { type TaskOptions, throwIfAborted } from "../tasks.ts";
import { callback, oneOf, taskFields, trueOrFalse, validate, wholeNumber } from "../validation.ts";

export interface LoadOptions extends TaskOptions, StoreOptions, SourceOptions {
  /** `auto`, the default, takes the first device that works. Any other fails if that device is missing. */
  device?: Device | "auto" | undefined;
  /** For `cpu`, and for `wasm` in a page that is cross-origin isolated. Defaults to one for each core; in a page, up to 4. */
  threads?: number | undefined;
  /** In a browser without a bundler: the folder that serves ONNX Runtime's `.wasm` files. */
  wasmFolder?: string | URL | undefined;
  /** For Janus and Stable Diffusion: the precision of the largest graph, or of each graph by its name. */
  dtype?: DtypeChoice | undefined;
  /** Runs a 4-bit Janus faster on an x64 `cpu`. It rounds differently, so a seed may draw another picture. */
  fastMath?: boolean | undefined;
  /** Hears what has to be downloaded, before it starts. Throw to refuse. Otherwise a large download is a warning. */
  onDownload?: ((downloads: readonly Download[]) => unknown) | undefined;
}

export interface Download {
  readonly id: string;
  readonly licence: string;
  /** Of the files that the cache lacks. */
  readonly bytes: number;
}

const address = z.optional(
  z.union([z.string().check(z.minLength(1)), z.instanceof(URL)], { error: "must be a URL or a path" }),
);
const cache = z.union([
  z.literal([false, "disk", "indexeddb", "memory"]),
  z.strictObject({ folder: z.string().check(z.minLength(1)) }),
  z.object({ read: callback(), write: callback(), delete: callback() }),
], { error: 'must be "disk", "indexeddb", "memory", false, { folder } or an object with read, write and delete' });

const loadOptions = z.strictObject({
  ...taskFields,
  device: z.optional(oneOf(["auto", ...DEVICES])),
  threads: z.optional(wholeNumber(1, 1024)),
  fastMath: z.optional(trueOrFalse),
  cache: z.optional(cache),
  offline: z.optional(trueOrFalse),
  retries: z.optional(wholeNumber(0, 10)),
  // A pasted token often ends in a line break.
  hub: z.optional(z.strictObject({ token: z.optional(z.string().check(z.trim())), mirror: address })),
  zoo: address,
  wasmFolder: address,
  fetch: z.optional(callback()),
  onWarning: z.optional(callback()),
  onDownload: z.optional(callback()),
  dtype: z.optional(z.union([oneOf(DTYPES), z.record(z.string(), oneOf(DTYPES))], {
    error: `must be ${alternatives(DTYPES)}, or an object with one of those for each graph`,
  })),
});

export function checkLoadOptions(options: LoadOptions = {}): LoadOptions {
  const { hub } = validate(loadOptions, options, "load()");
  // Checked apart, so that the message cannot repeat the secret.
  if (!/^[!-~]*$/.test(hub?.token ?? "")) {
    throw new PixloomError("invalid-option", 'load(): "hub.token" holds a space or a character that no token has.');
  }
  throwIfAborted(options.signal);
  return { ...options, hub };
}

export function engineOn(host: Host, options: LoadOptions): Engine {
  const { device = "auto", threads, fastMath, fetch } = options;
  const wasmFolder = options.wasmFolder ? toUrl(options.wasmFolder, host) : undefined;
  return new Engine(host, device, { threads, fastMath, fetch, wasmFolder });
}
