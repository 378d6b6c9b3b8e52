import { existsSync, readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { basename, join } from "node:path";
import { modelFolder, TOKENIZER } from "./index.ts";
import { onLoopback } from "./loopback.ts";

export interface Exchange {
  name: string;
  /** Counts the requests for this name, from 1. */
  attempt: number;
  content: Uint8Array;
  request: IncomingMessage;
  response: ServerResponse;
}

/** Serves a model's files on loopback, with ranges. `misbehave` gives something truthy if it has answered. */
export async function modelServer(
  misbehave: (exchange: Exchange) => unknown = () => false,
  folder = modelFolder(TOKENIZER),
) {
  const log: { name: string; path: string; range?: string; authorization?: string; time: number }[] = [];
  const server = createServer((request, response) => {
    const name = basename(new URL(request.url!, "http://127.0.0.1").pathname);
    const { range, authorization } = request.headers;
    log.push({ name, path: request.url!, range, authorization, time: Date.now() });
    if (!existsSync(join(folder, name))) return void response.writeHead(404).end();
    const content = readFileSync(join(folder, name));
    if (misbehave({ name, attempt: log.filter((entry) => entry.name === name).length, content, request, response })) {
      return;
    }
    const start = Number(range?.match(/\d+/)?.[0] ?? 0);
    const partial = range ? { "content-range": `bytes ${start}-${content.length - 1}/${content.length}` } : {};
    response.writeHead(range ? 206 : 200, { "content-length": content.length - start, ...partial }).end(
      content.subarray(start),
    );
  });
  const requestsFor = (name: string) => log.filter((entry) => entry.name === name);
  return { ...await onLoopback(server), log, requestsFor };
}

/** Sends the first half of a file, and then cuts the connection or leaves it hanging. */
export function sendHalf({ content, response }: Exchange, then: "cut" | "hang") {
  response.writeHead(200, { "content-length": content.length }).write(content.subarray(0, content.length >> 1));
  if (then === "cut") setTimeout(() => response.destroy(), 100);
  return true;
}
