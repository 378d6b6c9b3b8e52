/** Gives a pipeline the enlarger, of which nothing is fetched before a picture needs it. */
import { ENLARGER } from "../../zoo/starters.ts";
import type { EnlargerManifest } from "../catalog/manifest.ts";
import { createEnlarger, type Enlarger } from "../enlarging/enlarger.ts";
import type { Engine } from "../runtime/engine.ts";
import { Lock, type TaskOptions } from "../tasks.ts";
import { findModel, type Lookup } from "./model_lookup.ts";

export function lateEnlarger(lookup: Lookup, engine: Engine): Enlarger {
  async function declare({ signal }: TaskOptions) {
    const { source, manifest } = await findModel(ENLARGER, { ...lookup, options: { ...lookup.options, signal } });
    const { files, shapes } = manifest as EnlargerManifest;
    const entry = files.enlarger!;
    const graph = engine.add({
      label: `${ENLARGER}/${entry.name}`,
      bytes: entry.bytes,
      lazy: true,
      resident: [],
      smallCalls: false,
      weights: async (task) => ({ graph: await lookup.store.file(source, entry, { signal: task.signal }), data: [] }),
    });
    return { ...shapes, graph };
  }

  // Not `once`: a call must not fail because another, which began the load, was aborted.
  const lock = new Lock();
  let network: Awaited<ReturnType<typeof declare>> | undefined;
  return createEnlarger((task) =>
    lock.run(async () => {
      network ??= await declare(task);
      // A lost device takes the session with it, so this is asked each time.
      await network.graph.open!(task);
      return network;
    })
  );
}
