"""Save each student's report and result pictures next to the gradebook, for the marking page to show."""

import io
import json
import shutil
import zipfile
from contextlib import suppress
from pathlib import Path

from PIL import Image

from halftone_lab.course.grading.intake.find_submissions import Submission
from halftone_lab.course.grading.intake.manifest import Manifest
from halftone_lab.course.grading.intake.unpack import MAX_DEPTH, list_zip, safe_name
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.submitted_file import ZIP_ERRORS, SubmittedFile
from halftone_lab.files.atomic import replacing, write_file
from halftone_lab.notebook.lesson_names import lesson_number

ATTACHMENTS = "handed-in"  # the attachments' folder
REPORT = "report.pdf"  # every report is saved under this name, because its own may identify the student
_BY_LESSON = ".lessons.json"  # the names of the files that each lesson wrote
_PICTURES = {".tif": "TIFF", ".tiff": "TIFF", ".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG", ".pbm": "PPM"}
_MAX_FILES, _MAX_PIXELS = 200, 25_000_000


def attachments_folder(out: Path, attempt: Attempt) -> Path:
    return out / ATTACHMENTS / f"{attempt.number}-{attempt.content[:8]}"


def keep_attachments(submission: Submission, out: Path, megabytes: float) -> None:
    """Copy the report and the pictures in results/, up to `megabytes`. Skip files that are already copied."""
    folder, manifest = attachments_folder(out, submission.attempt), submission.manifest
    _keep(submission.entries, manifest, folder, [], megabytes * 1e6, 0)
    if any(manifest.results.values()):
        by_lesson = {
            lesson: [safe_name(name.rpartition("/")[2]) for name in names]
            for lesson, names in manifest.results.items()
        }
        write_file(folder / _BY_LESSON, json.dumps(by_lesson))


def _keep(
    entries: list[SubmittedFile], manifest: Manifest, folder: Path, sizes: list[int], room: float, depth: int
) -> None:
    """Copy the wanted files, opening nested zips. `sizes` has the sizes so far; `room` is their limit."""
    for entry in entries:
        name = entry.parts[-1]
        is_report = manifest.is_report(entry) and name.endswith(".pdf")
        wanted = is_report or ("results" in entry.parts and Path(name).suffix.lower() in _PICTURES)
        if entry.refusal or len(sizes) >= _MAX_FILES or sum(sizes) + entry.size > room:
            continue
        with suppress(*ZIP_ERRORS):  # a damaged file was already reported when it was graded
            if name.lower().endswith(".zip") and depth < MAX_DEPTH:
                sizes.append(0)
                with entry.open() as stream, zipfile.ZipFile(stream) as archive:
                    _keep(list_zip(archive), manifest, folder, sizes, room, depth + 1)
            elif wanted:
                sizes.append(entry.size)
                if not (path := folder / (REPORT if is_report else safe_name(name))).exists():
                    with entry.open() as stream, replacing(path) as scratch, scratch.open("wb") as copy:
                        shutil.copyfileobj(stream, copy)


def list_attachments(folder: Path, lesson: str) -> list[str]:
    """Return the names of the attachments, except the pictures that belong to other lessons.

    submission.json says which lesson wrote each picture. For a picture that it does not list, the lesson
    numbers at the start of the two names are compared, if both have one.
    """
    index = folder / _BY_LESSON
    by_lesson = json.loads(index.read_bytes()) if index.is_file() else {}

    def belongs(name: str) -> bool:
        if writers := [each for each, names in by_lesson.items() if name in names]:
            return lesson in writers
        return not lesson_number(lesson) or lesson_number(name) in ("", lesson_number(lesson))

    return sorted(path.name for path in folder.glob("[!.]*") if belongs(path.name))


def read_attachment(folder: Path, name: str) -> tuple[bytes, str]:
    """Return an attachment's bytes and media type. A picture is decoded and encoded again as a PNG."""
    if name not in (path.name for path in folder.glob("*")):
        raise KeyError(name)
    if name == REPORT:
        return (folder / name).read_bytes(), "application/pdf"
    try:
        with Image.open(folder / name, formats=sorted(set(_PICTURES.values()))) as picture:
            if picture.width * picture.height > _MAX_PIXELS:
                raise ValueError(f"{name} is too large to show")
            picture.convert("RGB").save(buffer := io.BytesIO(), "PNG", compress_level=1)
    except Image.DecompressionBombError:
        raise ValueError(f"{name} is too large to show") from None
    return buffer.getvalue(), "image/png"
