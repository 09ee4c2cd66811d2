"""Checking the pictures that an instructor chose, and putting them into an edition."""

import io
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.resize import resize
from halftone_lab.display.pixels import encode_png
from halftone_lab.files.reading import RAW_SUFFIXES, load_image
from halftone_lab.files.samples import PHOTOGRAPHS, YCBCR

ROLES = (*PHOTOGRAPHS, YCBCR)
_MOST_PIXELS = 1024 * 1024  # a student's own MBVQ loop takes about half a minute on this many


@dataclass(frozen=True)
class ChosenPicture:
    """An instructor's picture for one role."""

    path: Path
    shape: tuple[int, ...] | None = None  # for a .raw file
    size: int | None = None  # if given, it is shrunk to this longer side when the edition is made
    own_size: bool = False  # if false, each lesson shrinks it as it does our own photographs


def edition_file(role: str, picture: ChosenPicture) -> tuple[str, bytes]:
    """Return the picture's path within an edition, and the bytes to write there.

    A file is copied as it is if students can load it unaided. Otherwise it is converted without loss.
    """
    pixels = _load(role, picture)
    if picture.size is not None and max(pixels.shape[:2]) > picture.size:
        pixels = resize(pixels, picture.size)
    height, width = pixels.shape[:2]
    if (picture.own_size or role == YCBCR) and height * width > _MOST_PIXELS:
        raise ValueError(
            f"{picture.path.name} has {width}×{height} pixels, too many for students' own loops; shrink it,"
            f' or write {role} = {{ file = "{picture.path.name}", size = 800 }} in the recipe'
        )
    if role == YCBCR:
        np.save(stream := io.BytesIO(), pixels.round().astype(np.uint8))
        return f"data/{role}.npy", stream.getvalue()
    if picture.shape or picture.size is not None:
        return f"data/{role}.png", encode_png(pixels.round().astype(np.uint8))
    return f"data/{role}{picture.path.suffix.lower()}", picture.path.read_bytes()


def _load(role: str, picture: ChosenPicture) -> Array:
    path = picture.path
    if path.suffix.lower() in RAW_SUFFIXES and not picture.shape and path.is_file():
        raise ValueError(
            f"{path.name} does not say its shape; give its rows and columns, as in --shape {role}=500,750"
            " or, in a recipe, shape = [500, 750]"
        )
    if role != YCBCR:
        pixels = load_image(path, shape=picture.shape)
    else:
        # A lab's .mat file also holds a small kernel, and reading its picture is what the instructor means.
        with warnings.catch_warnings(action="ignore" if path.suffix.lower() == ".mat" else "default"):
            pixels = load_image(path, shape=picture.shape)
        if pixels.ndim != 3:
            raise ValueError(f"{path.name} has one plane, but the {YCBCR} picture needs Y, Cb and Cr")
    if picture.shape:
        _require_rows_first(pixels, path)
    return pixels


def _require_rows_first(pixels: Array, path: Path) -> None:
    """A .raw file has as many bytes if its sides are swapped, but then no row resembles the one above it."""

    def roughness(image: Array) -> float:
        return float(np.abs(np.diff(image.astype(float), axis=0)).mean())

    height, width = pixels.shape[:2]
    swapped = pixels.reshape(width, height, *pixels.shape[2:])
    if min(height, width) > 1 and 2 * roughness(swapped) < roughness(pixels):
        raise ValueError(
            f"{path.name} is scrambled with {height} rows of {width}; a shape gives the rows first,"
            f" so write {width},{height}"
        )
