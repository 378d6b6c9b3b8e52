/** Measures on the pixels of avatars, as they look on white. */
import type { Pixels } from "../../../mod.ts";
import { laidOn, resized } from "../../../src/image/resize.ts";

const STEP = 24;
const THUMBNAIL = { width: 16, height: 16 };
const CANDIDATES = 200;

const onWhite = (picture: Pixels): Pixels => laidOn(picture, [255, 255, 255]);

function gapAt(one: Pixels, at: number, other: Pixels, otherAt: number): number {
  const gap = (channel: number) => Math.abs(one.data[4 * at + channel]! - other.data[4 * otherAt + channel]!);
  return Math.max(gap(0), gap(1), gap(2));
}

/** The share of the contrast between horizontal neighbours that lies in steps of more than 24 levels. */
export function sharpness(picture: Pixels): number {
  const white = onWhite(picture);
  let [steep, all] = [0, 0];
  for (let at = 0; at < white.width * white.height; at++) {
    const gap = at % white.width === 0 ? 0 : gapAt(white, at, white, at - 1);
    all += gap;
    if (gap > STEP) steep += gap;
  }
  return steep / Math.max(1, all);
}

/** The share of pixels that are more than 24 levels apart. */
export function differingShare(first: Pixels, second: Pixels): number {
  const [one, other, area] = [onWhite(first), onWhite(second), first.width * first.height];
  return Array.from({ length: area }, (_, at) => gapAt(one, at, other, at)).filter((gap) => gap > STEP).length / area;
}

function squaredDistance({ data: one }: Pixels, { data: other }: Pixels): number {
  let sum = 0;
  for (let at = 0; at < one.length; at++) sum += (one[at]! - other[at]!) ** 2;
  return sum;
}

/** The two most alike, found among the pairs whose thumbnails are closest. `levels` is a root mean square. */
export function closestPair(pictures: readonly Pixels[]) {
  const whites = pictures.map(onWhite);
  const small = whites.map((each) => resized(each, THUMBNAIL));
  const pairs = small.flatMap((one, first) =>
    small.slice(0, first).map((other, second) => ({ first, second, squares: squaredDistance(one, other) }))
  );
  const { first, second, squares } = pairs.sort((a, b) => a.squares - b.squares).slice(0, CANDIDATES)
    .map((pair) => ({ ...pair, squares: squaredDistance(whites[pair.first]!, whites[pair.second]!) }))
    .reduce((best, pair) => pair.squares < best.squares ? pair : best);
  const levels = Math.sqrt(squares / 3 / whites[0]!.width / whites[0]!.height);
  return { first, second, levels, share: differingShare(whites[first]!, whites[second]!) };
}

/** The share of pixels that are within 24 levels in two pictures of one size. */
export function keptShare(before: Pixels, after: Pixels): number {
  const [one, other] = [onWhite(before), onWhite(after)];
  const area = one.width * one.height;
  return Array.from({ length: area }, (_, at) => gapAt(one, at, other, at)).filter((gap) => gap <= STEP).length / area;
}
