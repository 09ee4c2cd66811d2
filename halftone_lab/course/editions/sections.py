"""The named sections that the lessons are made of, from which a recipe builds its notebooks.

Each solved notebook has a TOML file of the same name beside it. That file says at which cell each section
starts, and what the section needs and teaches. docs/maintainer/how-to.md describes its keys.
"""

import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache
from pathlib import Path

from nbformat import NotebookNode

from halftone_lab.course.editions.lesson_files import lessons_in, read_notebook
from halftone_lab.files.bundled import SOLUTIONS

LABS = SOLUTIONS / "labs"  # the sections that only the ready labs use
# These cells belong to no section. A notebook that is built from sections gets its own.
FRAME = ("title", "setup", "summary", "references", "handing-in", "hand-in")


@dataclass(frozen=True, eq=False)
class Section:
    """A run of cells that an instructor can take or leave."""

    name: str  # such as "04/worms"
    title: str  # a noun phrase
    cells: tuple[NotebookNode, ...]  # never changed; a notebook takes copies
    minutes: float
    needs: Sequence[str] = ()  # sections that must come earlier in the same notebook
    assumes: Sequence[str] = ()  # sections whose ideas it uses, which a student may have met elsewhere
    objectives: Sequence[str] = ()
    summary: Sequence[str] = ()
    references: Sequence[str] = ()
    hand_in: Sequence[str] = ()  # what it adds to the list of things to hand in
    closing: bool = False  # in its own lesson it is optional, and is left out of the objectives and summary
    reword: Mapping[str, str] = field(
        default_factory=dict
    )  # phrases to replace in the notebook's other sections

    @property
    def source(self) -> str:
        """The key of its `Source`, or "" for an instructor's own cells."""
        return self.name.partition("/")[0] if self.name.partition("/")[0] in sources() else ""

    @property
    def exercises(self) -> list[str]:
        return [cell.id.removeprefix("exercise-") for cell in self.cells if cell.id.startswith("exercise-")]

    @property
    def points(self) -> float:
        return sum(cell.metadata.get("nbgrader", {}).get("points", 0) for cell in self.cells)


@dataclass(frozen=True, eq=False)
class Source:
    """A solved lesson, or the solved sections of a ready lab."""

    key: str  # a lesson's number, such as "04", or a lab's name
    path: Path
    notebook: NotebookNode  # never changed
    sections: tuple[Section, ...]
    stand_ins: Mapping[str, str]  # exercise -> an expression that gives its result with the library
    # Phrases that refer to other parts of the course. The key lists those parts, as in "01, 03/bayer", and
    # the phrases are replaced in an edition that lacks any of them.
    without: Mapping[str, Mapping[str, str]]

    @property
    def is_lesson(self) -> bool:
        return self.key.isdigit()

    @property
    def topic(self) -> str:
        """Its package in `halftone_lab.lessons`."""
        return self.path.stem.partition("_")[2] if self.is_lesson else "labs"

    @property
    def setup(self) -> str:
        """The code of its setup cell."""
        return next(cell.source for cell in self.notebook.cells if cell.id == "setup")


@cache
def sources() -> dict[str, Source]:
    """Every lesson and ready lab that has sections, by its key."""
    paths = [folder / f"{name}.ipynb" for folder in (SOLUTIONS, LABS) for name in lessons_in(folder)]
    found = [read_source(path) for path in paths if path.with_suffix(".toml").is_file()]
    return {source.key: source for source in found}


def all_sections() -> dict[str, Section]:
    """Every section, by its name, in the order of the course."""
    return {section.name: section for source in sources().values() for section in source.sections}


def find_sections(name: str) -> tuple[Section, ...]:
    """The section called `name`, or all the sections of the lesson that has this number or name."""
    for source in sources().values():
        if source.is_lesson and name in (source.key, source.path.stem):
            return source.sections
    if name not in (known := all_sections()):
        by_ending = {each.partition("/")[2]: each for each in known}
        meant = by_ending[name] if name in by_ending else nearest(name, [*known, *sources()])
        raise ValueError(
            f'there is no section "{name}"; the nearest is "{meant}" (`sections` lists them all)'
        )
    return (known[name],)


def nearest(word: str, choices: Iterable[str]) -> str:
    """The choice that is spelled most like `word`.

    >>> nearest("pionts", ["title", "points", "pictures"])
    'points'
    """
    return get_close_matches(word, list(choices), 1, 0)[0]


def read_source(path: Path) -> Source:
    """Read a solved notebook, and cut it into the sections that the TOML file beside it describes."""
    described, notebook = tomllib.loads(path.with_suffix(".toml").read_text("utf-8")), read_notebook(path)
    key, cells = path.stem.split("_")[0], [cell for cell in notebook.cells if cell.id not in FRAME]
    ids, firsts = [cell.id for cell in cells], [entry.pop("starts") for entry in described["section"]]
    if firsts != [name for name in ids if name in firsts] or firsts[0] != ids[0]:
        raise ValueError(f"the sections in {path.stem}.toml must start at cells of its notebook, in order")
    starts = [*map(ids.index, firsts), len(cells)]

    def in_full(names: Iterable[str]) -> list[str]:
        return [name if "/" in name else f"{key}/{name}" for name in names]

    sections = []
    for entry, start, end in zip(described["section"], starts, starts[1:], strict=False):
        links = {part: in_full(entry.get(part, ())) for part in ("needs", "assumes")}
        sections.append(
            Section(**entry | links | {"name": f"{key}/{entry['name']}"}, cells=tuple(cells[start:end]))
        )
    return Source(
        key, path, notebook, tuple(sections), described.get("stand_ins", {}), described.get("without", {})
    )


def estimated_minutes(cell: NotebookNode) -> float:
    """How long a solved cell takes a student who knows some NumPy and works without the hints."""
    if cell.id.startswith("answer-"):
        return 2 * cell.metadata.nbgrader.points
    if "### BEGIN SOLUTION" in cell.source:
        solution = cell.source.split("### BEGIN SOLUTION")[1].split("### END")[0]
        return 4 + len([line for line in solution.splitlines() if line.strip()])
    if cell.cell_type == "markdown":
        return len(cell.source.split("<details>")[0].split()) / 120
    if "explorer" in cell.metadata.get("tags", ()):
        return 1 if cell.id.startswith("predict-") else 3 if cell.id == "blind" else 2
    return 0.5
