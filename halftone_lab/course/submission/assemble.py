"""Build a submission from a course folder.

This runs the saved notebooks, lists what is unfinished, and writes the report and the zip.
"""

import os
import tempfile
import threading
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from halftone_lab.basics.arrays import as_positive
from halftone_lab.basics.progress import progress
from halftone_lab.course.scoring.checking_kernel import CheckingKernel, SetupError
from halftone_lab.course.scoring.exercise_score import ExerciseScore
from halftone_lab.course.scoring.launcher import Launcher
from halftone_lab.course.scoring.limits import Limits
from halftone_lab.course.scoring.score_notebook import NotebookScorer
from halftone_lab.course.submission.report.layout import Report, lay_out
from halftone_lab.course.submission.report.pdf import make_pdf
from halftone_lab.course.submission.work import FRESH_RUN
from halftone_lab.course.submission.work.course_folder import (
    fill_scratch,
    left_out,
    open_course,
    other_notebooks,
    other_packages,
    own_files,
)
from halftone_lab.course.submission.work.rerun import ReportSection, run_afresh
from halftone_lab.course.submission.work.saved_lessons import SavedLesson, unsaved
from halftone_lab.course.submission.zip_file import (
    manifest,
    readme,
    report_name,
    write_beside,
    write_zip,
    zip_name,
)
from halftone_lab.files.edition import EDITION_FILE
from halftone_lab.notebook.copies import StudentFile


def submit(
    start: Path,
    student_id: str,
    name: str = "",
    *,
    declaration: str = "",
    timeout: float,
    history: Sequence[str] = (),
    open_notebook: StudentFile | None = None,
    say: Callable[[str], None] = print,
) -> Path:
    """Write the zip for the course folder at or above `start`, and return its path.

    `history` holds the cells that the calling notebook has run, and is used to detect unsaved changes.
    `open_notebook` is that notebook's current content, if the front end can provide it (Colab can). `timeout`
    is in seconds per cell, and `say` is called with each message for the student.
    """
    if FRESH_RUN in os.environ:
        raise ValueError("a submission is being made already; remove the command from the notebook")
    student_id, name, timeout = (
        _one_line(student_id, "id"),
        _one_line(name, "name"),
        as_positive(timeout, "timeout"),
    )
    folder, edition, works = open_course(start, open_notebook)
    target = folder / zip_name(edition.zip_name, student_id, name)
    stem = report_name(edition.report_name, student_id, name)
    files = own_files(folder, works, edition, stem)
    with tempfile.TemporaryDirectory(prefix="halftone-lab-", ignore_cleanup_errors=True) as temporary:
        scratch = Path(temporary)
        fill_scratch(scratch, folder, edition, works, files)
        edition_file = (scratch / EDITION_FILE).read_bytes()
        sections = _run_lessons(works, scratch, timeout)

        declared = [
            part.answer.text for work in works for part in work.cells if part.answer and part.name == "help"
        ]
        declaration = "\n\n".join(filter(None, (*declared, declaration.strip())))
        problems = unsaved(list(history), works)
        problems += [
            f"{section.saved.lesson}: {problem}" for section in sections for problem in section.problems
        ]
        problems += other_packages(folder, works, edition, files)
        # A required question about help that has no answer is among the problems already.
        required = [part for work in works for part in work.cells if not work.is_optional(part.name)]
        if not declaration and not any(part.role == "question" and part.name == "help" for part in required):
            how = 'declaration="..." to hand_in' if history else '--declaration "..."'
            problems.append(f"There is no declaration of help. Say what help you had, or none: add {how}.")
        report = Report(student_id, name, datetime.now().astimezone(), declaration, sections, problems)
        reports, notes = _write_reports(report, folder, stem)

        by_lesson = {
            section.saved.lesson: sorted(
                p.relative_to(scratch).as_posix() for p in section.files if p.is_file()
            )
            for section in sections
        }
        results = {name: scratch / name for names in by_lesson.values() for name in names}
        notes += left_out(folder, results) + other_notebooks(folder, works)
        _tell(say, problems, notes, sections)
        members: dict[str, bytes | Path] = {
            "submission.json": manifest(report, stem, by_lesson),
            "README.txt": readme(report, stem, notes).encode("utf-8"),
            **{f"{stem}{ending}": content for ending, content in reports.items()},
            EDITION_FILE: edition_file,
            **{f"{work.lesson}.ipynb": work.content for work in works if work.path},
            **{path.relative_to(folder).as_posix(): path for path in files},
            **dict(sorted(results.items())),
        }
        kept = [write_zip(target, members)]
    written = []
    for ending, content in reports.items():
        path = folder / f"{stem}{ending}" if edition.report_name else target.with_suffix(ending)
        try:
            kept.append(write_beside(path, content))
            written.append(path.name)
        except OSError as error:  # such as when it is open in Word
            say(f"Note: {path.name} was not written ({error.strerror}). The zip has it, as {stem}{ending}.")
    if moved := [path.relative_to(folder).as_posix() for path in kept if path]:
        say(f"Your earlier files are kept as {', '.join(moved)}.")
    beside = (
        f" Your report is beside it, as {' and '.join(written)}." if written else " It holds your report."
    )
    say(f"Wrote {target} ({target.stat().st_size / 1e6:.1f} MB).{beside} Read it, then hand in the zip.")
    return target


