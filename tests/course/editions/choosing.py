"""Making valid recipes from a few sections."""

import json

from halftone_lab.course.editions.recipe import read_recipe
from halftone_lab.course.editions.release import solved_notebooks
from halftone_lab.course.editions.sections import all_sections


def with_needs(names):
    """The sections, each after all that it needs."""
    ordered = []
    for name in names:
        ordered += [each for each in (*with_needs(all_sections()[name].needs), name) if each not in ordered]
    return list(dict.fromkeys(ordered))


def write_recipe(folder, sections, more=""):
    """A recipe of one notebook, called lab.ipynb. JSON's lists of strings are TOML too."""
    path = folder / "lab.toml"
    path.write_text(f'title = "Lab"\nsections = {json.dumps(sections)}\n{more}', encoding="utf-8")
    return path


def compose_lab(folder, sections, more=""):
    return solved_notebooks(read_recipe(write_recipe(folder, sections, more)))["lab"]


def text_of(notebook):
    return "\n\n".join(cell.source for cell in notebook.cells)
