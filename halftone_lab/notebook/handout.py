"""Describe a lesson as the student received it, which is called its handout.

Anything in a student's notebook that is not in the handout is the student's own work.
"""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from halftone_lab.files.atomic import write_file
from halftone_lab.files.bundled import NOTEBOOKS
from halftone_lab.files.text import decode
from halftone_lab.notebook.cells import BONUS, FORMAT, Cell, Notebook, parse_notebook

REVISION = 2  # the current revision of the lessons. Each earlier one is in a revision-N/ folder here.
RECORDS = "data/handed-out"  # the folder in which an edition keeps a copy of each lesson as handed out
# The random ids that Jupyter gives to new cells. The alternative after "|" matches Colab's.
_ID_BY_JUPYTER = re.compile(r"[0-9a-f]{8}(-[0-9a-f-]{27})?|(?=.*[A-Z])[\w-]{12}")
# Cell ids have the form ROLE-NAME. This maps each role to the role of the cell that carries the points.
_GRADED_BY = {
    "task": "check",
    "exercise": "check",
    "check": "check",
    "question": "answer",
    "answer": "answer",
}


@dataclass(frozen=True)
class Handout:
    """The cells of one lesson, unsolved."""

    lesson: str
    cells: tuple[Cell, ...] = ()
    revision: int = 1
    exact: bool = True  # False if this is a guess: an instructor may have changed the lesson without a record

    @cached_property
    def points(self) -> dict[str, float]:
        """What each "check-NAME" and "answer-NAME" is worth, in the lesson's order."""
        return {
            name: float(cell.points)
            for cell in self.cells
            for name in sorted(cell.ids)
            if cell.points is not None and name.startswith(("check-", "answer-"))
        }

    @cached_property
    def bonus(self) -> frozenset[str]:
        """The keys of `points` whose points add to a score, but not to what the lesson is out of."""
        tagged = (cell for cell in self.cells if BONUS in cell.tags)
        return frozenset(name for cell in tagged for name in cell.ids if name in self.points)

    @property
    def exercises(self) -> list[str]:
        return [name.removeprefix("check-") for name in self.points if name.startswith("check-")]

    @property
    def questions(self) -> list[str]:
        return [name.removeprefix("answer-") for name in self.points if name.startswith("answer-")]

    def cell(self, name: str) -> Cell:
        """The cell with this id, or an empty one."""
        return self._index.get(("id", name), Cell("markdown", ""))

    def original(self, cell: Cell) -> Cell | None:
        """Return the handed-out cell that corresponds to a student's `cell`, or None if the student added it.

        The cell is recognized even if it has been edited or has lost its ids.
        """
        return next((self._index[mark] for mark in _marks(cell) if mark in self._index), None)

    def part(self, cell: Cell | None) -> tuple[str, str]:
        """Return a cell's role and its exercise or question, such as ("task", "rmse"), or else ("", "")."""
        for label in sorted(cell.ids if cell else ()):
            role, _, name = label.partition("-")
            if f"{_GRADED_BY.get(role)}-{name}" in self.points:
                return role, name
        return "", ""

    @cached_property
    def _index(self) -> dict[tuple[str, str], Cell]:
        # Answer cells all have similar text, so they are indexed only by id. Empty cells are left out, so
        # that whatever a student writes in one counts as their own.
        return {
            mark: cell
            for cell in reversed(self.cells)
            for mark in _marks(cell)
            if cell.words and (mark[0] == "id" or self.part(cell)[0] != "answer")
        }


def _marks(cell: Cell) -> list[tuple[str, str]]:
    """Return the keys by which a cell can be recognized, the most reliable first: ids, text and heading."""
    marks = [*(("id", name) for name in sorted(cell.ids)), ("words", cell.words), ("heading", cell.heading)]
    return [mark for mark in marks if mark[1]]


def record_handout(folder: Path, lesson: str, notebook: Mapping[str, Any]) -> None:
    """Save a copy of `notebook` in the edition's `folder`, as the record of what students are given."""
    # "format" is the first key, so that a record inside a submitted zip is not mistaken for the student's
    # notebook (see `_looks_like_notebook` in copies.py).
    stored = {"format": FORMAT, "metadata": notebook["metadata"], "cells": notebook["cells"]}
    write_file(folder / RECORDS / f"{lesson}.json", json.dumps(stored, separators=(",", ":")) + "\n")


def course_handout(folder: Path, lesson: str, *, standard: bool) -> Handout:
    """Return the handout of `lesson`, from the record in `folder` or else from the package's own notebook.

    `standard` means that the course is the unchanged one, so the package's notebook is known to be exact.
    """
    for path, exact in (
        (folder / RECORDS / f"{lesson}.json", True),
        (NOTEBOOKS / f"{lesson}.ipynb", standard),
    ):
        try:
            return replace(_read(lesson, path.read_bytes()), exact=exact)
        except (OSError, ValueError):
            continue
    return Handout(lesson, exact=False)


def as_received(handout: Handout, notebook: Notebook) -> Handout:
    """Return the version of `handout` that `notebook` was made from, which may be an earlier revision.

    An item that is a bonus in `handout` is a bonus in the earlier revision too.
    """
    held = {cell.words for cell in notebook.cells}
    for revision in range(handout.revision - 1, notebook.revision - 1, -1):
        path = Path(__file__).with_name(f"revision-{revision}") / f"{handout.lesson}.json"
        if not path.is_file():
            break
        earlier = _read(handout.lesson, path.read_bytes())
        cells = (
            replace(cell, tags=cell.tags | {BONUS}) if cell.ids & handout.bonus else cell
            for cell in earlier.cells
        )
        earlier = replace(earlier, cells=tuple(cells), exact=handout.exact)
        old, new = (len(held & {cell.words for cell in each.cells}) for each in (earlier, handout))
        # Compare the cells' text as well as the revision number, so that a notebook is not treated as old
        # just because it has lost some cells or its metadata.
        if old > new or (old == new and notebook.lesson):
            handout = earlier
    return handout if handout.exact else _inferred(handout, notebook.cells)


def _inferred(handout: Handout, cells: tuple[Cell, ...]) -> Handout:
    """Guess the handout from the student's cells, when the instructor's changes were not recorded.

    Exercises and questions that the student's notebook lacks are assumed to have been removed by the
    instructor. Unknown cells whose ids were not generated by Jupyter are assumed to have been added.
    """
    originals = [handout.original(cell) for cell in cells]
    present = {handout.part(original)[1] for original in originals}
    added = [
        cell
        for cell, original in zip(cells, originals, strict=True)
        if not original and not all(map(_ID_BY_JUPYTER.fullmatch, cell.ids))
    ]
    kept = [cell for cell in handout.cells if handout.part(cell)[1] in {"", *present}]
    return replace(handout, cells=(*kept, *added))


@lru_cache(maxsize=64)
def _read(lesson: str, content: bytes) -> Handout:
    notebook = parse_notebook(decode(content)[0])
    return Handout(lesson, notebook.cells, notebook.revision)
