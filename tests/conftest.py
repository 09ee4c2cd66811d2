import os
from pathlib import Path

import pytest
from hypothesis import settings

import halftone_lab as hl
from halftone_lab.cli import main

settings.register_profile("quick", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def outside_data():
    """The folder with `course-files/` and `formats/`: other people's files, which we do not ship."""
    folder = os.environ.get("HALFTONE_LAB_TEST_DATA")
    if not folder:
        pytest.skip(
            "needs files that we cannot ship; see HALFTONE_LAB_TEST_DATA in docs/maintainer/testing.md"
        )
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def house(outside_data):
    return hl.load_image(outside_data / "course-files" / "house.tif")


@pytest.fixture
def cli(capsys):
    """Run `halftone-lab` in this process; gives (exit status, stdout, stderr)."""

    def run(*arguments):
        with pytest.raises(SystemExit) as ending:
            main([str(argument) for argument in arguments])
        return (ending.value.code, *capsys.readouterr())

    return run
