"""Prints `src/quantizers/peak_search_graph.ts`: the float32 half of the SDK's exact nearest-code search.

The codes come about a centre, laid out as a grid, each with minus half its squared norm as a further dimension. The
graph keeps each row whose best score is within rounding of the best of all, and then each such code of that row. Where
one row and one code are left, that is the nearest. Otherwise the id is -1, and the SDK decides in float64.

A code that may be nearest to x is at most |x| + distance long, so the terms of its score sum to less than
3 |x|^2 + 2 distance^2. `error` is the relative error of such a sum. NaN and infinity rule nothing out.

A tally counts what is kept and adds up its places: a product is quicker than ArgMax, and stays on a GPU.
"""

import base64
import textwrap

import onnx

from .graph import IR_VERSION, OPSET

_HEADER = f'<ir_version: {IR_VERSION}, opset_import: ["" : {OPSET}]>'
_GRAPH = """
peaks (
    float[count, dimensions] vectors, int32[count] first_rows, float[dimensions] centre, float[1] error,
    float[rows, columns, width] grid, float[2, rows] row_tally, float[2, columns] column_tally
) => (int32[count] ids, float[count, rows] kept_rows, float[count, columns] kept_columns, int32[count] remote)
<
    int64[1] zero = {0}, int64[1] one = {1}, int64[1] last = {2}, int64[4] column = {0, 0, 0, 1},
    int64 counts = {0}, int64 places = {1},
    float nought = {0}, float unit = {1}, float two = {2}, float three = {3}, float far = {16},
    float undecided = {-1}, float underflow = {1e-30}
>
{
    moved = Sub(vectors, centre)
    widened = Pad(moved, column, unit)
    table = Flatten <axis = 2> (grid)
    flat = Gemm <transB = 1> (widened, table)
    sides = Shape <end = 2> (grid)
    shape = Concat <axis = 0> (zero, sides)
    scores = Reshape(flat, shape)
    peaks = ReduceMax <keepdims = 0> (scores, last)
    best = ReduceMax <keepdims = 0> (peaks, one)

    products = Mul(moved, moved)
    squares = ReduceSum <keepdims = 0> (products, one)
    doubled = Mul(best, two)
    rough_distance = Sub(squares, doubled)
    distance = Max(rough_distance, underflow)
    of_length = Mul(squares, three)
    of_distance = Mul(distance, two)
    terms = Add(of_length, of_distance)
    each_error = Mul(terms, error)
    margin = Mul(each_error, two)
    lowest = Sub(best, margin)
    floor = Unsqueeze(lowest, one)
    reach = Mul(distance, far)
    is_remote = Greater(squares, reach)
    remote = Cast <to = 6> (is_remote)

    lost_rows = Less(peaks, floor)
    live_rows = Not(lost_rows)
    kept_rows = Cast <to = 1> (live_rows)
    of_rows = Gemm <transB = 1> (row_tally, kept_rows)
    row_count = Gather(of_rows, counts)
    row_sum = Gather(of_rows, places)
    has_rivals = Greater(row_count, unit)
    row = Where(has_rivals, nought, row_sum)
    whole_row = Cast <to = 6> (row)
    place = Add(first_rows, whole_row)
    all_rows = Flatten <axis = 2> (scores)
    members = Gather(all_rows, place)

    lost_columns = Less(members, floor)
    live_columns = Not(lost_columns)
    kept_columns = Cast <to = 1> (live_columns)
    of_columns = Gemm <transB = 1> (column_tally, kept_columns)
    column_count = Gather(of_columns, counts)
    column_sum = Gather(of_columns, places)
    most = Max(row_count, column_count)
    is_open = Greater(most, unit)
    length = Shape <start = 1, end = 2> (grid)
    stride = Cast <to = 1> (length)
    start = Mul(row, stride)
    crossing = Add(start, column_sum)
    code = Where(is_open, undecided, crossing)
    ids = Cast <to = 6> (code)
}
"""


def peak_search_module() -> str:
    model = onnx.parser.parse_model(_HEADER + _GRAPH)
    onnx.checker.check_model(model, full_check=True)
    text = base64.b64encode(model.SerializeToString()).decode()
    lines = [
        "// Printed by `python -m zoo.recipes.export.peak_search`.",
        "export const PEAK_SEARCH_GRAPH = [",
        *(f'  "{line}",' for line in textwrap.wrap(text, 112)),
        '].join("");',
    ]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(peak_search_module(), end="")
