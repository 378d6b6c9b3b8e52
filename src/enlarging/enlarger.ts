/** Brings flat pictures to a larger size through a learnt network, which keeps their edges crisp. */
import type { Pixels } from "../image/pixels.ts";
import { resized, type Size } from "../image/resize.ts";
import type { Graph } from "../runtime/graph.ts";
import type { TaskOptions } from "../tasks.ts";
import { readPlanes, writePlanes } from "../tokenizers/planes.ts";
import { type Span, tiles } from "../tokenizers/tiles.ts";

export interface EnlargerShapes {
  /** How many times as wide its output is. */
  readonly factor: number;
  /** The sides of its input are multiples of this. */
  readonly alignment: number;
  /** How far it looks past a pixel. */
  readonly halo?: number | undefined;
}

export interface EnlargerNetwork extends EnlargerShapes {
  readonly graph: Pick<Graph, "run">;
}

/** Loads its network when a picture first needs it. */
export type Enlarger = (picture: Pixels, size: Size, task: TaskOptions) => Promise<Pixels>;

const USUAL_HALO = 32;
const TILE = 256;
/** A picture beyond one tile is slow to enlarge, and a filter does as well where it grows by less than this. */
const LEAST_GROWTH = 1.5;

const roundedUp = (length: number, unit: number): number => Math.ceil(length / unit) * unit;
const longerSide = ({ width, height }: Size): number => Math.max(width, height);

/** The same shape, with `side` as its longer side. */
export function withLongerSide(size: Size, side: number): Size {
  const scaled = (length: number): number => Math.max(1, Math.round(length * side / longerSide(size)));
  return { width: scaled(size.width), height: scaled(size.height) };
}

function magnified({ start, end, readStart, readEnd }: Span, factor: number): Span {
  return { start: start * factor, end: end * factor, readStart: readStart * factor, readEnd: readEnd * factor };
}

async function passOver(picture: Pixels, network: EnlargerNetwork, signal?: AbortSignal): Promise<Pixels> {
  const { graph, factor, alignment, halo = USUAL_HALO } = network;
  const width = picture.width * factor;
  const height = picture.height * factor;
  const result = { width, height, data: new Uint8ClampedArray(4 * width * height) };
  const isOpaque = picture.data.every((value, index) => index % 4 < 3 || value === 255);
  const tiling = { side: TILE, halo: roundedUp(halo, alignment), alignment };
  for (const tile of tiles(roundedUp(picture.width, alignment), roundedUp(picture.height, alignment), tiling)) {
    const image = readPlanes(picture, tile);
    const [, , rows, columns] = image.shape;
    const outputs = await graph.run({ image }, signal);
    const { data } = outputs.floats("enlarged", [1, 4, rows! * factor, columns! * factor]);
    writePlanes(data, { x: magnified(tile.x, factor), y: magnified(tile.y, factor) }, result, isOpaque);
  }
  return result;
}

export function createEnlarger(load: (task: TaskOptions) => Promise<EnlargerNetwork>): Enlarger {
  return async (picture, size, task) => {
    const wanted = longerSide(size);
    const own = longerSide(picture);
    if (wanted <= own) return resized(picture, size);
    if (own > TILE && wanted < own * LEAST_GROWTH) {
      return (await import("../image/fit.ts")).fitted(picture, { ...size, fit: "fill" });
    }
    const network = await load(task);
    let current = await passOver(picture, network, task.signal);
    while (longerSide(current) < wanted) {
      // The network learnt from edges one pixel wide, and a halved output has those.
      current = await passOver(
        resized(current, withLongerSide(current, longerSide(current) / 2)),
        network,
        task.signal,
      );
    }
    return resized(current, size);
  };
}
