"""Joins traced graphs into one that runs a part several times, with no return to the caller between."""

from collections.abc import Sequence

import onnx
from onnx import compose, helper


def scanned(before: onnx.ModelProto, body: onnx.ModelProto, sliced: Sequence[str], output: str) -> onnx.ModelProto:
    """`body` turns its first input into the next. Its inputs come, by name, from `before`'s inputs and outputs.

    Those in `sliced` have an entry for each round, and the others are the same in all.
    """
    inner = body.graph
    state, *others = (value.name for value in inner.input)
    shared = {name for name in others if name not in sliced} | {
        tensor.name for tensor in inner.initializer if tensor.name.startswith("network.")
    }
    # A subgraph may read the names around it, but not use them again.
    inner.CopyFrom(compose.add_prefix_graph(inner, "round."))
    del inner.value_info[:]
    for part in (*inner.initializer, *inner.input):
        part.name = _unprefixed(part.name, shared)
    for node in inner.node:
        node.input[:] = [_unprefixed(name, shared) for name in node.input]
    by_name = {value.name: value for value in inner.input}
    inputs = [by_name[f"round.{name}"] for name in (state, *sliced)]
    rounds = helper.make_graph(inner.node, "round", inputs, inner.output)

    graph = before.graph
    graph.initializer.extend(inner.initializer)
    graph.node.append(helper.make_node("Scan", [state, *sliced], [output], body=rounds, num_scan_inputs=len(sliced)))
    result = onnx.ValueInfoProto(name=output, type=inputs[0].type)
    del graph.output[:]
    graph.output.append(result)
    return before


def _unprefixed(name: str, shared: set[str]) -> str:
    return name.removeprefix("round.") if name.removeprefix("round.") in shared else name
