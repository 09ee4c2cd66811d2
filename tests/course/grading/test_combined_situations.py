"""Ordinary situations in which resubmissions, markers' copies and decisions combine.

The lesson's question is worth 4 of its 10 points, and a late day costs 10% of a lesson.
"""

import os
import shutil
import sqlite3
import time

import pytest
from nbgrader.api import Gradebook

from halftone_lab.course.grading import grade_class
from halftone_lab.course.scoring import score_notebook
from tests.course.grading.marking.test_server import ask, mark, opened, page_of, serving
from tests.course.grading.tiny_course import Copy, handed_in, unsolved, worth, write_files, write_key

ROSTER = "Last Name,First Name,Username,Lab [Total Pts: 20 Score] |1\nA,Ada,ada,\nB,Bo,bo,\n"
POLICY = ("--due", "2026-10-05", "--late-penalty", 10)
WORKSHEET = """\
Identifier,Full name,Status,Grade,Maximum Grade,Last modified (submission)
Participant 7,Ada,{},,10,{}
"""


def hand_in(work, day, notebook, *options, user="ada", **more):
    """Grade a Blackboard download with one attempt, of that day in October."""
    files = {f"Lab_{user}_attempt_2026-10-{day:02}-09-00-00_a.zip": {"01_tones.ipynb": notebook}}
    return work.grade(files, *options, name=f"{user}{day}.zip", **more)


def give(folder, points, cell="answer-why", **options):
    with serving(folder, **options) as server:
        assert mark(server, "ada", cell, points=points)[0] == 303


def copy_of(work, name):
    return shutil.copytree(work.out, work.folder / name)


def test_a_markers_correction_reaches_an_answer_that_was_handed_in_again(work):
    hand_in(work, 1, unsolved("Light."))
    give(copy := copy_of(work, "copy"), 1)
    work.run("mark", work.out, "--merge", copy)
    hand_in(work, 2, unsolved("Light."))
    give(copy, 4)
    work.run("mark", work.out, "--merge", copy)
    assert (work.totals, work.kinds) == ({"ada": "4"}, [])


def test_two_markers_disagree_about_an_answer_that_was_handed_in_again(work):
    hand_in(work, 1, unsolved("Light."))
    one, other = copy_of(work, "one"), copy_of(work, "other")
    hand_in(work, 2, unsolved("Light."))
    give(one, 1)
    give(other, 4)
    work.run("mark", work.out, "--merge", one, "--merge", other)
    assert [(each.kind, each.case) for each in work.warnings] == [("review", "conflict")]


def test_a_decision_in_a_markers_copy_is_not_dropped_in_silence(work):
    hand_in(work, 1, worth(1))
    work.run("settle", copy := copy_of(work, "copy"), "adjust", "ada", "--by", 1, "--reason", "Fine.")
    assert "not in force here:\n  ada: +1 points" in work.run("mark", work.out, "--merge", copy)
    assert work.totals == {"ada": "1"}


@pytest.mark.parametrize("decision", [("choose", 1), ("ignore", 2)])
def test_a_raised_mark_holds_when_the_earlier_attempt_counts(work, decision):
    hand_in(work, 1, unsolved("Light."))
    give(work.out, 1)
    hand_in(work, 2, unsolved("Light."))
    give(work.out, 3)
    work.settle(*decision)
    assert (work.totals, work.kinds) == ({"ada": "3"}, [])


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(("action", "students"), [("pair", ["bo"]), ("match", ["ada", "bo"])])
def test_an_ignored_attempt_stays_ignored_when_another_is_shared(work, step, action, students):
    hand_in(work, 1, worth(1), "--column", "Lab", roster=ROSTER)
    hand_in(work, 2, worth(4))
    for decision in [("ignore", 2), (action, 1, *students)][::step]:
        work.settle(*decision)
    assert (work.totals, work.kinds) == ({"ada": "1", "bo": "1"}, [])


def test_a_partner_is_not_left_with_old_work_in_silence(work):
    hand_in(work, 1, worth(1), "--column", "Lab", roster=ROSTER)
    work.settle("pair", 1, "bo")
    hand_in(work, 2, worth(4))
    assert work.totals == {"ada": "4", "bo": "1"}
    assert [(each.kind, each.students) for each in work.warnings] == [("overtaken", ("ada", "bo"))]


