import signal

import pytest
import torch
from PIL import Image

from zoo.recipes.data import DataError, are_transparent, read_folder
from zoo.recipes.examples import is_withheld
from zoo.recipes.recolour import COLOURS, recolour
from zoo.recipes.training import Schedule, train


@pytest.mark.parametrize(("cut_out", "expected"), [(0, False), (1, False), (4, True)])
def test_pictures_are_transparent_if_most_are_so_before_they_are_made_square(tmp_path, cut_out, expected):
    for index in range(5):
        image = Image.new("RGBA", (8, 4), "white")
        image.putpixel((0, 0), (0, 0, 0, 0 if index < cut_out else 255))
        image.save(tmp_path / f"{index}.png")
    assert are_transparent(read_folder(tmp_path)) is expected


def test_recolouring_paints_the_main_colour_alone():
    icon = torch.tensor([0.9, 0.1, 0.1, 1]).view(1, 4, 1, 1).repeat(1, 1, 4, 4)
    icon[0, :3, 0, 0] = torch.tensor([0.1, 0.7, 0.1])
    painted = recolour(icon, "blue")
    torch.testing.assert_close(painted[0, :3, 3, 3], torch.tensor(COLOURS["blue"]))
    torch.testing.assert_close(painted[..., 0, 0], icon[..., 0, 0])
    assert is_withheld("blue", "apple")


def test_an_interrupted_run_resumes_to_the_same_weights(tmp_path):
    def fit(folder, interrupt_at=None):
        torch.manual_seed(0)
        model = torch.nn.Linear(32, 32)

        def losses(step):
            if step == interrupt_at:
                signal.raise_signal(signal.SIGTERM)
            return {"loss": model(torch.randn(4, 32)).square().mean()}

        return train(model, Schedule(folder, steps=6, rate=0.1), losses, lambda _: {})

    with pytest.raises(SystemExit, match="step 3"):
        fit(tmp_path / "broken", interrupt_at=2)
    assert torch.equal(fit(tmp_path / "broken").weight, fit(tmp_path / "whole").weight)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_captions_are_read_as_people_save_them(tmp_path, encoding):
    rows = '{"file_name": "a.png", "text": "piñata\u2028party"}\r\n\r\n{"file_name": "b.png"}'
    (tmp_path / "metadata.jsonl").write_bytes(rows.encode(encoding))
    assert [picture.text for picture in read_folder(tmp_path)] == ["piñata\u2028party", ""]
    (tmp_path / "metadata.jsonl").write_bytes(f"{rows}\nnot json".encode(encoding))
    with pytest.raises(DataError, match="line 4"):
        read_folder(tmp_path)
