"""Read the answer key: the exercises and questions, their points, and the files that checks may use."""

import hashlib
import json
import math
import re
import shutil
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from halftone_lab import __version__
from halftone_lab.course.editions import lesson_files
from halftone_lab.course.editions.helper_files import files_used_by
from halftone_lab.course.scoring.exercise_score import number
from halftone_lab.files.bundled import PACKAGE, SOLUTIONS
from halftone_lab.files.edition import EDITION_FILE, EXTRA_EXERCISES, Edition, read_edition, write_edition
from halftone_lab.notebook.answers import typed
from halftone_lab.notebook.cells import Cell, parse_notebook
from halftone_lab.notebook.handout import RECORDS, Handout

_STATED = re.compile(r"(\d*\.?\d+) points?")  # the points at the start of a rubric line


@dataclass(frozen=True)
class GradedItem:
    """An exercise or a written question, with its points."""

    cell: str  # "check-NAME" or "answer-NAME", which is its name in the gradebook
    points: float
    prompt: str = ""
    model: str = ""  # the model answer, or the solved cell of an exercise
    rubric: tuple[str, ...] = ()  # the lines of a question's rubric
    bonus: bool = False  # its points add to a score, but not to what the lesson is out of

    @property
    def ungraded(self) -> bool:
        return not self.points

    @property
    def out_of(self) -> float:
        """The points that it adds to what the lesson is out of. These are 0 if a student may skip it."""
        return 0.0 if self.bonus else self.points

    @property
    def worth(self) -> str:
        """Its points in words.

        >>> [GradedItem("check-f", 2).worth, GradedItem("check-f", 1, bonus=True).worth]
        ['2 points', '1 bonus point']
        """
        if self.ungraded:
            return "ungraded"
        return f"{number(self.points)} {'bonus ' * self.bonus}point{'s' * (self.points != 1)}"

    @property
    def name(self) -> str:
        return self.cell.partition("-")[2]

    @property
    def written(self) -> bool:
        """Whether this is a written question, and not a coding exercise."""
        return self.cell.startswith("answer-")

    @property
    def title(self) -> str:
        """The heading of its prompt, such as "Question 1: the best threshold"."""
        return Cell("markdown", self.prompt).heading.replace("`", "") or self.name

    @property
    def task(self) -> str:
        """Its prompt without the heading or the hints."""
        return re.sub(r"(?s)\A#[^\n]*|<details.*</details>", "", self.prompt).strip()

    @property
    def shares(self) -> list[float]:
        """The points for each line of the rubric, scaled to add up to the item's points.

        A line that states no points has a weight of 1.

        >>> GradedItem("answer-why", 6, rubric=("4 points: the cause.", "2 points: an example.")).shares
        [4.0, 2.0]
        """
        found = [_STATED.match(line) for line in self.rubric]
        stated = [float(each[1]) if each else 1.0 for each in found]
        return [self.points * each / (sum(stated) or 1) for each in stated]


def max_score(items: Iterable[GradedItem]) -> float:
    """Return what `items` are out of, which leaves out their bonus points."""
    return sum(item.out_of for item in items)


@dataclass(frozen=True)
class KeyLesson:
    """One notebook of the key."""

    name: str
    items: tuple[GradedItem, ...]
    handout: Handout

    @property
    def exercises(self) -> list[str]:
        return [item.name for item in self.items if not item.written]

    @property
    def questions(self) -> list[str]:
        return [item.name for item in self.items if item.written]


@dataclass(frozen=True)
class AnswerKey:
    """A folder of solved notebooks."""

    folder: Path
    lessons: dict[str, KeyLesson]
    edition: Edition | None

    def graded(self, wanted: str | None) -> tuple[str, ...]:
        """Return the names of the lessons that have items, among `wanted` (such as "01,04") or among all."""
        chosen = lesson_files.select_lessons(wanted, self.lessons) if wanted else list(self.lessons)
        if not (lessons := tuple(name for name in chosen if self.lessons[name].items)):
            raise ValueError(f"{', '.join(chosen)} carries no points; name other lessons with --notebooks")
        return lessons

    def files(self) -> list[Path]:
        """Return the edition's files other than notebooks: its settings, pictures, modules and data."""
        edition = self.edition or Edition()
        named = [EDITION_FILE, *edition.pictures.values(), *edition.files]
        paths = {*(self.folder / name for name in named), *self.folder.glob("*.py")}
        paths.update(path for path in self.folder.glob("data/**/*") if not path.name.startswith("."))
        return sorted(path for path in paths if path.is_file())

    @cached_property
    def handed_out(self) -> list[Path]:
        """Those of the key's `files` that students were given. The others may give answers away."""
        edition = self.edition or Edition()
        files = [path for path in self.files() if path.name != EXTRA_EXERCISES]
        if self.edition and json.loads((self.folder / EDITION_FILE).read_bytes())["format"] == 1:
            return files  # such an edition lists no files, and gave students all of them
        cells = [cell for lesson in self.lessons.values() for cell in lesson.handout.cells]
        used = files_used_by("\n".join(cell.source for cell in cells if cell.kind == "code"), self.folder)
        given = {
            self.folder / name for name in (EDITION_FILE, *edition.pictures.values(), *edition.files, *used)
        }
        return [path for path in files if path in given or path.is_relative_to(self.folder / RECORDS)]

    def lay_in(self, folder: Path, *, with_secrets: bool = False) -> None:
        """Copy the files that were `handed_out`, or all `files`, into `folder`, over any copies there."""
        files = self.files() if with_secrets else self.handed_out
        ours = [path.relative_to(self.folder) for path in files]
        for name in (Path(EDITION_FILE), Path(EXTRA_EXERCISES), *ours):
            for path in (folder / part for part in (name, *name.parents)):
                if path.is_file() or path.is_symlink():
                    path.unlink()
            if (folder / name).is_dir():
                shutil.rmtree(folder / name)
        write_edition(folder, Edition())  # stops `find_course` from finding a course in a parent folder
        for name in ours:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(self.folder / name, folder / name)

    def fingerprint(self) -> str:
        """Return a hash of the package version, the checker's source and the key's `files`.

        When it changes, a check might score the same code differently, so stored scores are not reused.
        """
        digest = hashlib.sha256(__version__.encode())
        for path in (*sorted(PACKAGE.glob("exercises/**/*.py")), *self.files()):
            digest.update(hashlib.sha256(path.read_bytes()).digest())
        return digest.hexdigest()


