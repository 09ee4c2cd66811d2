"""An instructor's edition of the course: one folder for the students, and the answer key that matches it."""

import re
import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

from halftone_lab.basics.progress import progress
from halftone_lab.course.editions.compose import compose
from halftone_lab.course.editions.helper_files import code_of, files_mentioned_in, files_used_by, listed_files
from halftone_lab.course.editions.lesson_files import (
    exercises_in,
    lessons_in,
    read_notebook,
    select_lessons,
    student_copy,
    write_notebook,
)
from halftone_lab.course.editions.pictures import ChosenPicture, edition_file
from halftone_lab.course.editions.points import apply_points
from halftone_lab.course.editions.recipe import (
    NotebookPlan,
    Recipe,
    find_recipe,
    read_recipe,
    ready_recipes,
    whole_lesson,
)
from halftone_lab.course.editions.run_notebook import run_notebook
from halftone_lab.course.editions.secret_exercises import write_student_checks
from halftone_lab.course.editions.sections import sources
from halftone_lab.course.editions.student_wheel import write_wheel
from halftone_lab.exercises.checking import card
from halftone_lab.exercises.checking.registry import is_bundled
from halftone_lab.files.atomic import write_file
from halftone_lab.files.bundled import PACKAGE, SOLUTIONS
from halftone_lab.files.edition import (
    COLAB,
    EDITION_FILE,
    EXTRA_EXERCISES,
    Edition,
    read_edition,
    write_edition,
)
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


@dataclass(frozen=True)
class Released:
    """What `release` wrote."""

    notebooks: dict[str, NotebookNode]  # the key's, by name
    warnings: list[str]


def recipe_of_notebooks(source: Path = SOLUTIONS, lessons: str | None = None) -> Recipe:
    """The recipe that takes whole solved notebooks from the folder `source`: all of them, or these `lessons`.

    If `source` is an earlier key, its pictures, names and files carry over.
    """
    if (source / "key" / EDITION_FILE).is_file():
        source = source / "key"
    if not (available := lessons_in(source)):
        raise ValueError(
            f"{source} holds no notebooks; name a folder of solved lessons, such as an edition's key"
        )
    earlier = read_edition(source) if (source / EDITION_FILE).is_file() else Edition()
    in_order = [*(name for name in earlier.lessons if name in available), *available]
    names = list(dict.fromkeys(in_order)) if lessons is None else select_lessons(lessons, available)
    ours = {each.path: each for each in sources().values()}
    paths = [source.resolve() / f"{name}.ipynb" for name in names]
    plans = [
        whole_lesson(ours[path]) if path in ours else NotebookPlan(path.stem, whole=read_notebook(path))
        for path in paths
    ]
    pictures = {role: ChosenPicture(source / name) for role, name in earlier.pictures.items()}
    return Recipe(
        tuple(plans),
        source,
        pictures,
        zip_name=earlier.zip_name,
        report_name=earlier.report_name,
        files=tuple(name for name in earlier.files if (source / name).exists()),
    )


def solved_notebooks(recipe: Recipe) -> dict[str, NotebookNode]:
    """The edition's solved notebooks with their points, by name. They have not been run."""
    _check_pattern(recipe.zip_name, "zip name")
    if recipe.report_name:
        _check_pattern(recipe.report_name, "report name")
    notebooks = compose(recipe)
    apply_points(notebooks, recipe.points, recipe.bonus)
    return notebooks


def ready_labs() -> dict[str, NotebookNode]:
    """The solved notebooks of all the recipes that come with the course, by name."""
    recipes = (read_recipe(find_recipe(name)) for name in ready_recipes())
    return {name: notebook for recipe in recipes for name, notebook in solved_notebooks(recipe).items()}


