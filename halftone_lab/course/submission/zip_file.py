"""Name and write the submission zip, with the submission.json and README.txt that describe it."""

import json
import re
import shutil
import unicodedata
import zipfile
from datetime import datetime
from itertools import count
from pathlib import Path

from halftone_lab import __version__
from halftone_lab.course.submission.report.layout import Report
from halftone_lab.course.submission.student_ids import split_ids
from halftone_lab.course.submission.work.course_folder import EARLIER
from halftone_lab.files.atomic import replacing, write_file
from halftone_lab.files.edition import EDITION_FILE

FORMAT = 1
REPORT = "report"  # the name of the report in the zip, without its ending, unless the edition sets another


def zip_name(pattern: str, student_id: str, name: str) -> str:
    """Fill {id} and {name} into an instructor's pattern, as a file name that every system accepts.

    >>> zip_name("lab3_{id}_{name}", "21/0042", "Zoë O'Neil")
    "lab3_21_0042_Zoë_O'Neil.zip"
    """
    return _filled(re.sub(r"(?i)\.zip$", "", pattern), student_id, name, "zip") + ".zip"


def report_name(pattern: str, student_id: str, name: str) -> str:
    """Return the name of the report in the zip, without an ending. The pattern may be empty.

    >>> report_name("A3-report-{id}", "00457, 00458", ""), report_name("", "00457", "")
    ('A3-report-00457+00458', 'report')
    """
    return _filled(pattern, student_id, name, "report") if pattern else REPORT


def _filled(pattern: str, student_id: str, name: str, what: str) -> str:
    """Fill in a pattern that has no ending. `what` is "zip" or "report", for the error messages."""
    if not split_ids(student_id):
        raise ValueError("the id is empty; give the one that your instructor knows you by")
    if unknown := set(re.findall(r"\{[^{}]*\}", pattern)) - {"{id}", "{name}"}:
        raise ValueError(
            f"{what}_name in {EDITION_FILE} has {min(unknown)}, but only {{id}} and {{name}} are known"
        )
    if "{name}" in pattern and not name:
        raise ValueError(f"your instructor names the {what} {pattern}, so give your name as well as your id")
    values = {"{id}": "+".join(split_ids(student_id)), "{name}": name}
    stem = re.sub(r"\{(id|name)\}", lambda found: values[found[0]], pattern)
    stem = re.sub(r'[\s<>:"/\\|?*]', "_", unicodedata.normalize("NFC", stem)).strip(".")
    if re.fullmatch(r"(?i)(con|prn|aux|nul|com\d|lpt\d|)(\..*)?", stem):  # names reserved on Windows
        stem = f"_{stem}"
    return stem.encode("utf-8")[:200].decode("utf-8", "ignore")


def manifest(report: Report, stem: str, results: dict[str, list[str]]) -> bytes:
    """Return the contents of submission.json, from which the grader reads the id, name, time and checks.

    `stem` is the report's name without its ending, and `results` lists the result files of each lesson.
    """
    return as_json(
        {
            "format": FORMAT,
            "id": report.student_id,
            "ids": split_ids(report.student_id),
            "name": report.name,
            "lessons": [section.saved.lesson for section in report.sections if section.saved.path],
            "made": report.made.isoformat(timespec="seconds"),
            "version": __version__,
            "declaration": report.declaration,
            "unfinished": report.problems,
            "passed": [
                f"{section.saved.lesson}/{name}"
                for section in report.sections
                for name, verdict in section.exercises.items()
                if verdict.passed
            ],
            "results": results,
            **({} if stem == REPORT else {"report": stem}),
        }
    )


def readme(report: Report, stem: str, notes: list[str]) -> str:
    """Return the text of the zip's README.txt. `stem` is the report's name without its ending."""
    contents = {
        f"{stem}.pdf": "code, checks, results and written answers",
        f"{stem}.docx": "the same, to edit",
        "*.ipynb": "the notebooks, as they were saved",
        "results/": "the files that a fresh run of those notebooks wrote",
        "photos/": "the student's own photographs, if there are any",
    }
    width = max(map(len, contents))
    lines = [
        "Halftone Lab submission",
        "",
        f"Name: {report.name}",
        f"ID:   {report.student_id}",
        f"Made: {report.made:%Y-%m-%d %H:%M %z}, by halftone-lab {__version__}",
        "",
        *(f"{name:{width}} {what}" for name, what in contents.items()),
        "",
        "To repeat the run, put the notebooks and photos/ into a new copy of the course and run them there.",
        "",
        "Declaration of help:",
        report.declaration or "None was given.",
        "",
        "Unfinished:",
        *(f"- {problem}" for problem in report.problems or ["Nothing."]),
        *(f"\nNote: {note}" for note in notes),
    ]
    return ("\n".join(lines) + "\n").encode("utf-8", "backslashreplace").decode("utf-8")


def write_zip(target: Path, members: dict[str, bytes | Path]) -> Path | None:
    """Write the zip. If it replaces an earlier zip, return the path of that zip's backup copy."""
    with replacing(target) as scratch:
        with zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for name, content in members.items():
                if isinstance(content, Path):
                    archive.write(content, name)
                else:
                    archive.writestr(name, content)
        return _keep_earlier(target)


def write_beside(target: Path, content: bytes) -> Path | None:
    """Write a report next to the zip. If it replaces an earlier report, return the path of its backup copy.

    The backup matters because the student may have edited the earlier report.
    """
    kept = _keep_earlier(target)
    write_file(target, content)
    return kept


def _keep_earlier(target: Path) -> Path | None:
    """If `target` exists, copy it into the EARLIER folder under a dated name, and return the copy's path."""
    if not target.exists():
        return None
    stem = f"{target.stem}_{datetime.fromtimestamp(target.stat().st_mtime):%Y-%m-%d_%H%M%S}"
    names = (f"{stem}{f'_{n}' * (n > 1)}{target.suffix}" for n in count(1))
    kept = next(path for name in names if not (path := target.parent / EARLIER / name).exists())
    with replacing(kept) as copy:
        shutil.copy2(target, copy)
    return kept


def as_json(value: object) -> bytes:
    return (json.dumps(value, indent=2, ensure_ascii=False) + "\n").encode("utf-8", "backslashreplace")
