"""The lessons' claims hold on the shipped pictures and name real cells, and a failure gives its numbers."""

import json
import math

import pytest
from PIL import Image

from halftone_lab.files.bundled import PACKAGE, SOLUTIONS
from halftone_lab.files.edition import Edition, write_edition
from halftone_lab.lessons.shared.claim import FailedClaim, LessonPictures, claims_of, failed_claims

TOPICS = sorted(path.parent.name for path in (PACKAGE / "lessons").glob("*/claims.py"))
CLAIMS = [(topic, name) for topic in TOPICS for name in claims_of(topic)]
SHIPPED = LessonPictures()


def cell_ids(topic):
    paths = SOLUTIONS.glob("labs/*.ipynb" if topic == "labs" else f"[0-9][0-9]_{topic}.ipynb")
    return {cell["id"] for path in paths for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]}


def course_with(folder, picture):
    """Make `folder` a course in which `picture` replaces the gray photographs."""
    picture.save(folder / "mine.png")
    write_edition(folder, Edition(pictures={"gray": "mine.png"}))
    return folder


@pytest.fixture
def mostly_light(tmp_path):
    """A picture of which 1/4 has tone 150 and 3/4 tone 200: all of it is above 127, and 3/4 above 170."""
    picture = Image.new("L", (16, 16), 200)
    picture.paste(150, (0, 0, 16, 4))
    return LessonPictures(course_with(tmp_path, picture))


@pytest.mark.parametrize(("topic", "name"), CLAIMS)
def test_the_claim_holds_on_the_shipped_pictures_and_gives_numbers(topic, name):
    stated = claims_of(topic)[name]
    measured = stated.measure(SHIPPED)
    assert measured.holds, (stated.fact, measured.values)
    assert measured.values
    for label, value in measured.values.items():
        assert math.isfinite(value), label
        assert not label[-1].isdigit(), "the label would run into its number"


@pytest.mark.parametrize("topic", TOPICS)
def test_each_claim_names_cells_of_its_lesson(topic):
    allowed = cell_ids(topic) - {"title", "summary", "setup"}
    assert claims_of(topic)
    for name, stated in claims_of(topic).items():
        assert stated.cells, name
        assert set(stated.cells) <= allowed, name


def test_a_failed_claim_gives_its_cell_and_its_numbers(mostly_light):
    (failed,) = failed_claims("thresholding", {"contours"}, mostly_light)
    assert (failed.cell, failed.error) == ("contours", "")
    assert failed.fact == claims_of("thresholding")["both_levels_cut_the_picture"].fact
    assert list(failed.measured.values()) == [1, 0.75]
    assert failed.numbers() == "the share of white pixels at the lower threshold 1, at the higher 0.75"


def test_a_claim_that_holds_is_not_reported():
    assert failed_claims("thresholding", {"contours"}, SHIPPED) == []


def test_a_claim_whose_cells_are_absent_is_not_tried(mostly_light, monkeypatch):
    monkeypatch.setattr(mostly_light, "sample", lambda *_, **__: pytest.fail("a claim was tried"))
    assert failed_claims("thresholding", {"title", "rule"}, mostly_light) == []


@pytest.mark.parametrize(
    ("present", "named"), [(["noise-scores", "handout"], "handout"), (["noise-scores"], "noise-scores")]
)
def test_a_failure_names_the_first_of_its_cells_that_is_present(tmp_path, present, named):
    black = LessonPictures(course_with(tmp_path, Image.new("L", (16, 16), 0)))  # a blur leaves it unchanged
    fact = claims_of("thresholding")["filtered_mse_has_a_floor"].fact
    failed = failed_claims("thresholding", present, black)
    assert FailedClaim(named, fact, {"the copy's filtered MSE": 0}) in failed


def test_a_claim_that_cannot_be_measured_says_why(tmp_path):
    white = LessonPictures(course_with(tmp_path, Image.new("L", (16, 16), 255)))  # 0/0: there is no error
    (failed,) = failed_claims("thresholding", {"predict-spectrum"}, white)
    assert "division by zero" in failed.error
    assert (failed.cell, failed.measured, failed.numbers()) == ("predict-spectrum", {}, "")


def test_numbers_have_three_digits_and_large_ones_no_exponent():
    measured = {"a": 13.449, "b": 0.012345, "c": 16256.25, "d": -0.8, "e": 6}
    assert FailedClaim("cell", "", measured).numbers() == "a 13.4, b 0.0123, c 16256, d -0.8, e 6"


def test_a_picture_shown_at_its_own_size_is_not_shrunk(tmp_path):
    course = course_with(tmp_path, Image.new("L", (500, 250), 100))
    pictures = LessonPictures(course, own_size=[("photo", 384)])
    assert pictures.sample("photo", 384).shape == pictures.halftone("bayer").shape == (250, 500)
    assert pictures.sample("photo", 208).shape == (104, 208)
    assert pictures.sample("second-photo", 384).shape == (192, 384)


@pytest.mark.parametrize("topic", ["my_own", "", "a.b", "two words", "shared", "../fidelity"])
def test_an_unknown_topic_has_no_claims(topic):
    assert claims_of(topic) == {}
    assert failed_claims(topic, {"problem"}, SHIPPED) == []
