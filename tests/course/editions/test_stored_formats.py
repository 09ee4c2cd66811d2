"""Files as instructors have stored them. These samples are never updated."""

import numpy as np

from halftone_lab.course.editions.lesson_files import exercises_in
from halftone_lab.course.editions.recipe import read_recipe
from halftone_lab.course.editions.release import solved_notebooks
from halftone_lab.files.edition import Edition, read_edition

RECIPE_FORMAT_1 = """
format = 1
title = "Halftoning"
zip_name = "lab4_{id}.zip"
report_name = "report_{id}"
files = ["notes.md"]
ungraded = ["threshold"]
bonus = ["keeps_mean"]

[[notebooks]]
sections = ["00"]

[[notebooks]]
name = "week2"
title = "Diffusion"
intro = "Work in pairs."
sections = [
    "02/threshold", { text = "Show a TA." }, "notes.md",
    "04/carrying", "04/kernel", "04/floyd-steinberg", "04/keeps-mean",
]

[pictures]
gray = { file = "bike.raw", shape = [20, 30], size = 15 }

[points]
floyd_steinberg = 8
"""
EDITION_FORMAT_2 = """{
  "format": 2,
  "lessons": ["week2"],
  "pictures": {"gray": "data/bike.png"},
  "zip_name": "lab4_{id}.zip",
  "origin": "instructor",
  "report_name": "report_{id}",
  "files": ["notes.md"]
}"""


def test_a_format_1_recipe_opens(tmp_path):
    (tmp_path / "lab.toml").write_text(RECIPE_FORMAT_1)
    (tmp_path / "notes.md").write_text("Bring a loupe.")
    np.zeros((20, 30), np.uint8).tofile(tmp_path / "bike.raw")
    recipe = read_recipe(tmp_path / "lab.toml")
    assert (recipe.zip_name, recipe.report_name) == ("lab4_{id}.zip", "report_{id}")
    assert recipe.files == ("notes.md",)
    assert (recipe.pictures["gray"].shape, recipe.pictures["gray"].size) == ((20, 30), 15)

    notebooks = solved_notebooks(recipe)
    assert list(notebooks) == ["00_start_here", "week2"]
    assert list(exercises_in(notebooks["week2"])) == ["threshold", "floyd_steinberg"]
    text = "\n".join(cell.source for cell in notebooks["week2"].cells)
    for words in "# Diffusion", "Work in pairs.", "Show a TA.", "Bring a loupe.", "bonus points)":
        assert words in text
    assert "`threshold` (ungraded)" in text and "`floyd_steinberg` (8 points)" in text


def test_a_format_2_edition_opens(tmp_path):
    (tmp_path / "halftone-lab.json").write_text(EDITION_FORMAT_2)
    assert read_edition(tmp_path) == Edition(
        ["week2"], {"gray": "data/bike.png"}, "lab4_{id}.zip", "instructor", "report_{id}", ["notes.md"]
    )
