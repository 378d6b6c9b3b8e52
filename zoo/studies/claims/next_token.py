"""The claims on generators that draw tokens in order."""

from dataclasses import replace

from ..drawing import Drawn, Setting, draw, tune
from ..findings import Claim, Result, Side, result, tested
from ..generators import generator_folder, helper_folder
from ..measures import psnr
from ..token_loss import token_losses
from ..workbench import Workbench

SCALES = (1, 1.25, 1.5, 2, 3, 4)
TOKEN_CHOICES = {"temperature": (0.4, 0.55, 0.7, 0.85, 1, 1.15, 1.3), "scale": SCALES}
COMPLETED_SHARE = 0.4


def tuned_tokens(bench: Workbench, name: str) -> Setting:
    start = Setting(generator_folder(bench, name), "categorical", options={"temperature": 0.85, "scale": 1.5})
    return tune(bench, start, TOKEN_CHOICES)


def plain_ar(bench: Workbench) -> Side:
    return tested(bench, "`ar`, trained as long", tuned_tokens(bench, "ar"))


def bitdance(bench: Workbench) -> Result:
    model = generator_folder(bench, "bitdance")
    joint = Setting(model, "euler", options={"steps": 6, "scale": 1.5})
    independent = Setting(model, "independent bits", options={"scale": 1.5})
    return result(
        Claim(
            "Drawing a patch's bits together beats drawing each alone",
            tested(bench, "`bitdance`", tune(bench, joint, {"scale": SCALES})),
            tested(bench, "the same model, with independent bits", tune(bench, independent, {"scale": SCALES})),
        )
    )


def rear(bench: Workbench) -> Result:
    ours, plain = (
        side._replace(figures={**side.figures, **token_losses(bench, name)})
        for name, side in (("rear", tested(bench, "`rear`", tuned_tokens(bench, "rear"))), ("ar", plain_ar(bench)))
    )
    return result(
        Claim("Training on noisy tokens improves pictures", ours, plain),
        Claim("It predicts better when a tenth of the earlier tokens are wrong", ours, plain, "noisyLoss"),
    )


def tensor_ar(bench: Workbench) -> Result:
    start = tuned_tokens(bench, "tensor-ar").but(renoise=False)
    ours = tested(bench, "`tensor-ar`", tune(bench, start, {"renoise": (False, True)}))
    return result(Claim("Revising guesses of the next tokens improves pictures", ours, plain_ar(bench)))


def lantern(bench: Workbench) -> Result:
    plain = tuned_tokens(bench, "ar")
    drafter = helper_folder(bench, "lantern", "ar", plain.options, steps=400)
    exact = Setting(drafter, "lantern", options={**plain.options, "delta": 0}, share=0.2)
    return result(
        Claim(
            "Relaxed acceptance saves more calls than exact speculation",
            tested(bench, "`lantern`, delta 0.2", exact.but(delta=0.2)),
            tested(bench, "`lantern`, delta 0", exact),
            "modelCalls",
        )
    )


def _completion(name: str, drawn: Drawn, setting: Setting) -> Side:
    upper = psnr(drawn.grey.chunk(2, dim=1)[0], drawn.sources.grey.chunk(2, dim=1)[0])
    return Side(name, {**drawn.figures(), "psnr": upper}, setting.options)


def imagebart(bench: Workbench) -> Result:
    def blind(drawn: Drawn) -> Drawn:
        """`ar` draws the upper half first, so it cannot see the lower."""
        grey = drawn.sources.grey.clone()
        grey.chunk(2, dim=1)[0].copy_(drawn.grey.chunk(2, dim=1)[0])
        return replace(drawn, grey=grey)

    start = replace(tuned_tokens(bench, "ar"), share=COMPLETED_SHARE)
    choices = {"temperature": TOKEN_CHOICES["temperature"]}
    theirs = tune(bench, start, choices, lambda drawn: blind(drawn).distance().value)
    inpainting = replace(start, model=generator_folder(bench, "imagebart"), edit="inpaint").but(refinements=0)
    ours = tune(bench, inpainting, {**choices, "refinements": (0, 3)})
    return result(
        Claim(
            "Context from all sides completes an upper half better",
            _completion("`imagebart`", draw(bench, ours, "test"), ours),
            _completion("`ar`, trained as long", blind(draw(bench, theirs, "test")), theirs),
        )
    )
