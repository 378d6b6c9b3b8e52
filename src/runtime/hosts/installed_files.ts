/** Finds the packages' own files in Node, Deno and Bun, wherever a bundler has left them. */
import { existsSync } from "node:fs";
import process from "node:process";
import { pathToFileURL } from "node:url";

/** Bundlers rewrite an imported `createRequire`, and fail on a specifier that is not spelt out. They leave this one. */
export function installed(specifier: string): URL {
  return pathToFileURL(process.getBuiltinModule("node:module").createRequire(import.meta.url).resolve(specifier));
}

/** `bun build --compile --asset` puts a file or folder there, under its own name. */
export function besideBundle(path: string): URL {
  return new URL(import.meta.url.replace(/[^/]*$/, path));
}

/** The first of `places` that can be worked out, and is there. */
export function firstFile(...places: (() => URL)[]): URL | undefined {
  for (const place of places) {
    try {
      // Turbopack's URLs are lookalikes, which Node refuses.
      const url = new URL(place().href);
      if (existsSync(url)) return url;
    } catch {
      // It is not installed, or a bundler made something else of its URL.
    }
  }
  return undefined;
}

/** `path` is within `zoo/models`. On a server, webpack turns `bundled` into an address for browsers. */
export function locateStarter(bundled: URL, path: string): URL {
  if (/^(https?|data):$/.test(bundled.protocol)) return bundled;
  const found = firstFile(() => bundled, () => new URL(`dist/zoo/models/${path}`, installed("pixloom/package.json")));
  return found ?? (bundled.protocol === "file:" ? bundled : pathToFileURL(bundled.href));
}
