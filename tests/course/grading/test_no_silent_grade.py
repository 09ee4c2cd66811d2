"""Random classes with namesakes, slips and several attempts, graded in a random order.

Each attempt is worth a different number of points, so a grade tells whose it is. The truth is what the
generator did: the grade of a student's last attempt.
"""

import csv
import json
import random
from dataclasses import dataclass
from datetime import datetime, timedelta

import pytest

from halftone_lab.course.grading.intake.find_submissions import find_submissions
from halftone_lab.course.grading.records.answer_key import GradedItem
from halftone_lab.course.grading.records.attempts import enroll
from halftone_lab.course.grading.records.facts import Facts
from halftone_lab.course.grading.records.scores import GradedLesson
from halftone_lab.course.grading.review.list_to_settle import Review
from halftone_lab.course.grading.systems import read_roster
from halftone_lab.course.scoring.exercise_score import ExerciseScore
from tests.course.grading.tiny_course import handed_in, write_files

NAMES = ["Li Wei", "Wei Li", "Bo Kim", "Jo Müller", "प्रिया शर्मा", "Ann Lee-Park", "Al Day", "Иван Орлов"]
# The export's first lines, a student's line, and the name of a download's file
SYSTEMS = {
    "Canvas": (
        "Student,ID,SIS User ID,Section,Lab\nPoints Possible,,,,10",
        '"{last}, {first}",{account},{id},A,',
        "{run}_{account}_{serial}_a.zip",
    ),
    "Moodle": (
        "Identifier,Full name,ID number,Maximum Grade,Lab",
        "Participant {account},{name},{id},10,",
        "{name}_{account}_assignsubmission_file/a.zip",
    ),
    "Brightspace": (
        "OrgDefinedId,Last Name,First Name,Lab Points Grade <Numeric MaxPoints:10>,End-of-Line Indicator",
        "#{id},{last},{first},,#",
        "{account}-5 - {name} - {time:%b %d, %Y %I%M %p}/a.zip",
    ),
    "Blackboard": (
        "Last Name,First Name,Username,Student ID,Lab [Total Pts: 10 Score] |1",
        "{last},{first},u{account},{id},",
        "Lab_u{account}_attempt_{time:%Y-%m-%d-%H-%M-%S}_a.zip",
    ),
    "Classroom": (
        "Last Name,First Name,Email Address,Lab\n,,Points,10",
        "{last},{first},{id}@example.edu,",
        "Lab/a({serial}).zip",
    ),
}


@dataclass
class Trial:
    roster: bytes
    batches: list
    truth: list  # for each student, the grades of their attempts in order, after an empty one


def random_class(system, seed, careful):
    rng, (header, line, path) = random.Random(seed), SYSTEMS[system]
    names = rng.sample(NAMES[1:], 5) if careful else rng.choices(NAMES[:5] + NAMES[:2], k=5)
    students = [{"name": name, "id": f"004{n}", "account": 100 + n} for n, name in enumerate(names)]
    for each in students:
        each["first"], each["last"] = each["name"].split()
        each["run"] = (each["last"] + each["first"]).lower().replace("-", "")
    batches, truth = [{}, {}, {}], [[""] for _ in students]
    for serial in range(9):
        place = rng.randrange(5)
        student, points, time = (
            students[place],
            (serial + 1) / 4,
            datetime(2026, 10, 5, 9) + timedelta(hours=serial),
        )
        typed = student["id"]
        if not careful:
            other = rng.choice(students)["id"]
            typed = rng.choice([typed] * 6 + [typed.lstrip("0"), other, other, "999", f"{typed}, {other}"])
        made = time.isoformat() if careful or rng.random() < 0.8 else ""
        name = student["name"] if careful or rng.random() < 0.8 else rng.choice(["", "Sam"])
        if system in ("Canvas", "Moodle"):  # a download has each student's last attempt alone
            for old in [each for each in batches[serial // 3] if f"_{student['account']}_" in each]:
                del batches[serial // 3][old]
        file = path.format(**student, serial=900 + serial, time=time)
        batches[serial // 3][file] = handed_in(points, typed, name, made) | {"points.json": str(points)}
        truth[place].append(f"{points:g}")
    order = rng.sample(range(3), 3) + rng.choices(range(3), k=1)
    roster = "\n".join([header, *(line.format(**each) for each in students)]).encode()
    return Trial(roster, [(f"{n}.zip", batches[n]) for n in order], truth)


def without_a_gradebook(trial, folder, key):
    """The same steps as `grade`, with each attempt's points read from a file in it."""
    known, work = {}, {}
    for name, files in trial.batches:
        with find_submissions(write_files(folder, {name: files}) / name, key) as (found, _):
            assert enroll([each.attempt for each in found], list(known.values()), name) == []
            for each in found:
                (inside,) = (item for path, item in files.items() if each.attempt.files[0] in path.split("/"))
                points = json.loads(inside["points.json"])
                result = ExerciseScore(share=points / 10, content=str(points))
                known[each.attempt.key] = each.attempt
                work[each.attempt.key, "lab"] = GradedLesson("found", results={"check-f": result})
    lessons, roster = {"lab": [GradedItem("check-f", 10)]}, read_roster(trial.roster, "export.csv")
    review = Review(Facts(lessons, list(known.values()), work, roster=roster, column="Lab"))
    warnings = [each for each in review.warnings if each.kind not in ("absent", "scale")]
    return review.upload.table, review, warnings


def judge(trial, table, review, warnings):
    """Assert that each wrong grade is on the list by its student's id, and return the grades."""
    column = next(index for index, cell in enumerate(table[0]) if cell.split()[0] == "Lab")
    grades = [row[column] for row in table[-5:]]
    listed = {student for warning in warnings for student in warning.students}
    people = sorted(
        (each for each in review.matching.people if each.member), key=lambda each: each.member.row
    )
    for person, grade, truth in zip(people, grades, trial.truth, strict=True):
        # One who is left with no grade is listed as absent. One whose last attempt went astray, and who has
        # an earlier one, cannot be named, but that attempt must be on the list.
        if grade not in (truth[-1], "") and person.id not in listed:
            assert grade in truth, person
            assert {each.kind for each in warnings} & {"unmatched", "unchecked", "other-name"}, person
            assert review.facts.roster.system == "Google Classroom", person
    return grades


@pytest.mark.parametrize("seeds", [range(12), pytest.param(range(12, 150), marks=pytest.mark.thorough)])
@pytest.mark.parametrize("system", SYSTEMS)
def test_every_grade_is_its_owners_or_on_the_list(tmp_path, key, system, seeds):
    for seed in seeds:
        trial = random_class(system, seed, careful=False)
        grades = judge(trial, *without_a_gradebook(trial, tmp_path, key))
        trial.batches.reverse()
        assert judge(trial, *without_a_gradebook(trial, tmp_path, key)) == grades, seed


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_careful_class_has_every_grade_right_and_an_empty_list(tmp_path, key, system):
    for seed in range(4):
        trial = random_class(system, seed, careful=True)
        table, review, warnings = without_a_gradebook(trial, tmp_path, key)
        assert (judge(trial, table, review, warnings), warnings) == ([each[-1] for each in trial.truth], [])


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("system", SYSTEMS)
def test_the_command_and_its_gradebook_give_the_same_grades(work, key, system, seed):
    trial = random_class(system, seed, careful=False)
    for name, files in trial.batches:
        work.grade(files, "--column", "Lab", roster=trial.roster, name=name)
    assert list(csv.reader(work.upload)) == without_a_gradebook(trial, work.folder, key)[0]
