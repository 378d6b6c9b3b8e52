"""Tunes options one at a time. A range whose best value is at its end is widened."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypedDict

Options = Mapping[str, Any]


class Range(NamedTuple):
    values: tuple[float, ...]
    """Rising. Beyond either end, they go on in the ratio of the last two."""
    least: float
    most: float

    def onwards(self, start: float, upwards: bool) -> Iterator[float]:
        values = sorted(self.values, reverse=not upwards)
        yield from (value for value in values if (value > start if upwards else value < start))
        value, limit = values[-1], self.most if upwards else self.least
        while value != limit:
            value = float(f"{value * values[-1] / values[-2]:.3g}")
            value = round(value) if all(isinstance(each, int) for each in (*values, limit)) else value
            value = min(max(value, self.least), self.most)
            if value > start if upwards else value < start:
                yield value


Choices = Mapping[str, Range | Sequence[object]]
"""Of a sequence, every value is tried."""


class Search(TypedDict):
    tried: list[tuple[object, float]]
    """Each value, and its cost."""
    widened: bool
    atLimit: bool
    """The best value is the least or the most that the range allows."""


def _search_one(start: Any, choices: Range | Sequence[object], cost: Callable[[Any], float]) -> tuple[Any, Search]:
    costs, best = {start: cost(start)}, start
    if not isinstance(choices, Range):
        costs |= {value: cost(value) for value in choices if value != start}
        return min(costs, key=costs.__getitem__), {"tried": list(costs.items()), "widened": False, "atLimit": False}
    for upwards in (True, False):
        for value in choices.onwards(start, upwards):
            costs[value] = cost(value)
            if costs[value] >= costs[best]:
                break
            best = value
        if best != start:
            break
    widened = min(costs) < choices.values[0] or max(costs) > choices.values[-1]
    return best, {"tried": sorted(costs.items()), "widened": widened, "atLimit": best in (choices.least, choices.most)}


def search(start: Options, choices: Choices, cost: Callable[[Options], float]) -> tuple[Options, dict[str, Search]]:
    """Takes the options in turn. From its value in `start`, each walks along its range while the cost falls."""
    options, searches = dict(start), {}
    for name, values in choices.items():

        def cost_of(value: object, name: str = name) -> float:
            return round(cost({**options, name: value}), 4)

        options[name], searches[name] = _search_one(options[name], values, cost_of)
    return options, searches
