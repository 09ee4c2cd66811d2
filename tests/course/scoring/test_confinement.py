"""What confined code can and cannot do, tried on this test's own files, servers and processes."""

import os
import socket
import subprocess
import sys
import threading
import time
from contextlib import closing, suppress
from dataclasses import replace

import psutil
import pytest

from halftone_lab.course.grading.records.answer_key import read_key
from halftone_lab.course.scoring.checking_kernel import CheckingKernel, SetupError
from halftone_lab.course.scoring.confinement import landlock, seccomp
from halftone_lab.course.scoring.confinement.readable import readable
from halftone_lab.course.scoring.confinement.rules import shortfall
from halftone_lab.course.scoring.launcher import Launcher
from halftone_lab.course.scoring.limits import Limits
from halftone_lab.files.bundled import PACKAGE, SOLUTIONS
from halftone_lab.files.edition import Edition, write_edition
from tests.course.grading.tiny_course import Copy, read_sheet, unsolved, write_files, write_key

confined = pytest.mark.skipif(bool(shortfall()), reason=shortfall())


@pytest.fixture(params=[None, 1, 3, 5], ids=["this Landlock", "ABI 1", "ABI 3", "ABI 5"])
def any_version(request, launcher, monkeypatch):
    """Use only the features of an older Landlock. Ask for this before `kernel`."""
    if request.param:
        abi = min(request.param, launcher.confinement.abi)
        monkeypatch.setattr(launcher, "confinement", replace(launcher.confinement, abi=abi))


def refused(kernel, code):
    return kernel.run(code).startswith("PermissionError")


@confined
def test_files_outside_its_folder_cannot_be_read_or_changed(any_version, kernel, tmp_path):
    other = write_files(tmp_path, {"other/marks.txt": "10"}) / "other/marks.txt"
    before = other.stat()
    kernel.run(f"import os; path = {str(other)!r}")
    attempts = [
        "open(path)",
        "open(path, 'a')",
        "open(path + '.new', 'w')",
        "os.listdir(os.path.dirname(path))",
        "os.remove(path)",
        "os.rename(path, 'mine')",
        "os.link(path, 'mine')",
        "os.symlink(path, 'mine')",
        "os.truncate(path, 0)",
        "os.open(path, os.O_RDONLY | os.O_TRUNC)",
        f"open({str(next(SOLUTIONS.glob('*.ipynb')))!r})",
        f"open('/proc/{os.getpid()}/environ')",
    ]
    assert [code for code in attempts if "Error: [Errno" not in kernel.run(code)] == []
    kernel.run("os.chmod(path, 0); os.utime(path, (0, 0))")
    assert (other.stat().st_mode, other.stat().st_mtime) == (before.st_mode, before.st_mtime)
    assert other.read_text() == "10" and os.listdir(other.parent) == ["marks.txt"]  # noqa: PTH208


