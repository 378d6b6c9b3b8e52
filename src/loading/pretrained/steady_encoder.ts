/** Some exports draw a picture's latents inside the graph, with no seed. This makes such a graph give their means. */
import Pbf from "pbf";
import { FIELD, type Field, fieldsOf, textsOf, WIRE } from "./onnx_outline.ts";

const RANDOM = ["RandomNormal", "RandomNormalLike"];
const FLOAT_ATTRIBUTE = 1;
/** C++ does not allow a deviation of zero, and this one is lost in rounding. */
const NO_DEVIATION = 1e-30;

type Parts = Uint8Array[];

function written(write: (writer: Pbf) => void): Uint8Array {
  const writer = new Pbf();
  write(writer);
  return writer.finish();
}

const lengthOf = (parts: Parts): number => parts.reduce((sum, { length }) => sum + length, 0);

function asField(number: number, parts: Parts): Parts {
  return [written((writer) => (writer.writeTag(number, WIRE.bytes), writer.writeVarint(lengthOf(parts)))), ...parts];
}

function changed(message: Uint8Array, number: number, change: (content: Uint8Array) => Parts): Parts {
  return fieldsOf(message).flatMap((field) =>
    field.number === number ? asField(number, change(field.content)) : field.whole
  );
}

function withoutDeviation(node: Uint8Array): Parts {
  const fields = fieldsOf(node);
  if (!RANDOM.includes(textsOf(fields, FIELD.node.operator)[0]!)) return [node];
  const isScale = ({ number, content }: Field): boolean =>
    number === FIELD.node.attribute && textsOf(fieldsOf(content), FIELD.attribute.name)[0] === "scale";
  const scale = written((writer) => {
    writer.writeStringField(FIELD.attribute.name, "scale");
    writer.writeFloatField(FIELD.attribute.float, NO_DEVIATION);
    writer.writeVarintField(FIELD.attribute.type, FLOAT_ATTRIBUTE);
  });
  const kept = fields.filter((field) => !isScale(field)).map(({ whole }) => whole);
  return [...kept, ...asField(FIELD.node.attribute, [scale])];
}

export function isRandom(operators: ReadonlySet<string>): boolean {
  return RANDOM.some((name) => operators.has(name));
}

export function steadied(model: Uint8Array): Uint8Array {
  const parts = changed(model, FIELD.model.graph, (graph) => changed(graph, FIELD.graph.node, withoutDeviation));
  const whole = new Uint8Array(lengthOf(parts));
  parts.reduce((offset, part) => (whole.set(part, offset), offset + part.length), 0);
  return whole;
}
