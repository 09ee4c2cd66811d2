"""Save each student's report and result pictures next to the gradebook, for the marking page to show."""

import io
import shutil
import zipfile
from contextlib import suppress
from pathlib import Path

from PIL import Image

from halftone_lab.course.grading.intake.unpack import MAX_DEPTH, list_zip, safe_name
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.submitted_file import ZIP_ERRORS, SubmittedFile
from halftone_lab.files.atomic import replacing

ATTACHMENTS, REPORT = "handed-in", "report.pdf"  # the attachments' folder, and the report's file name
_PICTURES = {".tif": "TIFF", ".tiff": "TIFF", ".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG", ".pbm": "PPM"}
_MAX_FILES, _MAX_PIXELS = 200, 25_000_000


def attachments_folder(out: Path, attempt: Attempt) -> Path:
    return out / ATTACHMENTS / f"{attempt.number}-{attempt.content[:8]}"


def keep_attachments(entries: list[SubmittedFile], out: Path, attempt: Attempt, megabytes: float) -> None:
    """Copy the report and the pictures in results/, up to `megabytes`. Skip files that are already copied."""
    _keep(entries, attachments_folder(out, attempt), [], megabytes * 1e6, 0)


def _keep(entries: list[SubmittedFile], folder: Path, sizes: list[int], room: float, depth: int) -> None:
    """Copy the wanted files, opening nested zips. `sizes` has the sizes so far; `room` is their limit."""
    for entry in entries:
        name = entry.parts[-1]
        wanted = name == REPORT or ("results" in entry.parts and Path(name).suffix.lower() in _PICTURES)
        if entry.refusal or len(sizes) >= _MAX_FILES or sum(sizes) + entry.size > room:
            continue
        with suppress(*ZIP_ERRORS):  # a damaged file was already reported when it was graded
            if name.lower().endswith(".zip") and depth < MAX_DEPTH:
                sizes.append(0)
                with entry.open() as stream, zipfile.ZipFile(stream) as archive:
                    _keep(list_zip(archive), folder, sizes, room, depth + 1)
            elif wanted:
                sizes.append(entry.size)
                if not (path := folder / safe_name(name)).exists():
                    with entry.open() as stream, replacing(path) as scratch, scratch.open("wb") as copy:
                        shutil.copyfileobj(stream, copy)


def list_attachments(folder: Path, lesson: str) -> list[str]:
    """Return the names of the attachments, except pictures whose names start with another lesson's number."""
    names = sorted(path.name for path in folder.glob("[!.]*"))
    return [name for name in names if not name[:2].isdigit() or name[:2] == lesson[:2]]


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
