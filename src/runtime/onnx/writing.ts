/** Changes parts of an ONNX file, and leaves all else in it as it was. */
import Pbf from "pbf";
import { FIELD, fieldsOf, WIRE } from "./outline.ts";

const INT64 = 7;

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

/** A node of a graph, with one output and no attributes. */
export function nodeField(operator: string, inputs: readonly string[], output: string): Parts {
  return asField(FIELD.graph.node, [
    ...inputs.map((input) => textField(FIELD.node.input, input)),
    textField(FIELD.node.output, output),
    textField(FIELD.node.operator, operator),
  ]);
}

/** A constant of a graph: a list of whole numbers, none below zero. */
export function integersField(name: string, values: readonly number[]): Parts {
  return asField(FIELD.graph.initializer, [
    integerField(FIELD.tensor.length, values.length),
    integerField(FIELD.tensor.type, INT64),
    ...values.map((value) => integerField(FIELD.tensor.integers, value)),
    textField(FIELD.tensor.name, name),
  ]);
}

/** The message, with each field of this number changed. */
export function changed(message: Uint8Array, number: number, change: (content: Uint8Array) => Parts): Parts {
  return fieldsOf(message).flatMap((field) =>
    field.number === number ? asField(number, change(field.content)) : field.whole
  );
}
