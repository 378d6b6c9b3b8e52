/** Structural similarity (Wang et al., 2004), with its Gaussian window of 11 pixels and σ = 1.5. */
import { checkSameSize, type Pixels } from "../image/picture.ts";

const C1 = (0.01 * 255) ** 2;
const C2 = (0.03 * 255) ** 2;
/** The two means, the sum of squares, and the product. */
const MOMENTS = 4;

/** Narrower where the picture is. */
function gaussian(length: number): Float64Array {
  const taps = Math.min(11, length);
  const weights = Float64Array.from({ length: taps }, (_, tap) => Math.exp(-((tap - (taps - 1) / 2) ** 2) / 4.5));
  const sum = weights.reduce((a, b) => a + b);
  return weights.map((weight) => weight / sum);
}

function channelSsim(first: Pixels, second: Pixels, channel: number): number {
  const { width, height } = first;
  const across = gaussian(width);
  const down = gaussian(height);
  const columns = width - across.length + 1;
  const onWhite = ({ data }: Pixels, pixel: number): number =>
    255 - (255 - data[4 * pixel + channel]!) * data[4 * pixel + 3]! / 255;
  // Only as many rows as the window covers are held.
  const recent = Array.from(down, () => new Float64Array(MOMENTS * columns));
  const line = new Float64Array(MOMENTS * width);
  const local = new Float64Array(MOMENTS * columns);
  const accumulate = (sum: Float64Array, values: Float64Array, offset: number, weight: number): void => {
    for (let index = 0; index < sum.length; index++) sum[index]! += weight * values[offset + index]!;
  };
  let total = 0;
  for (let row = 0; row < height; row++) {
    for (let column = 0, at = 0; column < width; column++) {
      const x = onWhite(first, row * width + column);
      const y = onWhite(second, row * width + column);
      line[at++] = x;
      line[at++] = y;
      line[at++] = x * x + y * y;
      line[at++] = x * y;
    }
    const blurred = recent.shift()!.fill(0);
    across.forEach((weight, tap) => accumulate(blurred, line, MOMENTS * tap, weight));
    recent.push(blurred);
    if (row < down.length - 1) continue;
    local.fill(0);
    down.forEach((weight, tap) => accumulate(local, recent[tap]!, 0, weight));
    for (let at = 0; at < local.length; at += MOMENTS) {
      const product = local[at]! * local[at + 1]!;
      const squares = local[at]! ** 2 + local[at + 1]! ** 2;
      total += (2 * product + C1) * (2 * (local[at + 3]! - product) + C2) /
        ((squares + C1) * (local[at + 2]! - squares + C2));
    }
  }
  return total / (columns * (height - down.length + 1));
}

/** The mean over red, green and blue, for two pictures of one size laid on white. */
export function ssim(first: Pixels, second: Pixels): number {
  checkSameSize(first, second);
  return [0, 1, 2].reduce((sum, channel) => sum + channelSsim(first, second, channel), 0) / 3;
}
