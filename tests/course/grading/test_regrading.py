"""Stopping, resuming, and running again only what has changed."""

import os
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress

import psutil
import pytest

from halftone_lab.course.grading import grade_submission
from halftone_lab.course.grading.grade_class import grade_class
from halftone_lab.course.grading.intake import unpack
from halftone_lab.course.grading.records.answer_key import read_key
from halftone_lab.course.scoring.limits import Limits
from tests.course.grading.tiny_course import BODIES, Copy, read_sheet, unsolved, write_files, write_key


@pytest.fixture(autouse=True)
def unconfined(monkeypatch):
    """These students' code keeps a log outside its own folder."""
    monkeypatch.setattr("halftone_lab.course.scoring.confinement.landlock.abi_version", lambda: 0)


UNCONFINED = """
from halftone_lab.cli import main
from halftone_lab.course.scoring.confinement import landlock
landlock.abi_version = lambda: 0
main()
"""


def logging_copy(log, name, then=""):
    """A right `invert` (2 points), whose cell notes each time that it is run, and with which seed."""
    note = f"open({str(log)!r}, 'a').write('{name} ' + os.environ['HALFTONE_LAB_SEED'] + '\\n')"
    copy = Copy(invert=f"RAN\n{BODIES['invert']}", halve=None, darken=None)
    return copy.add("setup", f"import os, time\nRAN = {note}\n{then}")


def runs(log):
    return [line.split() for line in log.read_text().splitlines()] if log.exists() else []


def wait_until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.thorough
def test_killed_midway_it_resumes_with_nothing_lost(tmp_path, key, cli):
    log, hold, out = tmp_path / "log", tmp_path / "hold", tmp_path / "out"
    hold.touch()
    waits = f"while os.path.exists({str(hold)!r}):\n    RAN = time.sleep(0.05)"
    copies = {"a": logging_copy(log, "a"), "b": logging_copy(log, "b", waits), "c": logging_copy(log, "c")}
    write_files(tmp_path / "in", {f"{name}.ipynb": copy for name, copy in copies.items()})
    arguments = [
        "grade",
        tmp_path / "in",
        "--out",
        out,
        "--key",
        key.folder,
        "--jobs",
        "1",
        "--timeout",
        "300",
    ]
    # With no PATH, as when the virtual environment has not been activated.
    grader = subprocess.Popen([sys.executable, "-c", UNCONFINED, *arguments], env=os.environ | {"PATH": ""})
    try:
        wait_until(lambda: len(runs(log)) == 2 or grader.poll() is not None)
        kernels = psutil.Process(grader.pid).children(recursive=True)
        assert "another `grade` is writing" in cli(*arguments)[2]
    finally:
        grader.kill()
        grader.wait()
    wait_until(lambda: all(map(is_gone, kernels)))
    assert "has not finished" in cli("mark", out)[2]
    hold.unlink()
    status, printed, _ = cli(*arguments)
    assert (status, printed.splitlines()[0]) == (0, "Submissions: 3, of which 2 had new code to run.")
    assert {name: row["score"] for name, row in read_sheet(out).items()} == {"a": "2", "b": "2", "c": "2"}
    with closing(sqlite3.connect(out / "gradebook.db")) as database:
        (seed,) = database.execute("SELECT data FROM halftone_lab_setting WHERE name = 'seed'").fetchone()
    assert runs(log) == [[name, seed] for name in "abbc"]


def test_only_what_a_score_depends_on_causes_a_run(tmp_path):
    log = tmp_path / "log"
    copy = logging_copy(log, "a").edit("exercise-halve", "halve = lambda image: image / 2")

    def grade(files=(), **points):
        write_files(tmp_path / "in" / "a", {"01_tones.ipynb": copy, **dict(files)})
        key = read_key(write_key(tmp_path / "key", **points))
        grade_class(tmp_path / "in", tmp_path / "out", key, limits=Limits())
        return len(runs(log)), read_sheet(tmp_path / "out")["a"]["score"]

    assert grade() == (1, "5")
    copy.edit("answer-why", "New words.").add("summary", "print('an experiment')")
    assert grade({"results/a.tif": "new"}, halve=10) == (1, "12")
    copy.edit("exercise-halve", "halve = lambda image: None")
    assert grade() == (1, "2")
    assert grade({"tools.py": ""}) == (2, "2")


@pytest.mark.thorough
def test_work_that_reached_a_limit_is_run_again_when_the_limit_changes(tmp_path, key):
    writes = logging_copy(
        tmp_path / "log", "a", "RAN = open('big', 'wb').write(bytes(3_000_000)), time.sleep(WAIT)"
    )
    writes.add(
        "setup", f"WAIT = 0 if __import__('os').path.exists({str(tmp_path / 'out/grades.csv')!r}) else 25"
    )
    write_files(
        tmp_path / "in",
        {"a.ipynb": writes.edit("exercise-invert", "invert = lambda x: RAN[0] - 2999745 - x")},
    )
    grade_class(tmp_path / "in", tmp_path / "out", key, limits=Limits(size=1))
    assert "(too-much-disk)" in (tmp_path / "out/feedback/a.html").read_text(encoding="utf-8")
    grade_class(tmp_path / "in", tmp_path / "out", key, limits=Limits(size=10))
    assert read_sheet(tmp_path / "out")["a"]["score"] == "2"


def test_a_failure_on_one_submission_spares_the_others(tmp_path, key, monkeypatch):
    def failing_unpack(entries, *rest):
        if entries[0].name == "a.ipynb":
            raise RuntimeError("unforeseen")
        return unpack.unpack(entries, *rest)

    monkeypatch.setattr(grade_submission, "unpack", failing_unpack)
    write_files(tmp_path / "in", {"a.ipynb": unsolved(), "b.ipynb": unsolved()})
    grade_class(tmp_path / "in", tmp_path / "out", key, limits=Limits())
    first, second = read_sheet(tmp_path / "out").values()
    assert (first["status"], first["score"], second["score"]) == ("unreadable", "", "0")
    assert "unforeseen" in first["notes"]


def test_a_fault_in_the_key_stops_grading_and_gives_nobody_a_zero(tmp_path):
    (write_key(tmp_path / "key") / "extra_exercises.py").write_text("EXERCISES = []")
    write_files(tmp_path / "in", {"a.ipynb": Copy()})
    with pytest.raises(ValueError, match="the key's exercise 'invert' cannot be checked"):
        grade_class(tmp_path / "in", tmp_path / "out", read_key(tmp_path / "key"), limits=Limits())
    assert not (tmp_path / "out/grades.csv").exists()
