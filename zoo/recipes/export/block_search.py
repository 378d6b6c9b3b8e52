"""Prints `src/quantizers/block_search_graph.ts`: a nearest-code search without weights, which the SDK carries itself.

ONNX Runtime finds a maximum much faster than its place, so the graph first finds the best block of codes. Copies of the
last code fill the last block. Minus half of each code's squared norm is a further dimension, so one product gives all
scores.
"""

import base64
import textwrap

import onnx

from .graph import IR_VERSION, OPSET

_HEADER = f'<ir_version: {IR_VERSION}, opset_import: ["" : {OPSET}]>'
_GRAPH = """
search (float[count, dimensions] vectors, float[codes, dimensions] codebook) => (int32[count] ids)
<
    int64[1] zero = {0}, int64[1] one = {1}, int64[1] two = {2}, int64[1] size = {64},
    int64[3] as_blocks = {0, -1, 64}, int64[4] column = {0, 0, 0, 1}, float unit = {1}, float half = {-0.5}
>
{
    squares = Mul(codebook, codebook)
    norms = ReduceSum(squares, one)
    offsets = Mul(norms, half)
    table = Concat <axis = 1> (codebook, offsets)
    length = Shape <end = 1> (codebook)
    negated = Neg(length)
    spare = Mod(negated, size)
    pads = Concat <axis = 0> (zero, zero, spare, zero)
    filled = Pad <mode = "edge"> (table, pads)
    widened = Pad(vectors, column, unit)
    scores = Gemm <transB = 1> (widened, filled)

    blocks = Reshape(scores, as_blocks)
    peaks = ReduceMax <keepdims = 0> (blocks, two)
    block = ArgMax <axis = 1> (peaks)
    members = GatherND <batch_dims = 1> (blocks, block)
    member = ArgMax <axis = 1> (members)
    start = Mul(block, size)
    place = Add(start, member)
    last = Sub(length, one)
    code = Min(place, last)
    flat = Squeeze(code, one)
    ids = Cast <to = 6> (flat)
}
"""


def block_search_module() -> str:
    model = onnx.parser.parse_model(_HEADER + _GRAPH)
    onnx.checker.check_model(model, full_check=True)
    lines = textwrap.wrap(base64.b64encode(model.SerializeToString()).decode(), 112)
    return (
        "// Printed by `python -m zoo.recipes.export.block_search`.\n"
        "export const BLOCK_SEARCH_GRAPH = [\n" + "".join(f'  "{line}",\n' for line in lines) + '].join("");\n'
    )


if __name__ == "__main__":
    print(block_search_module(), end="")
