"""The wheel and a git URL, each installed in a new environment away from the checkout."""

import json
import sys
import zipfile
from functools import partial

import pytest

from tests.platforms.installing import ROOT, run, uv
from tests.platforms.jobs import convert_and_compare, hand_in_and_grade


def wheel(folder):
    uv("build", "--wheel", "--python", sys.executable, "--out-dir", folder)
    [built] = folder.glob("*.whl")
    return built.as_uri()


def git_url(folder):
    return f"git+{ROOT.as_uri()}@{run('git', 'rev-parse', 'HEAD').strip()}"


def test_the_wheel_is_light_and_has_the_solutions_without_outputs(tmp_path):
    wheel(tmp_path)
    [built] = tmp_path.glob("*.whl")
    assert built.stat().st_size < 4_000_000
    for solved in ROOT.glob("solutions/*.ipynb"):
        shipped = json.loads(zipfile.ZipFile(built).read(f"halftone_lab/bundled/solutions/{solved.name}"))[
            "cells"
        ]
        assert [cell["source"] for cell in shipped] == [
            cell["source"] for cell in json.loads(solved.read_bytes())["cells"]
        ]
        assert not any(cell.get("outputs") for cell in shipped)


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_install_runs_the_main_jobs(source, tmp_path):
    (desk := tmp_path / "José's desk").mkdir()
    uv("venv", "--python", sys.executable, home := tmp_path / "environment")
    options = ["--python", home, "--constraints=constraints.txt", "--refresh-package=halftone-lab"]
    uv("pip", "install", *options, f"halftone-lab[teach] @ {source(tmp_path)}")
    halftone_lab = partial(run, home / "bin" / "halftone-lab", cwd=desk)

    convert_and_compare(halftone_lab, desk)
    hand_in_and_grade(halftone_lab, desk)
    halftone_lab("release", "edition", "--recipe", "ece438")
    assert any(map(zipfile.is_zipfile, desk.glob("edition/**/*.whl")))
    program = "import halftone_lab as hl; print(hl.__file__); hl.show(hl.sample('photo'))"
    assert run(home / "bin" / "python", "-c", program, cwd=desk).startswith(str(home))
