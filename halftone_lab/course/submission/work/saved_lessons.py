"""Read a student's saved lessons, and classify each cell by its role in the report."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from halftone_lab.notebook.answers import Answer, typed
from halftone_lab.notebook.cells import Cell
from halftone_lab.notebook.copies import Coursework, StudentNotebook
from halftone_lab.notebook.statements import split


@dataclass(frozen=True)
class ReportCell:
    """A cell and its role in the report.

    The `role` is "task", "exercise", "check" or "question" for the parts of an exercise or question, "result"
    or "report" for a cell with that tag, "added" for a cell that the student added, and "given" for all
    others.
    """

    role: str
    cell: Cell
    name: str = ""  # the name of its exercise or question
    changed: bool = False  # it differs from the cell that the course gave
    answer: Answer | None = None  # only for the role "question"


@dataclass(frozen=True)
class SavedLesson:
    """One lesson as the student saved it. If its file is missing or damaged, it has no `notebook`."""

    lesson: str
    path: Path | None = None
    content: bytes = b""  # the file's bytes, which go into the zip unchanged
    notebook: StudentNotebook | None = None
    cells: tuple[ReportCell, ...] = ()
    problems: tuple[str, ...] = ()  # the lines for the "Unfinished" list

    @property
    def title(self) -> str:
        cells = self.notebook.handout.cells + self.notebook.cells if self.notebook else ()
        return next((cell.heading for cell in cells if cell.heading and cell.source[:2] == "# "), self.lesson)

    @property
    def untouched(self) -> bool:
        """Whether the notebook is still as the course gave it."""
        return not any(cell.changed or cell.answer for cell in self.cells)

    def is_ungraded(self, name: str) -> bool:
        """Whether the exercise or question `name` was handed out with 0 points."""
        points = self.notebook.handout.points if self.notebook else {}
        return 0 in (points.get(f"check-{name}"), points.get(f"answer-{name}"))

    def is_optional(self, name: str) -> bool:
        """Whether the exercise or question `name` was handed out as a bonus or as ungraded."""
        bonus = self.notebook.handout.bonus if self.notebook else frozenset()
        return self.is_ungraded(name) or f"check-{name}" in bonus or f"answer-{name}" in bonus


def saved_lesson(work: Coursework, lesson: str) -> SavedLesson:
    """The copy of `lesson` that will be handed in."""
    damaged = [(file, why) for meant, file, why in work.unreadable if meant == lesson]
    if not (notebook := work.notebooks.get(lesson)):
        if not damaged:
            return SavedLesson(lesson, problems=(f"{lesson}.ipynb is missing.",))
        file, why = damaged[0]
        problem = f"{why} It is in the zip as it is."
        return SavedLesson(lesson, file.path, file.path.read_bytes(), problems=(problem,))
    problems = [f"{why} It is left out." for _, why in damaged]
    if rivals := [rival.file.name for rival in notebook.rivals if rival.done]:
        problems.append(
            f"{notebook.file.name} is handed in, as the fullest or newest copy; "
            f"{', '.join(rivals)} differs and is left out."
        )
    path = notebook.file.path
    return SavedLesson(lesson, path, path.read_bytes(), notebook, tuple(_sorted(notebook)), tuple(problems))


def unsaved(history: list[str], lessons: list[SavedLesson]) -> list[str]:
    """Return a warning, in a list, if the kernel has run code that is not in any saved notebook.

    `history` holds the source of the cells that were run, oldest first. Only the last definition of each
    exercise and the `hand_in` cell itself are compared.
    """
    notebooks = [each.notebook for each in lessons if each.notebook]
    saved = {cell.words for notebook in notebooks for cell in notebook.cells}
    exercises = {name for notebook in notebooks for name in notebook.handout.exercises}
    latest = {name: source for source in history for name in _defined(source) if name in exercises}
    stale = [f"`{name}`" for name, source in latest.items() if Cell("code", source).words not in saved]
    advice = "Save this notebook (Ctrl+S, or ⌘S) and run this cell again."
    if stale:
        return [f"Unsaved: the {', '.join(stale)} that you last ran is not in the saved notebook. {advice}"]
    if history and "hand_in" in history[-1] and Cell("code", history[-1]).words not in saved:
        return [f"Unsaved: this notebook has changed since you last saved it. {advice}"]
    return []


def _sorted(notebook: StudentNotebook) -> Iterator[ReportCell]:
    """Yield the notebook's cells with their roles, leaving out explorer, hand-in and Colab cells.

    Each question and each check is yielded once: at its place in the notebook, or at the end if its cells
    were deleted.
    """
    handout, answers = notebook.handout, dict(notebook.answers)
    prose = [cell for answer in answers.values() for cell in answer.cells if cell.kind != "code"]
    originals = [handout.original(cell) for cell in notebook.cells]
    parts = [handout.part(original) for original in originals]

    def question(name: str) -> ReportCell:
        return ReportCell("question", handout.cell(f"question-{name}"), name, answer=answers.pop(name))

    for n, (cell, original, (role, name)) in enumerate(zip(notebook.cells, originals, parts, strict=True)):
        tags = cell.tags | (original.tags if original else set())
        changed = not original or (original.kind == "code" and _lines(cell) != _lines(original))
        if role in ("question", "answer"):
            if name in answers:
                yield question(name)
        elif role == "check":
            if (role, name) not in parts[n + 1 :]:
                yield ReportCell(role, handout.cell(f"check-{name}"), name)
        elif role == "exercise":
            written = changed or (not handout.exact and "NotImplementedError" not in cell.source)
            yield ReportCell(role, replace(cell, kind="code"), name, written)
        elif "report" not in tags and tags & {"explorer", "hand-in", "colab"}:
            continue
        elif (typed(cell.source) or cell.attachments) and cell not in prose:
            role = role or next((tag for tag in ("result", "report") if tag in tags), "")
            yield ReportCell(
                role or ("given" if original else "added"), replace(cell, tags=tags), name, changed
            )
    yield from map(question, list(answers))
    for name in handout.exercises:
        if ("check", name) not in parts:
            yield ReportCell("check", handout.cell(f"check-{name}"), name)


def _lines(cell: Cell) -> list[str]:
    return [line.rstrip() for line in cell.source.strip().splitlines()]


def _defined(source: str) -> list[str]:
    """Return the names of the functions that a cell defines."""
    try:
        return [
            name for each in split(source, 0) if re.match("def |@", each.canonical) for name in each.binds
        ]
    except SyntaxError:
        return []
