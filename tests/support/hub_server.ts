import { createHash } from "node:crypto";
import { createReadStream, readdirSync, readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { Readable } from "node:stream";
import { onLoopback } from "./loopback.ts";

export interface HubOptions {
  /** Replaces files, or with `null` removes them. */
  files?: Record<string, string | null>;
  /** Changes what is sent, and not what is listed. */
  damaged?: string;
}

async function digest(algorithm: string, ...parts: (string | AsyncIterable<Uint8Array>)[]) {
  const hash = createHash(algorithm);
  for (const part of parts) for await (const chunk of typeof part === "string" ? [part] : part) hash.update(chunk);
  return hash.digest("hex");
}

/** Serves a folder on loopback as any repository of the Hugging Face hub, with graphs and weights in LFS. */
export async function hubServer(folder: string, { files = {}, damaged }: HubOptions = {}) {
  const onDisk = (readdirSync(folder, { recursive: true }) as string[]).filter((name) =>
    statSync(join(folder, name)).isFile()
  );
  const names = [...new Set([...onDisk, ...Object.keys(files)])].filter((name) => files[name] !== null);
  const open = (name: string) =>
    files[name]
      ? Readable.from([new TextEncoder().encode(files[name])])
      : createReadStream(join(folder, name), { highWaterMark: 2 ** 20 });
  const sizeOf = (name: string) =>
    files[name] ? new TextEncoder().encode(files[name]).length : statSync(join(folder, name)).size;
  const siblings = await Promise.all(names.map(async (rfilename) => {
    const size = sizeOf(rfilename);
    return /\.onnx/.test(rfilename)
      ? { rfilename, size, lfs: { size, sha256: await digest("sha256", open(rfilename)), pointerSize: 134 } }
      : { rfilename, size, blobId: await digest("sha1", `blob ${size}\0`, open(rfilename)) };
  }));
  const sha = await digest("sha1", JSON.stringify(siblings));
  const log: { name: string; revision: string }[] = [];
  const server = createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url!, "http://127.0.0.1");
    response.setHeader("access-control-allow-origin", "*");
    if (/^\/api\/models\/[^/]+\/[^/]+\/revision\/main$/.test(pathname)) {
      const listed = searchParams.has("blobs") ? siblings : siblings.map(({ rfilename }) => ({ rfilename }));
      return void response.end(
        JSON.stringify({ sha, cardData: { license: "other", license_name: "test-licence" }, siblings: listed }),
      );
    }
    const [, revision, name] = /^\/[^/]+\/[^/]+\/resolve\/([^/]+)\/(.+)$/.exec(pathname) ?? [];
    if (!names.includes(name) || !["main", sha].includes(revision)) return void response.writeHead(404).end();
    log.push({ name, revision });
    response.writeHead(200, { "content-length": sizeOf(name) });
    if (name === damaged) response.end(readFileSync(join(folder, name)).reverse());
    else open(name).pipe(response);
  });
  return { ...await onLoopback(server), sha, log };
}
