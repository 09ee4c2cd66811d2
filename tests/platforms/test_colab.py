"""The course on Colab's versions, from a lesson's first cell to the zip.

Colab's kernel class, Drive and front end are imitated. Its Python and its packages' versions are real.
"""

import json
import os
import re
import shutil
import sys
import zipfile
from contextlib import contextmanager

import pytest
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import KernelManager

from halftone_lab.course.editions.lesson_files import read_notebook
from halftone_lab.files.bundled import SOLUTIONS
from tests.platforms.installing import ROOT, run, uv

CORE = "00 01 02 03 04 05 06"
IMITATION = {
    "__init__.py": "",
    "_shell.py": "from ipykernel.zmqshell import ZMQInteractiveShell\nclass Shell(ZMQInteractiveShell): pass",
    "_kernel.py": "from ipykernel.ipkernel import IPythonKernel\nfrom google.colab._shell import Shell\n"
    "class Kernel(IPythonKernel):\n    shell_class = Shell",
    "drive.py": "import os\ndef mount(path):\n    if not os.path.exists(path):\n"
    "        os.symlink(os.environ['DRIVE'], path)",
    "output.py": "def enable_custom_widget_manager(): pass",
    "_message.py": "import json, os, pathlib\ndef blocking_request(kind, request='', timeout_sec=5):\n"
    "    assert kind == 'get_ipynb'\n"
    "    return {'ipynb': json.loads(pathlib.Path(os.environ['OPEN_NOTEBOOK']).read_bytes())}",
}


@pytest.fixture
def runtime(outside_data, tmp_path):
    """A new environment with Colab's versions, and nothing of ours."""
    pins = outside_data / "colab-pins.txt"
    if not pins.is_file() or os.name != "posix":
        pytest.skip("needs colab-pins.txt in HALFTONE_LAB_TEST_DATA, and Linux or macOS")
    version = re.search(r"Python (3\.\d+)", pins.read_text(encoding="utf-8"))[1]
    python = tmp_path / "runtime" / "bin" / "python"
    uv("venv", "--python", os.environ.get("HALFTONE_LAB_COLAB_PYTHON", version), tmp_path / "runtime")
    uv("pip", "install", "--python", python, "-r", pins, "pip")
    [packages] = (tmp_path / "runtime").glob("lib/python*/site-packages")
    (packages / "google" / "colab").mkdir(parents=True)
    for name, source in IMITATION.items():
        (packages / "google" / "colab" / name).write_text(source, encoding="utf-8")
    (tmp_path / "content").mkdir()
    (tmp_path / "Drive" / "MyDrive").mkdir(parents=True)
    return python


def versions(python):
    return set(run(python, "-m", "pip", "list", "--format=freeze", cwd=python.parent).split())


@contextmanager
def colab(python):
    """Yields a function that runs a cell as Colab's front end would, and returns what it printed."""
    home = python.parents[2]
    argv = [str(python), "-m", "ipykernel_launcher", "-f", "{connection_file}"]

    class Runtime(KernelManager):
        kernel_spec = KernelSpec(argv=[*argv, "--IPKernelApp.kernel_class=google.colab._kernel.Kernel"])

    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    environment |= {"DRIVE": str(home / "Drive"), "OPEN_NOTEBOOK": str(home / "open.ipynb")}
    manager = Runtime(connection_file=str(home / "kernel.json"))
    manager.start_kernel(cwd=home / "content", env=environment | {"IPYTHONDIR": str(home / "ipython")})
    client = manager.client()

    def execute(source):
        said = []
        reply = client.execute_interactive(
            source.replace("/content/", f"{home}/content/"), output_hook=said.append, timeout=1500
        )["content"]
        if reply["status"] != "ok":
            raise RuntimeError(f"{reply['ename']}: {reply['evalue']}\nin: {source}")
        contents = [message["content"] for message in said]
        return "".join(each.get("text") or each.get("data", {}).get("text/plain", "") for each in contents)

    try:
        client.start_channels()
        client.wait_for_ready(300)
        yield execute
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def solve(path):
    """The student's notebook at `path`, with every exercise and question done."""
    notebook, solved = read_notebook(path), read_notebook(SOLUTIONS / path.name)
    sources = {cell.id: cell.source for cell in solved.cells}
    for cell in notebook.cells:
        if cell.id.startswith(("exercise-", "answer-")):
            cell.source = sources[cell.id]
    return notebook


def code(notebook):
    return [cell.source for cell in notebook.cells if cell.cell_type == "code"]


def hand_in(execute, notebook, folder, home):
    """Hand in from `notebook`, whose work has not reached Drive."""
    notebook.cells[-1].source = 'hl.hand_in(student_id="7", name="Zoë", declaration="None.")'
    (home / "open.ipynb").write_text(json.dumps(notebook), encoding="utf-8")
    printed = execute(notebook.cells[-1].source)
    with zipfile.ZipFile(folder / "halftone_7.zip") as archive:
        assert json.loads(archive.read(f"{notebook.metadata.halftone_lab.lesson}.ipynb")) == notebook
    assert (folder / "halftone_7.pdf").is_file() and (folder / "halftone_7.docx").is_file()
    return printed


def test_an_edition_runs_the_core_lessons_and_hands_in(runtime, tmp_path):
    script = (  # the key is not needed, and running it would double the time
        "import sys; from halftone_lab.course.editions import release; from halftone_lab.cli import main\n"
        "release.run_notebook = release._require_passing_checks = lambda *_: None; main(sys.argv[1:])"
    )
    run(sys.executable, "-c", script, "release", tmp_path / "lab", "--notebooks", CORE)
    folder = shutil.move(tmp_path / "lab" / "student", tmp_path / "Drive" / "MyDrive" / "Zoë's [lab]")
    before, lessons = versions(runtime), sorted(folder.glob("*.ipynb"))
    with colab(runtime) as execute:
        for path in lessons:
            execute("get_ipython().run_line_magic('reset', '-f')")
            shown = "".join(map(execute, code(solve(path))))
            assert "Ready. Your course is in" in shown and "needs your" not in shown
            assert shown.count(": passed") == sum(cell.id.startswith("check-") for cell in solve(path).cells)
        execute("get_ipython().history_manager.reset()")  # in Colab, each lesson has a kernel of its own
        printed = hand_in(execute, solve(lessons[2]), folder, tmp_path)
    assert "02_thresholding" not in printed and "Unsaved" not in printed
    assert "03_ordered_dither: Not started" in printed
    assert before < versions(runtime)
    assert not list((tmp_path / "runtime").rglob("solutions"))


def test_a_copy_of_the_repository_works_too(runtime, tmp_path):
    root = tmp_path / "Drive" / "MyDrive" / "Learning" / "halftone-lab"
    for part in ("halftone_lab", "data", "notebooks", "solutions"):
        shutil.copytree(ROOT / part, root / part, ignore=shutil.ignore_patterns("__pycache__", "results"))
    shutil.copy(ROOT / "pyproject.toml", root)
    shutil.copytree(root / "halftone_lab" / "course", root.with_name("other") / "halftone_lab" / "course")
    notebook, before = solve(root / "notebooks" / "00_start_here.ipynb"), versions(runtime)
    first, *rest = code(notebook)
    with colab(runtime) as execute:
        with pytest.raises(RuntimeError, match='"Learning/halftone-lab" or "Learning/other"'):
            execute(first)
        execute(first.replace('folder = ""', 'folder = "Learning/halftone-lab"'))
        assert ": passed" in "".join(map(execute, rest))
        printed = hand_in(execute, notebook, root / "notebooks", tmp_path)
    assert "00_start_here" not in printed and before < versions(runtime)
