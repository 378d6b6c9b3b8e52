/**
 * For 4-bit weights, ONNX Runtime's x64 kernel for 8-bit inputs is six times as fast as the one for float32. This
 * writes each input as a sum of three 8-bit digits, whose products add up to the float32 result within its rounding.
 */
import { joinedBytes } from "../../typed_arrays.ts";
import {
  ELEMENT,
  FIELD,
  type Field,
  fieldsOf,
  integerOf,
  isAttribute,
  messages,
  namesOfType,
  numbered,
  textsOf,
} from "./outline.ts";
import { asField, changed, constantField, integerAttribute, nodeField, type Parts, textField } from "./writing.ts";

/** Of `accuracy_level`. Under it, the kernel scales each block of an input by the block's largest number. */
const EIGHT_BITS = 4;
const DIGITS = [0, 1, 2];
const CONSTANTS = [
  ...constantField("digits.step", Float32Array.of(1 / 127)),
  ...constantField("digits.least", Float32Array.of(1e-30)),
  ...constantField("digits.count", [DIGITS.length]),
  ...DIGITS.flatMap((digit) => constantField(`digits.${digit}`, [digit], [])),
];

/** Stacks the digits of `input` on a new first axis. The kernel's own rounding leaves the first two as they are. */
function digitsOf(input: string, block: number, stacked: string): Parts {
  const own = (name: string): string => `${stacked}.${name}`;
  const rounded = (value: string, digit: string, rest: string): Parts[] => [
    nodeField("Abs", [value], `${digit}.sizes`),
    nodeField("GlobalMaxPool", [`${digit}.sizes`], `${digit}.largest`),
    nodeField("Mul", [`${digit}.largest`, "digits.step"], `${digit}.exact`),
    nodeField("Add", [`${digit}.exact`, "digits.least"], `${digit}.step`),
    nodeField("Div", [value, `${digit}.step`], `${digit}.steps`),
    nodeField("Round", [`${digit}.steps`], `${digit}.whole`),
    nodeField("Mul", [`${digit}.whole`, `${digit}.step`], digit),
    nodeField("Sub", [value, digit], rest),
  ];
  return [
    constantField(own("layout"), [1, -1, block]),
    nodeField("Reshape", [input, own("layout")], own("blocks")),
    ...rounded(own("blocks"), own("high"), own("rest")),
    ...rounded(own("rest"), own("middle"), own("low")),
    nodeField("Concat", ["high", "middle", "low"].map(own), own("all"), { axis: 0 }),
    nodeField("Shape", [input], own("given")),
    nodeField("Concat", ["digits.count", own("given")], own("shape"), { axis: 0 }),
    nodeField("Reshape", [own("all"), own("shape")], stacked),
  ].flat();
}

/** The length of its blocks, if the node is a plain float32 product with 4-bit weights. */
function blockOf(node: readonly Field[], floats: ReadonlySet<string>): number | undefined {
  if (textsOf(node, FIELD.node.operator)[0] !== "MatMulNBits") return undefined;
  const [, , scales, zeros, order, bias] = textsOf(node, FIELD.node.input);
  const block = integerOf(node, "block_size")!;
  const isPlain = floats.has(scales!) && !floats.has(zeros!) && !order && !bias && (integerOf(node, "bits") ?? 4) === 4;
  return isPlain && !integerOf(node, "accuracy_level") && integerOf(node, "K")! % block === 0 ? block : undefined;
}

function productOf(node: readonly Field[], digits: string): Parts {
  const [input] = numbered(node, FIELD.node.input);
  const [output] = textsOf(node, FIELD.node.output) as [string];
  const isReplaced = (field: Field): boolean =>
    field === input || field.number === FIELD.node.output || isAttribute(field, "accuracy_level");
  return [
    asField(FIELD.graph.node, [
      textField(FIELD.node.input, digits),
      ...node.filter((field) => !isReplaced(field)).map(({ whole }) => whole),
      textField(FIELD.node.output, `${output}.terms`),
      ...integerAttribute("accuracy_level", EIGHT_BITS),
    ]),
    ...DIGITS.map((digit) => nodeField("Gather", [`${output}.terms`, `digits.${digit}`], `${output}.term${digit}`)),
    nodeField("Sum", DIGITS.map((digit) => `${output}.term${digit}`), output),
  ].flat();
}

/** Nothing, if the graph has no such product. */
export function inThreeDigits(model: Uint8Array): Uint8Array | undefined {
  const graph = messages(fieldsOf(model), FIELD.model.graph).flat();
  const floats = namesOfType(messages(graph, FIELD.graph.initializer), ELEMENT.float32);
  const made = new Set<string>();
  const parts = graph.flatMap((field) => {
    const node = field.number === FIELD.graph.node ? fieldsOf(field.content) : [];
    const block = blockOf(node, floats);
    if (!block) return field.whole;
    const [input] = textsOf(node, FIELD.node.input) as [string];
    const digits = `${input}.digits${block}`;
    const before = made.has(digits) ? [] : digitsOf(input, block, digits);
    made.add(digits);
    return [...before, ...productOf(node, digits)];
  });
  return made.size > 0 ? joinedBytes(changed(model, FIELD.model.graph, () => [...parts, ...CONSTANTS])) : undefined;
}
