/**
 * The native addon copies every output, and a transformer's step gives its whole key/value cache. This makes the step
 * give only the positions that it adds.
 */
import { FIELD, type Field, fieldsOf, messages, numbered, textsOf } from "./onnx_outline.ts";
import { asField, changed, integerField, joinedParts, type Parts, textField } from "./onnx_writing.ts";

const FLOAT32 = 1;
/** Their inner graphs may name a value too. */
const CONTROL_FLOW = ["If", "Loop", "Scan"];

const textOf = ({ content }: Field): string => new TextDecoder().decode(content);
const nameOf = ({ content }: Field): string => textsOf(fieldsOf(content), FIELD.value.name)[0]!;

function isFloat32({ content }: Field): boolean {
  const tensor = messages(messages(fieldsOf(content), FIELD.value.type).flat(), FIELD.type.tensor).flat();
  return numbered(tensor, FIELD.tensorType.element)[0]?.value === FLOAT32;
}

/** Of each float32 output that joins an input and one other value: that value. */
function additionsOf(graph: readonly Field[], outputs: readonly string[]): Map<string, string> {
  const inputs = numbered(graph, FIELD.graph.input).map(nameOf);
  const floats = numbered(graph, FIELD.graph.output).filter(isFloat32).map(nameOf);
  const additions = new Map<string, string>();
  for (const node of messages(graph, FIELD.graph.node)) {
    const [operator] = textsOf(node, FIELD.node.operator);
    if (CONTROL_FLOW.includes(operator!)) return new Map();
    const [output] = textsOf(node, FIELD.node.output) as [string];
    const [past, added, ...more] = textsOf(node, FIELD.node.input);
    const isAppending = operator === "Concat" && inputs.includes(past!) && added && more.length === 0;
    if (isAppending && outputs.includes(output) && floats.includes(output)) additions.set(output, added);
  }
  return additions;
}

function givingAdditions(graph: readonly Field[], additions: ReadonlyMap<string, string>): Parts {
  const renamed = (field: Field): Uint8Array =>
    (field.number === FIELD.node.input || field.number === FIELD.node.output) && additions.has(textOf(field))
      ? textField(field.number, `${textOf(field)}.whole`)
      : field.whole;
  const kept = graph.flatMap((field) => {
    const { number, content, whole } = field;
    if (number === FIELD.graph.node) return asField(number, fieldsOf(content).map(renamed));
    const isDeclaration = number === FIELD.graph.output || number === FIELD.graph.value;
    return isDeclaration && additions.has(nameOf(field)) ? [] : whole;
  });
  const shapeless = asField(FIELD.type.tensor, [integerField(FIELD.tensorType.element, FLOAT32)]);
  const added = [...additions].flatMap(([output, value]) => [
    ...asField(FIELD.graph.node, [
      textField(FIELD.node.input, value),
      textField(FIELD.node.output, output),
      textField(FIELD.node.operator, "Identity"),
    ]),
    ...asField(FIELD.graph.output, [textField(FIELD.value.name, output), ...asField(FIELD.value.type, shapeless)]),
  ]);
  return [...kept, ...added];
}

/** Nothing, unless each of `cacheOutputs` is plainly the past with something appended. */
export function leanStep(model: Uint8Array, cacheOutputs: readonly string[]): Uint8Array | undefined {
  const graph = messages(fieldsOf(model), FIELD.model.graph).flat();
  const additions = additionsOf(graph, cacheOutputs);
  if (additions.size < cacheOutputs.length) return undefined;
  return joinedParts(changed(model, FIELD.model.graph, () => givingAdditions(graph, additions)));
}
