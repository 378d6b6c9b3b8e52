/** Takes numbers that name no model as the pipeline's own, and works out the picture that they stand for. */
import * as z from "zod/mini";
import type { Manifest, TokenizerManifest } from "../catalog/manifest.ts";
import { sizeOf } from "../math/tensor.ts";
import type { Frame, Tokenizer } from "../tokenizers/tokenizer.ts";
import { wordsPerId } from "../tokens/bits.ts";
import type { BareLatents, BareTokens } from "../tokens/encoded.ts";
import type { Latents } from "../tokens/latents.ts";
import { shapeField } from "../tokens/origin.ts";
import { refuse } from "../tokens/pxl.ts";
import { readNpy } from "../tokens/read_npy.ts";
import type { Tokens } from "../tokens/tokens.ts";
import { describeValue, trueOrFalse, validate, wholeNumber } from "../validation.ts";
import type { LoadedQuantizer } from "./components.ts";
import type { TokenMetadata } from "./token_metadata.ts";

interface Chain {
  readonly tokenizer: Tokenizer;
  readonly quantizing: LoadedQuantizer | undefined;
  readonly metadata: TokenMetadata;
  readonly manifests: readonly Manifest[];
}

type ShapeOf = (frame: Frame) => readonly number[];

const LONGEST_SIDE = 2 ** 16;
const side = z.optional(wholeNumber(1, LONGEST_SIDE));
const fields = z.object({ shape: shapeField, width: side, height: side, opaque: z.optional(trueOrFalse) });
type Given = z.infer<typeof fields>;

/** The longest side that `fits`, where all shorter ones do. */
function longest(fits: (side: number) => boolean): number {
  let found = 0;
  for (let step = LONGEST_SIDE / 2; step >= 1; step /= 2) if (fits(found + step)) found += step;
  return Math.max(1, found);
}

/** Pictures are padded to whole blocks, so this is the largest of those with that shape. A flat list is a square. */
function frameOf({ shape, width, height, opaque: stated }: Given, shapeOf: ShapeOf, ownSide?: number): Frame {
  const isFlat = shape.length === 1;
  const frames = (stated === undefined ? [false, true] : [stated]).map((opaque) => {
    const ofSquare = (side: number): readonly number[] => shapeOf({ width: side, height: side, opaque });
    const sideAlong = (axis: number): number =>
      ownSide ??
        longest((side) => isFlat ? sizeOf(ofSquare(side)) <= shape[0]! : ofSquare(side)[axis]! <= shape[axis]!);
    return { width: width ?? sideAlong(1), height: height ?? sideAlong(0), opaque };
  });
  const found = frames.find((frame) => String(isFlat ? sizeOf(shapeOf(frame)) : shapeOf(frame)) === String(shape));
  if (found) return found;
  const near = shape.length > shapeOf(frames[0]!).length ? { ...frames[0]!, width: 128, height: 128 } : frames[0]!;
  const example = `${near.width}×${near.height} px has [${shapeOf(near)}]`;
  refuse(`The shape [${shape}] is not that of one picture in this chain, where ${example}.`);
}

const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || ArrayBuffer.isView(value) && "length" in value;

function numbersOf(list: unknown, name: string, shape: readonly number[]): ArrayLike<unknown> {
  if (!isList(list)) refuse(`"${name}" must be an array of numbers, but is ${describeValue(list)}.`);
  const flat = Array.isArray(list) ? list.flat(shape.length) : list;
  if (flat.length === sizeOf(shape)) return flat;
  refuse(`The shape [${shape}] needs ${sizeOf(shape)} numbers, but "${name}" has ${flat.length}.`);
}

function idsOf(numbers: ArrayLike<unknown>, limit: number): Uint32Array {
  return Uint32Array.from(numbers, (given, at) => {
    const id = typeof given === "bigint" ? Number(given) : given as number;
    if (Number.isInteger(id) && id >= 0 && id < limit) return id;
    refuse(`Token ${at} is ${describeValue(id)}, but this chain's ids are whole numbers from 0 to ${limit - 1}.`);
  });
}

export function labelled(input: BareTokens | BareLatents, chain: Chain): Tokens | Latents {
  const { tokenizer, quantizing, metadata, manifests } = chain;
  const given = validate(fields, input, "These numbers cannot be decoded", "invalid-tokens");
  const { size: ownSide } = (manifests[0] as TokenizerManifest).shapes as { size?: number } | undefined ?? {};
  if (!("ids" in input)) {
    const frame = frameOf(given, (each) => tokenizer.latentShape(each), ownSide);
    const numbers = numbersOf(input.data, "data", given.shape);
    const data = Float32Array.from(numbers, (value) => typeof value === "number" ? value : NaN);
    return metadata.latents({ data, shape: tokenizer.latentShape(frame) }, frame);
  }
  if (!quantizing) refuse("These are ids, but the chain has no quantizer. Name the one that made them.");
  const { quantizer } = quantizing;
  const words = wordsPerId(quantizer.bits);
  const frame = frameOf(given, (each) => {
    const latents = tokenizer.latentShape(each);
    return [...quantizer.idShape?.(latents) ?? latents.slice(0, -1), ...words > 1 ? [words] : []];
  }, ownSide);
  const limit = words > 1 ? 2 ** 32 : quantizer.codebookSize ?? 2 ** quantizer.bits;
  return metadata.tokens(idsOf(numbersOf(input.ids, "ids", given.shape), limit), frame);
}

/** An array holds ids where the chain has a quantizer, and otherwise latents. */
export function labelledNpy(file: Uint8Array, chain: Chain): Tokens | Latents {
  const { shape, values } = readNpy(file);
  return labelled(chain.quantizing ? { ids: values(), shape } : { data: values(), shape }, chain);
}
