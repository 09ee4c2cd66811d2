"""The students' extra_exercises.py, made from the example in docs/instructor/exercises.md and from others."""

import ast
import base64
import json
import re
import struct
import sys
import zipfile
import zlib
from pathlib import Path

import nbformat
import numpy as np
import pytest

import halftone_lab as hl
from halftone_lab.course.editions.secret_exercises import write_student_checks
from halftone_lab.files.edition import Edition, write_edition
from tests.course.grading.tiny_course import cell, read_sheet
from tests.course.submission.courses import docx_text
from tests.exercises.checking.test_extra_exercises import SOURCE as GUIDE
from tests.exercises.checking.test_extra_exercises import stretch
from tests.exercises.right_answers import define

HELPER = """
def private_curve(tones, hidden_power):
    return 193.8125 * (tones / 255) ** hidden_power
"""
WITH_HELPERS = """
import os
import random
import sys
from pathlib import Path

import numpy as np
from private_module import private_curve

from halftone_lab.exercises import Constant, Exercise, Mistake, Probe

print("loading")
sys.path.append("somewhere")
os.environ["SET_BY_THE_KEY"] = "1"


def solution(image, *, hidden_power=1.7320508, hidden_switch=True):
    return private_curve(image, hidden_power) + hidden_switch * float(Path("data/offset.txt").read_text())


def drawn_inputs(rng):
    for letter in {"a", "bb", "ccc", "dddd"}:
        yield Probe(rng.uniform(0, 200, (2, len(letter))) + np.random.random() + random.random())


EXERCISES = [
    Exercise(
        "curve",
        solution,
        drawn_inputs,
        hint='Mind the \"\"\" and the \\\\ and the é.',
        mistakes=[
            Mistake("no-offset", "Add the offset.", hidden_switch=False),
            Mistake("linear", "It is not a line.", lambda image: image * 0.760061),
        ],
        constants=[Constant("hidden_power", "power", "{found} is not {expected}.", tries=(1, 1.7320508, 2))],
        stages=lambda image: [("the hidden step", image / 255)],
    )
]
"""


def make_key(folder, source):
    for part in ("key", "student"):
        write_edition(folder / part, Edition(["01_stretch"]))
    (folder / "key" / "extra_exercises.py").write_text(source, encoding="utf-8")
    return folder / "key", folder / "student"


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def everything_in(student):
    """The generated file's bytes, followed by those of each array in it."""
    content = (student / "extra_exercises.py").read_bytes()
    arrays = re.findall(rb'"[CF]", "([^"]+)"', content)
    assert arrays
    return b"\n".join([content, *(zlib.decompress(base64.b64decode(text)) for text in arrays)])


@pytest.fixture(scope="module")
def guide(tmp_path_factory):
    key, student = make_key(tmp_path_factory.mktemp("guide"), GUIDE)
    assert write_student_checks(key, student) == []
    return key, student


@pytest.mark.parametrize("seed", ["0", "987654321"])
def test_the_guides_example_is_checked_on_its_samples(guide, monkeypatch, seed):
    monkeypatch.chdir(guide[1])
    monkeypatch.setenv("HALFTONE_LAB_SEED", seed)

    def first(expression):
        function = define(f"def stretch(image, low, high):\n    return {expression}")["stretch"]
        return hl.check("stretch", function).findings[0]

    assert "checked on sample inputs. Grading uses other inputs." in str(hl.check("stretch", stretch))
    assert first("255 * (image * 1.0 - low) / (high - low)").cause == "not-clipped"
    assert first("((image - low) / (high - low) * 255).clip(0, 255)").cause == "uint8-arithmetic"
    assert first("np.interp(image, (low, max(high, low + 2)), (0, 255))").cause == "narrow-range"
    white = first("(256 * (image * 1.0 - low) / (high - low)).clip(0, 255)")
    assert white.cause == "white-level"
    assert [line.text[slice(*line.marked)] for line in white.code if line.marked] == ["256"]


def test_the_guides_example_has_no_line_of_its_code_in_the_generated_file(guide):
    content = everything_in(guide[1])
    functions = [node for node in ast.parse(GUIDE).body if isinstance(node, ast.FunctionDef)]
    lines = [line.strip() for each in functions for line in ast.get_source_segment(GUIDE, each).splitlines()]
    code = [line for line in lines if "Finding" not in line]
    assert len(code) > 8 and [line for line in code if line.encode() in content] == []
    statements = ast.parse((guide[1] / "extra_exercises.py").read_bytes()).body
    assert [type(each) for each in statements] == [ast.Expr, ast.ImportFrom, ast.Assign]
    assert json.loads(statements[2].value.args[0].value)["format"] == 1


