/** Reads an ONNX file without its large weights. The graph then names their places in that same file. */
import { FIELD, fieldsOf } from "./outline.ts";
import { joinedBytes } from "../../typed_arrays.ts";
import { asField, integerField, type Parts, textField } from "./writing.ts";

export interface GraphBytes {
  /** By which the runtime will find the file. */
  readonly name: string;
  readonly size: number;
  /** Whether the runtime will map the file into memory, where a number must lie at a multiple of its width. */
  readonly isMapped: boolean;
  read(start: number, end: number): Uint8Array;
}

/** A field of the file, by the offsets of its tag, its content and its end. */
interface Span {
  readonly number: number;
  readonly value: number;
  readonly start: number;
  readonly content: number;
  readonly end: number;
}

const LARGE_WEIGHT = 2 ** 16;
/** A tag and a length. */
const LONGEST_HEAD = 20;
const EXTERNAL = 1;
/** In bytes, of ONNX's float32, uint8, int8 and float16. */
const ELEMENT_WIDTHS: Record<number, number> = { 1: 4, 2: 1, 3: 1, 10: 2 };

export function withWeightsInPlace({ name, size, isMapped, read }: GraphBytes): Uint8Array {
  function spansIn({ content: start, end }: Pick<Span, "content" | "end">): Span[] {
    const spans: Span[] = [];
    while (start < end) {
      const [field] = fieldsOf(read(start, Math.min(end, start + LONGEST_HEAD)));
      if (!field || start + field.length > end) throw new Error(`${name} is not an ONNX file.`);
      const { number, value, length, content, whole } = field;
      spans.push({ number, value, start, content: start + whole.length - content.length, end: start + length });
      start += length;
    }
    return spans;
  }

  function changedIn(message: Pick<Span, "content" | "end">, number: number, change: (field: Span) => Parts): Parts {
    return spansIn(message).flatMap((field) =>
      field.number === number ? asField(number, change(field)) : read(field.start, field.end)
    );
  }

  function inPlace(tensor: Span): Parts {
    const fields = tensor.value < LARGE_WEIGHT ? [] : spansIn(tensor);
    const raw = fields.find(({ number }) => number === FIELD.tensor.raw);
    const type = fields.find(({ number }) => number === FIELD.tensor.type);
    const width = ELEMENT_WIDTHS[type?.value ?? 0];
    if (!raw || !width || isMapped && raw.content % width !== 0) return [read(tensor.content, tensor.end)];
    const place = { location: name, offset: raw.content, length: raw.value };
    return [
      ...fields.filter((field) => field !== raw).map(({ start, end }) => read(start, end)),
      ...Object.entries(place).flatMap(([key, value]) =>
        asField(FIELD.tensor.external, [textField(FIELD.pair.key, key), textField(FIELD.pair.value, String(value))])
      ),
      integerField(FIELD.tensor.location, EXTERNAL),
    ];
  }

  const whole = { content: 0, end: size };
  return joinedBytes(
    changedIn(whole, FIELD.model.graph, (graph) => changedIn(graph, FIELD.graph.initializer, inPlace)),
  );
}
