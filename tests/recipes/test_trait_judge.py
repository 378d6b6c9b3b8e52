import json
import random
from pathlib import Path

import pytest
from PIL import Image

from zoo.recipes import train_trait_judge
from zoo.recipes.data import DataError
from zoo.recipes.export import trait_judge
from zoo.recipes.trait_judge import Classes


def test_a_judge_learns_the_traits_of_a_users_own_pictures(tmp_path: Path) -> None:
    chance, rows = random.Random(0), []
    for index in range(200):
        colour, place = chance.choice(["red", "blue"]), chance.choice(["top", "bottom", None])
        image = Image.new("RGB", (16, 16), colour)
        if place:
            image.paste("white", (4, 0, 12, 4) if place == "top" else (4, 12, 12, 16))
        image.save(tmp_path / f"{index}.png")
        rows.append({"file_name": f"{index}.png", "traits": [f"colour:{colour}", *[f"mark:{place}"] * bool(place)]})
    (tmp_path / "metadata.jsonl").write_text("\n".join(map(json.dumps, rows)))
    common = ["--pictures", str(tmp_path), "--run", str(tmp_path / "run")]
    train_trait_judge.main([*common, "--steps", "60", "--batch", "8"])
    trait_judge.main([*common, "--out", str(tmp_path / "mine")])
    references = json.loads((tmp_path / "mine/references.json").read_bytes())
    assert references["classes"] == ["colour:blue", "colour:red", "mark:bottom", "mark:top", "colour:", "mark:"]
    assert references["suites"]["test"]["ceiling"] == {"colour": 1, "mark": 1}


@pytest.mark.parametrize(("words", "message"), [([], "use train_judge"), (["red"], "trait:value")])
def test_pictures_without_traits_are_refused(words: list[str], message: str) -> None:
    with pytest.raises(DataError, match=message):
        Classes(words)