def test_helpers_and_data_stay_in_the_key_and_nothing_else_changes(tmp_path, monkeypatch, capfd):
    key, student = make_key(tmp_path / "a földer", WITH_HELPERS)
    (key / "private_module.py").write_text(HELPER)
    (key / "data").mkdir()
    (key / "data" / "offset.txt").write_text("11.40625")
    monkeypatch.chdir(tmp_path)
    before = files_in(key), list(sys.path), sys.modules.get("extra_exercises"), Path.cwd()

    assert write_student_checks(key.relative_to(tmp_path), student.relative_to(tmp_path)) == []
    assert (files_in(key), sys.path, sys.modules.get("extra_exercises"), Path.cwd()) == before
    assert "private_module" not in sys.modules and capfd.readouterr() == ("", "")
    assert sorted(path.name for path in student.iterdir()) == ["extra_exercises.py", "halftone-lab.json"]

    content, constants = everything_in(student), (193.8125, 1.7320508, 11.40625, 0.760061)
    secrets = [b"private", b"hidden", b"solution", b"drawn_inputs", b"offset.txt", b"lambda", b"1.732"]
    secrets += [form for each in constants for form in (str(each).encode(), struct.pack("<d", each))]
    assert [secret for secret in secrets if secret in content] == []

    write_student_checks(key, tmp_path / "again")
    assert (tmp_path / "again/extra_exercises.py").read_bytes() == (
        student / "extra_exercises.py"
    ).read_bytes()

    monkeypatch.chdir(student)
    assert hl.check("curve", lambda image: 193.8125 * (image / 255) ** 1.7320508 + 11.40625)
    assert 'Mind the """ and the \\ and the é.' in hl.check("curve", lambda x: np.sin(x)).findings[0].message


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("\n1 / 0", "fails at line 2"),
        ("import os\nos._exit(3)", "exit status 3"),
        (GUIDE.replace("(high - low)", "(high - lw)"), "'stretch' fails on its own probes (NameError"),
        (GUIDE.replace("10, 11, blame", "10, print, blame"), "a value of type builtin_function_or_method"),
    ],
    ids=["error", "exit", "reference", "argument"],
)
def test_a_file_that_cannot_be_recorded_gets_one_line_and_nothing_is_written(tmp_path, source, words):
    key, student = make_key(tmp_path, source)
    with pytest.raises(ValueError, match=re.escape(words)) as raised:
        write_student_checks(key, student)
    assert "\n" not in str(raised.value) and not (student / "extra_exercises.py").exists()


def test_the_students_file_is_not_taken_for_a_key_and_cannot_replace_it(guide, tmp_path):
    key, student = guide
    with pytest.raises(ValueError, match="is a students' copy"):
        write_student_checks(student, tmp_path)
    with pytest.raises(ValueError, match="would replace the key's"):
        write_student_checks(key, key)


def test_a_key_without_exercises_of_its_own_needs_no_file(tmp_path):
    assert write_student_checks(tmp_path, tmp_path / "student") == []
    assert list(tmp_path.iterdir()) == []


def lesson(body, setup=""):
    cells = [
        cell("code", "setup", "import numpy as np\n\nimport halftone_lab as hl"),
        cell("markdown", "task-stretch", "### Exercise: `stretch` (9 points)\n\nStretch the tones."),
        cell("code", "exercise-stretch", f"{setup}def stretch(image, low, high):\n    {body}", solution=True),
        cell("code", "check-stretch", 'hl.check("stretch", stretch)', grade=True, locked=True, points=9),
    ]
    metadata = {"halftone_lab": {"format": 1, "lesson": "01_stretch"}}
    return nbformat.from_dict({"nbformat": 4, "nbformat_minor": 5, "metadata": metadata, "cells": cells})


@pytest.mark.thorough
def test_looking_the_samples_up_passes_hand_in_and_earns_nothing(tmp_path, cli, monkeypatch):
    key, student = make_key(tmp_path, GUIDE)
    right = "return np.interp(image, (low, high), (0, 255))"
    nbformat.write(lesson(f"### BEGIN SOLUTION\n    {right}\n    ### END SOLUTION"), key / "01_stretch.ipynb")
    write_student_checks(key, student)
    [exercise] = define((student / "extra_exercises.py").read_text())["EXERCISES"]
    table = {
        str((image.tolist(), low, high)): exercise.reference(image, low, high).tolist()
        for image, low, high in (probe.arguments for draw in exercise.draw_samples() for probe in draw)
    }
    notebooks = {
        "honest": lesson(right),
        "lookup": lesson("return TABLE[str((image.tolist(), low, high))]", f"TABLE = {table}\n"),
    }
    monkeypatch.chdir(student)
    (tmp_path / "download").mkdir()
    for name, notebook in notebooks.items():
        nbformat.write(notebook, student / "01_stretch.ipynb")
        hl.hand_in(name)
        handed_in = (student / f"halftone_{name}.zip").rename(tmp_path / "download" / f"{name}.zip")
        with zipfile.ZipFile(handed_in) as archive:
            assert json.loads(archive.read("submission.json"))["passed"] == ["01_stretch/stretch"]

    status, _, error = cli("grade", tmp_path / "download", "--out", tmp_path / "out", "--key", key)
    assert status == 0, error
    sheet = read_sheet(tmp_path / "out", "01_stretch")
    assert {name: row["score"] for name, row in sheet.items()} == {"honest": "9", "lookup": "0"}


@pytest.mark.thorough
def test_hand_in_does_not_say_that_a_check_passes_when_it_cannot_judge(tmp_path, monkeypatch):
    accepts_any = "accept=lambda arguments, result: np.allclose(result, stretch(*arguments)),\n        hint="
    key, student = make_key(tmp_path, GUIDE.replace("hint=", accepts_any))
    [warning] = write_student_checks(key, student)
    assert "cannot judge" in warning
    nbformat.write(lesson("return np.sqrt(image + 1.0) * 7"), student / "01_stretch.ipynb")
    monkeypatch.chdir(student)
    hl.hand_in("7")
    report = docx_text((student / "halftone_7.docx").read_bytes())
    assert "cannot be judged here" in report and "passes its check" not in report
