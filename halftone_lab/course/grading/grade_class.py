"""Grade a whole class, several submissions at a time. This is the entry point of the `grade` command.

Each submission is stored in its own database transaction, so a run can be interrupted at any point and
resumed.
"""

import base64
import itertools
import os
import shutil
import sqlite3
import tempfile
import threading
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import psutil

from halftone_lab.basics.progress import progress
from halftone_lab.course.grading.export.upload_csv import choose_column
from halftone_lab.course.grading.grade_submission import GradedSubmission, GradingSettings, grade_submission
from halftone_lab.course.grading.gradebook.attachments import keep_attachments
from halftone_lab.course.grading.gradebook.database import GRADEBOOK_FILE, ClassGradebook, open_book
from halftone_lab.course.grading.gradebook.tables import stored_roster
from halftone_lab.course.grading.intake.find_submissions import Submission, find_submissions
from halftone_lab.course.grading.records.answer_key import AnswerKey
from halftone_lab.course.grading.records.attempts import enroll
from halftone_lab.course.grading.records.late_policy import with_zone
from halftone_lab.course.grading.reports import output_folder
from halftone_lab.course.grading.systems import read_roster
from halftone_lab.course.scoring.exercise_score import digest
from halftone_lab.course.scoring.launcher import Launcher
from halftone_lab.course.scoring.limits import Limits
from halftone_lab.files.bundled import SOLUTIONS

_SCRATCH = "hl-grade-"  # the prefix of the temporary folder's name


def grade_class(
    submissions: Path,
    out: Path,
    key: AnswerKey,
    *,
    notebooks: str | None = None,
    roster: Path | None = None,
    encoding: str | None = None,
    column: str | None = None,
    late: dict[str, Any] | None = None,
    jobs: int | None = None,
    limits: Limits,
    force: bool = False,
) -> list[str]:
    """Grade `submissions` into the folder `out`, and return a summary for the instructor, line by line.

    `late` holds the fields of the `LatePolicy` that are to change.
    """
    lessons = key.graded(notebooks)
    _check_folder(out, submissions)
    settings = _settings(out, roster, encoding, column, late or {})
    with (
        find_submissions(submissions, key, skip=out.resolve()) as (found, strays),
        _alone_in(out),
        open_book(out, create=True) as book,
        _scratch(book) as scratch,
        Launcher(private=[key.folder, submissions, out, scratch, *filter(None, [roster])]) as launcher,
    ):
        # With neither an edition nor --notebooks, it is not known which lessons were assigned. The totals
        # then include only the lessons that somebody handed in.
        assigned = bool(notebooks or key.edition)
        if key.folder == SOLUTIONS and (last := book.setting("key")):
            raise ValueError(f"{out} was graded with --key {last}; give --key again")
        terms = GradingSettings(
            key, key.fingerprint(), lessons, book.setting("seed"), limits, threading.Event(), launcher
        )
        settings.update(
            key="" if key.folder == SOLUTIONS else str(key.folder),
            checker=terms.fingerprint,
            given={name: [cell.source for cell in key.lessons[name].handout.cells] for name in lessons},
            lessons=lessons,
            assigned=assigned,
        )
        book.start_grading([key.lessons[name] for name in lessons], settings)
        source, ran = digest(str(submissions.resolve())), 0
        gone = enroll([each.attempt for each in found], book.attempts(), source)
        with (
            progress("Grading", len(found), "student") as bar,
            closing(
                _in_parallel(found, terms, book, scratch, jobs or _default_jobs(limits), force)
            ) as results,
        ):
            for submission, graded in results:
                keep_attachments(submission, out, limits.size)
                book.store(replace(submission.attempt, checker=terms.fingerprint), graded.works)
                ran += graded.checks > 0
                bar.update()
        for attempt in gone:
            book.store(attempt, {})
        book.remember(finished=True)
        summary = [f"Submissions: {len(found)}, of which {ran} had new code to run."]
        if strays:
            summary.append(f"Ignored, because they are not notebooks or zips: {', '.join(strays)}.")
        if withdrawn := sorted({attempt.id for attempt in gone if attempt.withdrawn}):
            summary.append(f"No longer among the submissions (any marks are kept): {', '.join(withdrawn)}.")
        return summary + output_folder.write_reports(book)


