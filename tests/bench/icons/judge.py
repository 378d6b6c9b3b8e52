"""Measures the pictures that `tests/bench/icons.ts` drew, against the real emoji and with DINOv2."""

import json
import sys
from collections import defaultdict
from functools import cache
from pathlib import Path
from statistics import mean, median

import torch
import torch.nn.functional as F
from transformers import AutoModel

from zoo.recipes.data import Picture, load_pixels, mean_psnr, over_white, to_signed
from zoo.recipes.icons.badges import BADGES, with_badge
from zoo.recipes.icons.drawings import COLOURS, STYLES, starter_drawings
from zoo.recipes.icons.pixel_loss import sharpness

torch.set_grad_enabled(False)
emoji, folder = map(Path, sys.argv[1:])
drawn = json.loads((folder / "drawn.json").read_bytes())
real = {(each.thing, each.style): each.picture.path for each in starter_drawings(emoji) if not each.wears_hat}
dino = AutoModel.from_pretrained("facebook/dinov2-small").eval()
GREYS = {"black", "white", "grey"}


@cache
def pixels(path):
    return to_signed(load_pixels(Picture(folder / path, ""), 128)[None] / 255)


def features(paths):
    rgb = F.interpolate(over_white(torch.cat([pixels(path) for path in paths])), 126, mode="bicubic", antialias=True)
    rgb = (rgb - torch.tensor([0.485, 0.456, 0.406]).view(3, 1, 1)) / torch.tensor([0.229, 0.224, 0.225]).view(3, 1, 1)
    return F.normalize(torch.cat([dino(part).pooler_output for part in rgb.split(16)]))


gallery = features([real[thing, style] for thing in drawn["gallery"] for style in STYLES])


def nearest_things(cases, count):
    similarities = (features([case["file"] for case in cases]) @ gallery.T).unflatten(1, (-1, len(STYLES))).amax(2)
    return [{drawn["gallery"][index] for index in row} for row in similarities.topk(count).indices]


def main_colour(path):
    """The colour that the most opaque pixels are nearest to. Lightness counts for less, as things are shaded."""
    rgba = (pixels(path)[0].flatten(1).T + 1) / 2
    rgb, palette = rgba[rgba[:, 3] > 0.9, :3], torch.tensor(list(COLOURS.values()))
    nearest = torch.cdist(*(each - 0.5 * each.mean(1, keepdim=True) for each in (rgb, palette))).argmin(1)
    return list(COLOURS)[nearest.bincount(minlength=len(COLOURS)).argmax()]


def share(truths):
    truths = list(truths)
    return {"percent": round(100 * mean(truths), 1), "of": len(truths)}


def source_of(case):
    return real[case["thing"], case["style"]]


def has_specks(case):
    """Whether anything shows more than 3 px from the real emoji's silhouette."""
    near = F.max_pool2d(pixels(source_of(case))[:, 3:], 7, stride=1, padding=3) > -1
    return bool(((pixels(case["file"])[:, 3:] > -0.9) & ~near).any())


def plain(cases):
    other_style = dict(zip(STYLES, [*list(STYLES)[1:], next(iter(STYLES))], strict=True))
    others = [real[case["thing"], other_style[case["style"]]] for case in cases]
    return {
        "sharpness": round(sharpness(torch.cat([pixels(case["file"]) for case in cases])), 3),
        "sharpnessOfEmoji": round(sharpness(torch.cat([pixels(source_of(case)) for case in cases])), 3),
        "withSpecks": share(map(has_specks, cases)),
        "dbToTrainingEmoji": round(
            median(mean_psnr(pixels(case["file"]), pixels(source_of(case))) for case in cases), 1
        ),
        "dbToAnotherStyle": round(
            median(mean_psnr(pixels(case["file"]), pixels(other)) for case, other in zip(cases, others, strict=True)), 1
        ),
    }


def prompts(cases):
    answered = [case for case in cases if "file" in case]
    found = {case["prompt"]: nearest for case, nearest in zip(answered, nearest_things(answered, 1), strict=True)}
    kinds = defaultdict(list)
    for case in cases:
        kinds[case["kind"]].append(bool(found.get(case["prompt"], set()) & set(case["things"])))
    return {
        "right": share(truth for truths in kinds.values() for truth in truths),
        "refused": len(cases) - len(answered),
        "sharpness": round(sharpness(torch.cat([pixels(case["file"]) for case in answered])), 3),
        "percentByKind": {kind: share(truths)["percent"] for kind, truths in kinds.items()},
    }


def colours(cases):
    """Leaves out things that have the colour already."""
    was = {case["file"]: main_colour(case.get("source") or source_of(case)) for case in cases}
    cases = [case for case in cases if was[case["file"]] != case["colour"]]
    coloured = [main_colour(case["file"]) == case["colour"] for case in cases]
    known = [case["thing"] in nearest for case, nearest in zip(cases, nearest_things(cases, 5), strict=True)]
    both = [first and second for first, second in zip(coloured, known, strict=True)]
    return {
        "inColour": share(coloured),
        "recognisable": share(known),
        "both": share(both),
        "bothOfGreyThings": share(truth for truth, case in zip(both, cases, strict=True) if was[case["file"]] in GREYS),
        "sharpness": round(sharpness(torch.cat([pixels(case["file"]) for case in cases])), 3),
    }


def badges(cases):
    def nearest_badge(case):
        source = (pixels(source_of(case)) + 1) / 2
        wanted = {None: source} | {badge: with_badge(source, badge) for badge in BADGES}
        return max(wanted, key=lambda badge: mean_psnr(pixels(case["file"]), to_signed(wanted[badge])))

    return {"right": share(nearest_badge(case) == case["badge"] for case in cases)}


def inpaints(cases):
    return {
        "dbToTheWholeEmoji": round(
            median(mean_psnr(pixels(case["file"]), pixels(source_of(case))) for case in cases), 1
        ),
        "withSpecks": share(map(has_specks, cases)),
    }


MEASURES = {
    "plain": plain,
    "prompts": prompts,
    "promptsAt32px": prompts,
    "withheldColours": colours,
    "badges": badges,
    "repaints": colours,
    "inpaints": inpaints,
}
print(json.dumps({name: measure(drawn[name]) for name, measure in MEASURES.items()}))
