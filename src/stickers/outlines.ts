/** Curves as polygons, and the share of each pixel that they cover. */
import { type Box, clamp, distance, type Point } from "./geometry.ts";

export type Outline = readonly Point[];

const CURVE_STEPS = 20;
const ROUND_STEPS = 96;
/** Scan lines in a pixel. Along a line, coverage is exact. */
const LINES = 6;

function bezier(points: readonly Point[], t: number): Point {
  if (points.length === 1) return points[0]!;
  const between = points.slice(1).map(([x, y], index): Point => {
    const [u, v] = points[index]!;
    return [u + t * (x - u), v + t * (y - v)];
  });
  return bezier(between, t);
}

/** Reads SVG's absolute commands M, L, Q, C and Z, with one segment after each letter but L. */
export function path(text: string): Outline[] {
  const outlines: Point[][] = [];
  for (const [, command, numbers] of text.matchAll(/([MLQCZ])([^MLQCZ]*)/g)) {
    const values = numbers!.match(/-?[\d.]+/g)?.map(Number) ?? [];
    const points = values.flatMap((x, index): Point[] => index % 2 ? [] : [[x, values[index + 1]!]]);
    if (command === "M") outlines.push([]);
    const outline = outlines.at(-1)!;
    const start = outline.at(-1)!;
    if (command === "Z") outline.push(outline[0]!);
    else if (command === "M" || command === "L") outline.push(...points);
    else for (let step = 1; step <= CURVE_STEPS; step++) outline.push(bezier([start, ...points], step / CURVE_STEPS));
  }
  return outlines;
}

/** With `squareness` above 2 it is a superellipse. */
export function ellipse([x, y]: Point, across: number, down = across, squareness = 2, steps = ROUND_STEPS): Outline[] {
  const bent = (value: number): number => Math.sign(value) * Math.abs(value) ** (2 / squareness);
  return [Array.from({ length: steps + 1 }, (_, step): Point => {
    const angle = 2 * Math.PI * step / steps;
    return [x + across * bent(Math.cos(angle)), y + down * bent(Math.sin(angle))];
  })];
}

export function roundedBox({ left, top, right, bottom }: Box, radius: number): Outline[] {
  const quarter = ROUND_STEPS / 4;
  const [circle] = ellipse([0, 0], radius);
  const centres = [[right - radius, bottom - radius], [left + radius, bottom - radius], [left + radius, top + radius], [
    right - radius,
    top + radius,
  ]] as const;
  const corners = centres.flatMap(([x, y], corner) =>
    circle!.slice(corner * quarter, (corner + 1) * quarter + 1).map(([u, v]): Point => [x + u, y + v])
  );
  return [[...corners, corners[0]!]];
}

/** What a round pen covers: a disc at each point and a bar along each segment, all wound the same way. */
export function stroked(lines: readonly Outline[], width: number): Outline[] {
  return lines.flatMap((line) =>
    line.flatMap((point, index): Outline[] => {
      const disc = ellipse(point, width / 2, width / 2, 2, 24);
      const before = line[index - 1];
      const length = before ? distance(before, point) : 0;
      if (!before || length === 0) return disc;
      const x = (point[1] - before[1]) * width / 2 / length;
      const y = (before[0] - point[0]) * width / 2 / length;
      const beside = ([u, v]: Point, side: number): Point => [u + side * x, v + side * y];
      return [...disc, [beside(before, 1), beside(point, 1), beside(point, -1), beside(before, -1)]];
    })
  );
}

/** Calls `cover` for each pixel of a square that the outlines touch. They are filled by the non-zero rule. */
export function scan(outlines: readonly Outline[], side: number, cover: (pixel: number, share: number) => void): void {
  const lineAt = (y: number): number => clamp(Math.ceil(y * LINES - 0.5), 0, side * LINES);
  const crossings: { x: number; winding: number }[][] = [];
  for (const outline of outlines) {
    outline.forEach(([x, y], index) => {
      const [u, v] = outline.at(index - 1)!;
      for (let line = lineAt(Math.min(y, v)), end = lineAt(Math.max(y, v)); line < end; line++) {
        const along = ((line + 0.5) / LINES - y) / (v - y);
        (crossings[line] ??= []).push({ x: clamp(x + along * (u - x), 0, side), winding: Math.sign(v - y) });
      }
    });
  }
  const steps = new Float64Array(side + 2);
  for (let row = 0; row * LINES < crossings.length; row++) {
    let least = side;
    let most = -1;
    for (let line = row * LINES; line < (row + 1) * LINES; line++) {
      let depth = 0;
      for (const { x, winding } of crossings[line]?.sort((a, b) => a.x - b.x) ?? []) {
        const change = (Number(depth + winding !== 0) - Number(depth !== 0)) / LINES;
        const column = Math.floor(x);
        depth += winding;
        steps[column]! += change * (column + 1 - x);
        steps[column + 1]! += change * (x - column);
        least = Math.min(least, column);
        most = Math.max(most, column + 1);
      }
    }
    for (let column = least, share = 0; column <= most; column++) {
      share += steps[column]!;
      steps[column] = 0;
      if (share > 1e-6 && column < side) cover(row * side + column, Math.min(1, share));
    }
  }
}
