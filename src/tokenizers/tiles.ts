/** A run of pixels along one axis that a tile answers for, inside the wider run that it reads. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly readStart: number;
  readonly readEnd: number;
}

export interface Tile {
  readonly x: Span;
  readonly y: Span;
}

export interface Tiling {
  /** The longest side that a tile reads. */
  readonly side: number;
  /** How far a network looks past a pixel. A multiple of `alignment`. */
  readonly halo: number;
  readonly alignment: number;
}

function spans(length: number, { side, halo, alignment }: Tiling): Span[] {
  const count = length <= side ? 1 : Math.ceil(length / Math.max(alignment, side - 2 * halo));
  const edge = (index: number): number => Math.round(index * length / count / alignment) * alignment;
  return Array.from({ length: count }, (_, index) => {
    const start = edge(index);
    const end = edge(index + 1);
    return { start, end, readStart: Math.max(0, start - halo), readEnd: Math.min(length, end + halo) };
  });
}

/** Covers an aligned picture with tiles that together give what one pass over it would. */
export function tiles(width: number, height: number, tiling: Tiling): Tile[] {
  return spans(height, tiling).flatMap((y) => spans(width, tiling).map((x) => ({ x, y })));
}