def test_an_accepted_review_returns_for_a_new_answer(work):
    hand_in(work, 1, unsolved("No ieda."))
    give(work.out, 0)
    hand_in(work, 2, unsolved("No idea."))
    work.settle("accept", "review")
    assert work.kinds == []
    hand_in(work, 3, unsolved("Dots add up as light does."))
    assert work.kinds == ["review"]


def test_forgiving_a_day_raises_the_total_of_two_lessons(work):
    hand_in(work, 1, worth(4), *POLICY, lessons="01,02")
    files = {"Lab_ada_attempt_2026-10-07-09-00-00_b.zip": {"02_sizes.ipynb": Copy("02_sizes")}}
    work.grade(files, lessons="01,02")
    assert work.totals == {"ada": "8"}  # 4 on time, and 5 less two days at 0.5
    work.settle("late", "ada", 1)
    assert work.totals == {"ada": "8.5"}
    work.grade(files, "--due", "2026-10-09", lessons="01,02")
    assert work.totals == {"ada": "9"}  # a day that was forgiven is not charged when nothing is late


def test_a_set_total_keeps_its_share_when_the_points_change(work, tmp_path):
    hand_in(work, 1, worth(4), "--column", "Lab", roster=ROSTER.replace("B,Bo,bo,\n", ""))
    work.settle("adjust", "ada", "--to", 10, "--reason", "An oral exam.")
    hand_in(work, 1, worth(4), "--key", write_key(tmp_path / "key", why=14))
    assert (work.totals, work.upload[1], work.kinds) == ({"ada": "20"}, "A,Ada,ada,20", ["overtaken"])


def test_a_moodle_notebook_that_was_replaced_after_the_export_is_listed(work):
    name, on_time = "Ada_7_assignsubmission_file/a.ipynb", '"Sunday, 4 October 2026, 9:00 AM"'
    work.grade({name: worth(1)}, *POLICY, roster=WORKSHEET.format("", on_time))
    assert work.kinds == []
    work.grade({name: worth(4)}, name="later.zip")
    assert "untimed" in work.kinds


@pytest.mark.parametrize(
    ("until", "total", "kinds"),
    [
        ("Friday, 9 October 2026, 11:59 PM", "4", []),
        ("Wednesday, 7 October 2026, 11:59 PM", "3", ["late"]),
        ("09/10/2026 23:59", "1", ["late"]),
    ],
)
def test_a_moodle_extension_is_the_students_deadline(work, until, total, kinds):
    roster = WORKSHEET.format(f'"Submitted - Extension granted until: {until}"', '"8 October 2026, 9:00 AM"')
    printed = work.grade({"Ada_7_assignsubmission_file/a.ipynb": worth(4)}, *POLICY, roster=roster)
    assert (work.totals, work.kinds) == ({"7": total}, kinds)
    assert ("an extension whose date cannot be read" in printed) == (total == "1")


@pytest.fixture
def zone(monkeypatch):
    if not hasattr(time, "tzset"):
        pytest.skip("this system cannot change its time zone")

    def change(name):
        monkeypatch.setitem(os.environ, "TZ", name)
        time.tzset()

    yield change
    monkeypatch.undo()
    time.tzset()


@pytest.mark.parametrize(("first", "due"), [("UTC0", "2026-10-05 23:59-04:00"), ("EDT4", "2026-10-05 23:59")])
def test_the_totals_are_the_same_in_every_time_zone(work, zone, first, due):
    files = {
        "a.zip": handed_in(4, "on-time", made="2026-10-06T03:30:00+00:00"),
        "b.zip": handed_in(4, "late", made="2026-10-06T04:30:00+00:00"),
        "Lab_c_attempt_2026-10-06-00-30-00_a.ipynb": worth(4),
    }
    zone(first)
    work.grade(files, "--due", due, "--late-penalty", 10)
    for name in (first, "EDT4", "JST-9"):
        zone(name)
        work.settle()
        assert work.totals == {"on-time": "4", "late": "3", "c": "3"}
    work.grade(files, "--due", due)
    assert work.totals == {"on-time": "4", "late": "3", "c": "3"}


