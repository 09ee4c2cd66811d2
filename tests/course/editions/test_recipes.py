"""What follows from the sections that a recipe chooses, and the one line that each mistake in it gets."""

import re

import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from PIL import Image

import halftone_lab as hl
from halftone_lab.course.editions.lesson_files import exercises_in, questions_in, write_notebook
from halftone_lab.course.editions.pictures import ChosenPicture, edition_file
from halftone_lab.course.editions.recipe import read_recipe
from halftone_lab.course.editions.release import solved_notebooks
from halftone_lab.course.editions.sections import all_sections
from tests.course.editions.choosing import compose_lab, text_of, write_recipe

DIFFUSION = ["04/carrying", "04/kernel", "04/floyd-steinberg", "04/keeps-mean"]
QUESTION = """## Ours

### Question: worms (2 points)

Why do worms slant?

**Model answer.** The kernel is lopsided.

**Rubric.**

- 2 points: says so.
"""


def cells_of(notebook):
    return {cell.id: cell.source for cell in notebook.cells}


def headings(notebook):
    return re.findall(r"(?m)^### (.*)", text_of(notebook))


def test_the_opening_summary_and_references_follow_from_the_sections(tmp_path):
    cells = cells_of(compose_lab(tmp_path, ["03/bayer", *DIFFUSION]))
    objectives = "- build Bayer's matrices;\n- write Floyd–Steinberg diffusion;\n- account for its error."
    assert objectives in cells["title"]
    minutes = sum(all_sections()[name].minutes for name in ("03/bayer", *DIFFUSION))
    assert minutes <= int(re.search(r"about (\d+) minutes", cells["title"])[1]) < minutes + 5
    assert "**Builds on:** a little NumPy; thresholding." in cells["title"]
    assert "The average is kept" in cells["summary"] and "orms" not in cells["summary"]
    assert re.findall(r"(?m)^- (?:\w\. )+(\w+)", cells["references"]) == ["Bayer", "Floyd"]


def test_numbers_run_through_our_sections_and_the_instructors_own(tmp_path):
    (tmp_path / "ours.md").write_text(QUESTION, encoding="utf-8")
    assert headings(compose_lab(tmp_path, ["03/thresholds", "ours.md", *DIFFUSION])) == [
        "Exercise 1: `threshold_matrix` (1 point)",
        "Question 1: worms (2 points)",
        "Exercise 2: `floyd_steinberg` (5 points)",
        "Question 2: the accounts (3 points)",
    ]


def test_the_library_stands_in_for_an_exercise_that_was_left_out(tmp_path):
    notebook = compose_lab(tmp_path, ["01/rmse", "01/gamma", "01/fidelity"])
    assert list(exercises_in(notebook)) == ["rmse", "to_linear", "fidelity"]
    assert "You do not write `convolve2d` and `gaussian_kernel` in this notebook" in text_of(notebook)
    names = {}
    for cell in notebook.cells:
        if cell.id.startswith(("setup", "stand-in", "exercise-")) and cell.cell_type == "code":
            exec(cell.source, names)
    assert hl.check("fidelity", names["fidelity"]).passed


def test_each_lesson_keeps_its_own_picture_in_a_shared_notebook(tmp_path):
    cells = cells_of(compose_lab(tmp_path, ["02/one-bit", "06/two-methods", "02/spectrum"]))
    exec(cells["setup"], names := {})
    assert (names["photo"].ndim, names["photo_06"].ndim) == (2, 3)
    assert "(photo," in cells["02-blurred-picture"] and "show(photo_06," in cells["06-problem-picture"]
    assert "linear" not in names  # no chosen section uses it


def test_an_instructors_cells_see_the_section_above_and_get_stand_ins(tmp_path):
    own = [new_markdown_cell("Try it."), new_code_cell("dots = threshold(linear, 50)")]
    write_notebook(tmp_path / "mine.ipynb", new_notebook(cells=own))
    path = tmp_path / "lab.toml"
    path.write_text('title = "Lab"\nsections = ["04/no-grid", { text = "Stop here." }, "mine.ipynb"]')
    notebook, names = solved_notebooks(read_recipe(path))["lab"], {}
    for cell in notebook.cells:
        if cell.cell_type == "code" and cell.id.startswith(("setup", "stand-in", "own-")):
            exec(cell.source, names)
    assert np.array_equal(names["dots"], 255 * (hl.to_linear(hl.sample("photo")) > 50))
    assert cells_of(notebook)["own-2-1"] == "Stop here."


