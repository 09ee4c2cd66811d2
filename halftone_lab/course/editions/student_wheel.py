"""Packing this package into a wheel for students. It is on no package index, so an edition carries it.

The wheel has no solved notebooks. It does have the checker, and so its reference answers.
``python -m halftone_lab.course.editions.student_wheel FOLDER`` writes one. No build tool is used, since an
instructor who installed from a wheel has no source tree to build from.
"""

import base64
import csv
import hashlib
import io
import re
import sys
import tomllib
import zipfile
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from halftone_lab import __version__
from halftone_lab.course.editions.lesson_files import lessons_in, notebook_text, read_notebook, student_copy
from halftone_lab.files.atomic import replacing
from halftone_lab.files.bundled import DATA, NOTEBOOKS, PACKAGE, SOLUTIONS


def write_wheel(folder: Path) -> Path:
    """Write the wheel into `folder`, and return its path."""
    stem = f"halftone_lab-{__version__}"
    about = [
        "Metadata-Version: 2.1",
        "Name: halftone-lab",
        f"Version: {__version__}",
        "Requires-Python: >=3.11",
    ]
    texts = {
        "METADATA": [*about, *(f"Requires-Dist: {each}" for each in requirements())],
        "WHEEL": [
            "Wheel-Version: 1.0",
            "Generator: halftone-lab",
            "Root-Is-Purelib: true",
            "Tag: py3-none-any",
        ],
        "entry_points.txt": ["[console_scripts]", "halftone-lab = halftone_lab.cli:main"],
    }
    files = dict(package_files()) | {
        f"{stem}.dist-info/{n}": "\n".join([*lines, ""]).encode() for n, lines in texts.items()
    }
    record, own = io.StringIO(), f"{stem}.dist-info/RECORD"
    csv.writer(record).writerows([*((n, _hash(data), len(data)) for n, data in files.items()), (own, "", "")])
    path = folder / f"{stem}-py3-none-any.whl"
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in (*files.items(), (own, record.getvalue().encode())):
            archive.writestr(name, content)
    return path


def package_files() -> Iterator[tuple[str, bytes]]:
    """Yield the name and contents of each file of the installed package, except the solved notebooks."""
    for file in sorted(PACKAGE.rglob("*")):
        parts = file.relative_to(PACKAGE).parts
        if (
            file.is_file()
            and parts[0] != "bundled"
            and not any(p[0] == "." or p == "__pycache__" for p in parts)
        ):
            yield "/".join(("halftone_lab", *parts)), file.read_bytes()
    for file in sorted(filter(Path.is_file, DATA.iterdir())):
        yield f"halftone_lab/bundled/data/{file.name}", file.read_bytes()
    # In a student's copy of the repository, notebooks/ may hold their work, so make fresh copies if possible.
    for lesson in lessons_in(SOLUTIONS):
        unsolved = notebook_text(student_copy(read_notebook(SOLUTIONS / f"{lesson}.ipynb")))
        yield f"halftone_lab/bundled/notebooks/{lesson}.ipynb", unsolved.encode()
    for file in [] if lessons_in(SOLUTIONS) else sorted(NOTEBOOKS.glob("*.ipynb")):
        yield f"halftone_lab/bundled/notebooks/{file.name}", file.read_bytes()


def requirements(extra: str = "") -> list[str]:
    """The package's dependencies, and those of the optional `extra`."""
    if (PACKAGE / "bundled").is_dir():
        stated = (
            re.sub(f"; *extra == .{extra}.$", "", each) for each in metadata.requires("halftone-lab") or []
        )
        return [each for each in stated if "extra ==" not in each]
    project = tomllib.loads((PACKAGE.parent / "pyproject.toml").read_text("utf-8"))["project"]
    return project["dependencies"] + project["optional-dependencies"].get(extra, [])


def _hash(content: bytes) -> str:
    return "sha256=" + base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")


if __name__ == "__main__":
    print(write_wheel(Path(sys.argv[1])))
