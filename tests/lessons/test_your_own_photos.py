from pathlib import Path

import nbclient
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from PIL import Image

import halftone_lab as hl
from halftone_lab.course.editions.lesson_files import student_copy, write_notebook
from halftone_lab.course.editions.recipe import read_recipe
from halftone_lab.course.editions.release import solved_notebooks
from halftone_lab.files.edition import Edition, write_edition
from halftone_lab.lessons import your_own_photos as lesson
from halftone_lab.lessons.your_own_photos.experiment import disagreement
from halftone_lab.lessons.your_own_photos.saved_functions import load_functions
from halftone_lab.notebook.handout import record_handout
from tests.course.submission.courses import edit, make_course

IMAGE = np.array([[0, 100], [200, 255]], np.uint8)


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def exported():
    return sorted(path.name for path in Path("results").glob("*"))


def test_a_function_comes_with_what_it_needs_and_nothing_else(tmp_path):
    path = make_course(tmp_path, unsolved=["02_thresholding"]) / "02_thresholding.ipynb"
    cells = [
        "%matplotlib inline\nfrom math import *\nsteps = []\nfor n in (1, 2):\n    steps.append(n)",
        "weights = np.zeros(2)\nweights[0] = 10\ndef helper(): return sum(steps) + weights[0] + floor(pi)",
        "def threshold(image, level):\n    total = helper()\n    return total",
        "total = open('ran', 'w')",
        "def error_image(:",
    ]
    edit(path, {"exercise-error_image": None, "exercise-noise_dither": None}, cells)
    saved = load_functions("02_thresholding", ["threshold", "error_image", "noise_dither"])
    assert saved["threshold"].function(0, 0) == 16 and not Path("ran").exists()
    assert [each.state for each in saved.values()] == [
        "fails its check",
        "has a syntax error",
        "is not written yet",
    ]


@pytest.mark.thorough
def test_what_an_earlier_lesson_displays_stays_there(tmp_path):
    path = make_course(tmp_path, unsolved=["02_thresholding"]) / "02_thresholding.ipynb"
    edit(
        path,
        {"exercise-threshold": "cut = hl.show([[0, 255]]) or 9\ndef threshold(image, level): return cut"},
    )
    cell = new_code_cell(
        "from halftone_lab.lessons.your_own_photos.saved_functions import load_functions\n"
        'assert load_functions("02_thresholding", ["threshold"])["threshold"].function(0, 0) == 9'
    )
    assert nbclient.execute(new_notebook(cells=[cell]), cwd=str(tmp_path)).cells[0].outputs == []


def test_each_function_is_called_the_students_only_if_it_is(tmp_path, capsys):
    make_course(tmp_path, ["02_thresholding", "03_ordered_dither"], ["04_error_diffusion"])
    wrong = "def threshold(image, level):\n    return 255 * (image < level)"
    edit(tmp_path / "02_thresholding.ipynb", {"exercise-threshold": wrong})
    edit(
        tmp_path / "03_ordered_dither.ipynb",
        {"exercise-ordered_dither": "ordered_dither = hl.ordered_dither"},
    )
    my = lesson.load_my_functions()
    assert my.owed == {"ordered_dither", "floyd_steinberg"} and my.borrowed == {*my.owed, "alpha_metrics"}
    table = " ".join(capsys.readouterr().out.split())
    assert "threshold 02 fails its check yours" in table and "bayer_index 03 passes its check yours" in table
    assert "floyd_steinberg 04 is not written yet the library's" in table

    methods = {
        "Cut": lambda image: my.threshold(image, 127),
        "Diffusion": lambda image: my.floyd_steinberg(image, 127),
        "Faulty": lambda image: image[:1],
    }
    scores = lesson.run_methods(my, methods, IMAGE, "../a b", gamma=1)
    assert exported() == ["10_a_b_cut.tif"]
    assert hl.load_image("results/10_a_b_cut.tif").tolist() == [[255, 255], [0, 0]]
    assert scores.rows["Cut"]["α2"] == (255 + 155 + 200 + 255) / 4 and scores.owed == {"Diffusion (library)"}
    printed = capsys.readouterr().out
    assert "scored by the library's alpha_metrics" in printed and 'Faulty fails on "../a b"' in printed


