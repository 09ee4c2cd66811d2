"""Each system from its download to its import file and feedback zip. An answer is worth up to 4 of 10."""

import io
import os
import re
import subprocess
import zipfile
from pathlib import Path

import nbformat
import pytest

from tests.course.grading.tiny_course import Copy, handed_in, worth, write_files

CANVAS = """\
Student,ID,SIS User ID,Section,Prelab 4 (7),Lab 10 (8),Lab 3 (9)
    Points Possible,,,,5.00,10.00,20.00
"Doe, Jane",1001,00451,A,4.50,9.00,
"Kim, Bo",1002,00452,A,3.00,8.00,
"""
WORKSHEET = """\
Identifier,Full name,Group,Grade,Maximum Grade,Last modified (grade),Feedback comments
Participant 11,Jane Doe,Team A,,100.00,-,- see me
Participant 12,Bo Kim,Team A,,100.00,-,"one\r\ntwo"
Participant 13,Al Li,Team_B: 2,,100.00,-,
Participant 14,Cy Day,Default group,,100.00,-,
"""
BLACKBOARD = """\
"Last Name"\t"First Name"\t"Username"\t"Student ID"\t"Availability"\t"Quiz [Total Pts: 5 Score] |1"\t\
"Lab 4 [Total Pts: up to 1,000 Score] |1344239"
"Wei"\t"Li"\t"lwei1"\t"00457"\t"Yes"\t"4.00"\t"Needs Grading"
"Wei"\t"Li"\t"lwei2"\t"00458"\t"Yes"\t"5.00"\t""
""".encode("utf-16")


def test_canvas(work):
    files = {
        "doejane_1001_9001_halftone_00451.zip": handed_in(3, "00451"),
        "kimbo_1002_9002_lab.ipynb": worth(1),
    }
    printed = work.grade(files, "--column", "Lab 3", roster=CANVAS)
    assert 'the column "Lab 3 (9)", scaled from 10 to its 20 points' in printed
    assert printed.endswith("Nothing is left to settle.\n")
    assert work.upload[2:] == ['"Doe, Jane",1001,00451,A,4.50,9.00,6', '"Kim, Bo",1002,00452,A,3.00,8.00,2']
    zipped, notebook = (returned := work.feedback()[1]).values()
    assert list(returned) == list(files)
    assert b"Worth 3" in zipfile.ZipFile(io.BytesIO(zipped)).read("feedback.html")
    assert "Worth 1" in nbformat.reads(notebook.decode(), 4).cells[0].outputs[0].data["text/html"]


@pytest.mark.parametrize(("column", "offered"), [("Lab 4", "Prelab 4"), ("Lab 1", "Lab 10")])
def test_a_column_is_never_guessed(work, column, offered):
    write_files(work.folder, {"in/a.ipynb": worth(1), "export.csv": CANVAS})
    options = ("--out", work.out, "--key", work.key.folder, "--roster", work.folder / "export.csv")
    status, _, error = work.cli("grade", work.folder / "in", *options, "--column", column)
    assert status == 1 and error.endswith(f": {offered}\n")
    assert not work.out.exists()


def test_each_existing_grade_that_changes_is_listed_and_an_excused_one_stays(work):
    roster = CANVAS + '"Li, Al",1003,00453,A,EX,,\n"Day, Cy",1004,00454,A,"2.00",,\n'
    files = {f"100{n}_900{n}_lab.ipynb": worth(4) for n in range(1, 5)}
    printed = work.grade(files, "--column", "Prelab 4", roster=roster)
    assert [line.partition(": ")[2] for line in printed.splitlines() if "becomes" in line] == [
        'Doe, Jane (1001) already has a grade in "Prelab 4 (7)": 4.50 becomes 2.',
        'Kim, Bo (1002) already has a grade in "Prelab 4 (7)": 3.00 becomes 2.',
    ]
    assert "They keep EX, and would have had 2." in printed and work.upload[4] == '"Li, Al",1003,00453,A,EX,,'


def test_work_that_canvas_has_not_assigned_gets_no_grade_and_is_listed(work):
    roster = CANVAS.replace("8.00,", "8.00,N/A")
    files = {f"100{n}_900{n}_lab.ipynb": worth(n) for n in (1, 2)}
    work.grade(files, "--column", "Lab 3", roster=roster)
    assert [line.rpartition(",")[2] for line in work.upload[2:]] == ["2", "N/A"]
    assert [(warning.kind, warning.students) for warning in work.warnings] == [("excused", ("1002",))]