def read_key(folder: Path | None) -> AnswerKey:
    """Read the key from a release folder or its key/ subfolder. With None, use the course's own solutions."""
    folder = (folder or SOLUTIONS).resolve()
    if not folder.is_dir():
        raise ValueError(f"there is no key at {folder}; give --key the folder that `release` wrote")
    if (folder / "key").is_dir():
        folder /= "key"
    edition = read_edition(folder) if (folder / EDITION_FILE).is_file() else None
    for name in edition.files if edition else ():
        if not (folder / name).is_file():  # a student's copy of it would be used instead
            raise ValueError(
                f"the key {folder} lacks {name}; restore that file, or release the edition again"
            )
    # Use the edition's list of lessons, so that a spare copy of a notebook in the folder is not counted.
    names = edition.lessons if edition and edition.lessons else lesson_files.lessons_in(folder)
    lessons = {name: _read_lesson(folder / f"{name}.ipynb") for name in names}
    if not any(lesson.items for lesson in lessons.values()):
        raise ValueError(
            f"no notebook in {folder} carries points; give --key the folder that `release` wrote"
        )
    return AnswerKey(folder, lessons, edition)


def _scaled(bullets: list[str], points: float) -> tuple[str, ...]:
    """Return the rubric's lines, with their points rescaled if they do not add up to `points`.

    That happens when an edition changes the points of a question.

    >>> _scaled(["2 points: the cause.", "1 point: an example."], 6)
    ('4 points: the cause.', '2 points: an example.')
    """
    lines = [" ".join(bullet.split()) for bullet in bullets]
    found = [each for line in lines if (each := _STATED.match(line))]
    total = sum(float(each[1]) for each in found)
    if len(found) < len(lines) or total in (0, points):
        return tuple(lines)
    shares = (f"{float(each[1]) * points / total:.3g}" for each in found)
    return tuple(
        f"{share} point{'s' * (share != '1')}{each.string[each.end() :]}"
        for share, each in zip(shares, found, strict=True)
    )


def _read_lesson(path: Path) -> KeyLesson:
    """Read one solved notebook into its graded items and its handout (the unsolved version)."""
    solved = lesson_files.read_notebook(path)
    for name, points in (
        *lesson_files.exercises_in(solved).items(),
        *lesson_files.questions_in(solved).items(),
    ):
        if not (isinstance(points, int | float) and 0 <= points < math.inf):
            raise ValueError(f"{path} gives {name} {points!r} points; run `release --source` on its folder")
    if not all(isinstance(cell.get(part), str) for cell in solved.cells for part in ("cell_type", "source")):
        raise ValueError(f"{path} has a cell with no type or source; save it again from Jupyter")
    sources = {
        cell.metadata.get("nbgrader", {}).get("grade_id", cell.get("id")): cell.source
        for cell in solved.cells
    }
    items = [
        GradedItem(
            f"check-{name}",
            float(points),
            *(sources.get(f"{part}-{name}", "") for part in ("task", "exercise")),
        )
        for name, points in lesson_files.exercises_in(solved).items()
    ]
    for name, points in lesson_files.questions_in(solved).items():
        model, _, rubric = sources[f"answer-{name}"].partition("**Rubric.**")
        bullets = re.findall(r"(?m)^[-*] (.*(?:\n(?![-*] ).+)*)", rubric)
        model = model.replace("**Model answer.**", "").strip()
        prompt = sources.get(f"question-{name}", "")
        items.append(GradedItem(f"answer-{name}", float(points), prompt, model, _scaled(bullets, points)))
    order = list(sources)
    items.sort(key=lambda item: order.index(item.cell))
    # The key may already be unsolved, as on Gradescope, because automatic scoring needs no solutions.
    stubbed = all(
        lesson_files.CODE_STUB[0] in source
        for name, source in sources.items()
        if str(name).startswith("exercise-")
    ) and not any(typed(item.model) for item in items if item.written)
    given = parse_notebook(
        lesson_files.notebook_text(solved if stubbed else lesson_files.student_copy(solved))
    )
    handout = Handout(path.stem, given.cells, given.revision)
    items = [replace(item, bonus=item.cell in handout.bonus) for item in items]
    return KeyLesson(path.stem, tuple(items), handout)
