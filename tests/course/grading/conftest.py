import pytest

from halftone_lab.course.grading.records.answer_key import read_key
from tests.course.grading.classwork import Classwork
from tests.course.grading.tiny_course import write_key


@pytest.fixture(scope="session")
def key(tmp_path_factory):
    return read_key(write_key(tmp_path_factory.mktemp("key")))


@pytest.fixture
def work(tmp_path, key, cli):
    return Classwork(tmp_path, key, cli)
