"""`halftone-lab.json`, the file that marks a folder as a course and holds the instructor's choices."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path, PurePosixPath, PureWindowsPath

from halftone_lab.files.atomic import write_file

EDITION_FILE = "halftone-lab.json"
EXTRA_EXERCISES = "extra_exercises.py"
COLAB = "colab"  # the subfolder of an edition that holds the package, for Google Colab
FORMAT = 2  # format 1 had no "report_name" and no "files", and its notebooks had no bonus items


@dataclass(frozen=True)
class Edition:
    """One edition of the course."""

    lessons: list[str] = field(default_factory=list)  # notebook names without ".ipynb"
    pictures: dict[str, str] = field(default_factory=dict)  # role -> path within the course folder
    zip_name: str = "halftone_{id}.zip"
    origin: str = "instructor"  # or "standard": the unmodified course, whose missing lessons can be restored
    report_name: str = ""  # a pattern like `zip_name`, with no ending; "" if the instructor has not set one
    files: list[str] = field(default_factory=list)  # helper modules and data, as paths within the folder


def find_course(start: Path) -> Path | None:
    """Return the nearest folder, from `start` upward, that holds an edition file."""
    start = start.resolve()
    return next((folder for folder in (start, *start.parents) if (folder / EDITION_FILE).is_file()), None)


def read_edition(folder: Path) -> Edition:
    """Read the edition file in `folder`."""
    path = folder / EDITION_FILE
    try:
        stored = json.loads(path.read_bytes())  # from bytes, json copes with a BOM and with UTF-16
    except ValueError as error:
        raise ValueError(f"{path} is not valid JSON ({error}); restore it from the course") from None
    version = stored.get("format") if isinstance(stored, dict) else None
    if not isinstance(version, int):
        raise ValueError(f'{path} has no "format" number; restore it from the course')
    if version > FORMAT:
        raise ValueError(f"{path} has format {version}, newer than this halftone-lab reads; upgrade it")
    defaults = asdict(Edition())
    for key, default in defaults.items():
        value = stored.setdefault(key, default)
        if not isinstance(value, type(default)) or not all(
            isinstance(item, str) for item in (value.values() if isinstance(value, dict) else value)
        ):
            raise ValueError(f'"{key}" in {path} is not as the course wrote it; restore the file')
    for name in (*stored["lessons"], *stored["pictures"].values(), *stored["files"]):
        if any(p.anchor or ".." in p.parts for p in (PurePosixPath(name), PureWindowsPath(name))):
            raise ValueError(f"{path} names {name!r}, which is outside the course folder; move it inside")
    return Edition(**{key: stored[key] for key in defaults})


def write_edition(folder: Path, edition: Edition) -> None:
    """Write the edition file into `folder`."""
    stored = {"format": FORMAT, **asdict(edition)}
    write_file(folder / EDITION_FILE, json.dumps(stored, indent=2, ensure_ascii=False) + "\n")