@pytest.mark.parametrize("word", ["all", "pending"])
def test_unmarked_work_is_not_made_final_by_accepting(work, word):
    hand_in(work, 1, unsolved("Light."), "--column", "Lab", roster=ROSTER)
    assert "NOT FINAL" in work.settle("accept", word)
    assert "This grade is not final" in (work.out / "feedback/ada.html").read_text("utf-8")


def test_accepting_all_leaves_an_answer_that_changed_after_it_was_marked(work):
    hand_in(work, 1, worth(1), "--column", "Lab", roster=ROSTER)
    hand_in(work, 2, unsolved("A new answer."))
    work.settle("accept", "all")
    assert work.kinds == ["review"]


def test_files_are_plainly_stale_when_marking_ends_without_finish(work):
    hand_in(work, 1, worth(1), "--column", "Lab", roster=ROSTER)
    work.feedback()
    give(work.out, 3)
    names = {path.name for path in work.out.iterdir()}
    assert {"OUT-OF-DATE.txt", "upload-OUT-OF-DATE.csv", "feedback-OUT-OF-DATE.zip"} <= names
    assert not names & {"upload.csv", "feedback.zip"}
    work.feedback()
    assert (work.upload[1], list(work.out.glob("*OUT-OF-DATE*"))) == ("A,Ada,ada,6", [])


def test_an_edited_upload_is_kept_when_it_goes_stale(work):
    hand_in(work, 1, worth(1), "--column", "Lab", roster=ROSTER)
    (work.out / "upload.csv").write_text("my edits")
    give(work.out, 3)
    work.settle()
    assert (work.out / "upload-edited-1.csv").read_text() == "my edits"


def test_an_overrule_does_not_hold_back_code_that_now_passes(work):
    hand_in(work, 1, Copy(invert="return 256 - image", halve=None, darken=None))
    give(work.out, 1.5, "check-invert")
    hand_in(work, 2, Copy(halve=None, darken=None))
    assert (work.totals, work.kinds) == ({"ada": "2"}, ["review"])
    with serving(work.out) as server:
        page = ask(server, page_of(server, "ada", "check-invert"))[1]
        assert "The check now gives <strong>2 of 2" in page and "when marked, with 1.5 of 2" in page
        mark(server, "ada", "check-invert", clear=1)
    assert work.kinds == []


def test_an_overrule_outlasts_a_new_way_of_recognizing_the_same_code(work, monkeypatch):
    broken = Copy(invert="return 255 - (image", halve=None, darken=None)
    hand_in(work, 1, broken)
    give(work.out, 1.5, "check-invert")
    monkeypatch.setattr(score_notebook, "digest", lambda *parts: f"as a later version would: {parts}")
    hand_in(work, 1, broken, "--force")
    assert (work.totals, work.kinds) == ({"ada": "1.5"}, [])


def test_a_decision_survives_a_roster_that_lost_its_leading_zeros(work):
    roster = "Student ID,Name\n00457,Ada\n"
    work.grade({"a.zip": handed_in(3, "00457", "Ada")}, roster=roster)
    work.settle("adjust", "Ada", "--by", 1, "--reason", "A fine report.")
    work.grade(None, roster=roster.replace("00457", "457"))
    assert (work.upload[1], "lapsed" in work.kinds) == ("457,Ada,4", False)
    work.grade(None, roster="Student ID,Name\n457,Bo\n")  # another student's id
    assert (work.upload[1], "lapsed" in work.kinds) == ("457,Bo,3", True)


def test_two_adjustments_that_meet_in_a_merge_are_listed(work):
    work.grade({"ada.ipynb": worth(1), "ada2.ipynb": worth(1)})
    for student, points in (("ada", 1), ("ada2", 2)):
        work.settle("adjust", student, "--by", points, "--reason", "A fine report.")
    work.settle("merge", "ada2", "ada")
    assert work.totals == {"ada": "3"}
    assert "Decision 1 (ada: +1 points) has no effect, because decision 2" in " ".join(work.sentences)


def test_a_decision_is_questioned_when_its_file_is_replaced(work):
    write_files(work.folder, {"in/ada.ipynb": worth(1)})
    work.grade(None, name="in")
    work.settle("ignore", 1)
    write_files(work.folder, {"in/ada.ipynb": worth(4)})
    work.grade(None, name="in")
    assert work.kinds == ["overtaken"]


