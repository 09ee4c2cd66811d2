"""Convert a decoded picture to what an image viewer would show: upright, in sRGB, on a white background.

Both files and Pillow images go through this module, so they give the same tones.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from halftone_lab.basics import profiles
from halftone_lab.basics.types import Array

_BAND = 1 << 20  # pixels converted at a time, so that a large scan needs little memory beyond its own
_ORIENTATION = 0x0112


@dataclass(frozen=True)
class DecodedPicture:
    """The samples that a decoder read from a file, with the metadata that is needed to display them."""

    samples: Array  # (H, W, channels): 1 for gray, 3 for RGB or 4 for CMYK, then opacity if `alpha`
    full: float = 255  # the maximum sample value: full light, full ink or fully opaque
    alpha: Literal["straight", "premultiplied"] | None = None
    white_is_zero: bool = False
    orientation: int = 1  # the EXIF code
    profile: bytes | None = None  # ICC
    notes: tuple[str, ...] = ()  # warnings about choices made for the user; each follows the file's name
    dpi: tuple[float, float] | None = None  # along the stored rows, then down the columns

    @property
    def colors(self) -> int:
        """The number of channels, not counting alpha."""
        return self.samples.shape[2] - bool(self.alpha)

    @property
    def turned(self) -> bool:
        """Whether the EXIF orientation swaps rows and columns."""
        return self.orientation in (5, 6, 7, 8)


def appearance(
    stored: DecodedPicture, to_gray: Callable[[Array], Array] | None = None, rgb: bool = False
) -> tuple[Array, tuple[str, ...]]:
    """Return the picture's tones, 0–255, and a tuple of warnings for the user.

    If `to_gray` is given, it is called to convert color pixels to gray. If `rgb` is true, a gray picture is
    returned with three channels.
    """
    samples, notes = _upright(stored), stored.notes
    height, width = samples.shape[:2]
    deep = samples.dtype.kind == "f" or stored.full > 255
    to_srgb = None
    if stored.profile:
        try:
            to_srgb = profiles.to_srgb(stored.profile, stored.colors, np.uint16 if deep else np.uint8)
        except ValueError:
            notes += ("has a color profile that is damaged or does not fit it; the profile was ignored",)

    gray = not rgb and (to_gray is not None or stored.colors == 1)
    image = np.empty((height, width, 1 if gray else 3), np.float64 if deep else np.uint8)
    rows = max(1, _BAND // width)
    for top in range(0, height, rows):
        tones = _tones(samples[top : top + rows], stored, to_srgb, deep)
        if to_gray and tones.shape[2] == 3:
            tones = np.minimum(to_gray(tones), 255)[..., np.newaxis]
        image[top : top + rows] = tones.round() if tones.dtype.kind == "f" and not deep else tones
    return image.reshape(height, width) if gray else image, notes


def from_pillow(picture: Any) -> DecodedPicture:
    """Convert a Pillow image to a `DecodedPicture`.

    The image's values are tones only in some modes. In others they are palette indices or amounts of ink.
    """
    with warnings.catch_warnings(action="ignore"):
        picture.load()
        # Read this after `load`, which rotates a TIFF and removes its orientation tag.
        orientation = _orientation(picture)
    info, clear = picture.info, picture.has_transparency_data
    if picture.mode.startswith(("I", "F")):
        stored = DecodedPicture(np.atleast_3d(np.asarray(picture)), 65535)
    else:
        mode = "L" if picture.mode in ("1", "L", "LA", "La") else "CMYK" if picture.mode == "CMYK" else "RGB"
        mode += "A" if clear else ""
        samples = np.atleast_3d(np.asarray(picture if picture.mode == mode else picture.convert(mode)))
        stored = DecodedPicture(samples, alpha="straight" if clear else None)
    profile, notes = info.get("icc_profile"), tuple[str, ...]()
    if not profile and "srgb" not in info:
        primaries = info.get("chromaticity") if stored.colors == 3 else None
        profile, notes = profiles.from_png_chunks(primaries, info.get("gamma"))
    return replace(stored, orientation=orientation, profile=profile, notes=notes)


def pillow_tones(picture: Any) -> tuple[Array, tuple[str, ...]]:
    """Return the tones and warnings for a Pillow image that was passed in place of an array.

    The tones are the ones that `load_image` would return for the image's file.
    """
    if 0 in picture.size:
        return np.empty(picture.size[::-1]), ()
    stored = from_pillow(picture)
    if picture.mode == "F" or (picture.mode == "I" and picture.format not in ("PNG", "PPM")):
        return _upright(stored)[..., 0], ()  # these modes do not define which value is white
    if picture.format is None and stored.colors == 1 and (stored.profile or b"")[16:20] != b"GRAY":
        stored = replace(stored, profile=None)  # convert("L") keeps the color image's profile
    return appearance(stored)


def _orientation(picture: Any) -> int:
    try:
        return int(picture.getexif().get(_ORIENTATION, 1))
    except Exception:  # editors often mangle EXIF data, and viewers show the picture all the same
        return 1


def _upright(stored: DecodedPicture) -> Array:
    """Undo an EXIF orientation: 5 to 8 swap rows with columns, and then one or both run backward."""
    samples, code = stored.samples.swapaxes(0, 1) if stored.turned else stored.samples, stored.orientation
    return samples[:: -1 if code in (3, 4, 7, 8) else 1, :: -1 if code in (2, 3, 6, 7) else 1]


def _tones(
    samples: Array, stored: DecodedPicture, to_srgb: Callable[[Array], Array] | None, deep: bool
) -> Array:
    """Convert one band of rows from samples to gray or RGB tones, 0–255."""
    tones = samples
    if samples.dtype != np.uint8 or stored.full != 255:
        tones = np.clip(samples.astype(np.float64) * 255 / stored.full, 0, 255)
    if stored.alpha:
        tones, opacity = tones[..., :-1], tones[..., -1:] / 255
        if stored.alpha == "premultiplied":
            tones = np.minimum(tones / np.maximum(opacity, 1e-9), 255)
    if stored.white_is_zero:
        tones = 255 - tones
    if to_srgb and deep:
        tones = to_srgb((tones * 257).round().astype(np.uint16)) / 257
    elif to_srgb:
        tones = to_srgb(tones if tones.dtype == np.uint8 else tones.round().astype(np.uint8))
    elif tones.shape[2] == 4:
        tones = (255 - tones[..., :3]) * (1 - tones[..., 3:] / 255)  # each ink absorbs part of the light
    return 255 - (255 - tones) * opacity if stored.alpha else tones
