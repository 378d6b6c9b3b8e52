"""Reads a folder of pictures, with or without captions, and splits it for training and evaluation."""

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
import torch
from PIL import Image, ImageOps
from torch import Tensor

Split = Literal["train", "validation", "test"]
IMAGE_SUFFIXES = {".png", ".jpg", ".jpeg", ".webp"}
TEST_PERCENT = 10
VALIDATION_PERCENT = 3
SAMPLED_PICTURES = 64


class DataError(Exception):
    """A folder that cannot be trained on; the message names the file and the cause."""


@dataclass(frozen=True)
class Picture:
    path: Path
    group: str
    """Pictures of one group fall on the same side of every split."""
    text: str = ""
    keywords: tuple[str, ...] = ()
    emoji: str = ""
    style: str = ""
    weight: float = 1.0
    traits: tuple[str, ...] = ()
    """Words of the form `trait:value`, which take the caption's place."""
    stated: tuple[str, ...] = ()
    """The traits that a generator should draw only when a prompt names them."""
    regions: Path | None = None
    palette: tuple[tuple[int, ...], ...] = ()

    @property
    def split(self) -> Split:
        percentile = int.from_bytes(hashlib.sha256(self.group.encode()).digest()[:4]) % 100
        if percentile < TEST_PERCENT:
            return "test"
        return "validation" if percentile < TEST_PERCENT + VALIDATION_PERCENT else "train"


def read_folder(folder: Path, split: Split | None = None) -> list[Picture]:
    """Those in `metadata.jsonl`, or else all, captioned by a `.txt` file of their name or by their subfolder."""
    if not folder.is_dir():
        raise DataError(f"{folder} is not a folder")
    metadata = folder / "metadata.jsonl"
    pictures = _from_metadata(metadata) if metadata.exists() else _from_files(folder)
    if not pictures:
        raise DataError(f"{folder} holds no PNG, JPEG or WebP picture")
    chosen = [picture for picture in pictures if split in (None, picture.split)]
    if split == "train" and not chosen:
        raise DataError(f"{folder} holds too few pictures: none is left once some are held out")
    return chosen


def read_text(path: Path) -> str:
    content = path.read_bytes()
    try:
        return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise DataError(f"{path} is not UTF-8 text (byte {error.start}); save it as UTF-8") from error


def _from_metadata(metadata: Path) -> list[Picture]:
    pictures = []
    for number, line in enumerate(re.split(r"\r\n?|\n", read_text(metadata)), start=1):
        if not line.strip():
            continue
        try:
            row = json.loads(line)
            pictures.append(
                Picture(
                    path=metadata.parent / row["file_name"],
                    group=str(row.get("group", row["file_name"])),
                    text=str(row.get("text", "")),
                    keywords=tuple(row.get("keywords", ())),
                    emoji=str(row.get("emoji", "")),
                    style=str(row.get("style", "")),
                    weight=float(row.get("weight", 1)),
                    traits=tuple(map(str, row.get("traits", ()))),
                    stated=tuple(map(str, row.get("stated", ()))),
                    regions=metadata.parent / row["regions"] if "regions" in row else None,
                    palette=tuple(tuple(map(int, colour)) for colour in row.get("palette", ())),
                )
            )
        except (ValueError, KeyError, TypeError) as error:
            raise DataError(f'{metadata}, line {number}: expected a JSON object with "file_name" ({error})') from error
    return pictures


def _from_files(folder: Path) -> list[Picture]:
    pictures = []
    for path in sorted(folder.rglob("*")):
        inner = path.relative_to(folder)
        if path.suffix.lower() in IMAGE_SUFFIXES and not any(part.startswith(".") for part in inner.parts):
            caption = path.with_suffix(".txt")
            text = read_text(caption).strip() if caption.exists() else inner.parent.name
            pictures.append(Picture(path, group=inner.as_posix(), text=text))
    return pictures


def load_image(image: Image.Image, side: int | None = None) -> Tensor:
    """Premultiplied RGBA bytes [4, H, W]; with `side`, fitted into a transparent square."""
    if image.mode.startswith("I"):  # Pillow would clip 16-bit grey, not scale it.
        image = Image.fromarray((np.array(image) >> 8).astype(np.uint8))
    image = image.convert("RGBA").convert("RGBa")
    if side is not None and image.size != (side, side):
        method = Image.Resampling.BOX if max(image.size) > side else Image.Resampling.BICUBIC
        image = ImageOps.pad(image, (side, side), method, color=(0, 0, 0, 0))
    return torch.from_numpy(np.array(image)).permute(2, 0, 1)


def load_pixels(picture: Picture, side: int | None = None) -> Tensor:
    try:
        with Image.open(picture.path) as file:
            return load_image(ImageOps.exif_transpose(file), side)
    except OSError as error:
        raise DataError(f"{picture.path} cannot be read as a picture: {error}") from error


def load_squares(pictures: Sequence[Picture], side: int) -> Tensor:
    """Premultiplied RGBA bytes [N, 4, side, side]."""
    return torch.stack([load_pixels(picture, side) for picture in pictures])


def are_transparent(pictures: Sequence[Picture]) -> bool:
    """Whether most have transparency of their own, going by an even sample."""
    sample = pictures[:: -(-len(pictures) // SAMPLED_PICTURES)]
    return 2 * sum(bool(load_pixels(picture)[3].min() < 128) for picture in sample) > len(sample)


def to_signed(pixels: Tensor) -> Tensor:
    """Maps [0, 1] to the [-1, 1] that the networks read and write."""
    return pixels * 2 - 1


def over_white(signed: Tensor) -> Tensor:
    """Network output [N, 4, H, W] as RGB in [0, 1] on a white page."""
    pixels = (signed.clamp(-1, 1) + 1) / 2
    alpha = pixels[:, 3:]
    return torch.minimum(pixels[:, :3], alpha) + 1 - alpha


def mean_psnr(output: Tensor, target: Tensor) -> float:
    errors = (over_white(output) - over_white(target)).square().mean((1, 2, 3))
    return float(-10 * errors.clamp(min=1e-6).log10().mean())


def save_sheet(signed: Tensor, columns: int, path: Path, zoom: int = 2) -> None:
    """Writes pictures [N, 4, H, W] as one contact sheet."""
    padded = torch.nn.functional.pad(over_white(signed.cpu()), (1, 1, 1, 1, 0, 0, 0, -len(signed) % columns), value=1)
    rows = torch.cat([torch.cat(list(row), dim=2) for row in padded.split(columns)], dim=1)
    sheet = Image.fromarray((rows * 255).round().byte().permute(1, 2, 0).numpy())
    sheet.resize((sheet.width * zoom, sheet.height * zoom), Image.Resampling.NEAREST).save(path)