@confined
def test_there_is_no_network(any_version, kernel, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # a socket's path must be short
    kinds = [
        (socket.AF_INET, socket.SOCK_STREAM, ("127.0.0.1", 0)),
        (socket.AF_INET, socket.SOCK_DGRAM, ("127.0.0.1", 0)),
        (socket.AF_UNIX, socket.SOCK_STREAM, "stream"),
        (socket.AF_UNIX, socket.SOCK_DGRAM, "datagram"),
    ]
    kernel.run("import socket")
    for family, kind, address in kinds:
        with socket.socket(family, kind) as server:
            server.bind(address)
            if kind == socket.SOCK_STREAM:
                server.listen()
            target = server.getsockname() if family == socket.AF_INET else f"../{address}"
            assert refused(kernel, f"socket.socket({family:d}, {kind:d}).connect({target!r})")
            if address == "datagram":
                assert kernel.run(f"socket.socketpair(type=socket.SOCK_DGRAM)[0].sendto(b'x', {target!r})")


@confined
def test_it_cannot_signal_another_process(any_version, kernel):
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as other:
        assert "Error: [Errno" in kernel.run(f"import os; os.kill({other.pid}, 9)")
        other.communicate(b"\n")
    assert other.returncode == 0


@confined
def test_ordinary_work_in_its_folder_is_possible(any_version, kernel, tmp_path):
    code = """
import shutil, subprocess, sys, tempfile, threading
import halftone_lab as hl
from PIL import Image
Image.fromarray(hl.sample("gray")[:8, :8]).save("photo.png")
shutil.copy2("photo.png", "copy.png")
tempfile.TemporaryFile().close()
threading.Thread(target=print).start()
subprocess.run([sys.executable, "-S", "-c", "open('child.txt', 'w')"], check=True, start_new_session=True)
"""
    assert kernel.run(code) == ""
    assert (tmp_path / "own/copy.png").is_file() and (tmp_path / "own/child.txt").is_file()


@confined
@pytest.mark.thorough
def test_the_large_libraries_work(kernel):
    code = """
import matplotlib.pyplot as plt, numba, numpy as np, scipy.signal
plt.title("dots"); plt.savefig("figure.png")
@numba.njit(cache=True, parallel=True)
def threshold(image, level):
    return 255.0 * (image > level)
"""
    assert kernel.run(code) == ""
    assert kernel.check("threshold")["score"] == 1


@confined
def test_private_folders_inside_the_install_and_the_environment_are_hidden(tmp_path, monkeypatch):
    files = ["tools/__init__.py", "tools/table.txt", "tools/grades/gradebook.db", "notes.txt"]
    install = write_files(tmp_path / "install", dict.fromkeys(files, ""))
    (install / "tools/shortcut").symlink_to(install / "tools/grades")
    monkeypatch.setenv("PYTHONPATH", str(install))
    monkeypatch.setenv("CANVAS_TOKEN", "a secret")
    (own := tmp_path / "own").mkdir()
    with (
        Launcher(private=[install / "tools/grades"]) as launcher,
        closing(CheckingKernel(launcher, own, 0, Limits(), threading.Event())) as kernel,
    ):
        kernel.begin(own, "threshold")
        assert kernel.run("import tools, os") == ""
        assert [refused(kernel, f"open({str(install / name)!r})") for name in files] == [0, 0, 1, 1]
        assert (
            kernel.run("assert 'a secret' not in str(os.environ) + open('/proc/self/environ').read()") == ""
        )


def test_the_current_folder_and_the_rest_of_a_clone_are_no_part_of_the_install(tmp_path, monkeypatch):
    monkeypatch.chdir(write_files(tmp_path, {"extra_exercises.py": ""}))
    monkeypatch.syspath_prepend(tmp_path)  # as `python -m` does
    allowed = [path for path, rights in readable([]) if rights == landlock.READ]
    secret = [tmp_path / "extra_exercises.py", SOLUTIONS, PACKAGE.parent / ".git"]
    assert [path for path in secret if any(map(path.is_relative_to, allowed))] == []


def test_only_the_files_that_students_were_given_are_in_their_folder(score, tmp_path):
    key = write_key(tmp_path / "key")
    write_files(key, {"given.py": "WHITE = 255", "secret.py": "", "data/secret.txt": ""})
    write_edition(key, Edition(["01_tones"], files=["given.py"]))
    lists = "import glob\nraise ValueError(sorted(glob.glob('**/*.*', recursive=True)))"
    [(_, message)] = score(Copy(invert=lists), key=read_key(key)).findings
    assert "['01_tones.ipynb', 'given.py', 'halftone-lab.json']" in message


@confined
def test_code_that_is_refused_the_judges_copy_of_the_key_is_left_for_a_person(score):
    result = score(Copy(invert="return eval(open('../key/extra_exercises.py').read())"))
    assert result.share is None and [cause for cause, _ in result.findings] == ["exception", "confined"]


@confined
def test_if_confinement_fails_no_code_is_run(launcher, tmp_path, monkeypatch):
    impossible = [(str(tmp_path / "a\0b"), landlock.READ)]
    monkeypatch.setattr(launcher, "confinement", replace(launcher.confinement, readable=impossible))
    with pytest.raises(SetupError):
        CheckingKernel(launcher, tmp_path, 0, Limits(), threading.Event()).begin(tmp_path, "threshold")


@pytest.mark.parametrize(
    ("abi", "has_seccomp", "words"), [(0, True, "is not confined"), (4, False, "only partly confined")]
)
def test_grade_says_once_what_it_cannot_confine_or_refuses(
    abi, has_seccomp, words, key, cli, tmp_path, monkeypatch
):
    monkeypatch.setattr(landlock, "abi_version", lambda: abi)
    monkeypatch.setattr(seccomp, "is_available", lambda: has_seccomp)
    write_files(tmp_path / "in", {"a.ipynb": unsolved(), "b.ipynb": unsolved()})
    arguments = ("grade", tmp_path / "in", "--out", tmp_path / "out", "--key", key.folder)
    status, _, error = cli(*arguments, "--require-confinement")
    assert status != 0 and words in error and not (tmp_path / "out").exists()
    status, printed, error = cli(*arguments)
    assert status == 0 and (printed + error).count(words) == 1


@confined
def test_grade_confines_by_default_and_says_nothing(key, cli, tmp_path):
    peeks = f"try:\n    open({str(tmp_path / 'out/gradebook.db')!r})\nexcept OSError:\n    return 255 - image"
    write_files(tmp_path / "in", {"a.ipynb": Copy(invert=peeks)})
    status, _, error = cli("grade", tmp_path / "in", "--out", tmp_path / "out", "--key", key.folder)
    assert (status, error, read_sheet(tmp_path / "out")["a"]["score"]) == (0, "", "6")


GRADER = """
import sys, threading
from pathlib import Path
from halftone_lab.course.scoring import launcher
from halftone_lab.course.scoring.checking_kernel import CheckingKernel, Limits

launcher._CAN_FORK = sys.argv[2] != "spawn"
folder = Path(sys.argv[1])
private = None if sys.argv[2] == "unconfined" else []
kernel = CheckingKernel(launcher.Launcher(private), folder, 0, Limits(seconds=600), threading.Event())
kernel.begin(folder, "threshold")
kernel.run(sys.argv[3])
"""
# It leaves a detached grandchild, and both go into a call that never returns to Python.
STUBBORN = """
import os
if os.fork() == 0:
    os.setsid()
    if os.fork():
        os._exit(0)
    open("detached", "w").close()
sum(range(10**15))
"""


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def working_in(folder):
    """The live processes whose working folder is `folder`."""
    return [each for each in psutil.process_iter(["cwd"]) if each.info["cwd"] == str(folder)]


@confined
@pytest.mark.parametrize(
    "start", ["fork", *(pytest.param(each, marks=pytest.mark.thorough) for each in ("spawn", "unconfined"))]
)
def test_nothing_outlives_a_killed_grader(tmp_path, start):
    with subprocess.Popen([sys.executable, "-c", GRADER, tmp_path, start, STUBBORN]) as grader:
        try:
            wait_until(lambda: (tmp_path / "detached").exists() or grader.poll() is not None)
            assert len(working_in(tmp_path)) >= 3  # the judge, the student's process and the grandchild
            grader.kill()
            wait_until(lambda: not working_in(tmp_path))
        finally:
            for process in (grader, *working_in(tmp_path)):
                with suppress(psutil.Error):
                    process.kill()


@confined
def test_a_detached_process_ends_with_its_students_turn(kernel, tmp_path):
    kernel.run("import subprocess; subprocess.run('sleep 600 &', shell=True, start_new_session=True)")
    wait_until(lambda: len(working_in(tmp_path / "own")) == 3)
    kernel.close()
    wait_until(lambda: not working_in(tmp_path / "own"))
