"""`format-1/` is a student's work as version 0.1 stored it. Never update it: it must always open."""

import shutil
import zipfile
from pathlib import Path

import pytest

from tests.course.grading.tiny_course import read_sheet

STORED = Path(__file__).with_name("format-1")


@pytest.fixture
def course(tmp_path):
    folder = shutil.copytree(STORED, tmp_path / "course")
    (folder / "notebook.json").rename(folder / "00_start_here.ipynb")  # so named that nbval leaves it alone
    return folder


def test_the_zip_is_graded(cli, course, tmp_path):
    shutil.make_archive(tmp_path / "class" / "upload", "zip", course)
    assert cli("grade", tmp_path / "class", "--out", tmp_path / "out")[0] == 0
    row = read_sheet(tmp_path / "out", "00_start_here")["007"]
    assert (row["name"], row["code_score"], row["pending_points"], row["notes"]) == ("Zoë", "1", "1", "")


def test_the_edition_is_copied_and_its_notebook_runs(cli, course, tmp_path):
    assert cli("start", tmp_path / "mine", "--from", course, "--copy-only")[0] == 0
    status, printed, _ = cli("submit", tmp_path / "mine", "--id", "007", "--declaration", "None.")
    assert status == 0 and "Every check passes" in printed
    with zipfile.ZipFile(tmp_path / "mine" / "halftone_007.zip") as archive:
        assert "results/00_brighter.tif" in archive.namelist()
