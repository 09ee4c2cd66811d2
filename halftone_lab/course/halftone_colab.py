"""Set up the course in Google Colab. Each lesson's first cell finds this file in Drive and runs it.

It runs before the package is installed, so it uses only the standard library. An instructor's edition has a
copy of this file in colab/, next to a wheel of the package. If the student uploaded the repository instead,
this file builds the wheel.
"""

import importlib
import json
import os
import re
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from zipfile import Path as PathInZip

# These dependencies are skipped, because Colab has its own front end and the tests are not run there.
_NOT_NEEDED = {"argon2-cffi-bindings", "jupyterlab", "nbconvert", "nbval"}


def set_up(scripts: Sequence[str], lesson: str) -> None:
    """Install the course that contains `lesson`, and change to its folder.

    `scripts` are the paths of all the copies of this file that were found in Drive.
    """
    root, folder = _choose([Path(script) for script in scripts], lesson)
    if "halftone_lab" not in sys.modules:  # if it is loaded, this cell has already been run
        print("Installing the course. That takes about half a minute.")
        with tempfile.TemporaryDirectory() as scratch:
            _install(root, folder, Path(scratch))
        importlib.invalidate_caches()
    os.chdir(folder)
    if not Path("halftone-lab.json").exists():
        from halftone_lab.course.editions.start import copy_course

        copy_course(folder)
    print(f"Ready. Your course is in {folder}.")


def _choose(scripts: list[Path], lesson: str) -> tuple[Path, Path]:
    """Return the folder that was uploaded to Drive, and the folder that holds its notebooks.

    They are the same for an instructor's edition. In the repository, the second is notebooks/.
    """
    found = {}
    for script in scripts:
        if script.parent.name != "colab":
            found[script.parents[2]] = script.parents[2] / "notebooks"
        elif lesson in _lessons(script.parents[1]):
            found[script.parents[1]] = script.parents[1]
    if not found:
        raise RuntimeError(
            f"No course folder in your Drive has {lesson}. Upload the whole folder that has it."
        )
    if len(found) > 1:
        names = " or ".join(f'"{root.as_posix().partition("/MyDrive/")[2]}"' for root in sorted(found))
        raise RuntimeError(f"Your Drive has several copies of the course. Set `folder` above to {names}.")
    return found.popitem()


def _lessons(folder: Path) -> list[str]:
    try:
        return list(json.loads((folder / "halftone-lab.json").read_bytes())["lessons"])
    except (OSError, ValueError, LookupError, TypeError):
        return []


def _install(root: Path, folder: Path, scratch: Path) -> None:
    """Install the missing dependencies and the package. If `root` is a repository, build the wheel too."""
    if root != folder:
        project = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))["project"]
        _add_missing(project["dependencies"], scratch)
        _python("-B", "-m", "halftone_lab.course.editions.student_wheel", scratch, folder=root)
        [wheel] = scratch.glob("*.whl")
    elif wheels := list(root.glob("colab/halftone_lab-*.whl")):
        wheel = max(wheels, key=lambda path: path.stat().st_mtime)
        [record] = (each for each in PathInZip(wheel).iterdir() if each.name.endswith(".dist-info"))
        text = (record / "METADATA").read_text(encoding="utf-8")
        _add_missing(
            [each for each in re.findall("Requires-Dist: (.*)", text) if "extra ==" not in each], scratch
        )
    else:
        raise RuntimeError(f"{root / 'colab'} has no .whl file. Let the upload finish, or upload it again.")
    _python("-m", "pip", "install", "--no-deps", "--force-reinstall", "--no-compile", wheel)


def _add_missing(requirements: list[str], scratch: Path) -> None:
    """Install the requirements that Colab lacks.

    Installed packages are pinned to their current versions, so that the kernel does not need a restart.
    """
    present = {_name(each.name): each.version for each in reversed([*metadata.distributions()]) if each.name}
    if missing := [each for each in requirements if _name(each) not in {*present, *_NOT_NEEDED}]:
        held = scratch / "held.txt"
        held.write_text("".join(f"{name}=={version}\n" for name, version in present.items()), "utf-8")
        _python("-m", "pip", "install", "--prefer-binary", "--no-compile", "--constraint", held, *missing)


def _name(requirement: str) -> str:
    """Return the normalized package name in a requirement."""
    return re.sub(r"[-_.]+", "-", re.split(r"[^\w.-]", requirement)[0]).lower()


def _python(*arguments: str | Path, folder: Path | None = None) -> None:
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode:
        raise RuntimeError(f"The course could not be installed:\n{(done.stdout + done.stderr)[-1500:]}")