CANVAS = "Student,ID,SIS User ID,Section,Lab\nPoints Possible,,,,10\nAda,1,ada,A,\nBo,2,bo,A,{}\n"


def test_a_match_does_not_take_the_account_owners_later_work_in_silence(work):
    work.grade({"ada_1_901_a.zip": handed_in(1, "bo", "Bo")}, "--column", "Lab", roster=CANVAS.format(""))
    work.settle("match", 1, "bo")
    work.settle("accept", "all")
    work.grade({"ada_1_902_a.zip": handed_in(4, "ada", "Ada")}, name="later.zip")
    assert [(each.kind, each.case) for each in work.warnings] == [
        ("overtaken", "other-owner"),
        ("absent", "decided"),
    ]
    work.settle("match", 2, "ada", "--only")
    assert (work.upload[2:], work.kinds) == (["Ada,1,ada,A,4", "Bo,2,bo,A,1"], [])


def test_a_confirmed_partner_with_later_work_of_their_own_is_listed(work):
    files = {"ada_1_901_a.zip": handed_in(1, "ada, bo"), "bo_2_902_a.ipynb": worth(3)}
    work.grade(files, "--column", "Lab", roster=CANVAS.format(""))
    work.settle("pair", 1, "bo")
    assert [(each.kind, each.case, each.students) for each in work.warnings] == [
        ("attempts", "partner", ("2",))
    ]


def test_a_grade_that_stays_in_the_export_is_listed(work):
    work.grade({"ada_1_901_a.ipynb": worth(1)}, "--column", "Lab", roster=CANVAS.format("3"))
    assert (work.upload[3], work.kinds) == ("Bo,2,bo,A,3", ["absent", "old-grade"])


def test_a_new_document_beside_the_same_notebook_is_listed(work):
    for serial, text in ((901, "A draft."), (902, "The answers.")):
        files = {f"ada_1_{serial}_01_tones.ipynb": worth(1), f"ada_1_{serial}0_answers.docx": text}
        work.grade(files, name=f"{serial}.zip")
    assert work.kinds == ["document"]


def test_an_earlier_attempt_that_was_marked_higher_is_listed(work):
    hand_in(work, 1, worth(4))
    hand_in(work, 2, worth(1))
    assert (work.totals, work.kinds) == ({"ada": "1"}, ["attempts"])


def test_a_file_that_is_removed_from_a_renamed_folder_is_listed(work):
    write_files(work.folder, {"in/ada.ipynb": worth(1), "in/bo.ipynb": worth(2)})
    work.grade(None, name="in")
    (work.folder / "in").rename(work.folder / "renamed")
    work.grade(None, name="renamed")
    (work.folder / "renamed/bo.ipynb").unlink()
    work.grade(None, name="renamed")
    assert [(each.kind, each.students) for each in work.warnings] == [("removed", ("bo",))]


def test_days_that_were_charged_are_questioned_when_the_deadline_moves(work):
    hand_in(work, 6, worth(4), *POLICY)
    work.settle("late", "ada", 3)
    assert (work.totals, work.kinds) == ({"ada": "1"}, [])
    hand_in(work, 6, worth(4), "--due", "2026-10-09")
    assert work.kinds == ["overtaken"]


def test_a_mark_is_reviewed_when_the_rubric_is_weighted_anew(work, tmp_path):
    hand_in(work, 1, unsolved("Light."))
    with serving(work.out) as server:
        mark(server, "ada", points=3, tick=[0])
    lesson = write_key(tmp_path / "key") / "01_tones.ipynb"
    text = (
        lesson.read_text(encoding="utf-8")
        .replace("3 points: n", "1 point: n")
        .replace("1 point: g", "3 points: g")
    )
    lesson.write_text(text, encoding="utf-8")
    hand_in(work, 1, unsolved("Light."), "--key", lesson.parent)
    assert [(each.kind, each.case) for each in work.warnings] == [("review", "other-rubric")]
    assert "for the answer as a whole" in (work.out / "feedback/ada.html").read_text("utf-8")


def test_an_accepted_absence_returns_when_a_decision_drops_the_students_work(work):
    work.grade({"ada_1_901_a.ipynb": worth(1)}, "--column", "Lab", roster=CANVAS.format(""))
    work.settle("accept", "absent")
    work.grade({"ada_1_902_a.zip": handed_in(4, "ada, bo")}, name="later.zip")
    work.settle("match", 2, "ada")
    assert [(each.kind, each.case, each.students) for each in work.warnings] == [
        ("absent", "decided", ("bo",))
    ]


