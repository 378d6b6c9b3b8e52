/** No decoder that runs in every host reads arithmetic coding, so the same coefficients get Huffman codes. */
import { joinedBytes } from "../../typed_arrays.ts";
import { CUT_SHORT } from "./format.ts";
import { BlockReader, type Conditioning } from "./jpeg_arithmetic_scan.ts";
import { huffmanScan, PLAIN_TABLES } from "./jpeg_huffman.ts";
import {
  type Frame,
  isFrame,
  isRestart,
  MARKER,
  type ReadSegment,
  type Scan,
  scanOf,
  type Segment,
} from "./jpeg_segments.ts";
import { QmDecoder } from "./qm_decoder.ts";

/** A component's blocks. A unit is what an interleaved scan codes at once: `across` by `down` of each component's. */
interface Plane {
  readonly across: number;
  readonly down: number;
  /** The blocks that the picture reaches into. */
  readonly columns: number;
  readonly rows: number;
  blockAt(column: number, row: number): Int16Array;
}

function planesOf({ width, height, components }: Frame): Plane[] {
  const widest = Math.max(...components.map(({ across }) => across));
  const tallest = Math.max(...components.map(({ down }) => down));
  return components.map(({ across, down }) => {
    if (components.length > 4 || [across, down].some((factor) => factor < 1 || factor > 4)) {
      throw new Error("its header is wrong");
    }
    const stride = Math.ceil(width / 8 / widest) * across;
    const coefficients = new Int16Array(64 * stride * Math.ceil(height / 8 / tallest) * down);
    return {
      across,
      down,
      columns: Math.ceil(width * across / widest / 8),
      rows: Math.ceil(height * down / tallest / 8),
      blockAt: (column, row) => coefficients.subarray(64 * (row * stride + column), 64 * (row * stride + column + 1)),
    };
  });
}

function afterRestart(coded: Uint8Array, from: number): number {
  for (let at = from; at < coded.length; at++) if (coded[at] === 0xff && isRestart(coded[at + 1]!)) return at + 2;
  throw new Error(CUT_SHORT);
}

function readScan(
  scan: Scan,
  coded: Uint8Array,
  planes: readonly Plane[],
  { interval, conditioning }: { interval: number; conditioning: Conditioning },
): void {
  const { members, last } = scan;
  if (members.length === 0 || members.length > 4 || last > 63 || members.some(({ index }) => index < 0)) {
    throw new Error("a scan's header is wrong");
  }
  const unitOf = (plane: Plane): Pick<Plane, "across" | "down"> => members.length > 1 ? plane : { across: 1, down: 1 };
  const lead = planes[members[0]!.index]!;
  const columns = Math.ceil(lead.columns / unitOf(lead).across);
  const units = columns * Math.ceil(lead.rows / unitOf(lead).down);
  let decoder = new QmDecoder(coded, 0);
  let reader = new BlockReader(decoder, scan, conditioning);
  for (let unit = 0; unit < units; unit++) {
    if (unit > 0 && unit % interval === 0) {
      decoder = new QmDecoder(coded, afterRestart(coded, decoder.position));
      reader = new BlockReader(decoder, scan, conditioning);
    }
    for (const member of members) {
      const plane = planes[member.index]!;
      const { across, down } = unitOf(plane);
      for (let block = 0; block < across * down; block++) {
        const row = Math.floor(unit / columns) * down + Math.floor(block / across);
        reader.read(plane.blockAt(unit % columns * across + block % across, row), member);
      }
    }
  }
}

function* blocksOf({ columns, rows, blockAt }: Plane): Generator<Int16Array> {
  for (let row = 0; row < rows; row++) for (let column = 0; column < columns; column++) yield blockAt(column, row);
}

export function withHuffmanCoding(segments: readonly ReadSegment[], frame: Frame): Segment[] {
  const planes = planesOf(frame);
  const conditioning = new Map<number, number>();
  let interval = Infinity;
  for (const segment of segments) {
    const { marker, data, coded } = segment;
    if (coded) readScan(scanOf(segment, frame), coded, planes, { interval, conditioning });
    if (marker === MARKER.restartInterval) interval = data[0]! << 8 | data[1]! || Infinity;
    if (marker === MARKER.conditioning) {
      for (let at = 0; at + 1 < data.length; at += 2) conditioning.set(data[at]!, data[at + 1]!);
    }
  }
  return [
    ...segments.filter(({ marker }) => marker === MARKER.quantization),
    { marker: MARKER.sequentialFrame, data: segments.find(isFrame)!.data },
    { marker: MARKER.huffmanTables, data: PLAIN_TABLES },
    ...planes.map((plane, index) => ({
      marker: MARKER.scan,
      data: [1, frame.components[index]!.id, 0, 0, 63, 0],
      coded: joinedBytes([...huffmanScan(blocksOf(plane))]),
    })),
  ];
}
