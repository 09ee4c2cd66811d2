"""An instructor's own exercise, from the example in docs/instructor/exercises.md."""

import re
from pathlib import Path

import numpy as np
import pytest

import halftone_lab as hl
from halftone_lab.files.edition import Edition, write_edition
from tests.exercises.right_answers import rmse_loops

GUIDE = Path(__file__).parents[3] / "docs" / "instructor" / "exercises.md"
SOURCE = re.search("```python\n(.*?)```", GUIDE.read_text(encoding="utf-8"), re.DOTALL)[1] + "# ± 0–255\n"


def stretch(image, low, high, white=255):
    return np.interp(image, (low, high), (0, white))


@pytest.fixture
def extra(tmp_path, monkeypatch):
    write_edition(tmp_path, Edition())
    (tmp_path / "week 2").mkdir()
    monkeypatch.chdir(tmp_path / "week 2")
    path = tmp_path / "extra_exercises.py"
    path.write_text(SOURCE, encoding="utf-8")
    return path


def test_the_guides_example_works(extra):
    def cause(function):
        return hl.check("stretch", function).findings[0].cause

    assert hl.check("stretch", stretch)
    assert cause(lambda image, low, high: 255 * (image * 1.0 - low) / (high - low)) == "not-clipped"
    assert (
        cause(lambda image, low, high: ((image - low) / (high - low) * 255).clip(0, 255))
        == "uint8-arithmetic"
    )
    assert (
        cause(lambda image, low, high: (256 * (image * 1.0 - low) / (high - low)).clip(0, 255))
        == "white-level"
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_a_windows_editor_is_read(extra, encoding):
    extra.write_text(SOURCE, encoding=encoding, newline="\r\n")
    assert hl.check("stretch", stretch)


def test_an_edit_takes_effect_at_once(extra):
    assert hl.check("stretch", stretch)
    extra.write_text(SOURCE.replace("white=255", "white=100"), encoding="utf-8")
    assert not hl.check("stretch", stretch)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("EXERCISES = [", "SyntaxError"),
        ("\n1 / 0", "at line 2"),
        ("", "must define EXERCISES"),
        ("EXERCISES = ['stretch']", "must define EXERCISES"),
        (SOURCE.replace('"stretch",', '"rmse",'), "has already"),
        (SOURCE.replace("clip=False", "clipped=False"), "no keyword 'clipped'"),
        (SOURCE.replace("{found}", "{value}"), "{found} and {expected}"),
    ],
)
def test_a_broken_file_is_named_and_blocks_only_its_own_exercises(extra, source, words):
    extra.write_text(source, encoding="utf-8")
    with pytest.raises(ValueError, match=r"extra_exercises\.py") as raised:
        hl.check("stretch", stretch)
    assert words in str(raised.value)
    assert hl.check("rmse", rmse_loops)


def test_the_file_counts_only_inside_a_course(extra):
    (extra.parent / "halftone-lab.json").unlink()
    with pytest.raises(ValueError, match="no exercise 'stretch'"):
        hl.check("stretch", stretch)
