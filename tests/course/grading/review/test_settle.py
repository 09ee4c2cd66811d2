"""Attempts, lateness, and the instructor's decisions. An answer is worth up to 4 of the lesson's 10."""

import json
from collections import defaultdict

import pytest

from halftone_lab.course.grading.gradebook.database import open_book
from halftone_lab.course.grading.records.scores import GradedLesson
from tests.course.grading.tiny_course import Copy, cell, handed_in, read_csv, unsolved, worth

ROSTER = "Student,ID,SIS User ID,Section,Lab\nPoints Possible,,,,10\nAda,1,00457,A,\nBo,2,00458,A,\n"
LAB = ("--column", "Lab")
ON_TIME = {"ada_1_901_lab.ipynb": unsolved(), "bo_2_902_lab.ipynb": worth(2)}
LATE = {"ada_LATE_1_903_lab-1.ipynb": worth(3)}
POLICY = ("--due", "2026-10-05", "--late-penalty", 10, "--late-cap", 25)


def blackboard(user, time, files):
    return {f"Lab_{user}_attempt_2026-10-{time}_{name}": item for name, item in files.items()}


@pytest.mark.parametrize("names", [("a.zip", "b.zip", "a.zip"), ("a.zip", "a.zip", "a.zip")])
@pytest.mark.parametrize("batches", [(ON_TIME, LATE, ON_TIME), (LATE, ON_TIME)])
def test_the_later_attempt_counts_in_any_order_of_grading(work, batches, names):
    for files, name in zip(batches[:-1], names, strict=False):
        work.grade(files, name=name)
    work.grade(batches[-1], *LAB, roster=ROSTER, name=names[len(batches) - 1])
    assert (work.upload[2:], work.kinds) == (["Ada,1,00457,A,3", "Bo,2,00458,A,2"], [])


def test_an_unknown_order_is_listed_and_a_choice_holds_until_more_comes(work):
    work.grade({"ada.ipynb": worth(1)}, name="a.zip")
    work.grade({"ada.ipynb": worth(3)}, name="b.zip")
    assert "may be the later" in work.sentences[0]
    for attempt, total in ((2, "3"), (1, "1")):
        work.settle("choose", attempt)
        assert (work.totals, work.kinds) == ({"ada": total}, [])
    work.grade({"ada.ipynb": worth(4)}, name="c.zip")
    assert (work.totals, work.kinds) == ({"ada": "1"}, ["overtaken"])


def test_a_later_attempt_that_is_worse_or_unreadable_is_listed(work):
    first = {"ada_1_901_lab.ipynb": Copy(halve=None, darken=None), "bo_2_902_lab.ipynb": worth(2)}
    work.grade(first, name="a.zip")
    printed = work.grade({"ada_1_903_lab.ipynb": unsolved(), "bo_2_904_01_tones.ipynb": "{"}, name="b.zip")
    assert work.totals == {"1": "0", "2": "2"}
    assert "attempt 1 (ada_1_901_lab.ipynb) could earn more" in printed
    assert "attempt 4 (bo_2_904_01_tones.ipynb) cannot be read" in printed


def test_a_last_attempt_that_lost_its_answers_is_listed(work):
    attempts = {"01-09-00-00": worth(1), "02-09-00-00": worth(2), "03-09-00-00": unsolved()}
    work.grade({f"Lab_ada_attempt_2026-10-{time}_a.ipynb": item for time, item in attempts.items()})
    assert (work.totals, set(work.kinds)) == ({"ada": "0"}, {"attempts", "blank", "review"})
    assert any("attempt 2 (Lab_ada_attempt_2026-10-02" in each for each in work.sentences)


def test_a_pair_is_graded_twice_and_listed_once(work):
    files = {"halftone.zip": handed_in(3, "00457, 00458", "Ada and Bo")}
    for options in ({}, {"roster": ROSTER}):
        work.grade({"in/" + name: item for name, item in files.items()}, **options)
        assert (work.totals, work.kinds) == ({"00457": "3", "00458": "3"}, ["pair"])


