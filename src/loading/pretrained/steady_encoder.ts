/** Some exports draw a picture's latents inside the graph, with no seed. This makes such a graph give their means. */
import { FIELD, fieldsOf, isAttribute, textsOf } from "../../runtime/onnx/outline.ts";
import { joinedBytes } from "../../typed_arrays.ts";
import { asField, changed, type Parts, written } from "../../runtime/onnx/writing.ts";

const RANDOM = ["RandomNormal", "RandomNormalLike"];
const FLOAT_ATTRIBUTE = 1;
/** C++ does not allow a deviation of zero, and this one is lost in rounding. */
const NO_DEVIATION = 1e-30;

function withoutDeviation(node: Uint8Array): Parts {
  const fields = fieldsOf(node);
  if (!RANDOM.includes(textsOf(fields, FIELD.node.operator)[0]!)) return [node];
  const scale = written((writer) => {
    writer.writeStringField(FIELD.attribute.name, "scale");
    writer.writeFloatField(FIELD.attribute.float, NO_DEVIATION);
    writer.writeVarintField(FIELD.attribute.type, FLOAT_ATTRIBUTE);
  });
  const kept = fields.filter((field) => !isAttribute(field, "scale")).map(({ whole }) => whole);
  return [...kept, ...asField(FIELD.node.attribute, [scale])];
}

export function isRandom(operators: ReadonlySet<string>): boolean {
  return RANDOM.some((name) => operators.has(name));
}

export function steadied(model: Uint8Array): Uint8Array {
  return joinedBytes(changed(model, FIELD.model.graph, (graph) => changed(graph, FIELD.graph.node, withoutDeviation)));
}
