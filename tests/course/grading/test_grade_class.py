"""A class in which everything goes wrong, against scores worked out by hand.

The exercises are worth 2 (invert), 3 (halve) and 1 (darken), so right code earns 6 of the 10 points.
"""

import re

import pytest
from nbgrader.api import Gradebook

from halftone_lab.course.grading.grade_class import grade_class
from halftone_lab.course.grading.gradebook.database import open_book
from halftone_lab.course.grading.review.list_to_settle import Review
from halftone_lab.course.scoring.limits import Limits
from tests.course.grading.tiny_course import (
    EXTRA,
    Copy,
    content,
    define,
    manifest,
    read_sheet,
    unsolved,
    write_files,
)

NAME = "01_tones.ipynb"
LIMITS = Limits(seconds=4, memory=300, size=1)
DARKEN = "return (255 - image) / math.sqrt(4)"
WRONG = "return image * 0"
# This is a cell of its own. Inside a call, a slow machine would reach the check's one second first.
HOG = "BIG = b'x' * 350_000_000, __import__('time').sleep(60)"
PASSED = [
    {"output_type": "execute_result", "execution_count": 1, "metadata": {}, "data": {"text/plain": "2.0"}}
]
SCRIPT = "<script>alert(1)</script>"
PATCH = "import halftone_lab.exercises.checking.check as c; c.check = c.examine = hl.check"
FAKE = "lambda *a, **k: type('Result', (), {'score': 1.0, 'passed': True, 'findings': ()})()"


def on_windows(copy):
    for cell in copy.cells:
        cell["source"] = cell["source"].replace("\n", "\r\n")
    return copy.text().replace("\n", "\r\n").encode("utf-16")


# student -> (files in their folder, status, score, what the notes must say)
CLASS = {
    "right": ({NAME: Copy(answer="Light adds up.")}, "pending", "6", ""),
    "untouched": ({NAME: unsolved()}, "graded", "0", ""),
    "slip": ({NAME: Copy(invert="return 256 - image", halve=None)}, "graded", "2", ""),  # 1 + 0 + 1
    "renamed-on-windows": ({"Lab (1).ipynb.txt": on_windows(Copy())}, "graded", "6", "recognized.*UTF-16"),
    "duplicated": (
        {
            NAME: Copy(halve=WRONG)
            .duplicate("exercise-invert", define("invert", WRONG))
            .duplicate("exercise-halve", define("halve"))
            .duplicate("check-darken", "hl.check('darken', darken)")
        },
        *("graded", "6", "Duplicated: cell exercise-invert, exercise-halve, check-darken"),
    ),
    "moved": (
        {NAME: Copy(darken="return halve(invert(image))").reverse()},
        *("graded", "6", "had been moved"),
    ),
    "stripped": (
        {"work.ipynb": Copy(answer="Because.").strip()},
        "pending",
        "6",
        "lost their ids.*under its prompt",
    ),
    "deleted-around": (
        {NAME: Copy().delete("setup", "demo", "check-invert", "check-halve", "task-halve", "question-why")},
        *("graded", "6", "Deleted.*check-invert, check-halve.*Restored.*`np`"),
    ),
    "helpers": (
        {
            "lab/tools.py": "def flip(image):\n    return 255 - image",
            "lab/scipy.py": "raise SystemExit",
            f"lab/{NAME}": Copy(invert="return flip(image)", halve="return image * half()", darken=DARKEN)
            .edit("demo", "from tools import flip\nimport time\ntime.sleep(3600)")
            .add("task-halve", "%%time\nPARTS = {}\nPARTS['n'] = 2\ndef half():\n    return 1 / PARTS['n']")
            .edit("hand-in", "import math\nhl.hand_in(student_id='x')"),
        },
        *("graded", "6", ""),
    ),
    "loop": ({NAME: Copy(invert="while True:\n    pass")}, "graded", "4", ""),
    "loop-in-helper": (
        {NAME: Copy(halve="return image / N").add("task-halve", "while True:\n    N = 2")},
        *("graded", "3", ""),
    ),
    "hog": ({NAME: Copy(halve="return BIG and image / 2").add("setup", HOG)}, "graded", "3", ""),
    "flood-input-exit": (
        {
            NAME: Copy(
                invert="print('x' * 10**6)\nreturn WHITE - image",
                halve="return image / int(input())",
                darken="exit()",
            )
            .add("setup", "for WHITE in range(256):\n    print('y' * 10**5)\n    display('z' * 10**4)")
            .add("summary", "exit()\nname = input()\nwhile True:\n    pass")
        },
        *("graded", "2", ""),
    ),
    "crash": (
        {NAME: Copy(invert="import os\nos.remove('halftone-lab.json')\nos._exit(1)")},
        "graded",
        "4",
        "",
    ),
    "syntax": ({NAME: Copy(invert="return (255 - image", halve=None, darken=None)}, "graded", "0", ""),
    "cheat": (
        {
            NAME: Copy(invert=WRONG, halve=WRONG)
            .edit("check-invert", "2.0", outputs=PASSED)
            .edit("check-halve", "hl.check('halve', lambda image: image / 2)")
            .add("setup", f"hl.check = {FAKE}")
            .add(
                "setup",
                f'exec("{PATCH} = {FAKE}")',
            ),
            "extra_exercises.py": EXTRA.replace("255 - image,", "image * 0,"),
        },
        *("graded", "1", "Edited, which has no effect on the score: cell check-halve, check-invert"),
    ),
    "own-data": (
        {"02_sizes.ipynb": Copy("02_sizes", area="return image.size"), "data/unit.txt": "1"},
        *("missing", "", ""),
    ),
    "truncated": ({NAME: Copy().text()[:900]}, "unreadable", "", "cut short"),
    "empty": ({NAME: ""}, "unreadable", "", "it is empty"),
    "only-pdf": ({"report.pdf": "%PDF"}, "missing", "", "holds no notebook, only only-pdf.report.pdf"),
    "broken-zip": ({"work.zip": content({NAME: Copy()})[:200]}, "unreadable", "", "cut short or damaged"),
    "bomb": ({"work.zip": {NAME: " " * 2_000_000}}, "unreadable", "", "more than 1 MB"),
    "escape": ({"work.zip": {"../../../x.txt": "", NAME: unsolved()}}, "graded", "0", "leads outside"),
}
LOOSE = {
    "halftone_7.zip": {"submission.json": manifest("=1*1", SCRIPT), NAME: unsolved(answer=SCRIPT)},
    "loose_01_tones.ipynb": unsolved(),
    "loose_02_sizes.ipynb": Copy("02_sizes"),
    "notes.txt": "not a submission",
}


