import csv
import json
import re
import zipfile

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from PIL import Image

from halftone_lab.course.editions.lesson_files import (
    exercises_in,
    lessons_in,
    questions_in,
    read_notebook,
    select_lessons,
    write_notebook,
)
from halftone_lab.course.editions.nbgrader_metadata import mark_cells
from halftone_lab.course.editions.release import SELECTIONS
from halftone_lab.course.editions.student_wheel import write_wheel
from halftone_lab.files.bundled import SOLUTIONS
from halftone_lab.files.edition import Edition, read_edition
from tests.course.submission.courses import docx_text, pdf_text
from tests.exercises.checking.test_extra_exercises import SOURCE as GUIDE_EXERCISE

SOLUTION = """import numpy as np
import halftone_lab as hl
def threshold(image, level):
    ### BEGIN SOLUTION
    return np.where(image > level, 255, 0)
    ### END SOLUTION"""


def typed_lesson(solution=SOLUTION):
    """A lesson as an instructor would type it, with no metadata at all."""
    return new_notebook(
        cells=[
            new_markdown_cell("### Exercise: cut (2 points)"),
            new_code_cell(solution),
            new_code_cell('hl.check("threshold", threshold)'),
            new_markdown_cell("### Question 1: Why gray? (3 points)\nWell?"),
            new_markdown_cell("**Model answer.** Secret.\n\n**Rubric.**\n\n- 1 point: a\n- 2 points: b"),
        ]
    )


def cells_of(path):
    return {cell.id: cell for cell in read_notebook(path).cells}


@pytest.mark.thorough
def test_an_edition_on_the_house_has_the_published_numbers(cli, outside_data, tmp_path):
    house = outside_data / "course-files" / "house.tif"
    assert cli("release", tmp_path / "lab", "--notebooks", "04", "--gray", house)[0] == 0
    assert cli("submit", tmp_path / "lab" / "key", "--id", "1")[0] == 0
    published = "87.3933 77.3371 97.6690 50.0569 101.0069 16.5583 100.9145 14.6918 98.8471 13.4273"
    for ending, read in (("pdf", pdf_text), ("docx", docx_text)):
        text = read((tmp_path / "lab" / "key" / f"halftone_1.{ending}").read_bytes())
        assert published in " ".join(re.findall(r"\d+\.\d{4}", text))
        assert "8306.4584" in text and "13048.8763" in text  # ECE 438's


@pytest.mark.thorough
def test_picture_points_and_zip_name_reach_both_folders_and_the_next_release(cli, tmp_path):
    Image.new("L", (40, 30), 100).save(tmp_path / "flat.png")
    options = ["--gray", tmp_path / "flat.png", "--points", "threshold=7.5,02/best_level=4"]
    assert cli("release", tmp_path / "a", "--notebooks", "2", "--zip-name", "lab_{id}.zip", *options)[0] == 0
    assert cli("release", tmp_path / "b", "--source", tmp_path / "a")[0] == 0
    for folder in (tmp_path / edition / part for edition in "ab" for part in ("student", "key")):
        assert read_edition(folder) == Edition(["02_thresholding"], {"gray": "data/gray.png"}, "lab_{id}.zip")
        notebook = read_notebook(folder / "02_thresholding.ipynb")
        assert (exercises_in(notebook)["threshold"], questions_in(notebook)["best_level"]) == (7.5, 4)
        assert "(7.5 points)" in cells_of(folder / "02_thresholding.ipynb")["task-threshold"].source
    key = cells_of(tmp_path / "b" / "key" / "02_thresholding.ipynb")
    assert (40, 30) in {Image.open(path).size for path in (tmp_path / "b" / "key").glob("results/*.tif")}
    assert key["answer-best_level"].source.count("; scale it to 4") == 1
    given = [path for path in (tmp_path / "b" / "student").rglob("*") if path.is_file()]
    assert len(given) == 6  # the lesson, its record, the picture, the edition's file, and two for Colab
    given = [path for path in given if path.suffix != ".whl"]
    assert not any(word in path.read_bytes() for path in given for word in (b"SOLUTION", b"Model answer"))


