"""Finding and loading the photographs that a student has put in the course's photos/ folder."""

from pathlib import Path

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.color import luma
from halftone_lab.basics.resize import resize
from halftone_lab.display.output import publish
from halftone_lab.display.views import Note
from halftone_lab.files.edition import find_course
from halftone_lab.files.reading import load_image, pictures_in
from halftone_lab.files.samples import sample
from halftone_lab.lessons.your_own_photos.saved_functions import UNFINISHED

_STAND_INS = {"least": "sky", "most": "texture"}


def load_photo(name: str, size: int = 256, mode: str = "gray") -> Array:
    """Read ``photos/NAME``, with or without its ending, at most `size` pixels on a side.

    `mode` is "gray" or "rgb". If there is no such file, a sample stands in, and a note says so.
    """
    if (path := find_photo(name)) is None:
        present = ", ".join(path.name for path in _photos())
        held = f" That folder holds {present}." if present else ""
        publish(
            [Note(f'There is no picture called "{name}" in photos/, so a sample stands in.{held}')],
            UNFINISHED,
        )
        image = sample(_STAND_INS.get(name, "color-photo"), size=size)
        return (luma(image) if mode == "gray" else image).round().astype(np.uint8)
    image = load_image(path, mode=mode)
    return (resize(image, size) if max(image.shape) > size else image).round().astype(np.uint8)


def find_photo(name: str) -> Path | None:
    """The file ``photos/NAME``, with or without its ending, if there is one."""
    present, wanted = _photos(), str(name).casefold().removeprefix("photos/")
    # Windows hides file extensions, so a file renamed to "least.jpg" there is often least.jpg.jpg.
    matches = [p for p in present if p.name.casefold() == wanted] or [
        p for p in present if p.name.casefold().startswith(f"{wanted}.")
    ]
    if len(matches) > 1:
        publish([Note(f"Reading {matches[0].name}. For {matches[1].name}, give its full name.")])
    return matches[0] if matches else None


def _photos() -> list[Path]:
    folder = (find_course(Path.cwd()) or Path.cwd()) / "photos"
    return pictures_in(folder) if folder.is_dir() else []