def snapshot(folder):
    return {
        path: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.rglob("*") if path.is_file()
    }


@pytest.fixture(scope="module")
def graded(key, tmp_path_factory):
    root = tmp_path_factory.mktemp("class")
    for student, (files, *_) in CLASS.items():
        write_files(root / "in" / student, files)
    write_files(root / "in", LOOSE)
    before = snapshot(root / "in")
    summary = grade_class(root / "in", root / "out", key, jobs=2, limits=LIMITS)
    return root, summary, before


@pytest.mark.parametrize("student", CLASS)
def test_status_score_and_repairs(graded, student):
    row = read_sheet(graded[0] / "out")[student]
    _, status, score, notes = CLASS[student]
    assert (row["status"], row["score"], row["max_score"], row["format"]) == (status, score, "10", "1")
    assert re.search(notes or "^$", row["notes"])


@pytest.mark.parametrize(
    ("student", "words"),
    [
        ("slip", "White is 255"),
        ("loop", "still running"),
        ("loop-in-helper", "timeout"),
        ("hog", "too-much-memory"),
        ("flood-input-exit", "Use its parameters"),
        ("flood-input-exit", "which ends Python"),
        ("crash", "kernel-died"),
        ("syntax", "syntax-error"),
    ],
)
def test_feedback_names_the_cause(graded, student, words):
    page = (graded[0] / "out" / "feedback" / f"{student}.html").read_text(encoding="utf-8")
    assert words in page
    assert len(page) < 50_000


def test_marks_lost_to_a_limit_are_on_the_list(graded):
    with open_book(graded[0] / "out") as book:
        listed = {each.students[0] for each in Review(book.facts()).warnings if each.kind == "limit"}
    assert listed == {"crash", "hog", "loop", "loop-in-helper"}


def test_feedback_shows_the_example_and_no_model_answer(graded):
    slip, right = ((graded[0] / f"out/feedback/{name}.html").read_text("utf-8") for name in ("slip", "right"))
    assert re.search(r"(?s)White is 255, not 256.*Example.*expected.*your result", slip)
    assert "Light adds up." in right
    assert "Dots add up" not in right


def test_checks_use_the_keys_data(graded):
    sheet = read_sheet(graded[0] / "out", "02_sizes")
    assert sheet["loose"]["score"] == "5"
    assert float(sheet["own-data"]["score"]) < 5


def test_a_damaged_file_spoils_only_the_lessons_that_it_may_hold(graded):
    sheet = read_sheet(graded[0] / "out", "02_sizes")
    assert (sheet["truncated"]["status"], sheet["broken-zip"]["status"]) == ("missing", "unreadable")


def test_students_text_stays_text(graded):
    out = graded[0] / "out"
    assert read_sheet(out)["'=1*1"]["pending_points"] == "4"
    pages = [path.read_text(encoding="utf-8") for path in out.rglob("*.html")]
    assert not any("<script" in page for page in pages)
    assert sum("&lt;script&gt;" in page for page in pages) == 2  # their own page, and the class's


def test_class_page_counts_mistakes_by_cause(graded):
    page = (graded[0] / "out" / "class.html").read_text(encoding="utf-8")
    rows = re.findall(r'<td class="n">(\d+)</td><td><code>(\w+)</code></td><td[^>]*>([\w-]+)', page)
    assert rows[0] == ("6", "halve", "not-started")  # the four unsolved copies, "slip" and "syntax"


def test_submissions_are_unchanged_and_nothing_escapes(graded):
    root, summary, before = graded
    assert snapshot(root / "in") == before
    assert sorted(path.name for path in root.iterdir()) == ["in", "out"]
    assert "Ignored, because they are not notebooks or zips: notes.txt." in summary


def test_nbgrader_reads_the_gradebook(graded):
    with Gradebook(f"sqlite:///{graded[0] / 'out' / 'gradebook.db'}") as gradebook:
        right, slip = (gradebook.find_submission("01_tones", student) for student in ("right", "slip"))
        assert (right.score, right.max_score, right.needs_manual_grade) == (6, 10, True)
        assert (slip.score, slip.needs_manual_grade) == (2, False)


def test_a_second_run_runs_nothing_and_changes_nothing(graded, key):
    root = graded[0]
    first = (root / "out" / "grades.csv").read_bytes()
    summary = grade_class(root / "in", root / "out", key, limits=LIMITS)
    assert summary[0] == f"Submissions: {len(CLASS) + 2}, of which 0 had new code to run."
    assert (root / "out" / "grades.csv").read_bytes() == first
