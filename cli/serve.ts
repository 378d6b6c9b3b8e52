import type { AddressInfo, Server } from "node:net";
import process from "node:process";
import type { Command } from "commander";
import { createHandler } from "../serve.ts";
import { SAMPLING_STAGES, type SamplingOptions } from "../src/catalog/catalog.ts";
import { messageOf } from "../src/errors.ts";
import { missingPermission } from "../src/store/files.ts";
import { type ChainFlags, familyIn, generatorChain, loadOptions, withGeneratorFlags } from "./support/chain_flags.ts";
import { command, numberFlag, report, run, warn, wrongUsage } from "./support/command.ts";
import { withMethodFlags } from "./support/method_flags.ts";
import { generatorOfModel } from "./support/model_generator.ts";
import { withProgress } from "./support/terminal.ts";

interface Flags extends ChainFlags, SamplingOptions {
  port: number;
  host: string;
  token?: string;
  cors?: string[];
  hostImages?: boolean | string;
  maxCount?: number;
  maxSteps?: number;
  queue?: number;
}

async function listen(server: Server, { host, port }: Flags): Promise<void> {
  let fail!: (cause: Error) => void;
  try {
    await new Promise<void>((resolve, reject) => {
      fail = reject;
      server.once("error", fail);
      // Deno throws a missing permission where nobody can catch it.
      process.once("uncaughtException", fail);
      server.listen(port, host, resolve);
    });
  } catch (cause) {
    const flag = missingPermission(cause);
    const reason = flag ? `Deno needs the flag ${flag}` : `${messageOf(cause)}. Try another --port`;
    throw new Error(`Cannot listen on ${host}, port ${port}: ${reason}.`, { cause });
  } finally {
    process.off("uncaughtException", fail);
  }
}

async function serve(flags: Flags): Promise<void> {
  const { port, host, token = process.env.PIXLOOM_TOKEN || undefined, cors = [] } = flags;
  if (!Number.isInteger(port) || port < 0 || port > 65_535) {
    throw wrongUsage("--port must be a whole number from 0 to 65535.");
  }
  if (host.trim() === "") throw wrongUsage("--host must not be empty.");
  const chain = generatorChain({ ...flags, ...await generatorOfModel(flags, flags) }, flags);
  const handler = await withProgress(async (onProgress) => {
    const handler = createHandler(chain, {
      load: { ...loadOptions(flags), onProgress },
      token,
      cors: cors.includes("*") || cors.length > 0 && cors,
      hostImages: flags.hostImages,
      limits: { count: flags.maxCount, steps: flags.maxSteps, queue: flags.queue },
      onError: (error) => warn(messageOf(error)),
    });
    await handler.ready();
    return handler;
  });
  const { createAdaptorServer } = await import("@hono/node-server");
  const server = createAdaptorServer({ fetch: (request: Request) => handler(request), overrideGlobalObjects: false });
  await listen(server, flags);
  const { address, port: bound } = server.address() as AddressInfo;
  const url = `http://${address.includes(":") ? `[${address}]` : address}:${bound}`;
  if (token === undefined && !/^(127\.|::1$)/.test(address)) {
    warn("other machines can reach this server, and it has no --token");
  }
  const { backend } = await handler.ready();
  const query = familyIn(flags) ? "seed=ada@example.com" : "prompt=cat+face&seed=1";
  report(flags, { url, backend }, [`Serving on ${url} (${backend}). Try ${url}/image?${query}`]);
}

export function serveCommand(): Command {
  const program = command("serve", "Serve pictures over HTTP, in the OpenAI Images format.")
    .option("--port <n>", "0 takes any free port", numberFlag, 8000)
    .option("--host <address>", "the address to listen on", "127.0.0.1")
    .option("--token <secret>", "the bearer token that callers must send; or set PIXLOOM_TOKEN")
    .option("--cors <origins...>", "origins whose pages may call, or *")
    .option("--host-images [origin]", "answer with links to this server, and not with data: URLs")
    .option("--max-count <n>", "pictures in one request", numberFlag)
    .option("--max-steps <n>", "the most steps that a request may ask for", numberFlag)
    .option("--queue <n>", "requests that may wait", numberFlag);
  return withMethodFlags(withGeneratorFlags(program), SAMPLING_STAGES).action(serve);
}

if (import.meta.main) await run(serveCommand());
