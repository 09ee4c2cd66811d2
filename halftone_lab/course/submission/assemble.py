"""From a course folder to a submission: run, list what is unfinished, write."""

import os
import tempfile
import threading
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from halftone_lab.basics.arrays import as_positive
from halftone_lab.basics.progress import progress
from halftone_lab.course.scoring.checking_kernel import CheckingKernel, SetupError
from halftone_lab.course.scoring.exercise_score import ExerciseScore
from halftone_lab.course.scoring.limits import Limits
from halftone_lab.course.scoring.score_notebook import NotebookScorer
from halftone_lab.course.submission.report.layout import TITLE, Report, lay_out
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
from halftone_lab.course.submission.work.rerun import Section, run_afresh
from halftone_lab.course.submission.work.saved_lessons import SavedLesson, unsaved
from halftone_lab.course.submission.zip_file import manifest, readme, write_beside, write_zip, zip_name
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
    """Write the zip for the course at or above `start`, and return its path.

    `history` is the cells that a live notebook has run, by which unsaved changes are found. `open_notebook`
    is that notebook as it stands, where the front end will give it.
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
    files = own_files(folder, works, edition)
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
        problems += other_packages(folder, works, files)
        if not declaration and not any("help" in section.answered for section in sections):
            how = 'declaration="..." to hand_in' if history else '--declaration "..."'
            problems.append(f"There is no declaration of help. Say what help you had, or none: add {how}.")
        report = Report(student_id, name, datetime.now().astimezone(), declaration, sections, problems)
        reports, notes = _write_reports(report, folder)

        results = {p.relative_to(scratch).as_posix(): p for s in sections for p in s.files if p.is_file()}
        notes += left_out(folder, results) + other_notebooks(folder, works)
        _tell(say, problems, notes, works)
        members: dict[str, bytes | Path] = {
            "submission.json": manifest(report),
            "README.txt": readme(report, notes).encode("utf-8"),
            **{f"report{ending}": content for ending, content in reports.items()},
            EDITION_FILE: edition_file,
            **{f"{work.lesson}.ipynb": work.content for work in works if work.path},
            **{path.relative_to(folder).as_posix(): path for path in files},
            **dict(sorted(results.items())),
        }
        kept = [write_zip(target, members)]
    written = []
    for ending, content in reports.items():
        path = target.with_suffix(ending)
        try:
            kept.append(write_beside(path, content))
            written.append(path.name)
        except OSError as error:  # such as when it is open in Word
            say(f"Note: {path.name} was not written ({error.strerror}). The zip has it, as report{ending}.")
    if moved := [path.relative_to(folder).as_posix() for path in kept if path]:
        say(f"What you made before is kept as {', '.join(moved)}.")
    beside = (
        f" Your report is beside it, as {' and '.join(written)}." if written else " It holds your report."
    )
    say(f"Wrote {target} ({target.stat().st_size / 1e6:.1f} MB).{beside} Read it, then hand in the zip.")
    return target


def _write_reports(report: Report, folder: Path) -> tuple[dict[str, bytes], list[str]]:
    """Each form of the report, by its file's ending, and notes on them. The work can go in without one."""
    reports, (blocks, notes) = dict[str, bytes](), lay_out(report, folder)
    for ending in (".pdf", ".docx"):
        try:
            if ending == ".pdf":
                reports[ending], limits = make_pdf(blocks, TITLE, report.footer)
                notes += limits
            else:
                from halftone_lab.course.submission.report.word import make_docx  # 0.1 did not install docx

                reports[ending] = make_docx(blocks, TITLE, report.footer)
        except Exception as error:
            notes.append(f"report{ending} could not be made ({error!r:.120}). The rest of the zip is whole.")
    return reports, notes


def _one_line(text: str, what: str) -> str:
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in text.strip()):
        raise ValueError(
            f"the {what} {text!r} holds a line break or a character that is not text; type it again"
        )
    return text.strip()


def _run_lessons(lessons: list[SavedLesson], scratch: Path, timeout: float) -> list[Section]:
    bench = NotebookScorer(CheckingKernel(scratch, 0, Limits(), threading.Event(), lay_in=lambda _: None))
    sections = []
    try:
        with progress("Running your notebooks", len(lessons), "lesson") as bar:
            for lesson in lessons:
                sections.append(run_afresh(lesson, _scores(lesson, bench, scratch), scratch, timeout))
                bar.update()
    finally:
        bench.kernel.close()
    return sections


def _scores(lesson: SavedLesson, bench: NotebookScorer, scratch: Path) -> dict[str, ExerciseScore]:
    """What the grader will find, by the grader's own means."""
    if not (notebook := lesson.notebook):
        return {}
    try:
        return bench.scores(replace(notebook, file=replace(notebook.file, path=scratch / notebook.file.name)))
    except SetupError as error:  # the work can be handed in all the same
        failed = ExerciseScore(share=None, findings=[("check-failed", str(error))])
        return dict.fromkeys(notebook.handout.exercises, failed)


def _tell(
    say: Callable[[str], None], problems: list[str], notes: list[str], works: list[SavedLesson]
) -> None:
    say(
        "Unfinished (you can still hand in):"
        if problems
        else "Every check passes and every question is answered."
    )
    for problem in problems:
        say(f"  - {problem}")
    for note in notes:
        say(f"Note: {note}")
    saved, latest = max(
        (work.path.stat().st_mtime, work.notebook.file.name if work.notebook else work.path.name)
        for work in works
        if work.path
    )
    when = f"{datetime.fromtimestamp(saved):%H:%M on %Y-%m-%d}"
    say(f"Only saved work counts. Your last save was {latest}, at {when}.")
