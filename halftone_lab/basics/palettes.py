"""Palettes: the colors that a display or a printer can put at one pixel."""

import re
from collections.abc import Iterable
from itertools import product
from numbers import Integral, Real
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array, as_choice, as_integer, as_numbers

LARGEST = 256
_BAND = 1 << 20  # pixels examined at a time

_BLACK, _WHITE, _ORANGE = (0, 0, 0), (255, 255, 255), (255, 128, 0)
_RED, _YELLOW, _GREEN, _BLUE = (255, 0, 0), (255, 255, 0), (0, 255, 0), (0, 0, 255)

# The e-paper palettes are the nominal colors that drivers expect. A real panel's are duller.
PRESETS: dict[str, Any] = {
    "gray-4": 4,
    "gray-16": 16,
    "black-white-red": (_BLACK, _WHITE, _RED),
    "black-white-yellow": (_BLACK, _WHITE, _YELLOW),
    "black-white-red-yellow": (_BLACK, _WHITE, _RED, _YELLOW),
    "epaper-6": (_BLACK, _WHITE, _RED, _YELLOW, _GREEN, _BLUE),
    "epaper-7": (_BLACK, _WHITE, _RED, _YELLOW, _GREEN, _BLUE, _ORANGE),
    "rgb-8": tuple(product((0, 255), repeat=3)),
    "rgb-64": tuple(product((0, 85, 170, 255), repeat=3)),
}

_HEX = re.compile(r"#[0-9a-fA-F]{6}")
_PART = re.compile(r"\( *(\d+) *, *(\d+) *, *(\d+) *\)|([^,;\s]+)")  # three tones in brackets, or a word
_FORMS = 'a gray such as 128, three numbers such as (255, 0, 0), or text such as "#ff0000"'


def as_palette(palette: object) -> Array:
    """Return a palette's different colors, in their order, as (colors, 3) uint8.

    `palette` is the name of a preset, a number of evenly spaced grays, or a list of grays and colors, which
    may be flat, as Pillow's is. Text may also spell a number, or colors separated by commas.

    >>> as_palette(3)[:, 0].tolist()
    [0, 128, 255]
    >>> as_palette([0, "#ff8000", (0, 0, 255)]).tolist()
    [[0, 0, 0], [255, 128, 0], [0, 0, 255]]
    """
    return np.array(list(dict.fromkeys(map(tuple, listed_colors(palette)))), dtype=np.uint8)


def listed_colors(palette: object) -> Array:
    """Like `as_palette`, but keep repeated colors, so that the colors after them keep their indices."""
    if isinstance(palette, str):
        palette = _from_text(palette)
    if isinstance(palette, Integral):
        count = as_integer(palette, "palette, as a number of grays,", 2, LARGEST)
        palette = np.linspace(0, 255, count).round()
    if not isinstance(palette, Iterable) or getattr(palette, "ndim", 1) == 0:
        raise ValueError(f"palette is {palette!r} but must be a name, a number of grays or a list of colors")
    colors = [_as_color(color) for color in _grouped(list(palette))]
    different = list(dict.fromkeys(colors))
    if not 2 <= len(different) <= LARGEST:
        raise ValueError(f"palette needs 2 to {LARGEST} different colors but has {len(different)}")
    colors = colors[: colors.index(different[-1]) + 1]  # Pillow's users pad the end with black
    return np.array(colors if len(colors) <= LARGEST else different, dtype=np.uint8)


def find_colors(image: Array) -> Array | None:
    """The colors of a uint8 image in rising order, as (colors, 3), or None if it has more than 256."""
    from PIL import Image

    counted = Image.fromarray(image).getcolors(LARGEST)
    if counted is None:
        return None
    return np.unique([np.broadcast_to(color, 3) for _, color in counted], axis=0).astype(np.uint8)


def places_in(colors: Array, image: Array) -> Array:
    """Return the index in `colors` of each pixel of a uint8 image, as (H, W) uint8.

    If a color is listed more than once, its first index is used.
    """
    lookup = np.zeros(1 << 24, np.uint16)  # only the pages that are touched take memory
    for place, code in reversed(list(enumerate(_codes(colors[np.newaxis])[0], start=1))):
        lookup[code] = place
    places = np.empty(image.shape[:2], np.uint8)
    rows = max(1, _BAND // image.shape[1])
    for top in range(0, len(image), rows):
        found = lookup[_codes(image[top : top + rows])]
        if not found.all():
            stray = image[top : top + rows][found == 0][0].tolist()
            raise ValueError(f"image holds {stray}, which is not in the palette; halftone it to that palette")
        places[top : top + rows] = found - 1
    return places


def _codes(image: Array) -> Array:
    """Each pixel as 0xRRGGBB."""
    wide = image.astype(np.int32)
    return wide * 0x010101 if image.ndim == 2 else wide[..., 0] << 16 | wide[..., 1] << 8 | wide[..., 2]


def _grouped(entries: list[Any]) -> list[Any]:
    """Group the entries in threes if they look like Pillow's flat list: red, green, blue, red, ...

    Otherwise return them unchanged. A list with no repeated value, or one that rises like a ramp, is taken to
    be a list of grays.
    """
    if len(entries) < 6 or len(entries) % 3 or not all(isinstance(entry, Real) for entry in entries):
        return entries
    a_ramp = entries == sorted(entries) and entries[0] != entries[2]
    if a_ramp or len(set(entries)) == len(entries):
        return entries
    return [entries[start : start + 3] for start in range(0, len(entries), 3)]


def is_gray(colors: Array) -> bool:
    """Whether every color of a palette is a gray."""
    return bool((colors == colors[:, :1]).all())


def _from_text(text: str) -> object:
    parts = [
        int(word) if word.isdecimal() else word or tuple(map(int, tones))
        for *tones, word in _PART.findall(text)
    ]
    if len(parts) > 1 or set(text) & set("#(,"):
        return parts
    return parts[0] if parts and isinstance(parts[0], int) else PRESETS[as_choice(text, "palette", PRESETS)]


def _as_color(color: Any) -> tuple[int, ...]:
    if isinstance(color, str):
        if not _HEX.fullmatch(color):
            raise ValueError(f"palette holds {color!r}; each color must be {_FORMS}")
        return tuple(bytes.fromhex(color[1:]))
    tones = as_numbers(color, "a color of the palette")
    if tones.shape not in ((), (3,)) or tones.dtype == bool:
        raise ValueError(f"palette holds {tones.tolist()}; each color must be {_FORMS}")
    if tones.min() < 0 or tones.max() > 255 or (tones % 1).any():
        raise ValueError(f"palette holds {tones.tolist()} but tones are whole numbers, 0–255; rescale it")
    return tuple(int(tone) for tone in np.broadcast_to(tones, 3))
