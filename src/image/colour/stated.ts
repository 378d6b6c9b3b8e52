/** Colour that a file states without a profile: by the code points of ITU-T H.273, or by PNG's gamma and primaries. */
import type { Curve } from "./curves.ts";
import type { Profile } from "./profile.ts";
import { type Mapping, throughMatrix } from "./tables.ts";

/** The x and y of white, red, green and blue. */
type Chromaticities = readonly number[];

export type StatedColour =
  | { readonly primaries: number; readonly transfer: number; readonly narrowRange?: boolean }
  | { readonly gamma: number | undefined; readonly chromaticities: Chromaticities | undefined };

const D65 = [0.3127, 0.329];
const ILLUMINANT_C = [0.31, 0.316];
const SRGB = [...D65, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06];
const P3 = [0.68, 0.32, 0.265, 0.69, 0.15, 0.06];
const SMPTE_C = [...D65, 0.63, 0.34, 0.31, 0.595, 0.155, 0.07];
const PRIMARIES: Record<number, Chromaticities> = {
  4: [...ILLUMINANT_C, 0.67, 0.33, 0.21, 0.71, 0.14, 0.08],
  5: [...D65, 0.64, 0.33, 0.29, 0.6, 0.15, 0.06],
  6: SMPTE_C,
  7: SMPTE_C,
  8: [...ILLUMINANT_C, 0.681, 0.319, 0.243, 0.692, 0.145, 0.049],
  9: [...D65, 0.708, 0.292, 0.17, 0.797, 0.131, 0.046],
  11: [0.314, 0.351, ...P3],
  12: [...D65, ...P3],
  22: [...D65, 0.63, 0.34, 0.295, 0.605, 0.155, 0.077],
};
const BRADFORD = [0.8951, 0.2664, -0.1614, -0.7502, 1.7135, 0.0367, 0.0389, -0.0685, 1.0296];
/** Of white paper in an HDR picture, by ITU-R BT.2408. */
const WHITE_NITS = 203;

const power = (gamma: number): Curve => (value) => value ** gamma;
const srgbCurve: Curve = (value) => value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;

const perceptualQuantizer: Curve = (value) => {
  const root = value ** (32 / 2523);
  const share = (Math.max(0, root - 107 / 128) / (2413 / 128 - 2392 / 128 * root)) ** (8192 / 1305);
  return 10_000 * share / WHITE_NITS;
};

/** As a display of 1,000 nits shows it. */
const hybridLogGamma: Curve = (value) => {
  const scene = value <= 0.5 ? value ** 2 / 3 : (Math.exp((value - 0.55991073) / 0.17883277) + 0.28466892) / 12;
  return 1000 * scene ** 1.2 / WHITE_NITS;
};

/** Browsers show the curves of video cameras as sRGB's, and so do all that are not listed here. */
const TRANSFERS: Record<number, Curve> = {
  4: power(2.2),
  5: power(2.8),
  8: power(1),
  16: perceptualQuantizer,
  17: power(2.6),
  18: hybridLogGamma,
};

function inverse(matrix: readonly number[]): number[] {
  const at = (row: number, column: number): number => matrix[row % 3 * 3 + column % 3]!;
  const cofactor = (row: number, column: number): number =>
    at(row + 1, column + 1) * at(row + 2, column + 2) - at(row + 1, column + 2) * at(row + 2, column + 1);
  const determinant = [0, 1, 2].reduce((sum, column) => sum + at(0, column) * cofactor(0, column), 0);
  if (!(Math.abs(determinant) > 1e-6)) throw new Error("its primaries span no colours");
  return matrix.map((_, index) => cofactor(index % 3, Math.floor(index / 3)) / determinant);
}

/** From linear RGB to the responses of the eye's cones, as shares of their response to the space's own white. */
function toCones(points: Chromaticities): number[] {
  const [white, ...primaries] = [0, 2, 4, 6].map((at) =>
    throughMatrix(BRADFORD)([points[at]!, points[at + 1]!, 1 - points[at]! - points[at + 1]!])
  );
  const unscaled = [0, 1, 2].flatMap((cone) => primaries.map((primary) => primary[cone]! / white![cone]!));
  const amounts = throughMatrix(inverse(unscaled))([1, 1, 1]);
  return unscaled.map((value, index) => value * amounts[index % 3]!);
}

function profileOf(curve: Curve, points: Chromaticities): Profile {
  const there = throughMatrix(toCones(points));
  const back = throughMatrix(inverse(toCones(SRGB)));
  const toLinear: Mapping = (values) => back(there(values.map((value) => curve(value))));
  return { channels: 3, additive: true, toLinear, peak: curve(1) };
}

/** Throws if the numbers make no sense. */
export function statedProfile(stated: StatedColour): Profile {
  if ("transfer" in stated) {
    const curve = TRANSFERS[stated.transfer] ?? srgbCurve;
    const widened: Curve = (value) => curve(Math.min(1, Math.max(0, (255 * value - 16) / 219)));
    return profileOf(stated.narrowRange ? widened : curve, PRIMARIES[stated.primaries] ?? SRGB);
  }
  const { gamma, chromaticities = SRGB } = stated;
  // Most writers of a gamma of 2.2 mean sRGB, unless they name other primaries.
  const meansSrgb = gamma === undefined ||
    Math.abs(gamma - 2.2) < 0.02 && chromaticities.every((value, at) => Math.abs(value - SRGB[at]!) < 0.005);
  return profileOf(meansSrgb ? srgbCurve : power(gamma), chromaticities);
}
