/** ONNX Runtime finds a graph's data files by their names, beside it. The cache names files by their hashes. */
import { copyFile, link, mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Weights } from "../runtime/runtime.ts";
import { scratchName } from "./disk_cache.ts";

async function scratchFolder(graph: Weights["graph"]): Promise<string> {
  // A hard link costs nothing, but works only within one file system.
  const beside = graph instanceof URL && join(dirname(fileURLToPath(graph)), scratchName());
  if (beside && await mkdir(beside).then(() => true, () => false)) return beside;
  return await mkdtemp(join(tmpdir(), "pixloom-"));
}

async function place(content: Weights["graph"], path: string): Promise<void> {
  if (!(content instanceof URL)) return await writeFile(path, content);
  await link(fileURLToPath(content), path).catch(() => copyFile(content, path));
}

/** Gives `open` the path of a graph that has its data files beside it for as long as `open` takes. */
export async function withDataFiles<T>({ graph, data }: Weights, open: (path: string) => Promise<T>): Promise<T> {
  if (graph instanceof URL && data.every(({ name, content }) => String(content) === new URL(name, graph).href)) {
    return await open(fileURLToPath(graph));
  }
  const folder = await scratchFolder(graph);
  try {
    await place(graph, join(folder, ".graph.onnx"));
    for (const { name, content } of data) await place(content, join(folder, name));
    return await open(join(folder, ".graph.onnx"));
  } finally {
    // Windows keeps files that are mapped; `zoo prune` removes them later.
    await rm(folder, { recursive: true, force: true }).catch(() => {});
  }
}
