"""What is flagged as too alike, and what short functions and a shared lesson explain."""

import re
from itertools import permutations

import pytest

from halftone_lab.course.grading.review.copying import SOLUTIONS, find_copies, own_code, side_by_side
from tests.course.grading.tiny_course import Copy, handed_in, solved, unsolved

CODE, ANSWER = ("lab", "check-diffuse"), ("lab", "answer-why")
PADDED = """\
def diffuse(image):
    height, width = image.shape
    work = np.pad(image.astype(float), ((0, 1), (1, 1)))
    out = np.zeros((height, width), np.uint8)
    for i in range(height):
        for j in range(1, width + 1):
            out[i, j - 1] = 255 if work[i, j] > 127 else 0
            error = work[i, j] - out[i, j - 1]
            work[i, j + 1] += error * 7 / 16
            work[i + 1, j - 1] += error * 3 / 16
            work[i + 1, j] += error * 5 / 16
            work[i + 1, j + 1] += error * 1 / 16
    return out
"""
GUARDED = """\
def diffuse(image):
    f = image.astype(float)
    rows, columns = f.shape
    for y, x in np.ndindex(f.shape):
        old, f[y, x] = f[y, x], 255 * (f[y, x] > 127)
        for dy, dx, weight in ((0, 1, 7), (1, -1, 3), (1, 0, 5), (1, 1, 1)):
            if y + dy < rows and 0 <= x + dx < columns:
                f[y + dy, x + dx] += (old - f[y, x]) * weight / 16
    return f
"""
RENAMED = re.sub(r"\b(work|out|error|i|j)\b", r"my_\1", PADDED).replace(":\n", ":  # mine\n")
YCBCR = """\
def rgb_to_ycbcr(image):
    r, g, b = (image[..., plane].astype(float) for plane in range(3))
    y = 0.299 * r + 0.587 * g + 0.114 * b
    cb = 128 + 0.564 * (b - y)
    cr = 128 + 0.713 * (r - y)
    planes = np.stack([y, cb, cr], axis=-1)
    return np.clip(planes, 0, 255)
"""
BAYER = """\
def bayer_index(size):
    index = np.zeros((1, 1), int)
    while len(index) < size:
        index = np.block([[4 * index + 1, 4 * index + 2], [4 * index + 3, 4 * index]])
    return index
"""
ESSAY = (
    "The printer mixes light and not tones, so half of the dots give half of the light. A tone of 128 stands"
    " for a fifth of the light, and without the conversion my gray ramp came out far too bright."
)


def flagged(works, solutions=None, given="", partners=()):
    flags = find_copies(works, solutions or {}, {"lab": [given]}, partners)
    return [(flag.student, flag.other, *flag.kinds) for flag in flags]


@pytest.mark.parametrize(
    ("place", "one", "other", "likeness"),
    [
        (CODE, PADDED, PADDED.replace(" = ", "="), "same-code"),
        (CODE, PADDED, RENAMED, "renamed-code"),
        (ANSWER, ESSAY, f"I think so. {ESSAY.upper()}", "same-words"),
    ],
)
def test_a_copy_of_a_classmate_or_of_the_solutions(place, one, other, likeness):
    works = {"ada": {place: one}, "bo": {place: other}, "cy": {CODE: GUARDED, ANSWER: "Light adds up."}}
    assert flagged(works) == [("ada", "bo", likeness)]
    assert flagged(works, {place: other})[0] == ("ada", SOLUTIONS, likeness)
    assert flagged(works, partners=[["ada", "bo"]]) == []


@pytest.mark.parametrize(
    "text", ["def invert(image):\n    return 255 - image", "", YCBCR, f"# {ESSAY}\n# {ESSAY[::-1]}\n{YCBCR}"]
)
def test_a_short_function_is_no_evidence(text):
    assert flagged({"ada": {CODE: text}, "bo": {CODE: text}}, {CODE: text}) == []


def test_one_short_function_is_not_made_long_by_a_one_liner_or_by_the_lessons_code():
    one_liner = {CODE: YCBCR, ("lab", "check-invert"): "def invert(image):\n    return 255 - image"}
    for work in (one_liner, {CODE: f"{PADDED}\n{YCBCR}"}):
        assert flagged({"ada": work, "bo": work}, given=PADDED) == []
        assert flagged({"ada": work}, work, given=PADDED) == []