def test_a_module_that_canvas_renamed_keeps_its_marks(work):
    notebook = Copy(halve="return helpers.half(image)").add("setup", "import helpers")
    module = "def half(image):\n    return image / 2"
    work.grade({"kimbo_1002_90098_01_tones-1.ipynb": notebook, "kimbo_1002_90099_helpers-1.py": module})
    assert work.totals == {"1002": "6"}


def test_a_package_that_the_grader_lacks_is_on_the_list_only_if_marks_depend_on_it(work):
    notebook = Copy(halve="return helpers.half(image)", invert=None, darken=None).add(
        "setup", "import helpers"
    )
    files = {}
    for user, half in ((1001, "image / 2"), (1002, "cv9.divide(image, 2)")):
        module = f"import cv9\n\ndef half(image):\n    return {half}"
        files |= {f"{user}_901_lab.ipynb": notebook, f"{user}_902_helpers.py": module}
    work.grade(files)
    (warning,) = work.warnings
    assert (work.totals["1001"], warning.kind, warning.students) == ("3", "review", ("1002",))
    assert "It uses `cv9`" in work.sentences[0]


def test_canvas_names_in_devanagari_and_thai(work):
    roster = CANVAS.replace("Doe, Jane", "शर्मा, प्रिया").replace("Kim, Bo", "ศรีสุข, สมศักดิ์")
    files = {"शर्माप्रिया_1001_9001_lab.ipynb": worth(3), "ศรีสุขสมศักดิ์_LATE_1002_9002_lab.ipynb": worth(1)}
    work.grade(files, "--column", "Lab 3", roster=roster)
    assert [line.rpartition(",")[2] for line in work.upload[2:]] == ["6", "2"]
    assert work.kinds == []


def test_a_canvas_group_is_noticed(work):
    work.grade({"teama_1001_9001_lab.ipynb": worth(3)}, "--column", "Lab 3", roster=CANVAS)
    assert work.kinds == ["absent", "other-name"]
    work.settle("pair", 1, "Bo Kim")
    assert (list(work.totals.values()), work.kinds) == (["3", "3"], [])
    printed, files = work.feedback()
    assert list(files) == ["teama_1001_9001_lab.ipynb"] and "Kim, Bo (00452): " in printed


def test_moodle_with_teams(work):
    files = {
        "Team A_13_assignsubmission_file/lab.ipynb": worth(3),
        "Team B 2_11_assignsubmission_file/lab.ipynb": worth(1),
        "Default group_assignsubmission_file/lab.ipynb": worth(2),
    }
    work.grade(files, roster=WORKSHEET)
    assert "\r\n".join(work.upload[1:]) == (
        "Participant 11,Jane Doe,Team A,30,100.00,-,- see me\r\n"
        'Participant 12,Bo Kim,Team A,30,100.00,-,"one\r\ntwo"\r\n'
        "Participant 13,Al Li,Team_B: 2,10,100.00,-,\r\n"
        "Participant 14,Cy Day,Default group,20,100.00,-,"
    )
    assert work.kinds == []
    returned = work.feedback()[1]
    for participant, points in ((11, 3), (12, 3), (13, 1), (14, 2)):
        assert (
            b"Worth %d" % points in returned[f"Participant_{participant}_assignsubmission_file/feedback.html"]
        )


def test_moodle_with_single_students_and_feedback_only_by_the_worksheet(work):
    files = {
        "Bo Kim_12_assignsubmission_file/a.zip": handed_in(2, "x"),
        "Team A_13_assignsubmission_file/a.ipynb": worth(3),
    }
    work.grade(files)
    assert "grading worksheet as --roster" in work.cli("feedback", work.out)[2]
    work.grade(files, roster=WORKSHEET.replace("Group", "Section"))
    assert [line.split(",")[3] for line in work.upload if line.startswith("Part")] == ["", "20", "", ""]
    assert set(work.kinds) == {"absent", "unmatched"}
    assert list(work.feedback()[1]) == ["Participant_12_assignsubmission_file/feedback.html"]


