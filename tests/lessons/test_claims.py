import pytest
from PIL import Image

from halftone_lab.files.bundled import SOLUTIONS
from halftone_lab.files.edition import Edition, write_edition
from halftone_lab.lessons.shared.claim import LessonPictures, broken_claims, claims_of

LESSONS = sorted(path.stem for path in SOLUTIONS.glob("*.ipynb"))
SHIPPED = LessonPictures()


@pytest.mark.parametrize(("lesson", "name"), [(each, name) for each in LESSONS for name in claims_of(each)])
def test_the_shipped_pictures_bear_out_the_claim(lesson, name):
    stated = claims_of(lesson)[name]
    assert stated.holds(SHIPPED), stated.fact


def test_a_picture_that_goes_against_a_lesson_is_reported(tmp_path):
    Image.new("L", (16, 16), 255).save(tmp_path / "blank.png")  # every method is perfect on it
    write_edition(tmp_path, Edition(pictures={"gray": "blank.png"}))
    fact = claims_of("04_error_diffusion")["diffusion_beats_noise"].fact
    assert ("04_error_diffusion", fact) in broken_claims(["04_error_diffusion"], tmp_path)


@pytest.mark.parametrize("lesson", ["13_my_own", "extra", "14_a.b", "15_two words", "16_claim"])
def test_an_instructors_own_lesson_has_no_claims(lesson):
    assert claims_of(lesson) == {}
