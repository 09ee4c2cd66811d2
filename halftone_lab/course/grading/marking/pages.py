"""Build the marking pages (the list of questions, and one page per answer), and save submitted marks."""

import secrets
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from urllib.parse import urlencode

from halftone_lab.course.grading.gradebook.attachments import attachments_folder, list_attachments
from halftone_lab.course.grading.gradebook.database import ClassGradebook, now
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.facts import Facts
from halftone_lab.course.grading.records.marks import Mark, MarkEntry, in_force
from halftone_lab.course.grading.records.scores import ItemScore
from halftone_lab.course.grading.reports.html_pages import render
from halftone_lab.course.grading.review.list_to_settle import Review
from halftone_lab.course.scoring.exercise_score import digest, number
from halftone_lab.files.text import clean

Form = dict[str, list[str]]
_REUSED = 12  # how many earlier comments are offered for reuse


@dataclass(frozen=True)
class CountedAnswer:
    """The work on one item in an attempt that counts toward a grade."""

    attempt: Attempt
    line: ItemScore
    writers: tuple[str, ...]  # the students for whom it counts

    @property
    def waits(self) -> bool:
        """Whether it still needs a mark or a review."""
        return self.line.points is None or bool(self.line.concern)


Column = dict[int, CountedAnswer]  # the whole class's answers to one item, by attempt number


