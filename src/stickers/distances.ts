/** The Euclidean distance transform, by lower envelopes of parabolas (Felzenszwalb and Huttenlocher, 2012). */

const FAR = 1e12;

function transformLine(squares: Float64Array, start: number, stride: number, side: number): void {
  const heights = Float64Array.from({ length: side }, (_, index) => squares[start + index * stride]!);
  const roots: number[] = [];
  const begins: number[] = [];
  for (let at = 0; at < side; at++) {
    if (heights[at]! >= FAR) continue;
    let begin = -Infinity;
    while (roots.length > 0) {
      const root = roots.at(-1)!;
      begin = (heights[at]! + at * at - heights[root]! - root * root) / (2 * (at - root));
      if (begin > begins.at(-1)!) break;
      roots.pop();
      begins.pop();
    }
    roots.push(at);
    begins.push(begin);
  }
  for (let at = 0, which = 0; at < side && roots.length > 0; at++) {
    while ((begins[which + 1] ?? Infinity) < at) which++;
    squares[start + at * stride] = heights[roots[which]!]! + (at - roots[which]!) ** 2;
  }
}

/** For each pixel of a square, how far it is from the nearest one for which `isSource` holds. */
export function distancesTo(side: number, isSource: (pixel: number) => boolean): Float64Array {
  const squares = new Float64Array(side * side).map((_, pixel) => isSource(pixel) ? 0 : FAR);
  for (let column = 0; column < side; column++) transformLine(squares, column, side, side);
  for (let row = 0; row < side; row++) transformLine(squares, row * side, 1, side);
  return squares.map(Math.sqrt);
}
