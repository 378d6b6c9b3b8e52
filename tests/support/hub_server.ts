import { createHash } from "node:crypto";
import { createReadStream, readdirSync, readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { Readable } from "node:stream";
import { onLoopback } from "./loopback.ts";

export interface HubOptions {
  /** Replaces files, or with `null` removes them. */
  files?: Record<string, string | Uint8Array | null>;
  /** Changes what is sent, and not what is listed. */
  damaged?: string;
  /** Changes what is listed, and not what is sent. */
  listedSizes?: Record<string, number>;
  commit?: string;
  anyRevision?: boolean;
  /** As a mirror whose listing has names alone, and that may lack the route of the tree. */
  sizesFrom?: "tree" | "headers";
  /** May give a status and headers with which to answer the request of that number, counted from 1. */
  refuse?: (count: number) => [number, Record<string, string>] | false | undefined;
}

async function digest(algorithm: string, ...parts: (string | AsyncIterable<Uint8Array>)[]) {
  const hash = createHash(algorithm);
  for (const part of parts) for await (const chunk of typeof part === "string" ? [part] : part) hash.update(chunk);
  return hash.digest("hex");
}

/** Serves a folder on loopback as any repository of the Hugging Face hub, with graphs and weights in LFS. */
export async function hubServer(folder: string, options: HubOptions = {}) {
  const { files = {}, damaged, listedSizes = {}, commit, sizesFrom, refuse } = options;
  const given = (name: string) =>
    typeof files[name] === "string" ? new TextEncoder().encode(files[name]) : files[name]!;
  const onDisk = (readdirSync(folder, { recursive: true }) as string[]).filter((name) =>
    statSync(join(folder, name)).isFile()
  );
  const names = [...new Set([...onDisk, ...Object.keys(files)])].filter((name) => files[name] !== null);
  const open = (name: string) =>
    files[name] ? Readable.from([given(name)]) : createReadStream(join(folder, name), { highWaterMark: 2 ** 20 });
  const sizeOf = (name: string) => files[name] ? given(name).length : statSync(join(folder, name)).size;
  const siblings = await Promise.all(names.map(async (rfilename) => {
    const size = listedSizes[rfilename] ?? sizeOf(rfilename);
    return /\.(onnx|pb)/.test(rfilename)
      ? { rfilename, size, lfs: { size, sha256: await digest("sha256", open(rfilename)), pointerSize: 134 } }
      : { rfilename, size, blobId: await digest("sha1", `blob ${size}\0`, open(rfilename)) };
  }));
  const sha = commit ?? await digest("sha1", JSON.stringify(siblings));
  const log: { name: string; revision: string }[] = [];
  const requests: { path: string; authorization?: string; time: number }[] = [];
  const server = createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url!, "http://127.0.0.1");
    response.setHeader("access-control-allow-origin", "*");
    const count = requests.push({ path: pathname, authorization: request.headers.authorization, time: Date.now() });
    const refusal = refuse?.(count);
    if (refusal) return void response.writeHead(...refusal).end();
    const [, route, listed = ""] = /^\/api\/models\/[^/]+\/[^/]+\/(revision|tree)\/([^/]+)$/.exec(pathname) ?? [];
    if (route === "revision" && (options.anyRevision || ["main", sha].includes(listed))) {
      const shown = searchParams.has("blobs") && !sizesFrom
        ? siblings
        : siblings.map(({ rfilename }) => ({ rfilename }));
      const cardData = { license: "other", license_name: "test-licence" };
      return void response.end(JSON.stringify({ sha, cardData, siblings: shown }));
    }
    if (route === "tree" && listed === sha && sizesFrom === "tree") {
      const start = Number(searchParams.get("cursor"));
      const next = `<https://hub.invalid${pathname}?recursive=true&cursor=${start + 5}>; rel="next"`;
      if (start + 5 < siblings.length) response.setHeader("link", next);
      const page = siblings.slice(start, start + 5).map(({ rfilename: path, size, blobId: oid, lfs }) => (
        { path, size, oid, lfs: lfs && { oid: lfs.sha256, size } }
      ));
      return void response.end(JSON.stringify(page));
    }
    const [, revision = "", name = ""] = /^\/[^/]+\/[^/]+\/resolve\/([^/]+)\/(.+)$/.exec(pathname) ?? [];
    if (!names.includes(name) || !["main", sha].includes(revision)) return void response.writeHead(404).end();
    if (request.method === "HEAD") {
      const { size, blobId, lfs } = siblings.find(({ rfilename }) => rfilename === name)!;
      const linked = {
        location: "https://storage.invalid/",
        "x-linked-size": size,
        "x-linked-etag": `"${lfs?.sha256}"`,
      };
      return void response.writeHead(lfs ? 302 : 200, lfs ? linked : { "content-length": size, etag: `"${blobId}"` })
        .end();
    }
    log.push({ name, revision });
    response.writeHead(200, { "content-length": sizeOf(name) });
    if (name === damaged) response.end(readFileSync(join(folder, name)).reverse());
    else open(name).pipe(response);
  });
  return { ...await onLoopback(server), sha, log, requests };
}
