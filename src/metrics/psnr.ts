import { checkSameSize, type Pixels } from "../image/picture.ts";

/** The RGB peak signal-to-noise ratio, in dB, of two pictures of one size laid on white. */
export function psnr(one: Pixels, other: Pixels): number {
  checkSameSize(one, other);
  const first = one.data;
  const second = other.data;
  let sum = 0;
  for (let index = 0; index < first.length; index++) {
    if (index % 4 === 3) continue;
    sum += (((255 - first[index]!) * first[index | 3]! - (255 - second[index]!) * second[index | 3]!) / 255) ** 2;
  }
  return 10 * Math.log10(255 ** 2 / (sum / (first.length * 3 / 4)));
}