def test_the_editions_wheel_is_whole_and_gives_no_answer_away(tmp_path):
    with zipfile.ZipFile(write_wheel(tmp_path)) as wheel:
        files = {name: wheel.read(name) for name in wheel.namelist()}
    record = next(content for name, content in files.items() if name.endswith("/RECORD"))
    assert {row[0] for row in csv.reader(record.decode().splitlines())} == set(files)
    assert "halftone_lab/bundled/notebooks/04_error_diffusion.ipynb" in files
    everything = b"\n".join(content for name, content in files.items() if not name.endswith(".png"))
    for lesson in lessons_in(SOLUTIONS):
        for name, cell in cells_of(SOLUTIONS / f"{lesson}.ipynb").items():
            if name.startswith("answer-"):
                words = max(re.findall(r"[A-Za-z ,]+", cell.source.partition("**Rubric")[0]), key=len)
                assert words.encode() not in everything, name
    assert not any(b"SOLUTION" in content for name, content in files.items() if name.endswith(("nb", "json")))


def test_a_claim_is_tried_only_while_its_cell_is_there(cli, tmp_path):
    Image.new("L", (40, 30), 255).save(tmp_path / "blank.png")  # no threshold leaves any of it black
    notebook, options = typed_lesson(), ["--source", tmp_path / "source", "--gray", tmp_path / "blank.png"]
    write_notebook(tmp_path / "source" / "02_thresholding.ipynb", notebook)
    assert cli("release", tmp_path / "without", *options)[2] == ""

    notebook.cells.append(new_markdown_cell("## Edges\n\nSome are false.", id="contours"))
    write_notebook(tmp_path / "source" / "02_thresholding.ipynb", notebook)
    status, _, warning = cli("release", tmp_path / "with", *options)
    assert status == 0 and '02_thresholding.ipynb, cell 6 (contours), under "Edges"' in warning
    assert re.search(
        r"Assumes: Thresholds of 127 and 170 .*\n  Measured: .*lower threshold 1, .*higher 1", warning
    )


def test_helper_modules_and_data_come_along_unless_only_a_solution_uses_them(cli, tmp_path):
    source = tmp_path / "source"
    notebook = typed_lesson(SOLUTION.replace("    return np", "    import my_answer\n    return np"))
    notebook.cells.append(new_code_cell("import my_helpers\nprint(my_helpers.LEVEL)"))
    write_notebook(source / "20_mine.ipynb", notebook)
    (source / "my_helpers.py").write_text('from pathlib import Path\nLEVEL = Path("level.txt").read_text()')
    for name in "level.txt", "my_answer.py", "unused.py":
        (source / name).write_text("108")
    assert cli("release", tmp_path / "a", "--source", source)[0] == 0
    assert cli("release", tmp_path / "b", "--source", tmp_path / "a")[0] == 0
    assert cli("start", tmp_path / "mine", "--from", tmp_path / "b", "--copy-only")[0] == 0
    found = {
        folder: {path.name for path in (tmp_path / folder).iterdir() if path.suffix in (".py", ".txt")}
        for folder in ("mine", "b/key")
    }
    assert found == {
        "mine": {"my_helpers.py", "level.txt"},
        "b/key": {"my_helpers.py", "level.txt", "my_answer.py"},
    }


def test_a_notebook_in_format_4_0_with_ids_in_its_metadata_is_released(cli, tmp_path):
    stored = json.loads(json.dumps(typed_lesson())) | {"nbformat_minor": 0}
    stored["cells"].insert(0, {"cell_type": "markdown", "id": "", "metadata": {}, "source": "# Mine"})
    for number, cell in enumerate(stored["cells"]):
        del cell["id"]
        cell["metadata"]["id"] = f"Colab_{number}"
    (tmp_path / "source").mkdir()
    (tmp_path / "source" / "20_mine.ipynb").write_text(json.dumps(stored))
    assert cli("release", tmp_path / "out", "--source", tmp_path / "source")[0] == 0
    assert {"Colab_0", "check-threshold", "answer-why_gray"} <= set(
        cells_of(tmp_path / "out/student/20_mine.ipynb")
    )


def test_a_lesson_typed_without_metadata_is_released(cli, tmp_path):
    write_notebook(tmp_path / "source" / "20_mine.ipynb", typed_lesson())
    assert cli("release", tmp_path / "out", "--source", tmp_path / "source")[0] == 0
    student = read_notebook(tmp_path / "out" / "student" / "20_mine.ipynb")
    assert (exercises_in(student), questions_in(student)) == ({"threshold": 2}, {"why_gray": 3})
    assert "Secret" not in str(student) and "np.where" not in str(student)


