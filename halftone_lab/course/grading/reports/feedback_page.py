"""Build a student's feedback page, which accounts for every point of the grade.

An account is a list of `AccountLine`s whose points, as they are printed, add up to a score. Each exercise and
question has one, and so does the total.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from halftone_lab.course.grading.intake.unpack import safe_name
from halftone_lab.course.grading.records.answer_key import GradedItem
from halftone_lab.course.grading.records.marks import Mark
from halftone_lab.course.grading.records.scores import ItemScore, LessonScore
from halftone_lab.course.grading.reports.html_pages import render
from halftone_lab.course.grading.totals.standings import Standing
from halftone_lab.course.scoring.exercise_score import digest, number

FEEDBACK = "feedback"  # the subfolder of the output folder that holds the pages

# The messages for these causes tell the instructor what to do. A student is told this instead.
_FOR_STUDENTS = {
    "missing-package": "Your code uses a package that the grading computer does not have.",
    "not-graded": "This was added to the lesson after your work was graded.",
}


@dataclass(frozen=True)
class AccountLine:
    """One line of an account: points that were earned, added or taken off, and the reason."""

    reason: str  # plain text
    points: float | None  # None for a line that only informs
    out_of: float | None = None
    is_change: bool = False  # it changes the sum of the lines above it, so it is printed with its sign
    rubric: str = ""  # the line of the rubric that it is about, in Markdown

    @property
    def amount(self) -> str:
        """The points as they are printed.

        >>> AccountLine("Met", 1, out_of=1).amount, AccountLine("Late", -0.5, is_change=True).amount
        ('1 / 1', '−0.5')
        """
        if self.points is None:
            return ""
        if self.is_change and round(self.points, 2):
            return ("−" if self.points < 0 else "+") + number(abs(self.points))
        points = number(abs(self.points))
        return points if self.out_of is None else f"{points} / {number(self.out_of)}"


def feedback_path(student: str) -> str:
    """Return the path of a student's feedback page, relative to the output folder.

    Different ids get different names, even on a file system that ignores case.

    >>> feedback_path("ada_01"), feedback_path("../Ada")[:16]
    ('feedback/ada_01.html', 'feedback/___Ada-')
    """
    name = safe_name(re.sub(r"[^\w@ .-]|^\.+|\.$", lambda found: "_" * len(found[0]), student)[:60])
    return f"{FEEDBACK}/{name if name == student.casefold() else f'{name}-{digest(student)[:6]}'}.html"


def feedback_page(
    standing: Standing,
    *,
    uploaded: tuple[float, float] | None = None,
    final: bool = True,
) -> str:
    """Return a student's feedback as HTML.

    `uploaded` is the grade in the learning system, and its maximum. If `final` is False, the page says that
    the grade is not final.
    """
    return render(
        "feedback",
        standing=standing,
        final=final,
        account=_total_account(standing),
        upload=_upload_line(standing, *uploaded) if uploaded else None,
        rows=standing.rows,
        item_account=_item_account,
        as_asked=_as_asked,
        for_students=_FOR_STUDENTS,
    )


def _as_asked(line: ItemScore) -> GradedItem:
    """Return the exercise or question in the wording that this student had."""
    return replace(line.item, prompt=line.result.prompt or line.item.prompt)


def _total_account(standing: Standing) -> list[AccountLine]:
    """Account for the total: the lessons, the late penalty, the adjustment, and the floor at 0."""
    account = [_lesson_line(row) for row in standing.rows]
    if standing.total is None:
        return account
    if standing.penalty:
        account.append(AccountLine(_late_reason(standing), -standing.penalty, is_change=True))
    if adjustment := standing.adjustment:
        # `standing.added` cannot be used here, because the floor at 0 has already been applied to it.
        change = adjustment.amount if adjustment.kind == "add" else standing.total - _sum(account)
        account.append(
            AccountLine(f"Changed by your instructor: {adjustment.reason}", change, is_change=True)
        )
    if round(_sum(account), 2) < 0:
        account += _change("A total cannot be less than 0", -_printed_sum(account))
    return account + _rounding(account, standing.total)


def _lesson_line(row: LessonScore) -> AccountLine:
    """Return a lesson's line in the account of the total."""
    if row.status == "missing":
        return AccountLine(f"{row.lesson}: not handed in", 0, row.max_score)
    if row.score is None:
        return AccountLine(f"{row.lesson}: could not be read", None)
    remarks = []
    if bonus := sum(line.points or 0 for line in row.lines if line.item.bonus):
        remarks.append(f"{_counted(bonus, 'bonus point')} included")
    if row.pending:
        remarks.append(f"{_counted(row.pending, 'point')} not marked yet")
    reason = f"{row.lesson}: {', '.join(remarks)}" if remarks else row.lesson
    return AccountLine(reason, row.score, row.max_score)


