"""Build the autograder zip for Gradescope.

The zip includes this package, because it is not on a package index. The key's notebooks are included without
their solutions.
"""

import json
import secrets
import zipfile
from dataclasses import asdict
from pathlib import Path

from halftone_lab.course.editions import lesson_files
from halftone_lab.course.editions.student_wheel import package_files, requirements
from halftone_lab.course.grading.records.answer_key import AnswerKey
from halftone_lab.course.scoring.limits import Limits
from halftone_lab.files.atomic import replacing

FORMAT = 1
SETTINGS_FILE = "autograder.json"
_SCRIPTS = Path(__file__).resolve().parent


def write_autograder(
    path: Path, key: AnswerKey, lessons: tuple[str, ...], limits: Limits, visibility: str = "visible"
) -> None:
    """Write the zip that grades `lessons`. If it replaces an earlier zip, it keeps that zip's random seed."""
    settings = {"format": FORMAT, "lessons": lessons, "limits": asdict(limits), "seed": _seed(path)}
    settings["visibility"] = visibility
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ("setup.sh", "run_autograder"):
            script = zipfile.ZipInfo(name)
            script.create_system, script.external_attr = 3, 0o100755 << 16  # executable, even from Windows
            archive.writestr(script, (_SCRIPTS / name).read_text(encoding="utf-8"))
        archive.writestr(SETTINGS_FILE, json.dumps(settings, indent=2))
        archive.writestr("requirements.txt", "".join(f"{line}\n" for line in requirements("teach")))
        for lesson in key.lessons:  # all lessons, so that an ungraded one is not mistaken for a graded one
            unsolved = lesson_files.student_copy(lesson_files.read_notebook(key.folder / f"{lesson}.ipynb"))
            archive.writestr(f"key/{lesson}.ipynb", lesson_files.notebook_text(unsolved))
        for file in key.files():
            archive.writestr(f"key/{file.relative_to(key.folder).as_posix()}", file.read_bytes())
        for name, content in package_files():
            archive.writestr(name, content)


def _seed(path: Path) -> int:
    """Return the seed of the existing autograder zip at `path`, or a new seed if there is no such file."""
    if not path.exists():
        return secrets.randbelow(2**31)
    try:
        with zipfile.ZipFile(path) as archive:
            settings = json.loads(archive.read(SETTINGS_FILE))
        version = int(settings["format"])
        if version <= FORMAT:
            return int(settings["seed"])
    except (zipfile.BadZipFile, KeyError, TypeError, ValueError):
        raise ValueError(f"{path} exists and is not an autograder zip of ours; choose another name") from None
    raise ValueError(f"{path} has format {version}, newer than this halftone-lab reads; upgrade it")
