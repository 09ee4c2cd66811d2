"""Showing and saving the dictionaries that a student's experiment returns. Nothing is computed here."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from halftone_lab.display.pictures import show
from halftone_lab.files.edition import find_course
from halftone_lab.files.samples import photograph_file
from halftone_lab.files.writing import save_halftone
from halftone_lab.lessons.shared.color_table import tabulate


def picture_file(name: str) -> Path:
    """The file that ``hl.sample(name)`` reads in this course."""
    return photograph_file(find_course(Path.cwd()), name)


def show_each(pictures: Mapping[str, ArrayLike], original: ArrayLike | None = None) -> None:
    """Show named pictures in one viewer, followed by their `original` if it is given."""
    shown = pictures if original is None else {**pictures, "Original": original}
    show(*shown.values(), titles=list(shown))


def save_each(halftones: Mapping[str, ArrayLike], pattern: str) -> None:
    """Save each halftone at `pattern`, with ``*`` replaced by its name, as in results/bayer_8.tif."""
    for name, halftone in halftones.items():
        save_halftone(pattern.replace("*", "_".join(re.findall("[a-z0-9]+", str(name).lower()))), halftone)


def show_rows(rows: Mapping[str, Any], columns: Sequence[str], caption: str, digits: int = 4) -> None:
    """Show a table that has a list of numbers for each name. A row may also be a dictionary."""
    listed = {name: list(row.values()) if isinstance(row, Mapping) else row for name, row in rows.items()}
    tabulate(listed, columns, caption, digits)
