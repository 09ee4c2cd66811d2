"""Who sent a Brightspace or Blackboard attempt, and that an attempt is known again under a new reading."""

from dataclasses import replace

import pytest

from halftone_lab.course.grading.intake.find_submissions import find_submissions
from halftone_lab.course.grading.records.attempts import enroll
from halftone_lab.course.grading.systems import identify_senders, read_roster
from tests.course.grading.tiny_course import worth, write_files

ATTEMPT = "_attempt_2026-10-05-21-26-03"
WITH_ID = "700021-555001 - N0123456 - Bo Kim- 8 October, 2026 910 PM - lab.ipynb"
NAMESAKES = """\
OrgDefinedId,Last Name,First Name,Lab 4 Points Grade <Numeric MaxPoints:10>,End-of-Line Indicator
#N0123456,Kim,Bo,,#
#bkim,Kim,Bo,,#
#N0123458,Li,Jo - Ann,,#
"""


def attempts_in(folder, key, files):
    """The attempts in a download, in the order of their names. Each file holds its own name."""
    with find_submissions(write_files(folder, {name: name for name in files}), key) as (found, _):
        return [each.attempt for each in found]


@pytest.mark.parametrize(
    ("name", "student_id", "sender"),
    [
        (WITH_ID, "N0123456", "Bo Kim"),
        ("700021-555001 - 00452 - Bo Kim - Oct 8, 2026 910 PM/lab.ipynb", "00452", "Bo Kim"),
        ("700021-555001 - N1 - Jo - Ann Li- 8 October, 2026 2110 - a - 2025 101.ipynb", "N1", "Jo - Ann Li"),
        ("700021-555001 - Jo - Ann Li- 8 October, 2026 910 PM/lab.ipynb", "", "Jo - Ann Li"),
    ],
)
def test_brightspace_names_give_the_id_the_name_and_the_time(tmp_path, key, name, student_id, sender):
    (attempt,) = attempts_in(tmp_path, key, [name])
    assert (attempt.account, attempt.student_id, attempt.name) == ("700021", student_id, sender)
    assert attempt.time == "2026-10-08T21:10:00"


def test_brightspace_ids_tell_namesakes_apart(work):
    files = {
        WITH_ID: worth(1),
        "700022-555001 - bkim - Bo Kim- 8 October, 2026 911 PM - lab.ipynb": worth(2),
        "700023-555001 - Jo - Ann Li- 8 October, 2026 912 PM - lab.ipynb": worth(3),
    }
    work.grade(files, "--column", "Lab 4", roster=NAMESAKES)
    assert (work.upload[1:], work.kinds) == (["#N0123456,1,#", "#bkim,2,#", "#N0123458,3,#"], [])
    assert WITH_ID.replace("lab.ipynb", "feedback.html") in work.feedback()[1]


@pytest.mark.parametrize(
    ("stems", "usernames", "accounts"),
    [
        ("Lab_4_b_kim Lab_4_c_kim", "", "b_kim c_kim"),
        ("Lab_4_part_2_b_kim Lab_4_part_2_c_kim", "b_kim c_kim", "b_kim c_kim"),
        ("Lab_4_part_2_B_Kim", "b_kim@example.edu", "B_Kim"),
        ("Lab_2021_kim Lab_2022_kim", "2021_kim 2022_kim", "2021_kim 2022_kim"),
        # A classmate's file shows where the title ends.
        ("Lab_4_b_kim Lab_4_kim", "kim b_kim", "b_kim kim"),
        ("Lab_4_b_b_kim Lab_4_b_kim", "kim b_kim", "b_kim kim"),
        ("Lab_4_al Lab_4_b_kim Lab_4_cy", "al cy kim", "al b_kim cy"),
        # Nothing shows it, so the attempt is given to nobody.
        ("Lab_4_b_kim", "kim b_kim", "Lab_4_b_kim"),
    ],
)
def test_the_roster_settles_where_a_blackboard_username_starts(tmp_path, key, stems, usernames, accounts):
    attempts = attempts_in(tmp_path, key, [f"{stem}{ATTEMPT}_lab.ipynb" for stem in stems.split()])
    roster = read_roster("\n".join(["username", *usernames.split()]).encode(), "x") if usernames else None
    assert [each.account for each in identify_senders(attempts, roster)] == accounts.split()


def test_a_blackboard_receipt_is_believed_before_the_roster(tmp_path, key):
    write_files(tmp_path, {f"Lab_4_b_kim{ATTEMPT}.txt": "Name: Bo Kim (b_kim)\n"})
    attempts = attempts_in(tmp_path, key, [f"Lab_4_b_kim{ATTEMPT}_lab.ipynb"])
    assert identify_senders(attempts, read_roster(b"username\nkim\n", "x"))[0].account == "b_kim"


def test_blackboard_with_the_roster_first_given_in_a_later_run(work):
    files = {f"Lab_4_part_2_{user}{ATTEMPT}_lab.ipynb": worth(n) for user, n in (("b_kim", 1), ("c_kim", 3))}
    work.grade(files)
    assert sorted(work.totals.values()) == ["1", "3"]
    work.grade(None, "--column", "Lab", roster="Username,Lab [Total Pts: 10 Score] |1\nb_kim,\nc_kim,\n")
    assert (work.upload[1:], work.kinds) == (["b_kim,1", "c_kim,3"], [])


@pytest.mark.parametrize(
    ("name", "old_reading"),
    [
        (WITH_ID, {"name": "N0123456", "student_id": "", "time": ""}),
        (f"Lab_4_b_kim{ATTEMPT}_lab.ipynb", {"account": "kim"}),
    ],
)
def test_an_attempt_stored_under_an_old_reading_keeps_its_number_and_key(tmp_path, key, name, old_reading):
    (attempt,) = attempts_in(tmp_path, key, [name])
    stored = replace(attempt, **old_reading, number=7, key="marked", sources=["download"])
    assert enroll([attempt], [stored], "download") == []
    assert (attempt.number, attempt.key) == (7, "marked")


def test_a_stored_attempt_is_given_to_the_one_with_its_files(tmp_path, key):
    (b_kim,) = attempts_in(tmp_path, key, [f"Lab_4_b_kim{ATTEMPT}_lab.ipynb"])
    kim = replace(b_kim, account="kim", files=[f"Lab_4_kim{ATTEMPT}_lab.ipynb"])
    stored = replace(b_kim, account="kim", number=1, key="kim", sources=["download"])
    enroll([kim, b_kim], [stored], "download")
    assert [(each.number, each.key) for each in (kim, b_kim)] == [(2, "kim#2"), (1, "kim")]
