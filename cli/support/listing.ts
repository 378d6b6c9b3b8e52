/** Finds the files of one kind in a folder and those under it. */
import { open, readdir, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { messageOf } from "../../src/errors.ts";
import { fileError } from "../../src/store/files.ts";
import { beginsAsPxl } from "../../src/tokens/pxl.ts";

export interface Failure {
  readonly file: string;
  readonly message: string;
}

export interface LeftOut {
  /** Files of other kinds. */
  readonly ignored: string[];
  readonly failed: Failure[];
}

/** Paths begin with the folder's, and are sorted. */
export interface Listing extends LeftOut {
  readonly files: string[];
}

/** A file counts by its content. One that only has the name counts too, so that its fault is reported. */
export interface FileKind {
  readonly plural: string;
  readonly name: RegExp;
  begins(bytes: Uint8Array): boolean;
}

export const PICTURES: FileKind = {
  plural: "pictures",
  name: /\.(png|jpe?g|jfif|webp|gif|bmp|tiff?|ico|hei[cf]|avif|jxl|svg)$/i,
  begins: (bytes) => /^(\x89PNG|\xff\xd8\xff|RIFF[^]{4}WEBP)/.test(String.fromCharCode(...bytes)),
};

export const PXL_FILES: FileKind = { plural: ".pxl files", name: /\.pxl$/i, begins: beginsAsPxl };

async function firstBytes(path: string): Promise<Uint8Array> {
  const file = await open(path);
  try {
    return (await file.read(new Uint8Array(12), 0, 12, 0)).buffer;
  } finally {
    await file.close();
  }
}

/** Leaves out hidden files, and the folder `skipped` if it lies within. */
export async function listFolder(root: string, kind: FileKind, skipped?: string): Promise<Listing> {
  const listing: Listing = { files: [], ignored: [], failed: [] };
  const skippedPath = skipped && await realpath(skipped).catch(() => undefined);
  // Links can lead in circles.
  const visited = new Set<string>();

  async function visit(path: string): Promise<void> {
    try {
      const status = await stat(path);
      if (status.isDirectory()) return await enter(path);
      const wanted = status.isFile() && (kind.name.test(path) || kind.begins(await firstBytes(path)));
      (wanted ? listing.files : listing.ignored).push(path);
    } catch (cause) {
      if (path === root) throw fileError("read", path, cause);
      listing.failed.push({ file: path, message: messageOf(fileError("read", path, cause)) });
    }
  }

  async function enter(folder: string): Promise<void> {
    const real = await realpath(folder);
    if (visited.has(real) || real === skippedPath && folder !== root) return;
    visited.add(real);
    for (const entry of (await readdir(folder)).sort()) if (!entry.startsWith(".")) await visit(join(folder, entry));
  }

  await visit(root);
  return listing;
}