@pytest.mark.parametrize(("change", "total"), [({"points": 4}, "4"), ({"clear": 1}, "0")])
def test_a_correction_reaches_an_identical_answer_that_does_not_count_just_now(work, change, total):
    for user in ("ada", "bo"):
        hand_in(work, 1, unsolved("Light."), user=user)
    give(work.out, 1)
    hand_in(work, 2, unsolved("Something else."), user="bo")
    with serving(work.out) as server:
        mark(server, "ada", **change)
    work.settle("ignore", 3)
    hand_in(work, 1, unsolved("Light."), user="cy")
    assert work.totals == dict.fromkeys(("ada", "bo", "cy"), total)


def test_an_answer_that_points_to_a_document_gets_no_classmates_mark(work):
    for user, account in (("ada", 1), ("bo", 2)):
        files = {
            f"{user}_{account}_901_01_tones.ipynb": unsolved("See my PDF."),
            f"{user}_{account}_902_a.pdf": user,
        }
        work.grade(files, name=f"{user}.zip")
        if user == "ada":
            with serving(work.out) as server:
                mark(server, "1", points=4)
    assert (work.totals, work.kinds) == ({"1": "4", "2": "0"}, ["pending"])


def test_an_old_tab_cannot_save_a_mark_under_new_points(work, tmp_path):
    hand_in(work, 1, unsolved("Light."))
    with serving(work.out) as server:
        save = opened(server, "ada")
        hand_in(work, 1, unsolved("Light."), "--key", write_key(tmp_path / "key", why=8))
        assert "has changed these points" in save(points=4)[1]


@pytest.mark.parametrize(("given", "total"), [(-2, "0"), (40, "4")])
def test_an_impossible_mark_from_nbgrader_is_listed(work, given, total):
    hand_in(work, 1, unsolved("Light."))
    with Gradebook(f"sqlite:///{work.out / 'gradebook.db'}") as gradebook:
        gradebook.find_grade("answer-why", "01_tones", "01_tones", "ada").manual_score = given
        gradebook.db.commit()
    work.settle()
    assert (work.totals, work.kinds) == ({"ada": total}, ["review"])


def test_the_worksheets_time_stays_with_the_attempt_that_is_ignored(work):
    for day in (4, 8):
        files = {"Ada_7_assignsubmission_file/a.zip": handed_in(day / 2, "", made=f"2026-10-0{day}T08:00")}
        roster = WORKSHEET.format("", f'"{day} October 2026, 9:00 AM"')
        work.grade(files, *POLICY, roster=roster, name=f"{day}.zip")
    work.settle("ignore", 2)
    assert (work.totals, work.kinds) == ({"7": "2"}, ["untimed"])


def test_the_class_page_shows_the_totals_and_what_is_in_force(work):
    hand_in(work, 7, worth(4), *POLICY)
    give(work.out, 1.5, "check-halve", marker="Ann")
    work.settle("adjust", "ada", "--to", 9, "--reason", "First.")
    work.settle("adjust", "ada", "--to", 8, "--reason", "Second.")
    page = " ".join((work.out / "class.html").read_text("utf-8").split())
    assert "The median is 8 of 10" in page
    assert '<code>halve</code></td><td class="n">0</td> <td class="n">1.5</td>' in page
    first, second = page.partition("First.")[2].split("Second.")
    assert "<td>No longer</td>" in first and "<td>Yes</td>" in second
    work.settle("undo", 1)
    work.settle("undo", 2)
    assert "The median is 3.5 of 10" in (work.out / "class.html").read_text("utf-8")  # 5.5, less two days


def test_a_full_disk_is_not_blamed_on_another_run(tmp_path, monkeypatch):
    class Full(sqlite3.Connection):
        def execute(self, statement):
            error = sqlite3.OperationalError("database or disk is full")
            error.sqlite_errorcode = sqlite3.SQLITE_FULL
            raise error

    monkeypatch.setattr(sqlite3, "connect", lambda path, **_: Full(path))
    with pytest.raises(ValueError, match="disk is full"), grade_class._alone_in(tmp_path):
        pass
