"""Parse a notebook file into plain cells.

The file is not validated against the notebook schema, because validation would reject honest work.
"""

import json
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from halftone_lab.files.text import clean

FORMAT = 1  # the version of the `halftone_lab` metadata in a notebook
BONUS = "bonus"  # the tag on a check or answer cell whose points are bonus points
_HEADING = re.compile(r"\s*#+ +(.+?)(?: *\((?:[\d.]+ (?:bonus )?points?|ungraded)\))? *(?:\n|$)")


@dataclass(frozen=True)
class Cell:
    """One cell. Its stored outputs are dropped, because they do not prove what the code does."""

    kind: str  # "code", "markdown" or "raw"
    source: str
    ids: frozenset[str] = frozenset()  # the ids from Jupyter, Colab and nbgrader; any may be missing
    attachments: tuple[tuple[str, str], ...] = ()  # the pictures pasted into it, as (name, data URL)
    points: float | None = None  # the points in its nbgrader metadata
    tags: frozenset[str] = frozenset()

    @cached_property
    def words(self) -> str:
        """The source with each run of whitespace replaced by one space, for comparing cells."""
        return " ".join(self.source.split())

    @property
    def heading(self) -> str:
        """A text cell's heading, without its points, which differ between editions.

        >>> Cell("markdown", "### Question 1: worms (2 points)").heading
        'Question 1: worms'
        >>> [Cell("markdown", f"# Worms ({end})").heading for end in ("1 bonus point", "ungraded", "hard")]
        ['Worms', 'Worms', 'Worms (hard)']
        """
        found = _HEADING.match(self.source)
        return found[1] if found and self.kind != "code" else ""


@dataclass(frozen=True)
class Notebook:
    """A notebook's cells, with the lesson name and revision from its metadata."""

    cells: tuple[Cell, ...]
    lesson: str = ""
    revision: int = 1  # notebooks of revision 1 have no revision number in their metadata


def parse_notebook(text: str) -> Notebook:
    """Parse the text of a notebook file. Raise a ValueError with the reason if it cannot be read."""
    if not text.strip():
        raise ValueError("it is empty")
    try:
        stored = json.loads(text, strict=False)
    except (ValueError, RecursionError):
        if text.lstrip().startswith("<"):
            raise ValueError("it is a web page, not a notebook") from None
        raise ValueError("it is cut short or damaged") from None
    cells = _part(stored, "cells")
    if not isinstance(cells, list):
        raise ValueError("it has no cells")
    version, lesson, revision = (
        _part(stored, "metadata", "halftone_lab", part) for part in ("format", "lesson", "revision")
    )
    if isinstance(version, int) and version > FORMAT:
        raise ValueError(f"it has format {version}, newer than this halftone-lab reads")
    return Notebook(tuple(map(_cell, cells)), _text(lesson), revision if isinstance(revision, int) else 1)


def _cell(stored: Any) -> Cell:
    ids = (
        _part(stored, *path) for path in (["id"], ["metadata", "id"], ["metadata", "nbgrader", "grade_id"])
    )
    pasted, points = _part(stored, "attachments"), _part(stored, "metadata", "nbgrader", "points")
    tags = _part(stored, "metadata", "tags")
    attachments = [
        (clean(name), f"data:{kind};base64,{data}")
        for name, bundle in (pasted.items() if isinstance(pasted, dict) else ())
        for kind in ("image/png", "image/jpeg", "image/gif", "image/webp")  # SVG can hold a script
        if re.fullmatch(r"[A-Za-z0-9+/=]+", data := "".join(_text(_part(bundle, kind)).split()))
    ]
    return Cell(
        _text(_part(stored, "cell_type")) or "code",
        _text(_part(stored, "source")),
        frozenset(name for name in ids if isinstance(name, str)),
        tuple(attachments),
        points if isinstance(points, int | float) else None,
        frozenset(map(_text, tags if isinstance(tags, list) else ())),
    )


def _part(stored: Any, *path: str) -> Any:
    """Look up a path of keys in nested dictionaries. Return None if any key is missing."""
    for key in path:
        stored = stored.get(key) if isinstance(stored, dict) else None
    return stored


def _text(stored: Any) -> str:
    """Return a notebook's text field, which may be a string or a list of lines, as one string."""
    lines = stored if isinstance(stored, list) else [stored]
    return clean("".join(line for line in lines if isinstance(line, str)))
