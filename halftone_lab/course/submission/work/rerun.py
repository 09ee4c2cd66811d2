"""Run a saved notebook from the top in a new kernel, so that the report shows what its code really does."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from halftone_lab.course.scoring.exercise_score import ExerciseScore
from halftone_lab.course.submission.work import FRESH_RUN
from halftone_lab.course.submission.work.saved_lessons import ReportCell, SavedLesson
from halftone_lab.display.stored import read_tag
from halftone_lab.notebook.kernel import CellRun, Kernel

# The summary for an exercise whose first finding has one of these causes.
_STATES = {
    "not-started": "is not started",
    "needs-earlier": "waits for an earlier exercise",
    "syntax-error": "has a syntax error",
}


@dataclass(frozen=True)
class Verdict:
    """The result of checking one exercise, in words for the student."""

    passed: bool
    summary: str  # follows the exercise's name, as in "`rmse` passes"
    messages: tuple[str, ...] = ()
    started: bool = True  # False if the student has written nothing for it


@dataclass(frozen=True)
class ReportEntry:
    """One cell of the report, with its outputs and, for a check cell, the verdict."""

    part: ReportCell
    run: CellRun = field(default_factory=CellRun)
    verdict: Verdict | None = None

    @property
    def skipped(self) -> bool:
        """Whether this is the check of an exercise that is not started, or a question with no answer."""
        return (
            not self.verdict.started
            if self.verdict
            else self.part.role == "question" and not self.part.answer
        )


@dataclass
class ReportSection:
    """One lesson of the report."""

    saved: SavedLesson
    entries: list[ReportEntry] = field(default_factory=list)
    exercises: dict[str, Verdict] = field(default_factory=dict)  # by exercise name
    problems: list[str] = field(default_factory=list)  # the lines for the "Unfinished" list
    files: set[Path] = field(default_factory=set)  # what the student's cells wrote under results/

    @property
    def passed(self) -> dict[str, bool]:
        """Whether each exercise, by name, passes its check."""
        return {name: verdict.passed for name, verdict in self.exercises.items()}

    @property
    def answered(self) -> dict[str, bool]:
        """Whether each question, by name, has an answer."""
        return {part.name: bool(part.answer) for part in self.saved.cells if part.role == "question"}


def run_afresh(
    saved: SavedLesson, scores: Mapping[str, ExerciseScore], scratch: Path, seconds: float
) -> ReportSection:
    """Run the lesson in the folder `scratch`, with a timeout of `seconds` per cell, and return its section.

    The verdicts come from `scores`, which `NotebookScorer` computed, and not from the check cells.
    """
    verdicts = {name: _verdict(score) for name, score in scores.items()}
    section = ReportSection(saved, exercises=verdicts, problems=list(saved.problems))
    if saved.untouched and verdicts:
        if not all(map(saved.is_optional, (*verdicts, *section.answered))):
            section.problems.append("Not started, or not saved.")
        return section

    kernel, definitions = Kernel(scratch, {FRESH_RUN: "1"}), list[str]()
    try:
        for part in saved.cells:
            verdict = verdicts[part.name] if part.role == "check" else None
            # A check cell is run only if the exercise fails, so that later results made with the faulty
            # function are labeled as such.
            if part.cell.kind != "code" or (verdict and not verdict.summary.startswith("fails")):
                section.entries.append(ReportEntry(part, verdict=verdict))
                continue
            if not kernel.alive:
                _start(kernel, definitions, seconds)
            run = _run_cell(part, kernel, seconds, section)
            section.entries.append(ReportEntry(part, CellRun() if verdict else run, verdict))
            if run.timed_out:  # shorten the timeout, because later cells will probably hit the same loop
                seconds = min(seconds, max(seconds / 2, 15))
            elif kernel.alive and ("setup" in part.cell.tags or part.role in ("exercise", "added")):
                definitions.append(part.cell.source)
    finally:
        kernel.close()
    section.problems += [problem for entry in section.entries for problem in _problems(entry, saved)]
    return section


def _start(kernel: Kernel, definitions: list[str], seconds: float) -> None:
    """Start the kernel, and rerun the `definitions` that later cells need after a crash.

    A definition that crashes the kernel again is removed from the list.
    """
    while not kernel.alive:
        kernel.start()
        for source in list(definitions):
            kernel.run(source, seconds)
            if not kernel.alive:
                definitions.remove(source)
                break


def _run_cell(part: ReportCell, kernel: Kernel, seconds: float, section: ReportSection) -> CellRun:
    """Run one cell, and record in `section.files` the result files that count as the student's own."""
    before = _written(kernel.folder)
    run = kernel.run(part.cell.source, seconds)
    files = {path for path, stamp in _written(kernel.folder).items() if before.get(path) != stamp}
    if part.role in ("given", "report") and not part.changed:  # the library made these, not the student
        section.files -= files
        return run if part.role == "report" else replace(run, outputs=[])
    section.files |= files
    return run


def _written(scratch: Path) -> dict[Path, tuple[int, int, int]]:
    """Return the modification time, size and inode of each file in results/, for detecting writes."""
    stats = {path: path.stat() for path in (scratch / "results").rglob("[!.]*") if path.is_file()}
    return {path: (stat.st_mtime_ns, stat.st_size, stat.st_ino) for path, stat in stats.items()}


def _verdict(score: ExerciseScore) -> Verdict:
    if score.share == 1:
        unjudged = score.card.get("status") == "not-judged"  # only the instructor has this one's reference
        return Verdict(True, "runs, but its values cannot be judged here" if unjudged else "passes its check")
    cause = score.findings[0][0] if score.findings else ""
    messages = tuple(text for why, text in score.findings if why not in ("not-started", "needs-earlier"))
    if score.share is None:
        return Verdict(False, "could not be checked", messages)
    if cause == "not-started" and messages:
        return Verdict(False, "is not defined", messages)
    return Verdict(
        False, _STATES.get(cause, f"fails its check ({score.share:.0%})"), messages, cause != "not-started"
    )


def _problems(entry: ReportEntry, saved: SavedLesson) -> list[str]:
    """Return the lines that one cell adds to the "Unfinished" list.

    An ungraded item adds none. A bonus item adds lines only if the student has started it.
    """
    part, problems = entry.part, list[str]()
    if saved.is_ungraded(part.name) or (entry.skipped and saved.is_optional(part.name)):
        return problems
    if entry.verdict and not entry.verdict.passed:
        first = [message.partition("\n")[0] for message in entry.verdict.messages[:1]]
        problems.append(" ".join((f"`{part.name}` {entry.verdict.summary}.", *first)))
    if entry.run.error and not entry.run.error.startswith("NotImplementedError"):
        start = part.cell.source.strip().partition("\n")[0][:50]
        which = f"of `{part.name}`" if part.role == "exercise" else f"that starts `{start}`"
        problems.append(f"The cell {which} fails. {entry.run.error}")
    for output in entry.run.outputs:
        if read_tag(output) == "unfinished":
            problems.append(output["data"]["text/plain"])
    if (answer := part.answer) is not None:
        question = f"“{part.cell.heading or part.name}”"
        unsure = saved.notebook and not saved.notebook.handout.exact and "under its prompt" in answer.repair
        if not answer:
            problems.append(f"{question} is unanswered.")
        elif answer.empty_parts:
            problems.append(f"{question} has nothing under {' or '.join(answer.empty_parts)}.")
        elif unsure or "code cell" in answer.repair or "is gone" in answer.repair:
            problems.append(
                f"{question} has nothing in its answer cell. “{answer.text[:60]}” will count as your answer "
                "if you wrote it; to be sure, answer in the cell."
            )
    return problems