def release(target: Path, recipe: Recipe) -> Released:
    """Write `target`/student and `target`/key. `target` appears only once everything has worked."""
    if target.exists() and any(target.iterdir()):
        raise ValueError(f"{target} is not empty, and may hold your edits; release into a new folder")
    notebooks = solved_notebooks(recipe)
    given = {name: _student_copy(name, notebook) for name, notebook in notebooks.items()}
    pictures = {role: edition_file(role, picture) for role, picture in recipe.pictures.items()}
    shared, secret = _helper_files(recipe, notebooks, given)
    shared = {name: content for name, content in shared.items() if name not in dict(pictures.values())}
    edition = Edition(
        list(notebooks),
        {role: name for role, (name, _) in pictures.items()},
        recipe.zip_name,
        report_name=re.sub(r"(?i)\.(pdf|docx)$", "", recipe.report_name),
        files=sorted(shared),
    )

    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".release-", dir=target.parent) as scratch:
        student, key = Path(scratch, "student"), Path(scratch, "key")
        for folder, files, lessons in ((student, shared, given), (key, secret | shared, notebooks)):
            (folder / "photos").mkdir(parents=True)
            write_edition(folder, edition)
            for name, content in (*files.items(), *pictures.values()):
                write_file(folder / name, content)
            for name, notebook in lessons.items():  # in the key, the project lessons read the solved ones
                write_notebook(folder / f"{name}.ipynb", notebook)
                record_handout(folder, name, given[name])
        _run_key(notebooks, key)
        warnings = write_student_checks(key, student) if EXTRA_EXERCISES in secret else []
        shutil.copy(PACKAGE / "course" / "halftone_colab.py", write_wheel(student / COLAB).parent)
        target.mkdir(exist_ok=True)
        for folder in (key, student):
            folder.rename(target / folder.name)
    return Released(notebooks, warnings)


def _check_pattern(pattern: str, what: str) -> None:
    if "{id}" not in pattern or re.search(r'[{}<>:"/\\|?*]', re.sub(r"\{(id|name)\}", "", pattern)):
        raise ValueError(
            f"the {what} {pattern!r} must be a plain file name with {{id}}, and {{name}} if you like"
        )


def _student_copy(name: str, solved: NotebookNode) -> NotebookNode:
    try:
        return student_copy(solved)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _helper_files(
    recipe: Recipe, solved: Mapping[str, NotebookNode], given: Mapping[str, NotebookNode]
) -> tuple[dict[str, bytes], dict[str, bytes]]:
    """Return the instructor's files that students get, and those that only the key gets, by path.

    A file that only a solution or an exercise's reference uses may give the answer away, so it is secret.
    """
    if (folder := recipe.folder) is None:
        return {}, {}
    for_solutions = files_used_by(code_of(solved.values()), folder)
    shared = listed_files(folder, recipe.files) | files_mentioned_in(given.values(), for_solutions)
    shared |= files_used_by(code_of(given.values()), folder, also=shared)
    if own := [name for each in solved.values() for name in exercises_in(each) if not is_bundled(name)]:
        if not (folder / EXTRA_EXERCISES).is_file():
            raise ValueError(
                f'"{own[0]}" is not one of our exercises; describe its check in {folder / EXTRA_EXERCISES}'
            )
        for_solutions |= files_used_by("", folder, also=[EXTRA_EXERCISES])
    secret = for_solutions - shared
    for name in secret:
        if not re.fullmatch(r"[^/]+\.py|data/.+", name):  # the grader takes just these from the key
            raise ValueError(
                f"only a solution uses {name}; move it into data/, or list it among the recipe's files"
            )
    contents = {name: (folder / name).read_bytes() for name in shared | secret}
    return {name: contents[name] for name in shared}, {name: contents[name] for name in secret}


def _run_key(notebooks: Mapping[str, NotebookNode], key: Path) -> None:
    with progress("Running the answer key", len(notebooks), "notebook") as bar:
        for name, notebook in notebooks.items():
            try:
                run_notebook(notebook, key)
                _require_passing_checks(notebook)
            except ValueError as error:
                raise ValueError(f"{name}: {error}") from None
            write_notebook(key / f"{name}.ipynb", notebook)
            bar.update()


def _require_passing_checks(notebook: NotebookNode) -> None:
    for cell in notebook.cells:
        if cell.id.startswith("check-"):
            shown = (output.get("data", {}).get(card.MIME_TYPE) for output in cell.outputs)
            results = [each for each in shown if each and each["exercise"] == cell.id.removeprefix("check-")]
            if not results or results[-1]["score"] < 1:
                said = " ".join(card.as_text(results[-1]).split())[:300] if results else "It shows no result."
                raise ValueError(f"the solution fails its own check; fix it. {said}")
