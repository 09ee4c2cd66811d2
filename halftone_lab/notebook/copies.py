"""Identify which of a student's files is which lesson, and choose among several copies of a lesson."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from halftone_lab.files.bundled import NOTEBOOKS
from halftone_lab.files.edition import EDITION_FILE, read_edition
from halftone_lab.files.text import decode
from halftone_lab.notebook.answers import Answer, find_answers
from halftone_lab.notebook.cells import Cell, parse_notebook
from halftone_lab.notebook.handout import RECORDS, Handout, as_received, course_handout
from halftone_lab.notebook.lesson_names import lesson_by_name
from halftone_lab.notebook.slicing import Program, read_program, versions


@dataclass(frozen=True)
class StudentFile:
    """A file that may be a notebook."""

    path: Path
    name: str  # the name to show in messages, which may differ from the name in `path`
    modified: float  # a POSIX timestamp


@dataclass
class StudentNotebook:
    """A student's copy of one lesson."""

    file: StudentFile
    encoding: str
    handout: Handout
    cells: tuple[Cell, ...]
    program: Program
    answers: dict[str, Answer]
    rivals: list["StudentNotebook"] = field(default_factory=list)  # other copies that differ; not graded

    @property
    def done(self) -> int:
        """How many exercises and questions were attempted."""
        program, names = self.program, self.handout.exercises
        written = sum(bool(versions(program, name)) or name in program.broken for name in names)
        return written + sum(map(bool, self.answers.values()))


@dataclass
class Coursework:
    """The notebooks found among a student's files, and the files that could not be used."""

    notebooks: dict[str, StudentNotebook] = field(default_factory=dict)  # by lesson
    # Each entry is (the lesson or "" if unknown, the file, the reason).
    unreadable: list[tuple[str, StudentFile, str]] = field(default_factory=list)
    strangers: list[StudentFile] = field(default_factory=list)  # notebooks that are none of the lessons


def read_folder(folder: Path, open_notebook: StudentFile | None = None) -> Coursework:
    """Read the notebooks in a course folder, comparing them with the lessons that its edition handed out.

    `open_notebook` is an extra copy of one notebook, fetched from a front end such as Colab, whose saves may
    reach the folder late or never.
    """
    paths = sorted(path for path in folder.iterdir() if path.is_file() and not path.name.startswith("."))
    edition = read_edition(folder) if (folder / EDITION_FILE).is_file() else None
    if not (lessons := edition.lessons if edition else []):
        lessons = [path.stem for path in sorted(NOTEBOOKS.glob("*.ipynb"))]
        lessons += [
            path.stem for path in sorted(folder.glob(f"{RECORDS}/*.json")) if path.stem not in lessons
        ]
        own = (path.stem for path in paths if re.fullmatch(r"\d\d_\w+\.ipynb", path.name))
        lessons += [stem for stem in own if not lesson_by_name(stem, lessons)]
    standard = edition is not None and edition.origin == "standard"
    handouts = {lesson: course_handout(folder, lesson, standard=standard) for lesson in lessons}
    supplied = edition.files if edition else []
    files = [
        StudentFile(path, path.name, path.stat().st_mtime) for path in paths if path.name not in supplied
    ]
    work = read_files([*files, *filter(None, [open_notebook])], handouts)
    for lesson, notebook in work.notebooks.items():
        if notebook.file == open_notebook:  # its own saved file is not a competing copy
            notebook.rivals = [rival for rival in notebook.rivals if rival.file.name != f"{lesson}.ipynb"]
    return work


def read_files(files: Iterable[StudentFile], handouts: Mapping[str, Handout]) -> Coursework:
    """Choose one notebook for each lesson: the copy with the most work, or the newest if there is a tie.

    A file's lesson is identified by its metadata, then by its contents, and last by its name.
    """
    work, copies = Coursework(), dict[str, list[StudentNotebook]]()
    for file in files:
        if not _looks_like_notebook(file.path):
            continue
        try:
            text, encoding = decode(file.path.read_bytes())
            notebook = parse_notebook(text)
        except (OSError, ValueError) as error:
            why = f"{file.name} cannot be read: {getattr(error, 'strerror', error)}."
            work.unreadable.append((lesson_by_name(file.name, handouts), file, why))
            continue
        lesson = notebook.lesson if notebook.lesson in handouts else _by_contents(notebook.cells, handouts)
        if not lesson and not notebook.lesson:
            lesson = lesson_by_name(file.name, handouts)
        if not lesson:
            work.strangers.append(file)
            continue
        handout, cells = as_received(handouts[lesson], notebook), notebook.cells
        copy = StudentNotebook(
            file, encoding, handout, cells, read_program(cells, handout), find_answers(cells, handout)
        )
        copies.setdefault(lesson, []).append(copy)
    for lesson, found in copies.items():
        chosen = work.notebooks[lesson] = max(found, key=lambda c: (c.done, c.file.modified, c.file.name))
        chosen.rivals = [copy for copy in found if copy.cells != chosen.cells]
    return work


def _looks_like_notebook(path: Path) -> bool:
    if ".ipynb" in path.name.lower() and path.suffix.lower() in (".ipynb", ".txt", ".json"):
        return True
    try:
        with path.open("rb") as file:  # browsers and mail programs change file extensions
            return bool(re.match(r'\s*\{\s*"(cells|nbformat\w*|metadata)"', decode(file.read(200))[0]))
    except OSError:  # for example, a document that Word has locked
        return False


def _by_contents(cells: tuple[Cell, ...], handouts: Mapping[str, Handout]) -> str:
    """Return the lesson that shares the most features with `cells`, or "" if none shares any.

    A feature counts only if it occurs in exactly one lesson.
    """
    found = _signs(cells)
    signs = {name: _signs(handout.cells) for name, handout in handouts.items()}
    owners = Counter(sign for each in signs.values() for sign in each)
    votes = {name: sum(owners[sign] == 1 for sign in each & found) for name, each in signs.items()}
    return max(votes, key=lambda name: votes[name]) if any(votes.values()) else ""


def _signs(cells: tuple[Cell, ...]) -> set[str]:
    """Return the features that identify a lesson: exercise and answer ids, function names and text cells."""
    signs = {name for cell in cells for name in cell.ids if name.startswith(("exercise-", "answer-"))}
    for cell in cells:
        if cell.kind == "code":
            signs.update(re.findall(r"(?m)^def \w+", cell.source))
        elif len(cell.source) > 30 and not any(name.startswith(("answer-", "handing-")) for name in cell.ids):
            signs.add(cell.words)
    return signs
