/** Reads what the start of an ONNX file says: its nodes come first, and then its weights, each after its name and type. */
import Pbf from "pbf";

export interface Outline {
  readonly operators: ReadonlySet<string>;
  /** It computes in float16, as against storing weights so and widening them. */
  readonly usesFloat16: boolean;
  /** The names of the files that hold its weights. */
  readonly dataFiles: readonly string[];
}

export interface Field {
  readonly number: number;
  readonly value: number;
  /** Of a message or a text, as far as the bytes go. */
  readonly content: Uint8Array;
  /** With its tag. */
  readonly whole: Uint8Array;
  /** Of `whole`, had the message not been cut short. */
  readonly length: number;
}

/** The numbers of fields in onnx.proto. */
export const FIELD = {
  model: { graph: 7 },
  graph: { node: 1, initializer: 5, input: 11, output: 12, value: 13 },
  node: { input: 1, output: 2, operator: 4, attribute: 5 },
  attribute: { name: 1, float: 2, integer: 3, type: 20 },
  tensor: { length: 1, type: 2, name: 8, raw: 9, external: 13, location: 14 },
  value: { name: 1, type: 2 },
  type: { tensor: 1 },
  tensorType: { element: 1 },
  pair: { key: 1, value: 2 },
} as const;

/** Enough for the nodes of any Stable Diffusion. */
export const OUTLINE_BYTES = 2 ** 23;
/** The types of a tensor's numbers. */
export const ELEMENT = { float32: 1, int64: 7, float16: 10 } as const;
/** Protocol Buffers' wire types, and the widths of the others. */
export const WIRE = { varint: 0, bytes: 2 } as const;
const FIXED_WIDTHS: Record<number, number> = { 1: 8, 5: 4 };

/** A message's fields. It may be cut short, and ends at the first that makes no sense. */
export function fieldsOf(message: Uint8Array): Field[] {
  const reader = new Pbf(message);
  const fields: Field[] = [];
  try {
    while (reader.pos < message.length) {
      const start = reader.pos;
      const tag = reader.readVarint();
      const kind = tag % 8;
      const value = kind === WIRE.varint || kind === WIRE.bytes ? reader.readVarint() : FIXED_WIDTHS[kind];
      if (value === undefined) break;
      const afterHead = reader.pos;
      if (kind !== WIRE.varint) reader.pos += value;
      const content = message.subarray(afterHead, reader.pos);
      fields.push({
        number: tag >>> 3,
        value,
        content,
        whole: message.subarray(start, reader.pos),
        length: reader.pos - start,
      });
    }
  } catch {
    return fields;
  }
  return fields;
}

export const numbered = (fields: readonly Field[], number: number): Field[] =>
  fields.filter((each) => each.number === number);
export const messages = (fields: readonly Field[], number: number): Field[][] =>
  numbered(fields, number).map(({ content }) => fieldsOf(content));

export function textsOf(fields: readonly Field[], number: number): string[] {
  return numbered(fields, number).map(({ content }) => new TextDecoder().decode(content));
}

/** For a field of a node. */
export function isAttribute({ number, content }: Field, name: string): boolean {
  return number === FIELD.node.attribute && textsOf(fieldsOf(content), FIELD.attribute.name)[0] === name;
}

/** Of an attribute that is one whole number, and not below zero. */
export function integerOf(node: readonly Field[], name: string): number | undefined {
  const attribute = node.find((field) => isAttribute(field, name));
  return attribute && (numbered(fieldsOf(attribute.content), FIELD.attribute.integer)[0]?.value ?? 0);
}

export function namesOfType(tensors: readonly Field[][], type: number): Set<string> {
  return new Set(
    tensors.filter((tensor) => numbered(tensor, FIELD.tensor.type)[0]?.value === type)
      .flatMap((tensor) => textsOf(tensor, FIELD.tensor.name)),
  );
}

export function outlineOf(start: Uint8Array): Outline {
  const graph = messages(fieldsOf(start), FIELD.model.graph).flat();
  const tensors = messages(graph, FIELD.graph.initializer);
  const halves = namesOfType(tensors, ELEMENT.float16);
  const nodes = messages(graph, FIELD.graph.node).map((node) => ({
    node,
    name: textsOf(node, FIELD.node.operator)[0],
  }));
  const usesFloat16 = nodes.some(({ node, name }) =>
    name === "Cast"
      ? integerOf(node, "to") === ELEMENT.float16
      : textsOf(node, FIELD.node.input).some((input) => halves.has(input))
  );
  const locations = tensors.flatMap((tensor) => messages(tensor, FIELD.tensor.external))
    .filter((pair) => textsOf(pair, FIELD.pair.key)[0] === "location")
    .flatMap((pair) => textsOf(pair, FIELD.pair.value));
  return {
    operators: new Set(nodes.flatMap(({ name }) => name ?? [])),
    usesFloat16,
    dataFiles: [...new Set(locations)],
  };
}
