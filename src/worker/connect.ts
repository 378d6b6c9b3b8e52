import { PixloomError } from "../errors.ts";
import { checkLoadOptions, type LoadOptions } from "../loading/load_options.ts";
import type { GeneratorPipeline } from "../pipeline/generator_pipeline.ts";
import { addPageCodecs, againstPage } from "../runtime/hosts/page.ts";
import { checkEndpoint, type Endpoint } from "./endpoint.ts";
import type { Loadable } from "./expose.ts";
import { Link } from "./link.ts";
import type { Description } from "./protocol.ts";
import { RemoteGeneratorPipeline, RemoteTokenizerPipeline } from "./remote_pipeline.ts";
import { parted } from "./task.ts";

/** Stands for a chain in a worker. Each `load` gives a pipeline of its own. */
export interface WorkerChain<Pipeline = GeneratorPipeline> {
  load(options?: LoadOptions): Promise<Pipeline>;
}

async function load(link: Link, settings: unknown, given: LoadOptions | undefined): Promise<object> {
  const { hub, ...checked } = checkLoadOptions(given);
  const ownCache = typeof checked.cache === "object" && "read" in checked.cache;
  if (checked.fetch || ownCache) {
    const advice = "Give it there, as exposeChain(chain, { load }).";
    const message = `load(): ${ownCache ? "a cache of your own" : '"fetch"'} cannot be sent to a worker. ${advice}`;
    throw new PixloomError("invalid-option", message);
  }
  const whole = { ...checked, hub: hub && { ...hub, mirror: againstPage(hub.mirror) } };
  const { options, signal, callbacks } = parted(whole, "load", ["onProgress", "onWarning", "onDownload"]);
  const call = { method: "load", inputs: [settings], options } as const;
  await addPageCodecs();
  const loaded = await link.call<Description>(call, { signals: [signal], callbacks });
  return loaded.value.generator ? new RemoteGeneratorPipeline(link, loaded) : new RemoteTokenizerPipeline(link, loaded);
}

/**
 * The chain that `worker` gave `exposeChain`. If that was a function, it is called with `settings`.
 * Name the chain's type, as `connectChain<typeof chain>(worker)`, unless it is a generator of tokens.
 */
export function connectChain<Chain extends Loadable = WorkerChain>(
  worker: Endpoint,
  settings?: unknown,
): WorkerChain<Awaited<ReturnType<Chain["load"]>>> {
  checkEndpoint(worker, "connectChain()");
  const link = Link.to(worker);
  return { load: (options) => load(link, settings, options) as Promise<Awaited<ReturnType<Chain["load"]>>> };
}
