/** A service worker may not call `import()`. The build routes each such call through here: see `tools/hosts.mjs`. */
import { PixloomError } from "../../errors.ts";

/** Filled by `pixloom/service-worker`, which imports them all at the start. */
export const HELD: object[] = [];

export function lazily(index: number, load: () => Promise<object>): Promise<object> {
  if (HELD[index]) return Promise.resolve(HELD[index]);
  if (!("ServiceWorkerGlobalScope" in globalThis)) return load();
  return load().catch((cause: unknown) => {
    const message =
      'A service worker cannot load code on demand. Begin its file with `import "pixloom/service-worker"`.';
    throw new PixloomError("not-found", message, { cause });
  });
}