def test_a_partners_word_does_not_replace_ones_own_work_until_it_is_confirmed(work):
    files = {"bo_2_901_lab.ipynb": worth(2), "ada_1_902_a.zip": handed_in(3, "00457 & 00458")}
    work.grade(files, *LAB, roster=ROSTER)
    assert (work.totals, work.kinds) == ({"1": "3", "2": "2"}, ["attempts", "pair"])
    work.settle("pair", 1, "00458")
    assert (list(work.totals.values()), work.kinds) == (["3", "3"], [])


def test_a_match_lasts_through_regrading_and_can_be_undone(work):
    files = {"a.zip": handed_in(3, "00458", "Ada"), "b.zip": handed_in(1, "00458", "Bo")}
    work.grade(files)
    assert (work.totals, work.kinds) == ({"00458": "3", "00458#2": "1"}, ["one-id"])
    work.grade(files, *LAB, roster=ROSTER)
    assert (work.upload[2:], work.kinds) == (["Ada,1,00457,A,", "Bo,2,00458,A,1"], ["absent", "unmatched"])
    assert "Decision 1: attempt 1 (a.zip, Ada) counts for Ada (00457)" in work.settle("match", 1, "00457")
    work.grade(files, name="moved.zip")
    assert (work.upload[2:], work.kinds) == (["Ada,1,00457,A,3", "Bo,2,00458,A,1"], [])
    work.settle("undo", 1)
    work.settle("ignore", 1)
    assert (work.totals, work.kinds) == ({"00458": "1", "00457": ""}, ["absent"])


def test_decisions_made_without_a_roster_hold_with_one(work):
    work.grade({"ada_1_901_a.zip": handed_in(1, "00457", "Ada", "2026-10-01T10:00:00+00:00")})
    work.grade({"mail/a.zip": handed_in(3, "00457", "Ada", "2026-10-02T10:00:00+00:00")}, name="mail.zip")
    assert (work.totals, work.kinds) == ({"00457": "3", "1": "1"}, ["double"])
    work.settle("merge", "00457", "1")
    work.settle("adjust", "1", "--by", -0.5, "--reason", "No declaration.")
    assert (work.totals, work.kinds) == ({"1": "2.5"}, [])
    assert [path.name for path in (work.out / "feedback").iterdir()] == ["1.html"]
    work.grade({"bo_2_902_lab.ipynb": worth(2)}, *LAB, roster=ROSTER, name="more.zip")
    assert (work.upload[2:], work.kinds) == (["Ada,1,00457,A,2.5", "Bo,2,00458,A,2"], [])


def test_an_adjustment_needs_a_reason_which_the_student_sees(work):
    work.grade(LATE, *LAB, roster=ROSTER)
    for arguments, cause in (
        (("adjust", "Ada", "--by", 1), "--reason"),
        (("adjust", "Ada", "--by", 1, "--to", 2, "--reason", "x"), "either"),
        (("adjust", "Ada", "--to", 85, "--reason", "x"), "before scaling"),
        (("adjust", "Zed", "--to", 1, "--reason", "x"), "nobody has"),
        (("late", "Ada", 2), "costs nothing yet"),
        (("choose", 9), "no attempt 9"),
        (("accept", "abcdef"), "nothing on the list"),
        (("undo", 1), "no decision 1"),
    ):
        assert cause in work.cli("settle", work.out, *arguments)[2]
    work.settle("adjust", "Ada", "--by", 1.5, "--reason", "A <fine> report.")
    assert "would be replaced" in work.cli("settle", work.out, "adjust", "Ada", "--by", 1, "--reason", "x")[2]
    work.settle("adjust", "00458", "--to", 7, "--reason", "=Oral exam")
    assert (work.upload[2:], work.kinds) == (["Ada,1,00457,A,4.5", "Bo,2,00458,A,7"], [])
    assert "A &lt;fine&gt; report." in (work.out / "feedback/1.html").read_text("utf-8")
    assert [(row["adjustment"], row["reason"]) for row in read_csv(work.out / "totals.csv")][1] == (
        "7",
        "'=Oral exam",
    )
    work.grade(LATE, *LAB, roster=ROSTER.replace("Bo,2,00458,A,\n", ""))
    assert work.kinds == ["lapsed"]


