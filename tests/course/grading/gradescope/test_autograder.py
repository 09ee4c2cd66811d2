"""The autograder zip, unpacked and run in the layout that Gradescope documents."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import zipfile

import pytest

from halftone_lab.course.grading.gradescope.autograder_zip import write_autograder
from halftone_lab.course.scoring.limits import Limits
from tests.course.grading.tiny_course import Copy, write_files


@pytest.fixture(scope="module")
def autograder(key, tmp_path_factory):
    path = tmp_path_factory.mktemp("gradescope") / "autograder.zip"
    write_autograder(path, key, ("01_tones", "02_sizes"), Limits(), "after_due_date")
    return path


def test_zip_has_the_two_scripts_and_no_solved_notebook(autograder):
    with zipfile.ZipFile(autograder) as archive:
        for name in ("setup.sh", "run_autograder"):
            assert archive.read(name).startswith(b"#!/usr/bin/env bash\n")
            assert archive.getinfo(name).external_attr >> 16 & 0o111 == 0o111
        assert b"np.subtract" not in archive.read("key/01_tones.ipynb")
        assert b"Dots add up" not in archive.read("key/01_tones.ipynb")
        assert b"nbgrader" in archive.read("requirements.txt")


def test_seed_is_kept_and_another_file_is_not_overwritten(autograder, key, tmp_path):
    again = tmp_path / "again.zip"
    shutil.copy(autograder, again)
    write_autograder(again, key, ("01_tones", "02_sizes"), Limits(), "after_due_date")
    with zipfile.ZipFile(autograder) as first, zipfile.ZipFile(again) as second:
        assert first.read("autograder.json") == second.read("autograder.json")
    write_files(tmp_path, {"submissions.zip": {"a": ""}, "new.zip": {"autograder.json": '{"format": 2}'}})
    with pytest.raises(ValueError, match="has format 2"):
        write_autograder(tmp_path / "new.zip", key, ("01_tones",), Limits())
    with pytest.raises(ValueError, match="choose another name"):
        write_autograder(tmp_path / "submissions.zip", key, ("01_tones",), Limits())


@pytest.mark.skipif(os.name != "posix", reason="Gradescope's scripts need bash")
def test_run_autograder_writes_results(autograder, tmp_path):
    with zipfile.ZipFile(autograder) as archive:
        archive.extractall(tmp_path / "source")
    shutil.copy(tmp_path / "source/run_autograder", tmp_path)
    copy = Copy(invert="return 256 - image", darken=None, answer="Light adds up.")
    # setup.sh needs the network, so this Python stands in for the environment that it makes.
    python = f'#!/bin/sh\nexec {shlex.quote(sys.executable)} "$@"\n'
    write_files(tmp_path, {"venv/bin/python": python, "submission/lab.ipynb": copy})
    for script in ("venv/bin/python", "run_autograder"):
        (tmp_path / script).chmod(0o755)
    subprocess.run(
        ["./run_autograder"], cwd=tmp_path, env=os.environ | {"AUTOGRADER_ROOT": str(tmp_path)}, check=True
    )
    results = json.loads((tmp_path / "results/results.json").read_bytes())
    scores = [(test.get("score"), test.get("max_score")) for test in results["tests"]]
    assert (results["score"], scores) == (4, [(1, 2), (3, 3), (0, 1), (None, None), (0, 5)])
    assert re.search(r"(?s)White is 255.*expected +your result", results["tests"][0]["output"])
    assert results["tests"][1]["output"] == "Passed."
    assert results["tests"][3]["output"] == "Light adds up."
    assert "02_sizes: NOT GRADED" in results["output"]
    assert results["visibility"] == "after_due_date"