def _write_reports(report: Report, folder: Path, stem: str) -> tuple[dict[str, bytes], list[str]]:
    """Return the PDF and Word reports by file extension, and notes on anything that they could not show.

    A report that fails only adds a note, so that the work can still be handed in.
    """
    reports, (blocks, notes) = dict[str, bytes](), lay_out(report, folder)
    for ending in (".pdf", ".docx"):
        try:
            if ending == ".pdf":
                reports[ending], limits = make_pdf(blocks, report.title, report.footer)
                notes += limits
            else:
                # Imported here because an environment made for version 0.1 does not have python-docx.
                from halftone_lab.course.submission.report.word import make_docx

                reports[ending] = make_docx(blocks, report.title, report.footer)
        except Exception as error:
            notes.append(f"{stem}{ending} could not be made ({error!r:.120}). The zip has all other files.")
    return reports, notes


def _one_line(text: str, what: str) -> str:
    """Strip `text`, and reject control characters. `what` names the field in the error message."""
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in text.strip()):
        raise ValueError(
            f"the {what} {text!r} holds a line break or a character that is not text; type it again"
        )
    return text.strip()


def _run_lessons(lessons: list[SavedLesson], scratch: Path, timeout: float) -> list[ReportSection]:
    """Score and rerun each lesson in the folder `scratch`, and return the report's sections."""
    sections = []
    with (
        Launcher() as launcher,
        closing(CheckingKernel(launcher, scratch, 0, Limits(), threading.Event())) as kernel,
        progress("Running your notebooks", len(lessons), "lesson") as bar,
    ):
        scorer = NotebookScorer(kernel)
        for lesson in lessons:
            sections.append(run_afresh(lesson, _scores(lesson, scorer, scratch), scratch, timeout))
            bar.update()
    return sections


def _scores(lesson: SavedLesson, scorer: NotebookScorer, scratch: Path) -> dict[str, ExerciseScore]:
    """Score a lesson's exercises with the same code that the grader uses."""
    if not (notebook := lesson.notebook):
        return {}
    try:
        return scorer.scores(
            replace(notebook, file=replace(notebook.file, path=scratch / notebook.file.name))
        )
    except SetupError as error:  # the work can still be handed in
        failed = ExerciseScore(share=None, findings=[("check-failed", str(error))])
        return dict.fromkeys(notebook.handout.exercises, failed)


def _tell(
    say: Callable[[str], None], problems: list[str], notes: list[str], sections: list[ReportSection]
) -> None:
    """Print the unfinished work, the notes, and the time of the student's last save."""
    if problems:
        say("Unfinished (you can still hand in):")
    elif all(all(section.passed.values()) and all(section.answered.values()) for section in sections):
        say("Every check passes and every question is answered.")
    else:
        say("Every required check passes and every required question is answered.")
    for problem in problems:
        say(f"  - {problem}")
    for note in notes:
        say(f"Note: {note}")
    works = [section.saved for section in sections]
    saved, latest = max(
        (work.path.stat().st_mtime, work.notebook.file.name if work.notebook else work.path.name)
        for work in works
        if work.path
    )
    when = f"{datetime.fromtimestamp(saved):%H:%M on %Y-%m-%d}"
    say(f"Only saved work counts. Your last save was {latest}, at {when}.")
