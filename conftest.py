"""Settings for every kind of test: those in tests/, the solved notebooks and the docs' examples."""

import os

import pytest

os.environ["HALFTONE_LAB_QUIET"] = "1"  # progress bars and notices of compiling differ from run to run
pytest_plugins = ["tests.nbval_plugin"]
collect_ignore = [
    "docs/maintainer/how-to.md",  # its example belongs to a file that the reader writes
    "solutions/labs",  # these sections run only as part of a recipe
]


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="also run the long tests, as .ci/run does")


def pytest_runtest_setup(item):
    if item.get_closest_marker("thorough") and not item.config.getoption("--thorough"):
        pytest.skip("a long test; add --thorough")
