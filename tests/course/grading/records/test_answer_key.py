import json
import shutil

import pytest

from halftone_lab.course.grading.records.answer_key import read_key
from tests.course.grading.tiny_course import solved, write_files, write_key


def test_a_copy_left_in_the_key_is_no_lesson(tmp_path):
    shutil.copy(write_key(tmp_path) / "01_tones.ipynb", tmp_path / "01_tones-Copy1.ipynb")
    assert read_key(tmp_path).graded(None) == ("01_tones", "02_sizes")


@pytest.mark.parametrize("points", [None, "three", -1, float("nan"), float("inf")])
def test_points_must_be_a_number_from_0_up(tmp_path, points):
    write_files(tmp_path, {"01_tones.ipynb": json.dumps(solved(halve=points))})
    with pytest.raises(ValueError, match=r"01_tones\.ipynb gives halve .* points"):
        read_key(tmp_path)


@pytest.mark.parametrize("part", ["cell_type", "source"])
def test_a_cell_that_lacks_a_part_is_named(tmp_path, part):
    del (notebook := solved())["cells"][0][part]
    with pytest.raises(ValueError, match="save it again"):
        read_key(write_files(tmp_path, {"01_tones.ipynb": json.dumps(notebook)}))
