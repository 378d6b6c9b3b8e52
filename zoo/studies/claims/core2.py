"""CoRe²'s claims: an imitation of guidance saves passes, and pushing away from it beats guidance."""

from dataclasses import replace

from ..drawing import Cost, Setting, by_distance, trial, tune
from ..findings import Side, Sides, drawn_side
from ..generators import generator_folder, helper_folder
from ..search import Choices, Range
from ..workbench import Workbench
from .ranges import SCALE, SHIFT

STRENGTH = Range((1.25, 1.5, 2, 2.5), 1.1, 8)
TRAINING_STEPS = Range((100, 400, 1600), 25, 6400)


def _by_accuracy(bench: Workbench, setting: Setting) -> float:
    return -trial(bench, setting).accuracy().value


def core2(bench: Workbench) -> Sides:
    start = Setting(generator_folder(bench, "flow"), "multistep", options={"steps": 8, "shift": 0.5, "scale": 2})
    guided = tune(bench, start, {"shift": SHIFT, "scale": SCALE})

    def with_weak_network(setting: Setting) -> Setting:
        options = {name: value for name, value in setting.options.items() if name != "trainingSteps"}
        model = helper_folder(bench, "core2", "flow", guided.options, setting.options["trainingSteps"])
        return replace(setting, model=model, options=options)

    def weak_side(choices: Choices, cost: Cost, **first: object) -> Side:
        # Its scale is the one that the weak network learnt.
        steps = {name: guided.options[name] for name in ("steps", "shift")}
        setting = Setting(guided.model, guided.sampler, "core2", {**steps, **first, "trainingSteps": 400})
        choices = {"trainingSteps": TRAINING_STEPS, **choices}
        tuned = tune(bench, setting, choices, lambda bench, each: cost(bench, with_weak_network(each)))
        return drawn_side(bench, with_weak_network(tuned))._replace(options=tuned.options)

    return {
        "fast": weak_side({}, by_distance, mode="fast"),
        "unguided": drawn_side(bench, tune(bench, start.but(scale=1), {"shift": SHIFT})),
        "slow": weak_side({"strength": STRENGTH}, by_distance, mode="slow", strength=1.5),
        "guided": drawn_side(bench, guided),
        "slow-accurate": weak_side({"strength": STRENGTH}, _by_accuracy, mode="slow", strength=1.5),
        "guided-accurate": drawn_side(bench, tune(bench, guided, {"scale": SCALE}, _by_accuracy)),
    }
