/** Converts pixels to sRGB by their ICC profile, or by the colour that their file states. */
import { clamped } from "./curves.ts";
import { Grid } from "./grid.ts";
import { type Profile, readProfile } from "./profile.ts";
import { type StatedColour, statedProfile } from "./stated.ts";

/** Changes the first three bytes of every four. */
type Converter = (data: Uint8ClampedArray) => void;

const LINEAR_STEPS = 2 ** 14;
/** Points along each input at which a table is sampled, as in littleCMS. */
const GRID_SIZES: Record<number, number> = { 3: 33, 4: 17 };

function encoded(linear: number): number {
  const light = clamped(linear);
  return 255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);
}

function greyConverter({ toLinear }: Profile): Converter {
  const levels = new Uint8ClampedArray(256).map((_, level) => encoded(toLinear([level / 255])[1]!));
  return (data) => {
    for (let at = 0; at < data.length; at += 4) data[at] = data[at + 1] = data[at + 2] = levels[data[at]!]!;
  };
}

/** Reinhard's curve, which takes `peak` to white. It dims a colour by its brightest channel, and so keeps its hue. */
function dimming(light: number, peak: number): number {
  return light > 0 ? (1 + light / peak ** 2) / (1 + light) : 1;
}

function additiveConverter({ toLinear, peak = 1 }: Profile): Converter {
  const black = toLinear([0, 0, 0]);
  const [red, green, blue] = [0, 1, 2].map((channel) => {
    const lights = Array.from({ length: 256 }, (_, level) => toLinear([0, 0, 0].with(channel, level / 255)));
    return Float64Array.from(lights.flat(), (light, at) => light - (channel > 0 ? black[at % 3]! : 0));
  }) as [Float64Array, Float64Array, Float64Array];
  const levels = new Uint8ClampedArray(LINEAR_STEPS + 1).map((_, step) => encoded(step / LINEAR_STEPS));
  const light = new Float64Array(3);
  return (data) => {
    for (let at = 0; at < data.length; at += 4) {
      const r = 3 * data[at]!;
      const g = 3 * data[at + 1]!;
      const b = 3 * data[at + 2]!;
      for (let channel = 0; channel < 3; channel++) {
        light[channel] = red[r + channel]! + green[g + channel]! + blue[b + channel]!;
      }
      const gain = peak > 1 ? dimming(Math.max(light[0]!, light[1]!, light[2]!), peak) : 1;
      for (let channel = 0; channel < 3; channel++) {
        data[at + channel] = levels[clamped(gain * light[channel]!) * LINEAR_STEPS + 0.5 | 0]!;
      }
    }
  };
}

function gridConverter({ channels, toLinear }: Profile): Converter {
  const size = GRID_SIZES[channels]!;
  const sizes = Array<number>(channels).fill(size);
  const nodes = new Float32Array(3 * size ** channels);
  for (let node = 0; node < size ** channels; node++) {
    const point = sizes.map((_, axis) => Math.floor(node / size ** (channels - 1 - axis)) % size / (size - 1));
    nodes.set(toLinear(point).map(encoded), 3 * node);
  }
  // Bare paper is white.
  if (channels === 4) nodes.fill(255, 0, 3);
  const grid = new Grid(sizes, nodes);
  const point = new Float64Array(channels);
  const colour = [0.5, 0.5, 0.5];
  return (data) => {
    for (let at = 0; at < data.length; at += 4) {
      for (let channel = 0; channel < channels; channel++) point[channel] = data[at + channel]! / 255;
      grid.interpolate(point, colour);
      for (let channel = 0; channel < 3; channel++) data[at + channel] = colour[channel]!;
    }
  };
}

/** The many profiles of sRGB differ by their rounding, which is no reason to change a pixel. */
function isSrgb({ channels, toLinear }: Profile): boolean {
  const probes = Array.from({ length: 216 }, (_, index) => [1, 6, 36].map((unit) => Math.floor(index / unit) % 6 / 5));
  const greys = Array.from({ length: 52 }, (_, index) => Array<number>(3).fill(index / 51));
  return channels < 4 &&
    [...channels === 3 ? probes : [], ...greys].every((colour) =>
      toLinear(colour.slice(0, channels)).every((light, channel) => {
        const gap = Math.abs(encoded(light) - 255 * colour[channel]!);
        // Beside a bright channel, a trace of light is several levels of a dark one.
        return gap < 1 || colour[channel] === 0 && light < 1e-3 * Math.max(...colour);
      })
    );
}

function isGrey(data: Uint8ClampedArray): boolean {
  for (let at = 0; at < data.length; at += 4) if (data[at] !== data[at + 1] || data[at] !== data[at + 2]) return false;
  return true;
}

/** Gives nothing for sRGB, and for a profile that is for other colours than the picture's. Throws for a broken one. */
export function converterFor(
  colour: Uint8Array | StatedColour,
  data: Uint8ClampedArray,
  inks: boolean,
): Converter | undefined {
  const profile = "buffer" in colour ? readProfile(colour) : statedProfile(colour);
  if (inks !== (profile.channels === 4) || isSrgb(profile)) return undefined;
  if (profile.channels === 1) return isGrey(data) ? greyConverter(profile) : undefined;
  return profile.additive ? additiveConverter(profile) : gridConverter(profile);
}
