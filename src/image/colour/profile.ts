/** Reads an ICC profile for the perceptual intent, as littleCMS does. Throws if the profile is broken. */
import { bytesAt, textAt, viewOf } from "../binary.ts";
import { type Curve, fixedNumbers, readCurve } from "./curves.ts";
import { type Mapping, readTable, throughMatrix } from "./tables.ts";

export interface Profile {
  /** 1 for grey, 3 for RGB and 4 for CMYK. */
  readonly channels: number;
  /** From values between 0 and 1 to linear sRGB, not yet clipped. */
  readonly toLinear: Mapping;
  /** Each channel adds its own light, whatever the others hold. */
  readonly additive: boolean;
  /** Of HDR: the most light, as a multiple of white's. */
  readonly peak?: number;
}

const CHANNELS: Record<string, number> = { "GRAY": 1, "RGB ": 3, "CMYK": 4 };
const D50 = [0.9642, 1, 0.8249];
/** What version 4 profiles give for black. */
const PERCEPTUAL_BLACK = [0.00336, 0.0034731, 0.00287];
/** The lightness of 50, above which no colour counts as black. */
const LIGHTEST_BLACK = 0.18419;
// deno-fmt-ignore
const XYZ_TO_SRGB = throughMatrix([
  3.1341864, -1.6172089, -0.4906941,
  -0.9787485, 1.9161301, 0.0334334,
  0.0719639, -0.2289939, 1.4057537,
]);

function tagOf(profile: Uint8Array, name: string): Uint8Array | undefined {
  const view = viewOf(profile);
  for (let index = 0, at = 132; index < view.getUint32(128); index++, at += 12) {
    const start = view.getUint32(at + 4);
    if (textAt(profile, at, 4) === name) return bytesAt(profile, start, view.getUint32(at + 8));
  }
}

function labToXyz(lightness: number, a: number, b: number): number[] {
  const y = (lightness + 16) / 116;
  return [y + a / 500, y, y - b / 200].map((root, axis) =>
    D50[axis]! * (root > 6 / 29 ? root ** 3 : (root - 4 / 29) * 108 / 841)
  );
}

function tableToXyz(tag: Uint8Array, channels: number, givesLab: boolean): Mapping {
  const table = readTable(tag, channels);
  if (!givesLab) return (values) => table(values).map((share) => share * 65_535 / 32_768);
  // Tables of the old 16-bit kind put the top of Lab's range at 0xFF00.
  const scale = textAt(tag, 0, 4) === "mft2" ? 65_535 / 65_280 : 1;
  return (values) => {
    const [lightness = 0, a = 0, b = 0] = table(values);
    return labToXyz(100 * scale * lightness, 255 * scale * a - 128, 255 * scale * b - 128);
  };
}

function curvesToXyz(profile: Uint8Array, channels: number, givesLab: boolean): Mapping {
  const curveOf = (colour: string): Curve => readCurve(tagOf(profile, `${colour}TRC`)!).curve;
  if (channels === 4) throw new Error("a profile for inks has no table");
  if (channels === 1) {
    const curve = curveOf("k");
    return ([grey = 0]) => givesLab ? labToXyz(100 * curve(grey), 0, 0) : D50.map((white) => white * curve(grey));
  }
  const curves = [..."rgb"].map(curveOf);
  const primaries = [..."rgb"].map((colour) => fixedNumbers(tagOf(profile, `${colour}XYZ`)!, 8, 3));
  const matrix = throughMatrix([0, 1, 2].flatMap((axis) => primaries.map((primary) => primary[axis]!)));
  return (values) => matrix(values.map((value, channel) => curves[channel]!(value)));
}

export function readProfile(profile: Uint8Array): Profile {
  const channels = CHANNELS[textAt(profile, 16, 4)];
  if (textAt(profile, 36, 4) !== "acsp" || !channels) throw new Error("this is no profile of a picture");
  const givesLab = textAt(profile, 20, 4) === "Lab ";
  const table = tagOf(profile, "A2B0") ?? (tagOf(profile, "rTRC") ? undefined : tagOf(profile, "A2B1"));
  const toXyz = table ? tableToXyz(table, channels, givesLab) : curvesToXyz(profile, channels, givesLab);
  // The darkest colour of the device becomes sRGB's black.
  const darkest = Math.min(LIGHTEST_BLACK, toXyz(Array(channels).fill(channels === 4 ? 1 : 0))[1]!);
  const black = table && profile[8]! >= 4 && !tagOf(profile, "rTRC")
    ? PERCEPTUAL_BLACK
    : D50.map((white) => white * darkest);
  const stretched = (value: number, axis: number): number =>
    D50[axis]! * (value - black[axis]!) / (D50[axis]! - black[axis]!);
  return { channels, additive: !table, toLinear: (values) => XYZ_TO_SRGB(toXyz(values).map(stretched)) };
}