def test_short_functions_are_flagged_two_in_a_lesson_or_four_in_the_course():
    def spread(*lessons):
        work = {(lesson, f"check-f{n}"): (YCBCR, BAYER)[n % 2] for n, lesson in enumerate(lessons)}
        return flagged({"ada": work, "bo": work})

    assert spread("01", "01") == spread("01", "02", "03", "04") == [("ada", "bo", "same-code")]
    assert spread("01", "02", "03") == []


def test_the_order_of_the_works_changes_nothing():
    works = {name: {CODE: PADDED} for name in ("ada", "bo", "cy")} | {"di": {CODE: "### BEGIN SOLUTION"}}
    for order in permutations(works):
        assert flagged({name: works[name] for name in order}) == [
            ("di", SOLUTIONS, "solution-markers"),
            ("ada", "bo", "same-code"),
            ("cy", "ada", "same-code"),
        ]


def test_a_flag_has_labels_and_words_for_them():
    work = {CODE: PADDED, ANSWER: ESSAY}
    (flag,) = find_copies({"ada": work, "bo": work}, {}, {})
    assert (flag.kinds, flag.places) == (("same-code", "same-words"), (CODE, ANSWER))
    assert flag.likeness == "the same code and the same words"


def test_many_short_functions_in_the_solutions_shape_need_a_long_one_too():
    short = "def scale(a, n):\n    b = np.clip(a.astype(float) * {0}, 0, n)\n    return b / (n + {0})"
    solutions = {("lab", f"check-f{n}"): short.format(n) for n in range(12)} | {CODE: PADDED}
    work = {place: re.sub(r"\b([abn])\b", r"my_\1", text) for place, text in solutions.items()}
    assert flagged({"ada": work | {CODE: GUARDED}}, solutions) == []
    copied = flagged({"ada": work | {CODE: RENAMED}}, solutions)
    assert copied == [("ada", SOLUTIONS, "renamed-code")]


def test_what_the_lesson_supplies_or_much_of_the_class_writes_is_no_evidence():
    assert flagged({name: {CODE: PADDED} for name in "ab"}, given=PADDED) == []
    many = {name: {CODE: PADDED} for name in "abcdefgh"}
    assert flagged(many) == []
    assert [flag[:2] for flag in flagged(many, {CODE: PADDED})] == [(name, SOLUTIONS) for name in many]


@pytest.mark.parametrize("lesson", ["lab", "next"])
def test_a_helper_of_two_exercises_counts_once(lesson):
    texts = {CODE: f"{PADDED}\n\nx = 1", (lesson, "check-other"): f"{PADDED}\n\ny = 2"}
    assert own_code(texts)[lesson, "check-other"] == "y = 2"


def test_only_shared_lines_are_marked():
    theirs = side_by_side(PADDED, RENAMED + "print('done', sep='')", written=False)[1]
    assert all(shared for _, shared in theirs[:12]) and theirs[-1] == ("print('done', sep='')", False)


def test_the_solutions_handed_in_are_flagged_and_keep_their_marks(work):
    key = Copy()
    key.stored = solved()
    printed = work.grade({"ada.ipynb": key, "bo.ipynb": unsolved("Worth 1.")})
    assert (work.totals["ada"], work.kinds) == ("6", ["copy", "pending"])
    assert "ada is close to the solutions" in printed
    page = (work.out / "copies.html").read_text("utf-8")
    assert page.count("Dots add up in light.") == page.count("np.subtract(255, image)") == 2


def test_classmates_are_shown_side_by_side_as_text_and_a_pair_is_not(work):
    essay = unsolved(f"{ESSAY} <script>")
    work.grade({"pair.zip": handed_in(0, "1, 2") | {"01_tones.ipynb": essay}})
    assert "copy" not in work.kinds
    work.grade({"cy.ipynb": essay}, name="more.zip")
    page = (work.out / "copies.html").read_text("utf-8")
    assert "copy" in work.kinds and "<mark>The printer mixes" in page and "<script" not in page