def _late_reason(standing: Standing) -> str:
    days = _counted(standing.days_late, "day")
    if len(standing.rows) > 1:  # each lesson has its own lateness, and `days_late` is the largest
        return f"Late penalty: up to {days} late"
    return f"Late penalty: {days} late"


def _upload_line(standing: Standing, grade: float, maximum: float) -> AccountLine:
    """Return the line for the grade in the learning system, with the scaling that leads to it."""
    reason, total, out_of = "Your grade in the learning system", standing.total, standing.out_of
    if total is not None and out_of and maximum != out_of:
        # The system may hold another grade, such as a locked one, which the scaling does not explain.
        is_scaled_total = abs(total * maximum / out_of - grade) < 0.01
        if is_scaled_total:
            scaling = f"{number(total)} × {number(maximum)} ÷ {number(out_of)}"
            reason += ", scaled: " + scaling.replace(" ", "\N{NO-BREAK SPACE}")
    return AccountLine(reason, grade, maximum)


def _item_account(line: ItemScore) -> list[AccountLine]:
    """Account for the score of an exercise or question. The list is empty if it has no score."""
    item, mark = line.item, line.mark
    if item.ungraded or line.points is None:
        return []
    if not item.written:
        account = _exercise_account(line)
    elif mark:
        account = _question_account(item, mark)
    else:
        account = [AccountLine("Not answered", 0, item.points)]
    if mark:
        now_worth = f"This is now worth {_counted(item.points, 'point')}"
        account += _change(now_worth, line.points - mark.points)
    return account + _rounding(account, line.points)


def _exercise_account(line: ItemScore) -> list[AccountLine]:
    """Account for the points that the check gave, and for a marker's overrule."""
    item, mark, share = line.item, line.mark, line.result.share
    if share is None or line.automatic is None:
        reason = "The check could not score this, so your marker did"
        return [AccountLine(reason, mark.points if mark else None, item.points)]
    reason = f"The check gave {number(100 * share)}% of {_counted(item.points, 'point')}"
    account = [AccountLine(reason, line.automatic, item.points)]
    if mark:
        overruled = f"Your marker overruled the check, and gave {_counted(mark.points, 'point')}"
        account += _change(overruled, mark.points - line.automatic)
    return account


def _question_account(item: GradedItem, mark: Mark) -> list[AccountLine]:
    """Account for the points that a marker gave: the lines of the rubric, and the marker's own change."""
    if mark.out_of not in (0, item.points):
        # The rubric's points have been rescaled since, so they do not explain the mark.
        reason = f"Your marker's score, from when this was worth {_counted(mark.out_of, 'point')}"
        return [*_rubric_without_points(item, mark), AccountLine(reason, mark.points)]
    if not item.rubric or (mark.points and not mark.ticks) or not mark.follows(item.shares):
        reason = "Your marker's score for the answer as a whole"
        return [*_rubric_without_points(item, mark), AccountLine(reason, mark.points, item.points)]
    account = [
        AccountLine(_verdict(index, mark), share if index in mark.ticks else 0, share, rubric=text)
        for index, (text, share) in enumerate(zip(item.rubric, item.shares, strict=True))
    ]
    change = mark.points - _sum(account)
    reason = "Added by your marker" if change > 0 else "Taken off by your marker"
    # The marking page rounds the sum of the ticked lines to hundredths, which is not the marker's doing.
    if abs(change) > 0.00501:
        account += _change(reason, mark.points - _printed_sum(account))
    return account


def _rubric_without_points(item: GradedItem, mark: Mark) -> list[AccountLine]:
    """List the rubric. If the marker ticked no line, none is said to be met or not met."""
    return [
        AccountLine(_verdict(index, mark) if mark.ticks else "Looked for", None, rubric=text)
        for index, text in enumerate(item.rubric)
    ]


def _verdict(index: int, mark: Mark) -> str:
    return "Met" if index in mark.ticks else "Not met"


def _change(reason: str, points: float) -> list[AccountLine]:
    """Return a line for a change, or no line if the change would be printed as 0."""
    return [AccountLine(reason, points, is_change=True)] if round(points, 2) else []


def _rounding(account: list[AccountLine], score: float) -> list[AccountLine]:
    """Return the line, if one is needed, that makes the printed points add up to the printed `score`.

    >>> thirds = [AccountLine("Met", 1 / 3)] * 3
    >>> [line.amount for line in thirds + _rounding(thirds, 1)]
    ['0.33', '0.33', '0.33', '+0.01']
    """
    return _change("Rounding", round(score, 2) - _printed_sum(account))


def _sum(account: Iterable[AccountLine]) -> float:
    return sum(line.points or 0 for line in account)


def _printed_sum(account: Iterable[AccountLine]) -> float:
    return sum(round(line.points or 0, 2) for line in account)


def _counted(amount: float, unit: str) -> str:
    """Return an amount with its unit.

    >>> _counted(1, "day"), _counted(2.5, "point")
    ('1 day', '2.5 points')
    """
    return f"{number(amount)} {unit}" if amount == 1 else f"{number(amount)} {unit}s"