class MarkingPages:
    """The pages for marking. Only the attempts that count toward a grade are shown.

    Attempts are identified by number and shown in a shuffled order, so that marking is anonymous unless
    `names` is set. `marker` is the name that is recorded with each mark.
    """

    def __init__(self, book: ClassGradebook, marker: str, names: bool) -> None:
        self.book, self.marker, self.names = book, marker, names

    def attachments(self, attempt: int) -> Path:
        """Return the folder that holds an attempt's report and pictures."""
        attempts = {each.number: each for each in self.book.attempts()}
        return attachments_folder(self.book.folder, attempts[attempt])

    def questions(self) -> str:
        """Return the HTML of the front page, which lists each item and how many answers are left to mark."""
        review = Review(self.book.facts())
        lessons: dict[str, list] = {lesson: [] for lesson in review.facts.lessons}
        for lesson, entries in lessons.items():
            for item in sorted(review.facts.lessons[lesson], key=lambda item: not item.written):
                column = _column(review, lesson, item.cell)
                firsts = [group[0] for group in _groups(column)]
                waiting = [each for each in firsts if column[each].waits]
                link = answer_link(lesson, item.cell, next(iter(waiting or firsts), 0))
                markers = sorted({each.line.mark.marker for each in column.values() if each.line.mark} - {""})
                entries.append((item, link, len(waiting), len(firsts), markers))
        return render("questions", lessons=lessons, marker=self.marker, to_settle=len(review.warnings))

    def answer(self, lesson: str, cell: str, attempt: int, names: bool) -> str:
        """Return the HTML of the page for marking one answer. `names` shows who wrote it."""
        column = _only_column(self.book.facts(), lesson, cell)
        answer, groups = column[attempt], _groups(column)
        with_pictures = self.book.results(answer.attempt.key, lesson).get(cell, answer.line.result)
        line = replace(answer.line, result=with_pictures)
        place = {each: index for index, group in enumerate(groups) for each in group}[attempt]
        links = [answer_link(lesson, cell, attempt if attempt in group else group[0]) for group in groups]
        choices = []
        for index, group in enumerate(groups):
            first = column[group[0]]
            label = first.writers[0] if self.names else f"Answer {index + 1}"
            state = "to mark" if first.waits else number(first.line.points)
            choices.append((f"{label} (×{len(group)})" if len(group) > 1 else label, links[index], state))
        marks = [each.line.mark for each in column.values() if each.line.mark]
        comments = Counter(part for mark in marks for part in mark.comment.split("\n"))
        return render(
            "answer",
            lesson=lesson,
            line=line,
            task=replace(line.item, prompt=line.result.prompt or line.item.prompt).task,
            writers=[name for each in groups[place] for name in column[each].writers if names or self.names],
            scale=_scale(line),
            twins=[each for each in groups[place] if each != attempt],
            seen=" ".join(stamp for each in groups[place] for stamp in column[each].line.stamps),
            comments=[comment for comment, _ in comments.most_common() if comment.strip()][:_REUSED],
            attachments={
                name: f"attachment?{urlencode({'attempt': attempt, 'name': name})}"
                for name in list_attachments(self.attachments(attempt), lesson)
            },
            left=sum(column[group[0]].waits for group in groups),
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
        too, "seen" lists the stamps of the marks that the page showed, and "clear" takes the mark back.
        """
        facts = self.book.facts()
        column = _only_column(facts, lesson, cell)
        line, twins, seen = column[attempt].line, field(form, "twins").split(), field(form, "seen").split()
        if field(form, "content") != line.result.content:
            raise ValueError("a regrade has changed this answer since the page was opened, so reload it")
        if field(form, "scale") not in ("", _scale(line)):
            raise ValueError("a regrade has changed these points since the page was opened, so reload it")
        others = [column[int(each)] for each in twins if int(each) in column] if "together" in form else []
        meant = [column[attempt], *(each for each in others if each.line.question == line.question)]
        personal = "together" not in form if twins else bool(line.mark and line.mark.personal)
        mark = replace(_mark_in(form, line), marker=self.marker, time=now(), personal=personal)
        entries = []
        for each in meant:
            replaces = tuple(stamp for stamp in each.line.stamps if stamp in seen)
            stamp = secrets.token_hex(8)
            entries.append(MarkEntry(stamp, each.attempt.key, lesson, cell, mark, replaces, "clear" in form))
        if line.mark and line.stamps and set(line.stamps) <= set(seen) and not personal:
            entries += _for_twins_that_do_not_count(entries, line.mark, facts.marks)
        self.book.add_marks(entries)
        if "clear" in form:
            return answer_link(lesson, cell, attempt)
        column = _only_column(self.book.facts(), lesson, cell)
        order = list(column)
        start = order.index(attempt)
        conflicts = [each.attempt.number for each in meant if column[each.attempt.number].line.rivals]
        waiting = conflicts or [each for each in order[start:] + order[:start] if column[each].waits]
        return answer_link(lesson, cell, waiting[0]) if waiting else "./"


def field(form: Form, name: str) -> str:
    """Return the text of one field of a form, or "" if it is empty."""
    return form.get(name, [""])[0]


def answer_link(lesson: str, cell: str, attempt: int) -> str:
    return f"answer?{urlencode({'lesson': lesson, 'cell': cell, 'attempt': attempt})}"


def _scale(line: ItemScore) -> str:
    """Return a digest of the points of an item and of its rubric."""
    return digest(line.item.points, line.item.shares)


def _for_twins_that_do_not_count(new: list[MarkEntry], old: Mark, log: list[MarkEntry]) -> list[MarkEntry]:
    """Extend a correction to the rest of the answers that got the `old` mark in the same click.

    The page does not list those whose attempts have since stopped counting, but they may count again.
    """
    corrected = {stamp for entry in new for stamp in entry.replaces}
    return [
        replace(new[0], stamp=secrets.token_hex(8), attempt=entry.attempt, replaces=(entry.stamp,))
        for entry in in_force(log)
        if (entry.lesson, entry.cell, entry.mark) == (new[0].lesson, new[0].cell, old)
        and entry.stamp not in corrected
    ]


def _mark_in(form: Form, line: ItemScore) -> Mark:
    """Read the points, comment and ticks of a form, and record with them what the marker saw."""
    result, out_of = line.result, line.item.points
    if "clear" in form:
        return Mark(0, content=result.content)
    out_of_range = ValueError(f"give from 0 to {number(out_of)} points")
    try:
        points, ticks = float(field(form, "points")), tuple(map(int, form.get("tick", [])))
    except ValueError:
        raise out_of_range from None
    if not 0 <= points <= out_of:
        raise out_of_range
    comment = clean(field(form, "comment"))
    mark = Mark(points, comment, ticks, result.text, result.content, out_of)
    return replace(mark, shares=tuple(line.item.shares), check_share=result.share)


def _only_column(facts: Facts, lesson: str, cell: str) -> Column:
    """Return `_column` without scoring the other items, which is much faster."""
    item = [each for each in facts.lessons[lesson] if each.cell == cell]
    return _column(Review(replace(facts, lessons={lesson: item})), lesson, cell)


def _column(review: Review, lesson: str, cell: str) -> Column:
    """Return the class's answers to one item, in a fixed shuffled order that differs between items."""
    column: Column = {}
    for standing in review.standings:
        if (line := standing.line(lesson, cell)) is None:
            continue
        attempt = standing.counted[lesson]
        answer = CountedAnswer(attempt, line, (str(standing.person),))
        if partners := column.get(attempt.number):  # a new mark must replace what either of them had
            shown = answer.line if answer.waits else partners.line
            stamps = tuple(sorted({*partners.line.stamps, *line.stamps}))
            answer = CountedAnswer(attempt, replace(shown, stamps=stamps), partners.writers + answer.writers)
        column[attempt.number] = answer
    return dict(sorted(column.items(), key=lambda pair: digest(pair[1].attempt.key, cell)))


def _groups(column: Column) -> list[list[int]]:
    """Group the attempts whose written answers are identical and have the same marks."""
    groups: dict[object, list[int]] = {}
    for attempt, answer in column.items():
        line = answer.line
        marks = [(mark.points, mark.comment, mark.ticks) for mark in (line.mark, *line.rivals) if mark]
        # Exercises, blank answers and personal marks are never grouped: each concerns one student.
        alone = line.result.share is not None or not line.item.written or (line.mark and line.mark.personal)
        groups.setdefault(attempt if alone else (line.question, line.concern, *marks), []).append(attempt)
    return list(groups.values())
