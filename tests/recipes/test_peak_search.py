from pathlib import Path

from zoo.recipes.export.peak_search import peak_search_module


def test_the_sdk_carries_the_peak_graph_that_the_recipe_prints():
    assert (Path(__file__).parents[2] / "src/quantizers/peak_search_graph.ts").read_text() == peak_search_module()