def test_brightspace(work):
    roster = """\
OrgDefinedId,Username,Last Name,First Name,Quiz Points Grade <Numeric MaxPoints:5>,\
Lab 4 Points Grade <Numeric MaxPoints:100 Weight:10>,End-of-Line Indicator
#00451,#jdoe,Doe,Jane,4,,#
#00452,#bkim,Kim,Bo,3,,#
#00453,#alee,Lee-Park,Ann,5,,#
#00454,#jm,Müller,Jo,5,,#
"""
    files = {
        "70001-555 - Jane Doe - Oct 5, 2026 901 AM/halftone_00451.zip": handed_in(1, "00451", "Jane Doe"),
        "70002-555 - Bo Kim - Oct 5, 2026 1159 PM/lab.ipynb": worth(2),
        "70002-555 - Bo Kim - Oct 5, 2026 959 PM/lab.ipynb": worth(0.5),
        "70003-555 - Ann Lee-Park - Oct 4, 2026 1:15 PM/lab.ipynb": worth(3),
        "70004-555 - Jo Müller - Sep 30, 2026 1200 PM/halftone_jm.zip": handed_in(4, "jm"),
        "index.html": "<html>",
    }
    work.grade(files, "--column", "Lab 4", roster=roster)
    assert work.upload == [
        "OrgDefinedId,Username,Lab 4 Points Grade,End-of-Line Indicator",
        *("#00451,#jdoe,10,#", "#00452,#bkim,20,#", "#00453,#alee,30,#", "#00454,#jm,40,#"),
    ]
    assert work.kinds == []
    returned = work.feedback()[1]
    assert (
        len(returned) == 4
        and b"Worth 2" in returned["70002-555 - Bo Kim - Oct 5, 2026 1159 PM/feedback.html"]
    )


def test_blackboard_where_a_namesakes_id_is_typed(work):
    start = "Lab 4_lwei1_attempt_2026-10-05-21-26-03"
    files = {
        f"{start}_halftone_00458.zip": handed_in(3, "00458", "Li Wei"),
        f"{start}.txt": "Name: Li Wei (lwei1)\n",
    }
    printed = work.grade(files, "--column", "Lab 4", roster=BLACKBOARD)
    assert work.upload == [
        'Last Name,First Name,Username,Student ID,"Lab 4 [Total Pts: up to 1,000 Score] |1344239"',
        *("Wei,Li,lwei1,00457,300", "Wei,Li,lwei2,00458,"),
    ]
    assert work.kinds == ["absent", "other-id"] and "gives the id of Li Wei (00458)" in printed
    assert list(work.feedback()[1]) == ["lwei1.html"]


def test_google_classroom(work):
    roster = """\
Last Name,First Name,Email Address,Quiz,Lab 4
,,Date,"Oct 1, 2026","Oct 5, 2026"
,,Points,5,50
Doe,Jane,jdoe@example.edu,4,
Kim,Bo,bkim@example.edu,3,
"""
    files = {
        "Lab 4/halftone_jdoe.zip": handed_in(1, "jdoe", "Jane Doe", "2026-10-04T10:00:00+00:00"),
        "Lab 4/halftone_jdoe(1).zip": handed_in(3, "jdoe", "Jane Doe", "2026-10-04T07:00:00-04:00"),
        "Lab 4/my lab.zip": handed_in(2, "bkim@example.edu", "Bo Kim"),
    }
    assert "type them in from this file" in work.grade(files, "--column", "Lab 4", roster=roster)
    assert work.upload == [
        "Last Name,First Name,Email Address,Lab 4",
        "Doe,Jane,jdoe@example.edu,15",
        "Kim,Bo,bkim@example.edu,10",
    ]
    assert work.kinds == []
    assert list(work.feedback()[1]) == ["bkim@example.edu.html", "jdoe.html"]


@pytest.mark.skipif(os.name != "posix", reason="the script is for a Linux server")
def test_the_jupyterhub_pages_script_collects_a_student_who_made_no_zip(work):
    page = (Path(__file__).parents[4] / "docs" / "instructor" / "jupyterhub.md").read_text(encoding="utf-8")
    script = re.search(r"(?s)## Collect.*?```sh\n(.*?)```", page)[1]
    homes = {
        "ada/lab4/01_tones.ipynb": worth(3),
        "ada/lab4/halftone_ada.zip": handed_in(1, "ada"),  # made before her last change
        "bo/lab4/01_tones.ipynb": worth(2),
        "cy/notes.txt": "",
    }
    write_files(work.folder / "home", homes)
    subprocess.run(["sh", "-ec", script.replace("/home/", "home/")], cwd=work.folder, check=True)
    work.grade(None, roster="username\nada\nbo\ncy\n", name="collected")
    assert work.totals == {"ada": "3", "bo": "2", "cy": ""}
