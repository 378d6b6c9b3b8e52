/** Changes parts of an ONNX file, and leaves all else in it as it was. */
import Pbf from "pbf";
import { ELEMENT, FIELD, fieldsOf, WIRE } from "./outline.ts";

const INTEGER_ATTRIBUTE = 2;

/** Bytes that are joined only at the end, so that weights are copied once. */
export type Parts = Uint8Array[];

export function written(write: (writer: Pbf) => void): Uint8Array {
  const writer = new Pbf();
  write(writer);
  return writer.finish();
}

export const textField = (number: number, text: string): Uint8Array =>
  written((writer) => writer.writeStringField(number, text));
export const integerField = (number: number, value: number): Uint8Array =>
  written((writer) => writer.writeVarintField(number, value));

const lengthOf = (parts: Parts): number => parts.reduce((sum, { length }) => sum + length, 0);

export function asField(number: number, parts: Parts): Parts {
  const head = written((writer) => {
    writer.writeTag(number, WIRE.bytes);
    writer.writeVarint(lengthOf(parts));
  });
  return [head, ...parts];
}

export function integerAttribute(name: string, value: number): Parts {
  return asField(FIELD.node.attribute, [
    textField(FIELD.attribute.name, name),
    integerField(FIELD.attribute.integer, value),
    integerField(FIELD.attribute.type, INTEGER_ATTRIBUTE),
  ]);
}

/** A node of a graph, with one output. */
export function nodeField(
  operator: string,
  inputs: readonly string[],
  output: string,
  attributes: Readonly<Record<string, number>> = {},
): Parts {
  return asField(FIELD.graph.node, [
    ...inputs.map((input) => textField(FIELD.node.input, input)),
    textField(FIELD.node.output, output),
    textField(FIELD.node.operator, operator),
    ...Object.entries(attributes).flatMap(([name, value]) => integerAttribute(name, value)),
  ]);
}

/** A constant of a graph. Plain numbers are whole ones. */
export function constantField(
  name: string,
  values: readonly number[] | Float32Array,
  shape: readonly number[] = [values.length],
): Parts {
  const isFloat = values instanceof Float32Array;
  const { buffer } = isFloat ? values.slice() : BigInt64Array.from(values, BigInt);
  return asField(FIELD.graph.initializer, [
    ...shape.map((length) => integerField(FIELD.tensor.length, length)),
    integerField(FIELD.tensor.type, isFloat ? ELEMENT.float32 : ELEMENT.int64),
    textField(FIELD.tensor.name, name),
    ...asField(FIELD.tensor.raw, [new Uint8Array(buffer)]),
  ]);
}

/** The message, with each field of this number changed. */
export function changed(message: Uint8Array, number: number, change: (content: Uint8Array) => Parts): Parts {
  return fieldsOf(message).flatMap((field) =>
    field.number === number ? asField(number, change(field.content)) : field.whole
  );
}
