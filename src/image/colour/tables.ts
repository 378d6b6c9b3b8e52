/** The look-up tables of ICC profiles, which lead from a device's values to encoded Lab or XYZ. */
import { bytesAt, textAt, viewOf } from "../binary.ts";
import { clamped, type Curve, fixedNumbers, readCurve, sampledCurve, sharesAt } from "./curves.ts";
import { Grid } from "./grid.ts";

export type Mapping = (values: readonly number[]) => number[];

const throughCurves = (curves: readonly Curve[]): Mapping => (values) => values.map((value, at) => curves[at]!(value));

/** Three rows of three, and then three offsets if there are any. */
export function throughMatrix(matrix: readonly number[]): Mapping {
  return (values) =>
    [0, 1, 2].map((row) =>
      values.reduce((sum, value, at) => sum + value * matrix[3 * row + at]!, matrix[9 + row] ?? 0)
    );
}

const nodeCount = (sizes: readonly number[]): number => sizes.reduce((product, size) => product * size, 3);

function throughGrid(tag: Uint8Array, start: number, sizes: readonly number[], each: number): Mapping {
  const grid = new Grid(sizes, sharesAt(tag, start, nodeCount(sizes), each));
  return (values) => grid.interpolate(values.map(clamped), []);
}

/** Version 2: curves, a grid and curves, with numbers of `each` bytes. */
function fixedStages(tag: Uint8Array, inputs: number, each: number): Mapping[] {
  const view = viewOf(tag);
  const sizes = Array<number>(inputs).fill(tag[10]!);
  const pointsAt = (at: number): number => each === 1 ? 256 : view.getUint16(at);
  const curves = (start: number, length: number, points: number): Mapping =>
    throughCurves(
      Array.from({ length }, (_, at) => sampledCurve(sharesAt(tag, start + at * points * each, points, each))),
    );
  const start = each === 1 ? 48 : 52;
  const grid = start + inputs * pointsAt(48) * each;
  return [
    curves(start, inputs, pointsAt(48)),
    throughGrid(tag, grid, sizes, each),
    curves(grid + nodeCount(sizes) * each, 3, pointsAt(50)),
  ];
}

/** Version 4: curves, a grid, curves, a matrix and curves, of which some may be absent. */
function optionalStages(tag: Uint8Array, inputs: number): Mapping[] {
  const curves = (count: number) => (start: number): Mapping => {
    const found = [];
    for (let at = start; found.length < count;) {
      const { curve, length } = readCurve(tag.subarray(at));
      found.push(curve);
      at += 4 * Math.ceil(length / 4);
    }
    return throughCurves(found);
  };
  const grid = (start: number): Mapping =>
    throughGrid(tag, start + 20, [...bytesAt(tag, start, inputs)], tag[start + 16] === 1 ? 1 : 2);
  const matrix = (start: number): Mapping => throughMatrix(fixedNumbers(tag, start, 12));
  if (inputs !== 3 && viewOf(tag).getUint32(24) === 0) throw new Error("a table has no grid");
  // The header lists where they are, last stage first.
  return [curves(inputs), grid, curves(3), matrix, curves(3)].flatMap((read, stage) => {
    const start = viewOf(tag).getUint32(28 - 4 * stage);
    return start === 0 ? [] : [read(start)];
  });
}

export function readTable(tag: Uint8Array, inputs: number): Mapping {
  const type = textAt(tag, 0, 4);
  if (tag[8] !== inputs || tag[9] !== 3 || !/mft[12]|mAB /.test(type)) throw new Error("a table does not fit");
  const stages = type === "mAB " ? optionalStages(tag, inputs) : fixedStages(tag, inputs, Number(type[3]));
  return (values) => stages.reduce((passed, stage) => stage(passed), [...values]);
}