def test_a_question_copied_from_another_gets_its_own_name():
    notebook = typed_lesson()
    mark_cells(notebook, {})
    prompt = new_markdown_cell("### Question 2: Worms (1 point)")
    answer = new_markdown_cell("Chains.", metadata=dict(notebook.cells[4].metadata))
    notebook.cells[3:3] = [prompt, answer]
    mark_cells(notebook, {})
    assert questions_in(notebook) == {"worms": 1, "why_gray": 3}


@pytest.mark.parametrize(
    ("edit", "cause"), [((" > ", " >= "), "fails its own check"), (("import numpy", "import nunpy"), "nunpy")]
)
def test_a_broken_solution_releases_nothing(cli, tmp_path, edit, cause):
    write_notebook(tmp_path / "source" / "20_mine.ipynb", typed_lesson(SOLUTION.replace(*edit)))
    status, _, message = cli("release", tmp_path / "out", "--source", tmp_path / "source")
    assert status == 1
    assert cause in message
    assert [path.name for path in tmp_path.iterdir()] == ["source"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--notebooks", "42"], "no lesson '42'"),
        (["--notebooks", "01", "--selection", "ece637"], "one of them"),
        (["--notebooks", "01", "--points", "rsme=1"], 'the nearest is "rmse"'),
        (["--points", "rmse=-1"], "from 0 up"),
        (["--gray", "missing.tif"], "missing.tif"),
        (["--recipe", "ece673"], 'the nearest is "ece637"'),
        (["--recipe", "ece637", "--notebooks", "01"], "one of them"),
        (["--recipe", "ee569", "--shape", "gray=500,750"], "not a .raw picture"),
        (["--zip-name", "../{id}.zip"], "zip"),
        (["--zip-name", "{student}.zip"], "{id}"),
    ],
)
def test_a_mistake_gets_one_line_and_no_folder(cli, tmp_path, options, cause):
    status, _, message = cli("release", tmp_path / "out", *options)
    assert (status, message.count("\n"), list(tmp_path.iterdir())) == (1, 1, [])
    assert cause in message


def test_an_earlier_release_is_never_replaced(cli, tmp_path):
    (tmp_path / "notes.txt").write_bytes(b"mine")
    assert "not empty" in cli("release", tmp_path)[2]


@pytest.mark.parametrize("selection", SELECTIONS)
def test_every_ready_selection_names_real_lessons(selection):
    assert len(select_lessons(SELECTIONS[selection], lessons_in(SOLUTIONS))) == len(
        SELECTIONS[selection].split()
    )


@pytest.mark.thorough
def test_a_recipe_with_an_own_exercise_keeps_its_reference_from_students(cli, tmp_path):
    (tmp_path / "extra_exercises.py").write_text(GUIDE_EXERCISE, encoding="utf-8")
    solution = SOLUTION.replace("threshold(image, level)", "stretch(image, low, high)").replace(
        "np.where(image > level, 255, 0)", "np.interp(image, (low, high), (0, 255))"
    )
    own = [
        new_markdown_cell("### Exercise: `stretch` (4 points)"),
        new_code_cell(solution),
        new_code_cell('hl.check("stretch", stretch)'),
    ]
    write_notebook(tmp_path / "mine.ipynb", new_notebook(cells=own))
    (tmp_path / "lab.toml").write_text(
        'format = 1\ntitle = "Lab"\nsections = ["mine.ipynb"]\n', encoding="utf-8"
    )
    status, _, error = cli("release", tmp_path / "lab", "--recipe", tmp_path / "lab.toml")
    assert (status, error) == (0, "")

    student = tmp_path / "lab" / "student"
    [wheel] = student.glob("colab/*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert not [name for name in archive.namelist() if "extra_exercises" in name]
    given = b"".join(path.read_bytes() for path in student.rglob("*") if path.is_file())
    assert b"stretch" in given and b"(high - low)" not in given and b"np.interp" not in given
    assert "(high - low)" in (tmp_path / "lab" / "key" / "extra_exercises.py").read_text(encoding="utf-8")