def test_points_ungraded_and_bonus_items(tmp_path):
    more = 'ungraded = ["keeps_mean"]\nbonus = ["04/floyd_steinberg"]\n'
    more += "[points]\nfloyd_steinberg = 1\nthreshold = 2.5"
    notebook = compose_lab(tmp_path, ["02/threshold", *DIFFUSION], more)
    assert [heading.partition("(")[2] for heading in headings(notebook)] == [
        "2.5 points)",
        "1 bonus point)",
        "ungraded)",
    ]
    assert exercises_in(notebook) | questions_in(notebook) == {
        "threshold": 2.5,
        "floyd_steinberg": 1,
        "keeps_mean": 0,
    }
    assert [cell.id for cell in notebook.cells if "bonus" in cell.metadata.get("tags", ())] == [
        "check-floyd_steinberg"
    ]


def test_several_notebooks_and_a_whole_lesson(tmp_path):
    (tmp_path / "lab.toml").write_text(
        'title = "Dots"\n[[notebooks]]\nsections = ["00"]\n[[notebooks]]\nsections = ["02/threshold"]\n'
        '[[notebooks]]\nname = "week2"\ntitle = "Contours"\nsections = ["02/contours"]'
    )
    notebooks = solved_notebooks(read_recipe(tmp_path / "lab.toml"))
    titles = {name: notebook.cells[0].source.partition("\n")[0] for name, notebook in notebooks.items()}
    assert titles == {"00_start_here": "# 00 · Start here", "part_2": "# Dots, part 2", "week2": "# Contours"}
    assert "You do not write `threshold` in this notebook" in text_of(notebooks["week2"])


def test_a_stand_in_is_not_called_yours_even_if_another_notebook_has_the_exercise(tmp_path):
    steps = '"12/fit", "12/map-colors", "12/diffusion"'
    (tmp_path / "lab.toml").write_text(
        f'title = "Dots"\n[[notebooks]]\nsections = [{steps}]\n'
        '[[notebooks]]\nsections = ["12/device", "12/map-tones", "12/pipeline"]'
    )
    text = text_of(solved_notebooks(read_recipe(tmp_path / "lab.toml"))["part_2"])
    assert "Here are four steps" in text and "your four steps" not in text


def test_a_recipes_picture_is_not_shrunk_and_ours_still_is(tmp_path):
    Image.new("L", (750, 500)).save(tmp_path / "wide.png")
    setup = cells_of(
        compose_lab(tmp_path, ["02/one-bit", "06/two-methods"], '[pictures]\ngray = "wide.png"')
    )["setup"]
    assert 'hl.sample("photo")' in setup and 'hl.sample("color-photo", size=288)' in setup


def test_a_raw_picture_keeps_its_pixels_and_a_swapped_shape_is_noticed(tmp_path):
    (picture := hl.sample("photo")[:200, :300]).tofile(tmp_path / "a.raw")
    name, content = edition_file("gray", ChosenPicture(tmp_path / "a.raw", (200, 300)))
    (tmp_path / "a.png").write_bytes(content)
    assert name == "data/gray.png" and np.array_equal(
        np.asarray(Image.open(tmp_path / "a.png").convert("L")), picture
    )
    with pytest.raises(ValueError, match="so write 200,300"):
        edition_file("gray", ChosenPicture(tmp_path / "a.raw", (300, 200)))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_recipe_as_windows_editors_save_it(tmp_path, encoding):
    (tmp_path / "lab.toml").write_bytes('title = "Tramé"\r\nsections = ["02/threshold"]\r\n'.encode(encoding))
    assert read_recipe(tmp_path / "lab.toml").notebooks[0].title == "Tramé"


