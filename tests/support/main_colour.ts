import type { Pixels } from "../../mod.ts";

/** The colour that the most opaque pixels are within 10 levels of. It shares no code with the painting. */
export function mainColour({ data }: Pixels): number[] {
  const step = 4 * Math.ceil(data.length / 4 / 3000) + 4;
  const colours: number[][] = [];
  for (let at = 0; at < data.length; at += step) if (data[at + 3] === 255) colours.push([...data.subarray(at, at + 3)]);
  const isNear = (a: number[], b: number[]) => a.every((value, channel) => Math.abs(value - b[channel]!) <= 10);
  const clusters = colours.filter((_, index) => index % 8 === 0).map((seed) =>
    colours.filter((each) => isNear(each, seed))
  );
  const largest = clusters.reduce((best, each) => each.length > best.length ? each : best, []);
  return [0, 1, 2].map((channel) => largest.map((each) => each[channel]!).sort((a, b) => a - b)[largest.length >> 1]!);
}
