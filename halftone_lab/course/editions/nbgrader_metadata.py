"""Giving nbgrader's metadata to the questions and exercises that an instructor types into a lesson.

An instructor edits text, never metadata: a cell is recognized by what it says, and the points are the ones
in the heading above it.
"""

import re
from collections.abc import Collection, Mapping

from nbformat import NotebookNode

# A heading that ends in "(2 points)", "(2 bonus points)" or "(ungraded)".
_POINTS = re.compile(r"^(#+ .*?) *\((?:(\d+(?:\.\d+)?)( bonus)? points?|ungraded)\) *$", re.MULTILINE)
_CHECK = re.compile(r"""^hl\.check\(\s*["'](\w+)["']""", re.MULTILINE)
_SCALE = re.compile(r"\n\nThe rubric adds up to ([\d.]+); scale it to [\d.]+\.")


def mark_cells(notebook: NotebookNode, points: Mapping[str, float], bonus: Collection[str] = ()) -> list[str]:
    """Mark every exercise and question in place, and return their names.

    `points` and `bonus`, by name, override the headings, which are rewritten to match.
    """
    _give_ids(notebook)
    cells, names = notebook.cells, list[str]()
    # A cell that was copied from a question carries that question's name, which the original keeps.
    kept = {cell.id for cell in cells if cell.get("id") and cell.id == _grade_id(cell)}
    for position, cell in enumerate(cells):
        if _is_answer(cell):
            prompt = _prompt(cells, position)
            name = _question_name(cell, prompt, kept, names)
            worth = _set_points(prompt, cell, points.get(name), name in bonus)
            prompt.id = f"question-{name}"
            _rescale_rubric(cell, worth)
            _mark(cell, f"answer-{name}", solution=True, points=worth)
        elif cell.cell_type == "code" and "### BEGIN SOLUTION" in cell.source:
            prompt = _prompt(cells, position)
            check = cells[position + 1] if position + 1 < len(cells) else None
            called = _CHECK.search(check.source) if check and check.cell_type == "code" else None
            if check is None or called is None:
                raise ValueError(f'"{_heading(prompt)}" needs a cell with hl.check right below its solution')
            name = called[1]
            prompt.id = f"task-{name}"
            _mark(cell, f"exercise-{name}", solution=True)
            _mark(
                check,
                f"check-{name}",
                solution=False,
                points=_set_points(prompt, check, points.get(name), name in bonus),
            )
        else:
            continue
        if name in names:
            raise ValueError(f"two exercises or questions are called {name}; rename one")
        names.append(name)
    return names


def _give_ids(notebook: NotebookNode) -> None:
    """Before nbformat 4.5 a cell had no id. Colab still saves such notebooks, with ids in the metadata."""
    notebook.nbformat_minor = max(notebook.nbformat_minor, 5)
    taken = {cell.id for cell in notebook.cells if "id" in cell}
    for position, cell in enumerate(notebook.cells, 1):
        if "id" not in cell:
            stored = str(cell.metadata.get("id", ""))
            is_usable = re.fullmatch(r"[A-Za-z0-9_-]{1,64}", stored) and stored not in taken
            cell.id = stored if is_usable else f"cell-{position}"
            taken.add(cell.id)


def _grade_id(cell: NotebookNode) -> str:
    return cell.metadata.get("nbgrader", {}).get("grade_id", "")


def _is_answer(cell: NotebookNode) -> bool:
    marked = cell.metadata.get("nbgrader", {}).get("solution", False)
    return cell.cell_type == "markdown" and (marked or cell.source.lstrip().startswith("**Model answer"))


def _prompt(cells: list[NotebookNode], position: int) -> NotebookNode:
    above = cells[position - 1] if position else None
    if above is None or above.cell_type != "markdown" or not _POINTS.search(above.source):
        start = " ".join(cells[position].source.split())[:40]
        raise ValueError(
            f'the cell above "{start}…" needs a heading such as "### Question: worms (2 points)"'
        )
    return above


def _heading(prompt: NotebookNode) -> str:
    return _POINTS.findall(prompt.source)[0][0].lstrip("# ")


def _question_name(cell: NotebookNode, prompt: NotebookNode, kept: set[str], taken: list[str]) -> str:
    grade_id = _grade_id(cell)
    name = grade_id.removeprefix("answer-")
    is_copy = name in taken or (grade_id in kept and cell.get("id") != grade_id)
    if grade_id.startswith("answer-") and not is_copy:
        return name
    name = (
        re.sub(r"[^a-z0-9]+", "_", _heading(prompt).split(":", 1)[-1].lower())[:40].strip("_") or "question"
    )
    while name in taken or f"answer-{name}" in kept:
        name += "_2"
    return name


def _set_points(prompt: NotebookNode, graded: NotebookNode, points: float | None, bonus: bool) -> float:
    """Write the points into the prompt's heading, and return them. Tag the `graded` cell of a bonus."""
    [(_, stated, stated_bonus), *_] = _POINTS.findall(prompt.source)
    worth = float(stated or 0) if points is None else points
    bonus = bool(worth and (bonus or stated_bonus))
    label = f"{worth:g} {'bonus ' if bonus else ''}point{'' if worth == 1 else 's'}" if worth else "ungraded"
    prompt.source = _POINTS.sub(lambda found: f"{found[1]} ({label})", prompt.source, count=1)
    tags = [tag for tag in graded.metadata.pop("tags", []) if tag != "bonus"]
    if tags or bonus:
        graded.metadata["tags"] = [*tags, "bonus"] if bonus else tags
    return int(worth) if worth == int(worth) else worth


def _rescale_rubric(answer: NotebookNode, worth: float) -> None:
    answer.source = _SCALE.sub("", answer.source)
    total = sum(map(float, re.findall(r"^- (\d+(?:\.\d+)?) points?:", answer.source, re.MULTILINE)))
    if total and worth and total != worth:
        answer.source += f"\n\nThe rubric adds up to {total:g}; scale it to {worth:g}."


def _mark(cell: NotebookNode, grade_id: str, *, solution: bool, points: float | None = None) -> None:
    cell.id = grade_id
    cell.metadata["nbgrader"] = {
        "grade": points is not None,
        "grade_id": grade_id,
        "locked": not solution,
        "schema_version": 3,
        "solution": solution,
        "task": False,
    } | ({} if points is None else {"points": points})
