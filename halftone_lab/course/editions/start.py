"""Giving a student their own copy of the course, and opening it in JupyterLab."""

import filecmp
import os
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote

from halftone_lab.course.editions.lesson_files import lessons_in
from halftone_lab.files.atomic import write_file
from halftone_lab.files.bundled import NOTEBOOKS, SOLUTIONS
from halftone_lab.files.edition import (
    COLAB,
    EDITION_FILE,
    EXTRA_EXERCISES,
    Edition,
    read_edition,
    write_edition,
)
from halftone_lab.notebook.handout import RECORDS
from halftone_lab.notebook.lesson_names import lesson_number

# This configuration turns off JupyterLab's news prompt and nbgrader's menus, and leaves the user's own alone.
_JUPYTER_CONFIG = Path(__file__).parent / "jupyter"


def copy_course(folder: Path, source: Path | None = None) -> list[str]:
    """Add to `folder` whatever it lacks of the course, and return those files' names.

    No file that is there already is touched. `source` is an instructor's edition; without it the standard
    course is copied, unless `folder` is itself such an edition.
    """
    if folder.resolve() in (NOTEBOOKS, SOLUTIONS):
        raise ValueError(f"{folder} is the course's master copy; choose a new folder for your own")
    if folder.is_dir() and not os.access(folder, os.W_OK):
        raise ValueError(f'{folder} is read-only; make your own copy with: start my-lab --from "{folder}"')
    present = read_edition(folder) if (folder / EDITION_FILE).is_file() else None
    if source is not None:
        source, edition = _edition_in(source)
    elif present is not None and present.origin != "standard":
        return []
    else:
        source, edition = NOTEBOOKS, Edition(lessons_in(NOTEBOOKS), origin="standard")
    if present is not None and not _same_edition(folder, present, source, edition):
        raise ValueError(f"{folder} already holds another edition of the course; choose a new folder")

    names = [f"{lesson}.ipynb" for lesson in edition.lessons] + [*edition.pictures.values(), *edition.files]
    extras = [EXTRA_EXERCISES, *(f"{RECORDS}/{lesson}.json" for lesson in edition.lessons)]
    extras += [f"{COLAB}/{path.name}" for path in sorted(source.glob(f"{COLAB}/halftone_*"))]
    names += [name for name in extras if (source / name).is_file()]
    added = [name for name in dict.fromkeys(names) if not os.path.lexists(folder / name)]
    if lost := [name for name in added if not (source / name).is_file()]:
        raise ValueError(f"{source} lacks {lost[0]}; get the whole folder that your instructor released")
    for name in added:
        write_file(folder / name, (source / name).read_bytes())
    (folder / "photos").mkdir(parents=True, exist_ok=True)
    if present is not None:
        edition = _joined(present, edition)
    if edition != present:
        write_edition(folder, edition)
    return added


def _joined(present: Edition, new: Edition) -> Edition:
    """Return `present` with the lessons, pictures and files that `new` adds.

    Numbered lessons are sorted. Others keep the instructor's order, with the new ones last.
    """
    lessons = list(dict.fromkeys([*present.lessons, *new.lessons]))
    return replace(
        present,
        lessons=sorted(lessons) if all(map(lesson_number, lessons)) else lessons,
        pictures=new.pictures | present.pictures,
        files=list(dict.fromkeys([*present.files, *new.files])),
    )


def _same_edition(folder: Path, present: Edition, source: Path, edition: Edition) -> bool:
    """Whether `folder` has the zip name, report name and pictures that the lessons in `source` expect."""
    if "standard" in (present.origin, edition.origin):
        return present.origin == edition.origin
    shared = [(present.pictures.get(role, name), name) for role, name in edition.pictures.items()]
    return (present.zip_name, present.report_name) == (edition.zip_name, edition.report_name) and all(
        filecmp.cmp(folder / ours, source / theirs, shallow=False)
        for ours, theirs in shared
        if (folder / ours).is_file()
    )


def _edition_in(source: Path) -> tuple[Path, Edition]:
    for folder in (source, source / "student"):
        if (folder / EDITION_FILE).is_file():
            return folder, read_edition(folder)
    raise ValueError(f"{source} has no {EDITION_FILE}; name the folder that your instructor released")


def open_course(folder: Path, *, browser: bool = True, port: int | None = None) -> None:
    """Serve `folder` on this computer alone, opened at its first lesson, until the user stops it."""
    folder = folder.resolve()
    search_path = [str(_JUPYTER_CONFIG), *filter(None, [os.environ.get("JUPYTER_CONFIG_PATH")])]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(search_path)
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"  # our kernel, even if the user has another "python3"
    os.environ["JUPYTERLAB_WORKSPACES_DIR"] = str(folder / ".workspaces")  # no tabs from other projects

    from jupyterlab.labapp import LabApp

    present = [name for name in read_edition(folder).lessons if (folder / f"{name}.ipynb").is_file()]
    page = f"/lab/tree/{quote(present[0])}.ipynb" if present else "/lab"
    arguments = ["--ip=127.0.0.1", f"--ServerApp.root_dir={folder}", f"--LabApp.default_url={page}"]
    if not browser:
        arguments.append("--no-browser")
    if port is not None:
        arguments += [f"--port={port}", "--ServerApp.port_retries=0"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        arguments.append("--allow-root")  # as in a container
    LabApp.launch_instance(arguments)