def test_in_a_course_without_the_earlier_lessons_the_library_is_labeled(tmp_path):
    make_course(tmp_path, unsolved=["10_your_own_photos"])
    my = lesson.load_my_functions()
    scores = lesson.run_methods(my, {"Cut": lambda image: my.threshold(image, 127)}, IMAGE, "a")
    assert (
        exported() == ["10_a_cut_library.tif"] and list(scores.rows) == ["Cut (library)"] and not scores.owed
    )


def make_edition(folder, solved, **sections):
    """A student's folder with a notebook of each name in `sections`. Those in `solved` have the solutions."""
    tables = (f'[[notebooks]]\nname = "{name}"\nsections = {listed}\n' for name, listed in sections.items())
    (recipe := folder / "recipe.toml").write_text('title = "Lab"\n' + "".join(tables), encoding="utf-8")
    write_edition(folder, Edition(list(sections)))
    for name, notebook in solved_notebooks(read_recipe(recipe)).items():
        record_handout(folder, name, student_copy(notebook))
        write_notebook(folder / f"{name}.ipynb", notebook if name in solved else student_copy(notebook))


def test_an_exercise_is_found_in_whichever_notebook_has_it(tmp_path, capsys):
    make_edition(
        tmp_path,
        ["week1", "project"],
        week1=["02/threshold"],
        week2=["03/bayer"],
        lost=["03/thresholds"],
        project=["03/ordered-dither", "02/best-threshold", "10/six-methods"],  # has a stand-in for threshold
    )
    (tmp_path / "lost.ipynb").unlink()
    edit(
        tmp_path / "week1.ipynb", {"exercise-threshold": "def threshold(image, level): return image * 0 + 7"}
    )
    my = lesson.load_my_functions()
    assert my.threshold(IMAGE, 127).tolist() == [[7, 7], [7, 7]]
    assert my.owed == {"bayer_index", "threshold_matrix"}
    assert my.borrowed == {*my.owed, "alpha_metrics", "noise_dither", "floyd_steinberg"}
    table = " ".join(capsys.readouterr().out.split())
    for row in (
        "threshold week1 fails its check yours",
        "bayer_index week2 is not written yet the library's",
        "threshold_matrix lost has no notebook here the library's",
        "ordered_dither project passes its check yours",
        "floyd_steinberg none is not part of your course the library's",
    ):
        assert row in table


def test_a_notebook_that_loads_its_own_functions_is_loaded_once(tmp_path):
    make_edition(tmp_path, [], lab=["02/threshold", "10/six-methods"])
    circular = "log = open('loads', 'a').write('x')\ndef threshold(image, level): return log and my.threshold"
    edit(tmp_path / "lab.ipynb", {"exercise-threshold": circular})
    assert lesson.load_my_functions().failed == {"threshold"}
    assert len(Path("loads").read_text()) <= 3  # for up to two checks, and for the function that is returned


def test_photographs_are_found_whatever_their_ending(capsys):
    Path("photos").mkdir()
    Image.new("RGB", (600, 300), (0, 255, 0)).save("photos/Least.jpg.PNG")
    for name in ("least", "least.jpg", "photos/Least.jpg.PNG"):
        assert np.array_equal(lesson.load_photo(name, 100), np.full((50, 100), 150))
    assert not capsys.readouterr().out
    assert max(lesson.load_photo("most", 64).shape) == 64
    assert "a sample stands in. That folder holds Least.jpg.PNG" in capsys.readouterr().out


def test_stripes_shrink_to_the_tone_with_half_the_light(capsys):
    lesson.show_shrinking()
    printed = capsys.readouterr().out
    assert all(title in printed for title in ("pixel: 0", "tones: 128", "light: 186"))


def test_disagreement_is_the_mean_over_pairs():
    black, white = np.zeros((15, 15)), np.full((15, 15), 255)
    assert disagreement([black, black, white])[7, 7] == pytest.approx((0 + 255 + 255) / 3)


def test_what_a_faulty_function_makes_says_so(tmp_path, capsys):
    make_course(tmp_path, ["02_thresholding"])
    edit(
        tmp_path / "02_thresholding.ipynb",
        {"exercise-threshold": "def threshold(i, t): return 255 * (i < t)"},
    )
    my = lesson.load_my_functions()
    methods = {
        "Cut": lambda image: my.threshold(image, 127),
        "Noise": lambda image: my.noise_dither(image, 9),
    }
    found = lesson.run_methods(my, methods, IMAGE, "a")
    lesson.show_disagreement(found)
    lesson.show_flat_tone(100, my)
    assert capsys.readouterr().out.count("Your `threshold` failed its check") == 3
