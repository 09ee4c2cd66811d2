"""Build the marking pages (the list of questions, and one page per answer), and save submitted marks."""

import secrets
from collections import Counter
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlencode

from halftone_lab.course.grading.gradebook.attachments import attachments_folder, list_attachments
from halftone_lab.course.grading.gradebook.database import ClassGradebook
from halftone_lab.course.grading.gradebook.marks import give_mark
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.scores import ItemScore, Mark
from halftone_lab.course.grading.reports.html_pages import render
from halftone_lab.course.grading.review.list_to_settle import Review
from halftone_lab.course.scoring.exercise_score import digest, number
from halftone_lab.files.text import clean

Form = dict[str, list[str]]
Column = dict[int, ItemScore]  # the whole class's scores for one item, by attempt number
_REUSED = 12  # how many earlier comments are offered for reuse


class MarkingPages:
    """The pages of one marking run. Only the attempts that count toward a grade are shown.

    Attempts are identified by number and shown in a shuffled order, so that marking is anonymous unless
    `names` is set. `marker` is the name that is recorded with each mark.
    """

    def __init__(self, book: ClassGradebook, out: Path, marker: str, names: bool) -> None:
        self.book, self.out, self.marker, self.names = book, out, marker, names
        self._take_stock()

    def _take_stock(self) -> None:
        """Reload which attempts count, and the names of the students that each one belongs to."""
        self._attempts: dict[int, Attempt] = {}
        self._writers: dict[tuple[str, int], list[str]] = {}  # by lesson and attempt
        for standing in Review(self.book).standings:
            for lesson, attempt in standing.counted.items():
                self._attempts[attempt.number] = attempt
                self._writers.setdefault((lesson, attempt.number), []).append(str(standing.person))

    def _column(self, lesson: str, cell: str) -> Column:
        """Return the class's scores for one item, in a fixed shuffled order that differs between items."""
        rows = self.book.rows(lesson=lesson, cell=cell)
        counted = [self._attempts[each] for name, each in self._writers if name == lesson]
        counted.sort(key=lambda attempt: digest(attempt.key, cell))
        return {each.number: line for each in counted for line in rows[each.key, lesson].lines}

    def attachments(self, attempt: int) -> Path:
        """Return the folder that holds an attempt's report and pictures."""
        return attachments_folder(self.out, self._attempts[attempt])

    def questions(self) -> str:
        """Return the HTML of the front page, which lists each item and how many answers are left to mark."""
        self._take_stock()
        lessons: dict[str, list] = {lesson: [] for lesson in self.book.lessons()}
        for lesson, entries in lessons.items():
            for item in sorted(self.book.items[lesson], key=lambda item: not item.written):
                column = self._column(lesson, item.cell)
                firsts = [group[0] for group in _groups(column)]
                waiting = [each for each in firsts if _waits(column[each])]
                link = _link(lesson, item.cell, next(iter(waiting or firsts), 0))
                markers = sorted({line.mark.marker for line in column.values() if line.mark} - {""})
                entries.append((item, link, len(waiting), len(firsts), markers))
        return render("questions", lessons=lessons, marker=self.marker)

    def answer(self, lesson: str, cell: str, attempt: int, names: bool) -> str:
        """Return the HTML of the page for marking one answer. `names` shows who wrote it."""
        column, key = self._column(lesson, cell), self._attempts[attempt].key
        (line,) = self.book.rows(key, lesson, cell)[key, lesson].lines
        groups = _groups(column)
        place = {each: index for index, group in enumerate(groups) for each in group}[attempt]
        links = [_link(lesson, cell, attempt if attempt in group else group[0]) for group in groups]
        choices = []
        for index, group in enumerate(groups):
            label = self._writers[lesson, group[0]][0] if self.names else f"Answer {index + 1}"
            state = "to mark" if _waits(column[group[0]]) else number(column[group[0]].points)
            choices.append((f"{label} (×{len(group)})" if len(group) > 1 else label, links[index], state))
        comments = Counter(
            part for each in column.values() if each.mark for part in each.mark.comment.split("\n")
        )
        return render(
            "answer",
            lesson=lesson,
            line=line,
            task=replace(line.item, prompt=line.result.prompt or line.item.prompt).task,
            writers=[
                name for each in groups[place] for name in self._writers[lesson, each] if names or self.names
            ],
            twins=[each for each in groups[place] if each != attempt],
            seen=" ".join(stamp for each in groups[place] for stamp in column[each].stamps),
            comments=[comment for comment, _ in comments.most_common() if comment.strip()][:_REUSED],
            attachments={
                name: f"attachment?{urlencode({'attempt': attempt, 'name': name})}"
                for name in list_attachments(self.attachments(attempt), lesson)
            },
            left=sum(_waits(column[group[0]]) for group in groups),
            choices=choices,
            here=links[place],
            previous=links[place - 1] if place else "",
            following=links[place + 1] if place + 1 < len(links) else "",
            nonce=secrets.token_hex(12),
        )

    def save(self, lesson: str, cell: str, attempt: int, form: Form) -> str:
        """Record the mark in `form`, and return the address of the page to show next.

        That is an answer whose marks now conflict, or else the next answer to mark, or else the front page.
        In the form, "twins" lists the attempts with an identical answer, "together" applies the mark to them
        too, "seen" lists the stamps of the marks that the page showed, and "clear" removes the mark.
        """
        column = self._column(lesson, cell)
        line = column[attempt]
        points, comment, content, seen, twins = (
            form.get(name, [""])[0] for name in ("points", "comment", "content", "seen", "twins")
        )
        if content != line.result.content:
            raise ValueError("a regrade has changed this answer since the page was opened, so reload it")
        others = map(int, twins.split()) if "together" in form else ()
        meant = [attempt, *(each for each in others if column[each].question == line.question)]
        places = [(self._attempts[each].key, lesson, cell) for each in meant]
        if "clear" in form:
            give_mark(self.book, places, None, seen.split())
            return _link(lesson, cell, attempt)
        try:
            given, ticks = float(points), tuple(map(int, form.get("tick", [])))
        except ValueError:
            raise ValueError(f"give from 0 to {number(line.item.points)} points") from None
        personal = "together" not in form if twins else bool(line.mark and line.mark.personal)
        basis = (line.result.text, content, line.item.points)
        mark = Mark(given, clean(comment), ticks, *basis, marker=self.marker, personal=personal)
        give_mark(self.book, places, mark, seen.split())
        column = self._column(lesson, cell)
        order = list(column)
        start = order.index(attempt)
        conflicts = [each for each in meant if column[each].rivals]
        waiting = conflicts or [each for each in order[start:] + order[:start] if _waits(column[each])]
        return _link(lesson, cell, waiting[0]) if waiting else "./"


def _link(lesson: str, cell: str, attempt: int) -> str:
    return f"answer?{urlencode({'lesson': lesson, 'cell': cell, 'attempt': attempt})}"


def _waits(line: ItemScore) -> bool:
    """Return whether an item still needs a mark or a review."""
    return line.points is None or bool(line.doubt)


def _groups(column: Column) -> list[list[int]]:
    """Group the attempts whose written answers are identical and have the same marks."""
    groups: dict[object, list[int]] = {}
    for attempt, line in column.items():
        marks = [(mark.points, mark.comment, mark.ticks) for mark in (line.mark, *line.rivals) if mark]
        # Exercises, blank answers and personal marks are never grouped: each concerns one student.
        alone = line.result.share is not None or not line.item.written or (line.mark and line.mark.personal)
        groups.setdefault(attempt if alone else (line.question, line.doubt, *marks), []).append(attempt)
    return list(groups.values())
