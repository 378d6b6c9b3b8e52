import { PixloomError, quote } from "../errors.ts";
import type { CodecLoader } from "../image/codec_registry.ts";
import type { Hasher } from "../math/hash.ts";
import type { CacheChoice, WeightCache } from "../store/cache.ts";
import type { HubEnvironment } from "../store/download.ts";
import type { Device, Runtime, RuntimeOptions } from "./runtime.ts";

/** Everything that differs between Node or Deno, browsers and workerd. */
export interface Host {
  /** What `auto` tries, best first. */
  readonly devices: readonly Device[];
  /** Throws `device-unavailable`, with the reason, where the device does not work. */
  startRuntime(device: Device, options: RuntimeOptions): Promise<Runtime>;
  /** Gives nothing where the host has no lasting store and `choice` is left to it. */
  openCache(choice: CacheChoice | undefined): WeightCache | undefined;
  /** Resolves what is not an absolute URL: a path, or an address relative to the page. */
  locate(reference: string): URL;
  /** Finds a starter model's file where a bundler may have rewritten its URL. `path` is within `zoo/models`. */
  locateStarter?(bundled: URL, path: string): URL;
  /** Streams a `file:` URL, unless it has more than `limit` bytes. */
  readFile(url: URL, limit?: number): AsyncIterable<Uint8Array>;
  /** The paths of the files in a `file:` folder and in those just below it. */
  listFiles?(folder: URL): Promise<string[]>;
  /** Is asked only when a model comes from the hub. */
  hubEnvironment?(): HubEnvironment;
  hasher(): Hasher;
  loadCodec: CodecLoader;
}

export function noFiles(reference: URL | string): never {
  throw new PixloomError(
    "not-found",
    `Cannot read ${quote(String(reference))}: this host has no files. Use an http(s) URL.`,
  );
}
