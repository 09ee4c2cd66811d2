"""An instructor's edition of the course: one folder for the students, and the answer key that matches it."""

import re
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path

from nbformat import NotebookNode

from halftone_lab.basics.progress import progress
from halftone_lab.course.editions.lesson_files import (
    lessons_in,
    read_notebook,
    select_lessons,
    student_copy,
    write_notebook,
)
from halftone_lab.course.editions.nbgrader_metadata import mark_cells
from halftone_lab.course.editions.run_notebook import run_notebook
from halftone_lab.course.editions.student_wheel import write_wheel
from halftone_lab.exercises.checking import card
from halftone_lab.files.bundled import PACKAGE, SOLUTIONS
from halftone_lab.files.edition import (
    COLAB,
    EDITION_FILE,
    EXTRA_EXERCISES,
    Edition,
    read_edition,
    write_edition,
)
from halftone_lab.files.reading import load_image
from halftone_lab.notebook.cells import FORMAT
from halftone_lab.notebook.handout import record_handout

SELECTIONS = {
    "two-hours": "00 04",
    "two-weeks": "00 01 02 03 04 05 06 10",
    "ece637": "00 01 02 03 04",
    "ece438": "00 02 03 04 05",
    "ee605": "00 01 02 03 04 10",
    "printing": "00 01 02 03 04 11",
    "devices": "00 01 02 03 04 06 11 12",
}


def release(
    target: Path,
    *,
    source: Path = SOLUTIONS,
    lessons: str | None = None,
    pictures: Mapping[str, Path],
    points: Mapping[str, float],
    zip_name: str | None = None,
) -> dict[str, NotebookNode]:
    """Write `target`/student and `target`/key from the solved notebooks in `source`; return the key's.

    If `source` is an earlier key, its pictures, zip name and extra exercises carry over. `target` appears
    only once everything has worked.
    """
    if target.exists() and any(target.iterdir()):
        raise ValueError(f"{target} is not empty, and may hold your edits; release into a new folder")
    if zip_name is not None and (
        "{id}" not in zip_name or re.search(r'[{}<>:"/\\|?*]', re.sub(r"\{(id|name)\}", "", zip_name))
    ):
        raise ValueError(
            f"the zip name {zip_name!r} must be a plain file name with {{id}}, and {{name}} if you like"
        )
    if (source / "key" / EDITION_FILE).is_file():
        source = source / "key"
    earlier = read_edition(source) if (source / EDITION_FILE).is_file() else Edition()
    notebooks = _solved_notebooks(source, lessons, points)

    files = {role: source / name for role, name in earlier.pictures.items()} | dict(pictures)
    for path in files.values():
        load_image(path)  # so that a bad picture is reported as such, not as a failed cell
    names = {role: f"data/{role}{path.suffix.lower()}" for role, path in files.items()}
    edition = Edition(list(notebooks), names, earlier.zip_name if zip_name is None else zip_name)
    copies = {names[role]: path for role, path in files.items()}
    if (source / EXTRA_EXERCISES).is_file():
        copies[EXTRA_EXERCISES] = source / EXTRA_EXERCISES

    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".release-", dir=target.parent) as scratch:
        draft = Path(scratch) / "edition"
        for folder in (draft / "student", draft / "key"):
            (folder / "photos").mkdir(parents=True)
            write_edition(folder, edition)
            for name, path in copies.items():
                (folder / name).parent.mkdir(exist_ok=True)
                shutil.copyfile(path, folder / name)
        _write_lessons(notebooks, draft)
        shutil.copy(PACKAGE / "course" / "halftone_colab.py", write_wheel(draft / "student" / COLAB).parent)
        target.mkdir(exist_ok=True)
        for part in ("key", "student"):
            (draft / part).rename(target / part)
    return notebooks


def _solved_notebooks(
    source: Path, lessons: str | None, points: Mapping[str, float]
) -> dict[str, NotebookNode]:
    """Read the chosen lessons, with the instructor's additions marked and their points applied."""
    available = lessons_in(source)
    if not available:
        raise ValueError(
            f"{source} holds no notebooks; name a folder of solved lessons, such as an edition's key"
        )
    notebooks, places = {}, dict[str, list[str]]()
    for lesson in available if lessons is None else select_lessons(lessons, available):
        notebook = notebooks[lesson] = read_notebook(source / f"{lesson}.ipynb")
        notebook.metadata.setdefault("halftone_lab", {}).update(format=FORMAT, lesson=lesson)
        prefix = lesson.split("_")[0] + "/"
        try:
            names = mark_cells(notebook, {name.removeprefix(prefix): worth for name, worth in points.items()})
        except ValueError as error:
            raise ValueError(f"{lesson}: {error}") from None
        for name in names:
            places.setdefault(name, []).append(prefix + name)
    for name in points:
        matches = [place for place in places.get(name.split("/")[-1], []) if "/" not in name or place == name]
        if not matches:
            raise ValueError(f"--points names {name!r}, but these lessons have only {', '.join(places)}")
        if len(matches) > 1:
            raise ValueError(
                f"--points names {name!r}, which several lessons have; write {' or '.join(matches)}"
            )
    return notebooks


def _write_lessons(notebooks: Mapping[str, NotebookNode], draft: Path) -> None:
    with progress("Running the answer key", len(notebooks), "lesson") as bar:
        for lesson, notebook in notebooks.items():
            try:
                given = student_copy(notebook)
                write_notebook(draft / "student" / f"{lesson}.ipynb", given)
                for part in ("student", "key"):  # in the key, the project lessons read the solved ones
                    record_handout(draft / part, lesson, given)
                run_notebook(notebook, draft / "key")
                _require_passing_checks(notebook)
            except ValueError as error:
                raise ValueError(f"{lesson}: {error}") from None
            write_notebook(draft / "key" / f"{lesson}.ipynb", notebook)
            bar.update()


def _require_passing_checks(notebook: NotebookNode) -> None:
    for cell in notebook.cells:
        if cell.id.startswith("check-"):
            shown = (output.get("data", {}).get(card.MIME_TYPE) for output in cell.outputs)
            results = [each for each in shown if each and each["exercise"] == cell.id.removeprefix("check-")]
            if not results or results[-1]["score"] < 1:
                said = " ".join(card.as_text(results[-1]).split())[:300] if results else "It shows no result."
                raise ValueError(f"the solution fails its own check; fix it. {said}")
