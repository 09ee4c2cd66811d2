"""Random valid recipes, released and then taken by a student who does nothing and by one who does it all."""

import builtins
import csv
import json
import random
import re
import shutil

import nbformat
import pytest

from halftone_lab.course.editions.lesson_files import exercises_in, read_notebook
from halftone_lab.course.editions.recipe import read_recipe
from halftone_lab.course.editions.release import solved_notebooks
from halftone_lab.course.editions.run_notebook import run_notebook
from halftone_lab.course.editions.sections import all_sections
from halftone_lab.course.editions.variables import inputs_of
from tests.course.editions.choosing import text_of, with_needs

HOMES = {exercise: name for name, section in all_sections().items() for exercise in section.exercises}


def in_a_valid_order(names, rng):
    """Shuffle sections, but keep each below what it needs and below any chosen exercise that it calls."""
    ordered, waiting = [], rng.sample(names, len(names))
    while waiting:
        for name in waiting:
            section = all_sections()[name]
            called = {HOMES[each] for each in inputs_of(section.cells) if each in HOMES} - {name}
            if not {*section.needs, *called} & set(waiting):
                ordered.append(name)
                waiting.remove(name)
                break
        else:
            raise AssertionError(f"these sections wait for each other: {waiting}")
    return ordered


def random_recipe(seed, folder):
    """Write a recipe of one or two notebooks. Return its path, and its exercises' points."""
    rng, used, tables, points = random.Random(seed), set(), [], {}
    for number in range(rng.choice([1, 1, 2])):
        names = []
        for name in [rng.choice(list(HOMES.values())), *rng.sample(list(all_sections()), 3)]:
            if used.isdisjoint(with_needs([name])):
                names = with_needs([*names, name])
        if not names:
            continue
        used |= set(names)
        entries = [json.dumps(name) for name in in_a_valid_order(names, rng)]
        entries.insert(rng.randrange(len(entries) + 1), '{ text = "Show this to a TA." }')
        tables.append(f'[[notebooks]]\nname = "week{number}"\nsections = [{", ".join(entries)}]')
        points |= {each: rng.choice([1, 2.5, 4]) for name in names for each in all_sections()[name].exercises}
    bonus = list(points)[1:2]
    lines = ['title = "Random"', f"bonus = {json.dumps(bonus)}", *tables, "[points]"]
    (folder / "lab.toml").write_text("\n".join([*lines, *(f"{name} = {n}" for name, n in points.items())]))
    return folder / "lab.toml", points


@pytest.mark.parametrize("seed", range(40))
def test_a_random_recipe_makes_sound_notebooks(seed, tmp_path):
    path, points = random_recipe(seed, tmp_path)
    notebooks = solved_notebooks(read_recipe(path)).values()
    assert {name: n for notebook in notebooks for name, n in exercises_in(notebook).items()} == points
    for notebook in notebooks:
        nbformat.validate(notebook)
        assert len({cell.id for cell in notebook.cells}) == len(notebook.cells)
        assert inputs_of(notebook.cells) <= set(dir(builtins))
        for kind in "Exercise", "Question":
            numbers = re.findall(rf"(?m)^### {kind} (\d+)", text_of(notebook))
            assert numbers == [str(n + 1) for n in range(len(numbers))]


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(4))
def test_a_random_recipe_runs_unsolved_and_earns_full_marks_solved(seed, cli, tmp_path):
    take_the_edition(*random_recipe(seed, tmp_path), cli, tmp_path)


def take_the_edition(path, points, cli, folder):
    status, _, error = cli("release", folder / "lab", "--recipe", path)
    assert (status, error) == (0, ""), path.read_text()
    (folder / "class" / "ada").mkdir(parents=True)
    for unsolved in (folder / "lab" / "student").glob("*.ipynb"):
        run_notebook(read_notebook(unsolved), unsolved.parent)  # raises at any traceback
        shutil.copy(folder / "lab" / "key" / unsolved.name, folder / "class" / "ada")
    assert cli("grade", folder / "class", "--key", folder / "lab", "--out", folder / "grades")[0] == 0
    with (folder / "grades" / "grades.csv").open(encoding="utf-8-sig") as file:
        assert sum(float(row["code_score"]) for row in csv.DictReader(file)) == sum(points.values())
