"""Discrete inversion's claim: turning a picture into another class, it keeps more of it than re-noising does."""

from ..drawing import Drawn, Setting, draw
from ..findings import Claim, Result, Side, result
from ..generators import generator_folder
from ..judge import fit_probe
from ..measures import Estimate, psnr
from ..workbench import Workbench

STRENGTHS = (1, 0.95, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2)
SHARE = 0.25


def inversion(bench: Workbench) -> Result:
    real = bench.reference("validation").features
    classify = fit_probe(real, bench.data.reference("validation").labels[: len(real)])

    def accuracy(drawn: Drawn) -> Estimate:
        return Estimate.mean(100 * (classify(drawn.features) == drawn.asked))

    def side(name: str, setting: Setting) -> Side:
        drawn = draw(bench, setting, "test")
        figures = {"psnr": psnr(drawn.grey, drawn.sources.grey), "accuracy": accuracy(drawn)}
        return Side(name, figures, setting.options)

    model = generator_folder(bench, "maskgit")
    inverted = Setting(model, options={"scale": 3, "strength": 0.75}, edit="inversion", share=SHARE)
    reached = accuracy(draw(bench, inverted, "validation")).value
    # A control that reaches the new class no more often has had no more need to change the picture.
    rivals = [Setting(model, options={"scale": 3, "strength": each}, edit="vary", share=SHARE) for each in STRENGTHS]
    rival = next((each for each in rivals if accuracy(draw(bench, each, "validation")).value <= reached), rivals[-1])
    return result(
        Claim(
            "An edit to another class keeps more of the picture",
            side("inversion", inverted),
            side("re-noising that succeeds no more often", rival),
            "psnr",
        )
    )
