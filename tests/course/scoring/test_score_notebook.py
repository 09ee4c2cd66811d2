"""Right code earns its marks, whatever surrounds it, and wrong code is shown as it was written."""

import pytest

from halftone_lab.course.scoring.exercise_score import digest
from tests.course.grading.tiny_course import Copy, define


@pytest.mark.parametrize(
    ("body", "earlier", "later"),
    [
        ("return abs(image - 255)", "", "abs = 0"),
        ("return abs(image - WHITE)", "", "WHITE = 255\nfor abs in range(3):\n    pass"),
        ("return max(255, 0) - image", "", "from numpy import max"),
        ("return floor(255.5) - image", "from math import *", "floor = 3"),
    ],
)
def test_a_later_cell_that_reuses_a_name_costs_nothing(score, body, earlier, later):
    assert score(Copy(invert=body).add("setup", earlier).add("summary", later)).share == 1


def test_a_later_cell_may_still_supply_a_built_in_name(score):
    assert score(Copy(invert="return max - image").add("summary", "max = 255")).share == 1


@pytest.mark.parametrize(
    ("read", "handed_in"),
    [
        ("int(open('White.txt').read())", "white.txt"),
        ("np.loadtxt('WHITE' + '.TXT')", "white.txt"),
        ("int(__import__('pathlib').Path('Tables\\\\White.txt').read_text())", "tables/white.txt"),
        ("int(open('é.txt').read())", "e\u0301.txt"),
    ],
)
def test_a_file_name_that_works_on_windows_or_macos_works(score, read, handed_in):
    assert score(Copy(invert=f"return {read} - image"), {handed_in: "255"}).share == 1


def test_a_file_that_was_not_handed_in_is_still_missing(score):
    result = score(Copy(invert="return int(open('White.txt').read()) - image"), {"black.txt": "255"})
    assert result.share == 0 and "FileNotFoundError" in result.findings[0][1]


@pytest.mark.parametrize("setup", ["", "from math import *"])
def test_code_with_a_syntax_error_is_stored_and_its_digest_follows_it(score, setup):
    bodies = ("return (255 - image", "return (256 - image")
    first, second = (score(Copy(invert=body).add("setup", setup)) for body in bodies)
    assert (first.text, first.findings[0][0]) == (define("invert", bodies[0]), "syntax-error")
    assert first.content != second.content


def test_the_digest_of_other_work_is_the_one_that_stored_marks_have(score):
    assert score(Copy(invert="return 0")).content == digest(["def invert(image):\n    return 0"])
    unwritten = Copy().delete("exercise-invert")
    assert score(unwritten).content == digest(("not-started", "`invert` has not been written."))


def test_a_missing_package_is_named_without_an_instruction(score):
    result = score(Copy(invert="import no_such_package\nreturn no_such_package.invert(image)"))
    assert result.share is None
    assert result.findings == [
        ("missing-package", "It uses `no_such_package`, which cannot be imported here.")
    ]


def test_what_only_a_notebook_allows_still_runs(score):
    cells = [
        "from __future__ import annotations",
        "%%writefile tones.py\nWHITE = 250",
        "%run tones.py",
        "import asyncio\nREST = await asyncio.sleep(0, 4)",
        "ONE = !echo 1",
        "def white() -> Undefined:\n    display(WHITE)\n    return WHITE + REST + int(ONE[0])",
    ]
    copy = Copy(invert="return white() - image")
    for cell in reversed(cells):
        copy.add("setup", cell)
    result = score(copy)
    assert (result.share, result.findings) == (1, [])
