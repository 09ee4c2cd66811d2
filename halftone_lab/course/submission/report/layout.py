"""Build the report's content as blocks: a front page that summarizes the work, and then each lesson."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby, islice
from pathlib import Path

from halftone_lab import __version__
from halftone_lab.course.submission.report.blocks import (
    GRAY,
    GREEN,
    ORANGE,
    SMALL,
    Block,
    Heading,
    Paragraph,
    ReportTable,
    Span,
    listing,
    message,
    printout,
)
from halftone_lab.course.submission.report.markdown import MarkdownSetter
from halftone_lab.course.submission.report.outputs import output_blocks
from halftone_lab.course.submission.work.rerun import ReportEntry, ReportSection
from halftone_lab.course.submission.work.saved_lessons import SavedLesson
from halftone_lab.display.stored import read_tag

TITLE = "Halftone Lab report"


@dataclass(frozen=True)
class Report:
    """All that goes into the report."""

    student_id: str
    name: str
    made: datetime  # when the report was made
    declaration: str  # the student's statement of the help that they received
    sections: list[ReportSection]
    problems: list[str]  # the lines of the "Unfinished" list

    @property
    def title(self) -> str:
        """The notebook's own title if there is only one notebook and it has a title, and otherwise TITLE."""
        if len(self.sections) == 1 and (saved := self.sections[0].saved).title != saved.lesson:
            return saved.title.replace("`", "")
        return TITLE

    @property
    def footer(self) -> str:
        return " · ".join(filter(None, (self.name, self.student_id)))


def lay_out(report: Report, folder: Path) -> tuple[list[Block], list[str]]:
    """Return the report's blocks, and notes on any content that could not be rendered.

    Pictures that the answers link to are looked up in `folder`.
    """
    setter, limits = MarkdownSetter(folder), []
    blocks = list(_front_page(report, setter))
    for section in report.sections:
        body: list[Block] = []
        for entry in _shown(section.entries):
            try:
                body += [entry] if isinstance(entry, Heading) else list(_entry(entry, section.saved, setter))
            except Exception as error:  # one bad cell must not prevent the rest from being handed in
                assert isinstance(entry, ReportEntry)
                body.append(printout(entry.part.cell.source))
                limits.append(f"A cell of {section.saved.lesson} is in the report as text ({error!r:.80}).")
        if body:
            blocks += [Heading([Span(section.saved.title)], 1), *body]
    limits += [
        f"The report shows the formula {tex:.60} as typed, because it cannot be typeset."
        for tex in setter.unset[:5]
    ]
    return blocks, limits


def _shown(entries: list[ReportEntry]) -> Iterator[ReportEntry | Heading]:
    """Yield the entries that belong in the report, leaving out the lesson's own unchanged text and code.

    A result that does not follow an exercise is preceded by the heading of its section in the lesson.
    Otherwise it would appear to be part of the answer above it.
    """
    title, owed = "", False  # the current section's title, and whether the next result needs it as a heading
    for entry in entries:
        part = entry.part
        if part.role == "given" and not part.changed:
            if part.cell.kind != "code" and (titles := re.findall(r"(?m)^## (.+)", part.cell.source)):
                title, owed = titles[-1], True
            continue
        if owed and title and part.role in ("result", "report") and entry.run.outputs:
            yield Heading([Span(title.replace("`", ""))])
        if part.role in ("task", "question") or entry.run.outputs:
            owed = part.role == "question"
        yield entry


def _front_page(report: Report, setter: MarkdownSetter) -> Iterator[Block]:
    yield Heading([Span(report.title)], 0)
    if report.name:
        yield Paragraph([Span(report.name)], 15, after=2)
    yield Paragraph([Span(f"ID: {report.student_id}")], 11)
    made = f"Made on {report.made:%Y-%m-%d at %H:%M (UTC%z)} by halftone-lab {__version__}."
    fresh = f"{made}\nEvery result comes from a fresh run of the saved notebooks."
    yield Paragraph([Span(fresh, color=GRAY)], SMALL, after=12)

    rows = [[[Span(heading, "B")] for heading in ("Lesson", "Exercises that pass", "Questions answered")]]
    for section in report.sections:
        counts = [_tally(done, section.saved) for done in (section.passed, section.answered)]
        rows.append([[Span(text)] for text in (section.saved.title, *counts)])
    yield ReportTable(rows)

    yield Heading([Span("Declaration of help")])
    yield from setter.set(report.declaration or "None was given.")
    yield Heading([Span("Unfinished")])
    yield from (message(problem, size=8.5) for problem in report.problems or ["Nothing."])


def _tally(done: dict[str, bool], saved: SavedLesson) -> str:
    """Return a count such as "2 of 3, and 0 of 1 optional". Bonus and ungraded items are optional."""
    required = [is_done for name, is_done in done.items() if not saved.is_optional(name)]
    optional = [is_done for name, is_done in done.items() if saved.is_optional(name)]
    groups = ((required, ""), (optional, " optional"))
    return ", and ".join(f"{sum(group)} of {len(group)}{label}" for group, label in groups if group) or "–"


def _entry(entry: ReportEntry, saved: SavedLesson, setter: MarkdownSetter) -> Iterator[Block]:
    """Yield the blocks for one cell, followed by its outputs and any error."""
    part, cell = entry.part, entry.part.cell
    not_done = ("○", GRAY) if entry.skipped and saved.is_optional(part.name) else ("✗", ORANGE)
    if entry.verdict:
        sign, color = ("✓", GREEN) if entry.verdict.passed else not_done
        yield message(f"{sign} `{part.name}` {entry.verdict.summary}.", color)
        yield from (message(text, color, 8.5) for text in entry.verdict.messages)
    elif part.role == "task":
        yield from setter.set(cell.source.strip().partition("\n")[0])
    elif part.role == "question":
        heading, _, prompt = cell.source.strip().partition("\n")
        yield from setter.set(heading or f"### {part.name}")
        yield from setter.set(re.sub(r"(?s)<details>.*</details>", "", prompt), GRAY)
        if part.answer:
            yield from setter.set(part.answer.text, attachments=dict(part.answer.attachments))
        else:
            yield message("Not answered.", not_done[1])
    elif cell.kind != "code":
        yield from setter.set(cell.source, attachments=dict(cell.attachments))
    elif part.role == "exercise":
        yield listing(cell.source)
    elif part.changed:
        label = "Added cell" if part.role == "added" else "Changed cell"
        yield from (Paragraph([Span(label, "I", color=GRAY)], SMALL, after=1), listing(cell.source))
    if part.role == "report" and entry.run.outputs and not part.changed:
        yield Paragraph([Span("Supplied by the lesson", "I", color=GRAY)], SMALL, after=1)
    for borrowed, outputs in groupby(entry.run.outputs, lambda output: read_tag(output) == "library"):
        # Several consecutive outputs from the library get a single note.
        for output in islice(outputs, 1 if borrowed else None):
            yield from output_blocks(output, setter)
    if entry.run.error:
        yield Paragraph([Span(f"This cell fails. {entry.run.error}", color=ORANGE)], 8.5)