def test_what_is_accepted_stays_off_the_list_until_its_facts_change(work):
    work.grade(ON_TIME, *LAB, roster=ROSTER.replace("00457,A,", "00457,A,9"))
    assert work.kinds == ["blank", "changes"]
    assert work.settle("accept", *(warning.code for warning in work.warnings)).endswith(
        "Nothing is left to settle.\n"
    )
    assert "Nothing is left" in work.grade(ON_TIME)
    assert "9 becomes 3" in work.grade(LATE, name="late.zip")


@pytest.mark.parametrize(
    ("files", "grade", "kind"),
    [
        ({"notes.pdf": ""}, "", "no-grade"),
        ({"01_tones.ipynb": worth(3), "02_sizes.ipynb": "{"}, "", "no-grade"),
        ({"01_tones.ipynb": worth(3)}, "2", "partial"),  # 3 of 15 is 2 of 10
        ({"01_tones.ipynb": unsolved("Hm."), "02_sizes.ipynb": Copy("02_sizes", area=None)}, "0", "pending"),
    ],
)
def test_no_silent_zero(work, files, grade, kind):
    work.grade({"ada_1_901_a.zip": files}, *LAB, roster=ROSTER, lessons="01,02")
    assert (work.upload[2], work.kinds) == (f"Ada,1,00457,A,{grade}", ["absent", kind])


def test_a_zero_that_may_be_an_accident_is_listed(work):
    added = worth(1)
    added.cells.append(cell("markdown", "answer-worms", "They slant.", grade=True, points=2))
    told = json.dumps({"format": 1, "id": "path", "passed": ["01_tones/halve"]})
    at_home = "return image / float(__import__('os').environ['TWO'])"
    saves = Copy(invert=None, halve="np.save('figs/a.npy', image)\nreturn image / 2", darken=None)
    files = {
        "blank/01_tones.ipynb": unsolved(),
        "damaged/01_tones.ipynb": worth(1),
        "damaged/01_tones-Copy1.ipynb": "{",
        "twice/01_tones.ipynb": worth(1),
        "twice/final.ipynb": worth(2),
        "restarted/01_tones.ipynb": unsolved(),  # which holds nothing that could be lost
        "restarted/final.ipynb": worth(2),
        "word/01_tones.ipynb": unsolved(),
        "word/halftone_7.docx": "",
        "both/01_tones.ipynb": worth(1),
        "both/halftone_8.docx": "",
        "added/01_tones.ipynb": added,
        "path/01_tones.ipynb": Copy(invert=None, halve=at_home, darken=None),
        "path/submission.json": told,
        "saves/01_tones.ipynb": saves.add("setup", "import os\nos.makedirs('figs')"),
    }
    work.grade(files)
    listed = defaultdict(tuple)
    for warning in work.warnings:
        listed[warning.kind] += warning.students
    assert {kind: students for kind, students in listed.items() if students} == {
        "blank": ("blank", "word"),
        "document": ("word",),
        "no-file": ("saves",),
        "other-file": ("damaged", "twice"),
        "other-points": ("added",),
        "passed-before": ("path",),
    }


def test_what_counts_in_the_totals_is_questioned_when_it_may_not_be_what_was_assigned(work):
    files = {f"s{n}/01_tones.ipynb": worth(n / 4) for n in range(8)}
    work.grade(files | {"s0/02_sizes.ipynb": Copy("02_sizes", area=None)}, lessons="01,02")
    assert work.warnings[-1].values["lessons"] == [
        f"01_tones: check-{n}" for n in ("invert", "halve", "darken")
    ]
    with open_book(work.out) as book:
        book.remember(assigned=False)  # as with no key, when each zip holds the whole course
    assert work.warnings[-1].values["lessons"][0] == "02_sizes"
    assert "The totals leave out 02_sizes" in work.grade(None)


