"""Running nbval on a notebook in the way that it is run on the solved lessons."""

import os
import re
import subprocess
import sys
from copy import deepcopy
from pathlib import Path

import nbformat

from halftone_lab.course.rebuild import keep_text_and_pictures


def nbval_verdicts(notebook, folder):
    """Whether each code cell passes, when its outputs are stored as a solved lesson's are."""
    keep_text_and_pictures(notebook := deepcopy(notebook))
    nbformat.write(notebook, folder / "n.ipynb")
    options = ["--nbval", "--nbval-current-env", "-p", "tests.nbval_plugin", "-v", "--color=no"]
    report = subprocess.run(
        [sys.executable, "-X", "utf8", "-m", "pytest", *options, "n.ipynb"],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])},
        capture_output=True,
        encoding="utf-8",
    ).stdout
    results = re.findall(r"Cell \d+ (PASSED|FAILED)", report)
    assert len(results) == len(notebook.cells) and "caused an exception" not in report, report
    return [result == "PASSED" for result in results]
