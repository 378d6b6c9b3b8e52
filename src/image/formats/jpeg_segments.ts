/** Splits a JPEG file into its segments, past the padding and junk that browsers also skip. */
import { joinedBytes } from "../../typed_arrays.ts";
import { bytesAt, viewOf } from "../binary.ts";
import type { Size } from "../resize.ts";

export const MARKER = {
  sequentialFrame: 0xc1,
  huffmanTables: 0xc4,
  conditioning: 0xcc,
  start: 0xd8,
  end: 0xd9,
  scan: 0xda,
  quantization: 0xdb,
  restartInterval: 0xdd,
  jfif: 0xe0,
  exif: 0xe1,
  profile: 0xe2,
  adobe: 0xee,
} as const;

export interface Segment {
  readonly marker: number;
  readonly data: ArrayLike<number>;
  /** The coded data that follows a scan's header. */
  readonly coded?: Uint8Array;
}

export interface ReadSegment extends Segment {
  readonly data: Uint8Array;
}

export interface Frame extends Size {
  readonly progressive: boolean;
  readonly arithmetic: boolean;
  /** Lossless or hierarchical, or of more than 8 bits. */
  readonly exotic: boolean;
  readonly components: readonly { readonly id: number; readonly across: number; readonly down: number }[];
}

export interface Scan {
  /** Each component's place in the frame, and its two tables. */
  readonly members: readonly { readonly index: number; readonly dcTable: number; readonly acTable: number }[];
  /** The band of coefficients, in zigzag order. */
  readonly first: number;
  readonly last: number;
  /** It adds one bit to what an earlier scan gave. */
  readonly refines: boolean;
  /** How many low bits it leaves out. */
  readonly shift: number;
}

export const isRestart = (marker: number): boolean => marker >= 0xd0 && marker <= 0xd7;
export const isFrame = ({ marker }: Segment): boolean => marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);

/** Where the next marker's 0xFF is, or the end of the file. */
function nextMarker(file: Uint8Array, from: number): number {
  for (let at = file.indexOf(0xff, from); at >= 0; at = file.indexOf(0xff, at + 1)) {
    const marker = file[at + 1]!;
    if (marker >= 0xc0 && marker !== 0xff && !isRestart(marker)) return at;
  }
  return file.length;
}

/** The last one is the end mark, if the file has it. */
export function* segmentsOf(file: Uint8Array): Generator<ReadSegment> {
  const view = viewOf(file);
  for (let at = nextMarker(file, 2); at < file.length;) {
    const marker = file[at + 1]!;
    if (marker === MARKER.end) return yield { marker, data: file.subarray(0, 0) };
    const length = marker === MARKER.start ? 0 : Math.max(2, view.getUint16(at + 2));
    const data = bytesAt(file, at + 2, length).subarray(2);
    const start = at + 2 + length;
    at = nextMarker(file, start);
    yield marker === MARKER.scan ? { marker, data, coded: file.subarray(start, at) } : { marker, data };
  }
}

export function frameOf({ marker, data }: ReadSegment): Frame {
  const view = viewOf(data);
  return {
    height: view.getUint16(1),
    width: view.getUint16(3),
    progressive: (marker & 3) === 2,
    arithmetic: (marker & 8) !== 0,
    exotic: (marker & 7) > 2 || data[0] !== 8,
    components: Array.from({ length: view.getUint8(5) }, (_, index) => {
      const sampling = view.getUint8(7 + 3 * index);
      return { id: data[6 + 3 * index]!, across: sampling >> 4, down: sampling & 15 };
    }),
  };
}

export function scanOf({ data }: ReadSegment, { components, progressive }: Frame): Scan {
  const count = data[0]!;
  const band = bytesAt(data, 1 + 2 * count, 3);
  const members = Array.from({ length: count }, (_, place) => ({
    index: components.findIndex(({ id }) => id === data[1 + 2 * place]),
    dcTable: data[2 + 2 * place]! >> 4,
    acTable: data[2 + 2 * place]! & 15,
  }));
  if (!progressive) return { members, first: 0, last: 63, refines: false, shift: 0 };
  return { members, first: band[0]!, last: band[1]!, refines: band[2]! >> 4 > 0, shift: band[2]! & 15 };
}

export function jpegOf(segments: readonly Segment[]): Uint8Array {
  const parts = segments.flatMap(({ marker, data, coded = [] }) => {
    const length = data.length + 2;
    return [[0xff, marker, length >> 8, length & 255], data, coded];
  });
  return joinedBytes([[0xff, MARKER.start], ...parts, [0xff, MARKER.end]]);
}