def test_a_fresh_export_keeps_the_column(work):
    work.grade(LATE, *LAB, roster=ROSTER)
    work.grade(None, roster=ROSTER.replace("Bo,2,00458,A,", "Bo,2,00458,A,8"))
    assert work.upload[2:] == ["Ada,1,00457,A,3", "Bo,2,00458,A,8"]


def test_a_list_of_sections_is_not_taken_for_a_decimal_comma(work):
    work.grade({"ada_1_901_a.ipynb": worth(2.5)}, *LAB, roster=ROSTER.replace(",A,", ',"1,2",'))
    assert work.upload[2] == 'Ada,1,00457,"1,2",2.5'


def test_an_earlier_version_of_a_lesson_is_scaled_from_its_own_points_and_listed(work):
    work.grade(LATE, *LAB, roster=ROSTER)
    with open_book(work.out) as book:
        (attempt,) = book.attempts()
        results = book.results(attempt.key, "01_tones")
        book.store(attempt, {"01_tones": GradedLesson("found", [], results, points={"answer-why": 4})})
    assert "01_tones is out of 4, not 10" in work.settle()
    assert work.upload[2] == "Ada,1,00457,A,7.5"


def test_an_attempt_that_was_not_graded_for_a_lesson_is_listed(work):
    work.grade(LATE, name="late.zip")
    work.grade(ON_TIME, lessons="01,02")
    assert "has not been graded for 02_sizes" in work.sentences[0]


def test_a_late_policy_by_the_systems_clock(work):
    files = blackboard("a", "05-23-59-59", {"a.ipynb": worth(4)}) | blackboard(
        "b", "06-00-00-00", {"a.ipynb": worth(4)}
    )
    files |= blackboard("c", "20-00-00-00", {"a.ipynb": worth(4)}) | blackboard(
        "d", "07-12-00-00", {"a.ipynb": worth(1)}
    )
    files |= blackboard("e", "01-00-00-00", {"a.ipynb": worth(4)}) | blackboard(
        "e", "09-00-00-00", {"a.ipynb": worth(4)}
    )
    work.grade(files, *POLICY)
    # A day costs 1 of the 10 points, up to 2.5, and down to 0. What `e` sent late, `e` had sent on time.
    assert work.totals == {"a": "4", "b": "3", "c": "1.5", "d": "0", "e": "4"}
    assert work.kinds == ["late"] * 3
    assert "1 day late" in (work.out / "feedback/b.html").read_text("utf-8")
    work.settle("late", "c", 0, "--reason", "Ill.")
    work.settle("accept", "late")
    work.grade(files)
    assert (work.totals["b"], work.totals["c"], work.kinds) == ("3", "4", [])


def test_lateness_where_the_download_has_no_time(work):
    made = "2026-10-07T12:00:00"
    files = {
        "ada_LATE_1_901_a.zip": handed_in(4, "", made=made),
        "bo_2_902_a.zip": handed_in(4, "", made=made),
    }
    files |= {"cy_LATE_3_903_a.ipynb": worth(4), "dee.zip": handed_in(4, "dee", made="2026-10-01T12:00:00")}
    printed = work.grade(files, *POLICY)
    assert work.totals == {"1": "2", "2": "4", "3": "3", "dee": "4"}  # Canvas knows of Bo's extension
    assert work.kinds == ["late", "late", "untimed"] and "marked it late without saying when" in printed
    work.grade({"cy_3_903_a.ipynb": worth(4)}, name="after an extension.zip")
    assert work.totals["3"] == "4"


def test_moodles_worksheet_says_when(work):
    roster = (
        'Identifier,Full name,Grade,Maximum Grade,Last modified (submission)\nParticipant 7,Ada,,10,"{}"\n'
    )
    files = {"Ada_7_assignsubmission_file/a.ipynb": worth(4)}
    work.grade(files, *POLICY, roster=roster.format("Wednesday, 7 October 2026, 12:05 AM"))
    assert (work.totals, work.kinds) == ({"7": "2"}, ["late"])
    for unclear in ("-", "07/10/2026 00:05"):  # as a spreadsheet saves it: October or July
        work.grade(files, roster=roster.format(unclear))
        assert (work.totals, work.kinds) == ({"7": "4"}, ["untimed"])
