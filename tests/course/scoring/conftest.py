import itertools
import threading

import pytest

from halftone_lab.course.grading.grade_submission import GradingSettings, grade_submission
from halftone_lab.course.grading.intake.find_submissions import Submission
from halftone_lab.course.grading.intake.unpack import list_folder
from halftone_lab.course.grading.records.answer_key import read_key
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.scoring.checking_kernel import CheckingKernel
from halftone_lab.course.scoring.launcher import Launcher
from halftone_lab.course.scoring.limits import Limits
from tests.course.grading.tiny_course import write_files, write_key


@pytest.fixture(scope="session")
def key(tmp_path_factory):
    return read_key(write_key(tmp_path_factory.mktemp("key")))


@pytest.fixture(scope="package")
def launcher():
    with Launcher(private=[]) as launcher:
        yield launcher


@pytest.fixture
def kernel(launcher, tmp_path):
    """A kernel that is ready for the exercise `threshold`. Its own folder is tmp_path/own."""
    (tmp_path / "own").mkdir()
    kernel = CheckingKernel(launcher, tmp_path / "own", 0, Limits(), threading.Event())
    kernel.begin(tmp_path / "own", "threshold")
    yield kernel
    kernel.close()


@pytest.fixture
def score(launcher, key, tmp_path):
    """Grade a notebook of the tiny course, with other files; gives the score of `invert`."""
    numbers = itertools.count()

    def run(copy, files=(), key=key):
        folder = write_files(tmp_path / f"in{next(numbers)}", {"01_tones.ipynb": copy, **dict(files)})
        settings = GradingSettings(key, "", ("01_tones",), 5, Limits(), threading.Event(), launcher)
        graded = grade_submission(Submission(Attempt(), list_folder(folder)), settings, {}, tmp_path / "run")
        return graded.works["01_tones"].results["check-invert"]

    return run