@pytest.mark.parametrize(
    ("sections", "more", "words"),
    [
        (["02/treshold"], "", '"02/treshold"; the nearest is "02/threshold"'),
        (["worms"], "", 'the nearest is "04/worms"'),
        (["04/kernel"], "", '"04/kernel" needs "04/carrying" above it in its notebook; add that'),
        (["04/kernel", "04/carrying"], "", "move that up"),
        (
            ["02/contours", "02/threshold"],
            "",
            '`threshold` from "02/threshold" above it in its notebook; move',
        ),
        (["02/threshold", "02"], "", '"02/threshold" is in the recipe twice'),
        ([4], "", "must be in quotes"),
        ([], "", "needs its sections"),
        (["note.md"], "", 'note.md; the nearest is "notes.md"'),
        (["02/threshold"], 'zipname = "a"', 'no key "zipname"; the nearest is "zip_name"'),
        (["02/threshold"], "zip_name = 4", "must be text in quotes"),
        (
            ["02/threshold"],
            'report_name = "report"',
            "report name 'report' must be a plain file name with {id}",
        ),
        (["02/threshold"], 'name = "../up"', "only letters"),
        (["02/threshold"], "format = 2", "upgrade"),
        (["02/threshold"], "title = Lab", "not valid TOML"),
        (["02/threshold"], 'bonus = ["treshold"]', '"treshold"; the nearest is "threshold"'),
        (["02/threshold"], 'bonus = ["threshold"]\nungraded = ["threshold"]', "choose one"),
        (["02/threshold"], "[points]\nthreshold = -1", "from 0 up"),
        (["02/threshold"], '[points]\nbonus = ["threshold"]', "move it above"),
        (["02/threshold"], '[pictures]\ngrey = "big.png"', 'no key "grey"; the nearest is "gray"'),
        (["02/threshold"], '[pictures]\ngray = { file = "a.raw", shap = [2, 3] }', 'the nearest is "shape"'),
        (["02/threshold"], '[pictures]\ngray = "a.raw"', "does not say its shape"),
        (["02/threshold"], '[pictures]\ngray = { file = "a.raw", shape = [2, 4] }', "a.raw"),
        (["02/threshold"], '[pictures]\ngray = "big.png"', "size = 800"),
        (["02/threshold"], '[pictures]\nycbcr = "big.png"', "needs Y, Cb and Cr"),
        (["02/threshold"], 'files = ["gone.py"]', "gone.py"),
        (["02/threshold"], 'files = ["../in/notes.md"]', "own folder"),
    ],
)
def test_a_mistake_gets_one_line_and_nothing_is_written(cli, tmp_path, sections, more, words):
    (folder := tmp_path / "in").mkdir()
    (folder / "notes.md").write_text("Hello.")
    (folder / "a.raw").write_bytes(bytes(6))
    Image.new("L", (1100, 1000)).save(folder / "big.png")
    status, _, message = cli("release", tmp_path / "out", "--recipe", write_recipe(folder, sections, more))
    assert (status, message.count("\n"), [path.name for path in tmp_path.iterdir()]) == (1, 1, ["in"])
    assert words in message


@pytest.mark.parametrize("start", ["02,03,04", "9", "ee569"])
def test_the_recipe_to_start_from_is_valid_and_replaces_no_file(cli, tmp_path, start):
    assert cli("recipe", tmp_path / "mine.toml", "--from", start)[0] == 0
    assert "In all: about" in cli("sections", "--recipe", tmp_path / "mine.toml")[1]
    assert "exists already" in cli("recipe", tmp_path / "mine.toml")[2]


def test_the_list_gives_minutes_points_items_and_needs(cli, tmp_path):
    minutes = all_sections()["04/floyd-steinberg"].minutes
    assert re.search(
        rf"04/floyd-steinberg +{minutes} +5 .*\[floyd_steinberg\]; needs 04/kernel", cli("sections", "4")[1]
    )
    recipe = write_recipe(tmp_path, DIFFUSION, 'bonus = ["keeps_mean"]\n[points]\nfloyd_steinberg = 8')
    assert "8 points, and 3 bonus." in cli("sections", "--recipe", recipe)[1]