def _settings(
    out: Path, roster: Path | None, encoding: str | None, column: str | None, late: dict[str, Any]
) -> dict[str, object]:
    """Return the roster, column and late policy to store, combining the options with the stored settings.

    They are validated here, so that a mistake is reported before any grading starts.
    """
    stored, policy, named = None, {}, column
    if (out / GRADEBOOK_FILE).is_file():
        with open_book(out) as book:
            stored, policy = book.setting("roster"), book.setting("late", {})
            column = column or book.setting("column")
    if "due" in late:
        late = late | {"due": with_zone(late["due"], policy.get("due", ""))}
    settings: dict[str, object] = {"late": (policy := policy | late)}
    if policy.get("daily") and not policy.get("due"):
        raise ValueError('--late-penalty needs the deadline; give --due too, such as "2026-10-05 23:59"')
    if late and "daily" not in policy:
        raise ValueError("lateness would cost nothing; give --late-penalty too, in percent a day")
    if encoding and not roster:
        raise ValueError("--encoding sets the roster's encoding; give --roster too")
    if roster:
        data = roster.read_bytes()
        read_roster(data, roster.name, encoding)  # this refuses more than `stored_roster` does
        stored = [roster.name, base64.b64encode(data).decode(), encoding]
    if named and not stored:
        raise ValueError("--column names a column of the roster; give --roster too")
    if stored and (roster or named):
        choose_column(stored_roster(*stored), column)
        settings |= {"roster": stored, "column": column}
    return settings


def _check_folder(out: Path, submissions: Path) -> None:
    """Refuse an output folder that is the submissions folder, or whose files would be overwritten."""
    if out.resolve() == submissions.resolve():
        raise ValueError("--out is the folder of submissions, which is never changed; name a new folder")
    if not (out / GRADEBOOK_FILE).exists() and (
        ours := [n for n in output_folder.NAMES if (out / n).exists()]
    ):
        raise ValueError(f"{out / ours[0]} would be overwritten; move it, or give --out a new folder")


def _default_jobs(limits: Limits) -> int:
    """Return one job per processor, or fewer if there is not enough memory for each to reach its limit."""
    processors = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min(processors, int(psutil.virtual_memory().total / 1e6 / limits.memory)))


@contextmanager
def _alone_in(out: Path) -> Iterator[None]:
    """Lock the folder `out`, so that only one `grade` command writes to it at a time.

    An SQLite lock is used because it works on every operating system, and is released even if this process is
    killed.
    """
    out.mkdir(parents=True, exist_ok=True)
    try:
        lock = sqlite3.connect(out / ".lock", timeout=0)
    except sqlite3.OperationalError:
        raise ValueError(f"cannot write in {out}; give --out another folder") from None
    with closing(lock):
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise ValueError(f"cannot write in {out} ({error}); is the disk full?") from None
            raise ValueError(f"another `grade` is writing to {out}; wait for it to end") from None
        yield


@contextmanager
def _scratch(book: ClassGradebook) -> Iterator[Path]:
    """Yield a temporary folder, away from the gradebook. First remove any folder left by a killed run."""
    home = Path(tempfile.gettempdir())
    if (left := Path(book.setting("scratch") or "").name).startswith(_SCRATCH):
        shutil.rmtree(home / left, ignore_errors=True)
    with tempfile.TemporaryDirectory(prefix=_SCRATCH, ignore_cleanup_errors=True) as folder:
        book.remember(scratch=Path(folder).name)
        yield Path(folder)


def _in_parallel(
    submissions: list[Submission],
    terms: GradingSettings,
    book: ClassGradebook,
    scratch: Path,
    jobs: int,
    force: bool,
) -> Generator[tuple[Submission, GradedSubmission], None, None]:
    """Yield each submission as it is graded. Only `jobs` of them are in memory at a time."""
    queue = enumerate(submissions)
    running: dict[Future[GradedSubmission], Submission] = {}
    with ThreadPoolExecutor(jobs) as pool:  # the kernel processes do the work, so threads are enough
        try:
            while True:
                for index, submission in itertools.islice(queue, jobs - len(running)):
                    earlier = {
                        (lesson, cell): result
                        for lesson in (() if force else terms.lessons)
                        for cell, result in book.results(submission.attempt.key, lesson).items()
                    }
                    running[
                        pool.submit(grade_submission, submission, terms, earlier, scratch / str(index))
                    ] = submission
                if not running:
                    return
                # The timeout is needed because Windows delivers Ctrl-C only between waits.
                for future in wait(running, timeout=0.5, return_when=FIRST_COMPLETED).done:
                    yield running.pop(future), future.result()
        finally:
            terms.cancel.set()
