"""What an instructor graded and marked with an earlier release must still open."""

import re
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from halftone_lab.course.grading.grade_class import grade_class
from halftone_lab.course.grading.gradebook.database import open_book
from halftone_lab.course.grading.gradebook.merging import merge_marks
from halftone_lab.course.grading.reports.output_folder import write_reports
from halftone_lab.course.grading.review.list_to_settle import Review
from halftone_lab.course.scoring.limits import Limits
from tests.course.grading.tiny_course import read_csv, read_sheet, unsolved, write_files


def restore(folder, then="", version=1):
    frozen = Path(__file__).with_name(f"gradebook-format-{version}.sql").read_text(encoding="utf-8")
    with closing(sqlite3.connect(folder / "gradebook.db")) as database:
        database.executescript(frozen + then)
    return folder


def standing(out):
    return {name: (row["status"], row["score"]) for name, row in read_sheet(out).items()}


def test_format_1_gives_its_reports(tmp_path):
    with open_book(restore(tmp_path)) as book:
        write_reports(book)
    # Ada has 1 of 2 for `invert`, 3 for `halve`, and a mark of 3.
    assert standing(tmp_path) == {"ada": ("graded", "7"), "bo": ("pending", "0"), "cy": ("unreadable", "")}
    assert (tmp_path / "upload.csv").read_bytes().split()[1:] == [b"ada,Ada,7", b"bo,Bo,0", b"cy,Cy,"]
    page = (tmp_path / "feedback/ada.html").read_text(encoding="utf-8")
    assert all(
        text in page for text in ("(off-by-one)", "data:image/png", "Met: 3 points", "Add an example.")
    )


def test_format_1_is_kept_as_it_was_beside_the_new(tmp_path):
    def dump(name):
        with closing(sqlite3.connect(tmp_path / name)) as database:
            return list(database.iterdump())

    restore(tmp_path)
    before = dump("gradebook.db")
    with open_book(tmp_path):
        assert dump("gradebook-format-1.db") == before != dump("gradebook.db")


def test_format_2_gives_its_reports(tmp_path):
    with open_book(restore(tmp_path, version=2)) as book:
        summary = write_reports(book)
    # The column is out of 20, and the lesson out of 10. Ada's first attempt was chosen: 1 + 3 + a mark of 3.
    # Bo has 4, less 1 for a day, and 0.5 more. Cy was matched to "cee", whose marks of 2 and 3 disagree.
    assert [line.rpartition(",")[2] for line in (tmp_path / "upload.csv").read_text().splitlines()[1:]] == [
        "14",
        "7",
        "4",
        "",
    ]
    assert re.findall(r"(?m)^  \w{6} (\w+):", "\n".join(summary)) == ["review", "absent"]
    assert "Said by B.,B," in (tmp_path / "marks.csv").read_text()
    assert "White is 255, not 256." in (tmp_path / "feedback/ada.html").read_text(encoding="utf-8")


def test_a_format_1_mark_survives_a_regrade(tmp_path, key):
    write_files(tmp_path / "in", {"ada.ipynb": unsolved("Light adds up.")})
    summary = grade_class(tmp_path / "in", restore(tmp_path), key, notebooks="01", limits=Limits())
    assert standing(tmp_path)["ada"] == ("graded", "3")
    assert "".join(summary).count(" stale: ") == 2  # Bo and Cy, who were not regraded


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("UPDATE halftone_lab_setting SET data = '4' WHERE name = 'format'", "has format 4, newer than"),
        ("DELETE FROM halftone_lab_setting", "no format number.*restore it from a backup"),
        ("DROP TABLE halftone_lab_setting", "another program's gradebook"),
    ],
)
def test_a_newer_or_foreign_gradebook_is_left_alone(tmp_path, change, cause):
    before = (restore(tmp_path, change) / "gradebook.db").read_bytes()
    with pytest.raises(ValueError, match=cause), open_book(tmp_path):
        pass
    assert (tmp_path / "gradebook.db").read_bytes() == before


def test_the_upgrade_lists_each_total_that_it_corrects(tmp_path):
    """The old totals are those that release 0.2.0 wrote for this gradebook. Everything had been accepted.

    - A marker corrected Ada's mark from 1 to 4 in a copy, after she had handed the answer in again.
    - Bo's mark was raised from 1 to 3 on his second attempt, and then his first was chosen.
    - Cy's second attempt, with 4, was ignored, and then her first, with 1, was paired with Dee.
    - Ed has 4 on time, and 5 two days late. He was forgiven one day, which cost his first lesson 1 too.
    - Flo is a day late, and Gus is absent. Nothing is wrong with those.
    """
    with open_book(restore(tmp_path, version="2-corrected")) as book:
        review = Review(book.facts())
    listed = [
        (each.kind, *each.students, each.values["was"], each.values["became"]) for each in review.warnings
    ]
    assert listed == [
        ("corrected", "ada", 1, 4),
        ("corrected", "bo", 1, 3),
        ("corrected", "cy", 4, 1),
        ("corrected", "dee", 4, 1),
        ("corrected", "ed", 7.5, 8.5),
    ]
    assert [each.total for each in review.standings] == [4, 3, 1, 1, 8.5, 2, None]
    assert {each.kind for each in review.all_warnings} == {"corrected", "late", "absent", "partial"}
    assert review.decisions_in_force == review.facts.decisions


def test_a_markers_copy_of_format_2_can_still_be_merged(tmp_path):
    """In the copy, the marker has replaced Ada's 3, whose stamp starts with 75de, by a 1."""
    (ours := tmp_path / "ours").mkdir()
    (copy := tmp_path / "copy").mkdir()
    remarked = """
        INSERT INTO halftone_lab_log
            SELECT 'new', student, lesson, cell, json_set(data, '$.points', 1), 0
            FROM halftone_lab_log WHERE stamp LIKE '75de%';
        UPDATE halftone_lab_log SET replaced = 1 WHERE stamp LIKE '75de%';
        UPDATE grade SET manual_score = 1 WHERE manual_score = 3;
    """
    with open_book(restore(ours, version=2)) as book:
        merge_marks(book, restore(copy, remarked, version=2))
        write_reports(book)
    assert standing(ours)["ada"] == ("graded", "5")


def test_format_3_gives_its_reports(tmp_path):
    """This is the gradebook of the test of corrections, with Flo's day forgiven and Gus's total set to 6."""
    with open_book(restore(tmp_path, version=3)) as book:
        summary = write_reports(book)
    totals = [row["total"] for row in read_csv(tmp_path / "totals.csv")]
    assert (totals, "".join(summary).count(" corrected: ")) == (["4", "3", "1", "1", "8.5", "3", "6"], 5)
