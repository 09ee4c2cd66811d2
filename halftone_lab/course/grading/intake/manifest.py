"""Read submission.json, the file in which `hand_in` describes its zip."""

import json
import re
import unicodedata
import zipfile
from dataclasses import dataclass, field
from typing import Any

from halftone_lab.course.grading.intake.unpack import list_zip
from halftone_lab.course.grading.records.submitted_file import ZIP_ERRORS, SubmittedFile
from halftone_lab.files.text import clean, decode

MANIFEST, MANIFEST_FORMAT = "submission.json", 1


@dataclass(frozen=True)
class Manifest:
    """The fields that the grader uses. They are all empty if `hand_in` did not make the submission."""

    id: str = ""
    name: str = ""
    made: str = ""
    passed: list[str] = field(default_factory=list)  # each "lesson/exercise" that passed in `hand_in`
    report: str = ""  # the report's name without its ending, if the edition gave it a name
    results: dict[str, list[str]] = field(default_factory=dict)  # lesson -> the files that it wrote

    def is_report(self, entry: SubmittedFile) -> bool:
        """Return whether a file has the name of the PDF or Word report."""
        stem = self.report or "report"
        return unicodedata.normalize("NFC", entry.parts[-1]) in (f"{stem}.pdf", f"{stem}.docx")


def read_manifest(entries: list[SubmittedFile]) -> tuple[Manifest, list[str]]:
    """Return the newest submission.json among the files, and any notes for the instructor.

    Zips are searched too.
    """
    found, notes = list[Manifest](), list[str]()
    for entry in entries:
        try:
            if entry.refusal:
                continue
            if entry.parts[-1] == MANIFEST and entry.size < 1e6:
                with entry.open() as stream:
                    stored = json.loads(decode(stream.read())[0])
                if isinstance(version := stored.get("format"), int) and version > MANIFEST_FORMAT:
                    newer = f"{MANIFEST} has format {version}, newer than this halftone-lab reads"
                    notes.append(f"{newer}, so its id was not used; upgrade and grade again.")
                    continue
                found.append(_parse(stored))
            elif entry.name.lower().endswith(".zip"):
                with entry.open() as stream, zipfile.ZipFile(stream) as archive:
                    inner, more = read_manifest(
                        [each for each in list_zip(archive) if each.parts[-1] == MANIFEST]
                    )
                if inner != Manifest():
                    found.append(inner)
                notes += more
        except (*ZIP_ERRORS, AttributeError):
            if entry.parts[-1] == MANIFEST:  # a damaged zip is reported when it is unpacked
                notes.append(f"{MANIFEST} is damaged, so its id was not used.")
    return max(found, key=lambda each: each.made, default=Manifest()), notes


def _parse(stored: dict[str, Any]) -> Manifest:
    """Take the fields from the file's JSON. A student can edit it, so any value may have the wrong type."""

    def line(name: str, length: int = 100) -> str:
        return " ".join(clean(str(stored.get(name) or "")).split())[:length]

    results = stored.get("results")
    return Manifest(
        line("id"),
        line("name"),
        line("made"),
        [each for each in _texts(stored.get("passed")) if re.fullmatch(r".+/\w+", each)],
        unicodedata.normalize("NFC", line("report", 255)),
        {lesson: _texts(names) for lesson, names in results.items()} if isinstance(results, dict) else {},
    )


def _texts(stored: object) -> list[str]:
    """Return the first 1000 strings of a list, or an empty list if `stored` is not a list."""
    items = stored[:1000] if isinstance(stored, list) else []
    return [clean(item) for item in items if isinstance(item, str)]
