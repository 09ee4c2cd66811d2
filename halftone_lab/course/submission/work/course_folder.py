"""Choose which files of the course folder go into a submission, and report the ones that are left out."""

import re
import shutil
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path, PurePosixPath

from halftone_lab.course.submission.work.saved_lessons import SavedLesson, saved_lesson
from halftone_lab.files.atomic import write_file
from halftone_lab.files.edition import (
    EDITION_FILE,
    EXTRA_EXERCISES,
    Edition,
    find_course,
    read_edition,
    write_edition,
)
from halftone_lab.files.text import decode
from halftone_lab.notebook.copies import StudentFile, read_folder
from halftone_lab.notebook.handout import RECORDS
from halftone_lab.notebook.imports import imported_modules
from halftone_lab.notebook.slicing import LIBRARIES

EARLIER = "earlier-submissions"  # the folder for backups of earlier zips and reports
# Files and folders with these names are never collected as the student's own files.
_RESERVED = ("results", EARLIER, "submission.json", "readme.txt", "report.pdf", "report.docx", EDITION_FILE)
_COMES_WITH_THE_COURSE = {*LIBRARIES, "IPython", "ipywidgets", "mpl_toolkits", "tifffile", "tqdm"}


def open_course(
    start: Path, open_notebook: StudentFile | None = None
) -> tuple[Path, Edition, list[SavedLesson]]:
    """Return the course folder at or above `start`, its edition, and the saved work for each lesson."""
    if not start.is_dir():
        raise ValueError(f"{start} is not a folder; name the folder that holds your notebooks")
    folder = find_course(start) or start.resolve()
    edition = read_edition(folder) if (folder / EDITION_FILE).is_file() else Edition()
    work = read_folder(folder, open_notebook)
    names = edition.lessons or sorted({*work.notebooks, *(meant for meant, _, _ in work.unreadable if meant)})
    lessons = [saved_lesson(work, name) for name in names]
    if not any(lesson.path for lesson in lessons):
        raise ValueError(f"there are no lessons in {folder}; name the folder that holds your notebooks")
    return folder, replace(edition, lessons=names), lessons


def own_files(folder: Path, lessons: list[SavedLesson], edition: Edition, report: str) -> list[Path]:
    """Return the student's photographs, and the other files and modules that their code or text mentions.

    The files that the instructor supplied are left out, and so is an earlier report. `report` is the
    report's name without its ending.
    """
    reserved = {*_RESERVED, f"{report}.pdf".lower(), f"{report}.docx".lower()}
    supplied = {folder / name for name in edition.files}
    others = [
        path
        for path in sorted(folder.iterdir())
        if path.name.lower() not in reserved and path.suffix not in (".zip", ".ipynb") and path.name[0] != "."
    ]
    files: list[Path] = []
    while True:  # a module may name further files
        text = _own_text(lessons, files)
        modules = imported_modules(text)
        named = [
            file
            for path in others
            if path.name == "photos"
            or re.search(rf"""(?i)["'( ](\./)?{re.escape(path.name)}(["')/\\]|(?<=\.py)\b)""", text)
            or path.name.removesuffix(".py") in modules
            for file in _files_in(path)
            if file not in supplied
        ]
        if named == files:
            break
        files = named
    given = (*edition.pictures.values(), f"{RECORDS}/")
    return [path for path in files if not path.relative_to(folder).as_posix().startswith(given)]


def other_packages(
    folder: Path, lessons: list[SavedLesson], edition: Edition, files: list[Path]
) -> list[str]:
    """Return a warning, in a list, if the student's code imports packages that the grader may not have."""
    own = {path.relative_to(folder).parts[0].removesuffix(".py") for path in files}
    for module in (PurePosixPath(name) for name in edition.files if name.endswith(".py")):
        own.update(module.with_suffix("").parts)  # a lesson may add any of its folders to `sys.path`
    foreign = imported_modules(_own_text(lessons, files)) - own - _COMES_WITH_THE_COURSE
    names = ", ".join(f"`{name}`" for name in sorted(foreign))
    warning = (
        f"Your code imports {names}, which is not part of the course and may be missing where it is graded. "
        "An exercise that uses it then cannot be checked. Do without it, or ask your instructor."
    )
    return [warning] if names else []


def _own_text(lessons: list[SavedLesson], files: list[Path]) -> str:
    """Return the student's code and prose as one text, to search for file names and imports.

    The prose becomes a comment, because it can mention pictures but must not be read as an import.
    """
    parts = [part for lesson in lessons for part in lesson.cells]
    code = [part.cell.source for part in parts if part.changed and part.cell.kind == "code"]
    code += [decode(path.read_bytes())[0] for path in files if path.suffix == ".py"]
    prose = [part.cell.source for part in parts if part.changed and part.cell.kind != "code"]
    prose += [part.answer.text for part in parts if part.answer]
    return "\n".join([*code, "# " + " ".join(" ".join(prose).replace(";", " ").split())])


def fill_scratch(
    scratch: Path, folder: Path, edition: Edition, lessons: list[SavedLesson], files: list[Path]
) -> None:
    """Copy into `scratch` the files that the grader will have.

    The notebooks are run there, so that running them cannot change the student's own files.
    """
    write_edition(scratch, edition)
    (scratch / "results").mkdir()
    for lesson in lessons:
        if lesson.path:
            write_file(scratch / f"{lesson.lesson}.ipynb", lesson.content)
    given = [folder / name for name in (EXTRA_EXERCISES, *edition.pictures.values(), *edition.files)]
    if (folder / EXTRA_EXERCISES).is_file():  # it may import the instructor's other modules
        given += [folder / f"{name}.py" for name in imported_modules(_own_text([], given[:1]))]
    for path in {*files, *filter(Path.is_file, given), *_files_in(folder / "data")}:
        copy = scratch / path.relative_to(folder)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)


def other_notebooks(folder: Path, lessons: list[SavedLesson]) -> list[str]:
    """Return a note, in a list, if the folder has notebooks that are not being handed in."""
    # A notebook fetched from Colab replaces the saved file of that lesson, so that file is not listed.
    taken = {
        each.path if each.path.parent == folder else folder / f"{each.lesson}.ipynb"
        for each in lessons
        if each.path
    }
    others = [path.name for path in sorted(folder.glob("[!.]*.ipynb")) if path not in taken]
    return [f"These notebooks are not in the zip: {', '.join(others)}."] if others else []


def left_out(folder: Path, fresh: Iterable[str]) -> list[str]:
    """Return a note, in a list, if results/ has files that are not among the `fresh` ones from the rerun."""
    stale = sorted({path.relative_to(folder).as_posix() for path in _files_in(folder / "results")} - {*fresh})
    listed = ", ".join(stale[:6]) + (f" and {len(stale) - 6} more" if len(stale) > 6 else "")
    return (
        [f"Left out, because your own cells did not make them in the fresh run: {listed}."] if stale else []
    )


def _files_in(path: Path) -> list[Path]:
    """List the files at or under `path`, without hidden and system files."""
    found = sorted(path.rglob("*")) if path.is_dir() else [path]
    junk = re.compile(r"\..*|__pycache__|Thumbs\.db|desktop\.ini")
    return [
        p for p in found if p.is_file() and not any(map(junk.fullmatch, p.relative_to(path.parent).parts))
    ]
