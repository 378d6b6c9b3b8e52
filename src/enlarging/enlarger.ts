/** Brings flat pictures to a larger size through a learnt network, which keeps their edges crisp. */
import { givingWayOf } from "../giving_way.ts";
import { isOpaque, type Pixels } from "../image/pixels.ts";
import { resizing, type Size } from "../image/resize.ts";
import { withPauses } from "../image/steps.ts";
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
/** Without its halo. A call of the graph holds the thread, and small tiles also fit the processor's cache. */
const TILE = 88;
/** A larger picture is slow to enlarge, and a filter does as well where it grows by less than `LEAST_GROWTH`. */
const QUICK_SIDE = 256;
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
  const staysOpaque = isOpaque(picture);
  const margin = roundedUp(halo, alignment);
  const tiling = { side: TILE + 2 * margin, halo: margin, alignment };
  for (const tile of tiles(roundedUp(picture.width, alignment), roundedUp(picture.height, alignment), tiling)) {
    await givingWayOf(signal)?.();
    const image = readPlanes(picture, tile);
    const [, , rows, columns] = image.shape;
    const outputs = await graph.run({ image }, signal);
    const { data } = outputs.floats("enlarged", [1, 4, rows! * factor, columns! * factor]);
    writePlanes(data, { x: magnified(tile.x, factor), y: magnified(tile.y, factor) }, result, staysOpaque);
  }
  return result;
}

export function createEnlarger(load: (task: TaskOptions) => Promise<EnlargerNetwork>): Enlarger {
  return async (picture, size, task) => {
    const resized = (pixels: Pixels, to: Size): Promise<Pixels> => withPauses(resizing(pixels, to), task.signal);
    const wanted = longerSide(size);
    const own = longerSide(picture);
    if (wanted <= own) return resized(picture, size);
    if (own > QUICK_SIDE && wanted < own * LEAST_GROWTH) {
      return (await import("../image/fit.ts")).fitted(picture, { ...size, fit: "fill" }, task.signal);
    }
    const network = await load(task);
    let current = await passOver(picture, network, task.signal);
    while (longerSide(current) < wanted) {
      // The network learnt from edges one pixel wide, and a halved output has those.
      const halved = await resized(current, withLongerSide(current, longerSide(current) / 2));
      current = await passOver(halved, network, task.signal);
    }
    return resized(current, size);
  };
}
