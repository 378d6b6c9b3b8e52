import io
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageCms, ImageOps

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT.parent / "shared/data/formats"
READ_ALL = """
import { tokenizer } from "./mod.ts";
const [out, ...files] = Deno.args;
const reader = await tokenizer("wavelet").load();
for (const [index, file] of files.entries()) {
  await Deno.writeFile(`${out}/${index}.png`, await (await reader.read(file)).png());
}
"""


def in_srgb(image):
    if "icc_profile" not in image.info:
        return image
    profile = ImageCms.ImageCmsProfile(io.BytesIO(image.info["icc_profile"]))
    if "sRGB" in ImageCms.getProfileDescription(profile):
        return image
    return ImageCms.profileToProfile(image, profile, ImageCms.createProfile("sRGB"), outputMode="RGB")


def stated_gamma(image):
    """Pillow reads a PNG's gamma, and does not apply it. One of 2.2 means sRGB."""
    exponent = None if {"icc_profile", "srgb"} & set(image.info) else image.info.get("gamma")
    return 1 / exponent if exponent and abs(1 / exponent - 2.2) > 0.02 else None


def with_gamma_applied(pixels, gamma):
    light = (pixels[..., :3] / 255) ** gamma
    levels = np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
    return np.dstack([np.rint(255 * levels), pixels[..., 3]])


def allowed_gap(image):
    # Inks and colour profiles are converted with rounding of each reader's own.
    return 2 if image.mode == "CMYK" else 0 if in_srgb(image) is image and not stated_gamma(image) else 1


def pillow_reads(path):
    image = in_srgb(ImageOps.exif_transpose(Image.open(path)))
    if path.name == "tbbn0g04.png":
        # Pillow scales 4-bit grey to 8 bits, but not the value that stands for transparent.
        image.info["transparency"] *= 17
    if image.mode != "I;16":
        return np.array(image.convert("RGBA"), int)
    # Pillow clips 16-bit grey where it should scale it.
    grey = np.array(image, int)
    return np.dstack([grey >> 8] * 3 + [255 * (grey != image.info.get("transparency"))])


@pytest.mark.skipif(not SAMPLES.exists(), reason="no formats data")
def test_every_sample_gives_the_pixels_that_pillow_reads(tmp_path):
    files = [path for path in sorted(SAMPLES.rglob("*")) if path.suffix in (".png", ".jpg", ".jpeg", ".webp")]
    files = [path for path in files if not (path.parent.name == "pngsuite" and path.name.startswith("x"))]
    subprocess.run(["npx", "-y", "deno@2.9.6", "eval", READ_ALL, tmp_path, *files], cwd=ROOT, check=True)
    wrong = {}
    for index, path in enumerate(files):
        gamma = stated_gamma(Image.open(path))
        expected = with_gamma_applied(pillow_reads(path), gamma) if gamma else pillow_reads(path)
        gaps = np.abs(np.array(Image.open(tmp_path / f"{index}.png"), int) - expected)
        if gaps.max() > allowed_gap(Image.open(path)):
            wrong[path.name] = (int(gaps.max()), float(gaps.mean()))
    assert len(files) > 170
    assert wrong == {}
