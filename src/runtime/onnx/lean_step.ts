/**
 * The native addon copies every output, and a transformer's step gives its whole key/value cache. This makes the step
 * give only the positions that it adds.
 */
import { FIELD, type Field, fieldsOf, messages, numbered, textsOf } from "./outline.ts";
import { joinedBytes } from "../../typed_arrays.ts";
import { asField, changed, constantField, nodeField, type Parts, textField } from "./writing.ts";

/** Their inner graphs may name a value too. */
const CONTROL_FLOW = ["If", "Loop", "Scan"];
/** Where each fused attention takes its past keys. The past values follow them. */
const PAST_OF_FUSED: Readonly<Record<string, number>> = { MultiHeadAttention: 6, GroupQueryAttention: 3 };
const CONSTANTS = { "lean.positions": [2], "lean.end": [2 ** 31 - 1], "lean.three": [0, 1, 2] };

/** A node that appends to the cache. Its `outputs` get other names, and `nodes` make them anew. */
interface Rewrite {
  readonly outputs: readonly string[];
  readonly nodes: Parts;
}

const textOf = ({ content }: Field): string => new TextDecoder().decode(content);
const nameOf = ({ content }: Field): string => textsOf(fieldsOf(content), FIELD.value.name)[0]!;
const whole = (name: string): string => `${name}.whole`;

/** Fused attention may rotate its keys itself, so the new positions are cut from what it gives. */
function afterFused([attended, keys, values]: readonly [string, string, string], past: string): Parts {
  const own = (name: string): string => `${keys}.${name}`;
  const cut = (name: string): Parts => [
    ...nodeField("Slice", [whole(name), own("start"), "lean.end", "lean.positions"], name),
    ...nodeField("Shape", [name], `${name}.shape`),
  ];
  return [
    nodeField("Shape", [past], own("past")),
    nodeField("Gather", [own("past"), "lean.positions"], own("start")),
    cut(keys),
    cut(values),
    // A shape of zeros changes nothing, but the next layer waits for the cuts. Otherwise every layer's cache is held.
    nodeField("Sub", [`${keys}.shape`, `${values}.shape`], own("gaps")),
    nodeField("Gather", [own("gaps"), "lean.three"], own("zeros")),
    nodeField("Reshape", [whole(attended), own("zeros")], attended),
  ].flat();
}

function rewriteOf(node: readonly Field[], inputs: readonly string[], cache: readonly string[]): Rewrite | undefined {
  const [operator] = textsOf(node, FIELD.node.operator) as [string];
  const given = textsOf(node, FIELD.node.input);
  const outputs = textsOf(node, FIELD.node.output).slice(0, 3) as [string, string, string];
  if (operator === "Concat" && given.length === 2 && inputs.includes(given[0]!) && cache.includes(outputs[0])) {
    return { outputs, nodes: nodeField("Identity", [given[1]!], outputs[0]) };
  }
  const past = given[PAST_OF_FUSED[operator] ?? -1]!;
  const isFused = inputs.includes(past) && cache.includes(outputs[1]) && cache.includes(outputs[2]);
  return isFused ? { outputs, nodes: afterFused(outputs, past) } : undefined;
}

/** Keeps the element type. */
function withoutShape({ content }: Field): Parts {
  const element = (tensor: Uint8Array): Parts =>
    numbered(fieldsOf(tensor), FIELD.tensorType.element).map((field) => field.whole);
  return changed(content, FIELD.value.type, (type) => changed(type, FIELD.type.tensor, element));
}

function rewritten(graph: readonly Field[], rewrites: ReadonlyMap<Field, Rewrite>, cache: readonly string[]): Parts {
  const kept = graph.flatMap((field) => {
    const { number, content } = field;
    if (number === FIELD.graph.value && cache.includes(nameOf(field))) return [];
    if (number === FIELD.graph.output && cache.includes(nameOf(field))) return asField(number, withoutShape(field));
    if (number !== FIELD.graph.node) return field.whole;
    const { outputs = [], nodes = [] } = rewrites.get(field) ?? {};
    const renamed = (part: Field): Uint8Array => {
      const names = part.number === FIELD.node.input ? cache : part.number === FIELD.node.output ? outputs : [];
      return names.length > 0 && names.includes(textOf(part))
        ? textField(part.number, whole(textOf(part)))
        : part.whole;
    };
    return [...asField(number, fieldsOf(content).map(renamed)), ...nodes];
  });
  return [...kept, ...Object.entries(CONSTANTS).flatMap(([name, values]) => constantField(name, values))];
}

/** Nothing, unless each of `cacheOutputs` is plainly the past with something appended. */
export function leanStep(model: Uint8Array, cacheOutputs: readonly string[]): Uint8Array | undefined {
  const graph = messages(fieldsOf(model), FIELD.model.graph).flat();
  const inputs = numbered(graph, FIELD.graph.input).map(nameOf);
  const rewrites = new Map<Field, Rewrite>();
  for (const field of numbered(graph, FIELD.graph.node)) {
    const node = fieldsOf(field.content);
    if (CONTROL_FLOW.includes(textsOf(node, FIELD.node.operator)[0]!)) return undefined;
    const rewrite = rewriteOf(node, inputs, cacheOutputs);
    if (rewrite) rewrites.set(field, rewrite);
  }
  const covered = [...rewrites.values()].flatMap(({ outputs }) => outputs);
  if (!cacheOutputs.every((name) => covered.includes(name))) return undefined;
  return joinedBytes(changed(model, FIELD.model.graph, () => rewritten(graph, rewrites, cacheOutputs)));
}
