"""Build class.html, with the totals, the common mistakes and the record of decisions, and copies.html."""

import statistics
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from halftone_lab.course.grading.export.grades_csv import COLUMNS, sheet_row
from halftone_lab.course.grading.records.answer_key import GradedItem
from halftone_lab.course.grading.records.scores import LessonScore
from halftone_lab.course.grading.reports.html_pages import render
from halftone_lab.course.grading.review.copying import side_by_side
from halftone_lab.course.grading.review.list_to_settle import Review
from halftone_lab.course.grading.review.sentences import describe, in_order

BINS = 10  # in the histogram of totals


@dataclass
class LessonOverview:
    """The statistics of one lesson. Call `add` with each student's score."""

    lesson: str
    items: list[GradedItem]
    statuses: Counter[str] = field(default_factory=Counter)
    points: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))  # by cell, if scored
    unmarked: Counter[str] = field(default_factory=Counter)  # cell -> students
    attempted: Counter[str] = field(default_factory=Counter)  # cell -> students
    causes: Counter[tuple[str, str]] = field(default_factory=Counter)  # (exercise, cause) -> students
    # One sample message for each (exercise, cause).
    examples: dict[tuple[str, str], str] = field(default_factory=dict)

    def add(self, row: LessonScore) -> None:
        self.statuses[row.status] += 1
        for line in row.lines:
            if line.points is None:
                self.unmarked[line.item.cell] += 1
            else:
                self.points[line.item.cell].append(line.points)
            if line.attempted:
                self.attempted[line.item.cell] += 1
            elif not line.item.out_of:  # skipping a bonus or ungraded item is not a mistake
                continue
            for cause, message in dict(line.result.findings).items():
                self.causes[line.item.name, cause] += 1
                self.examples.setdefault((line.item.name, cause), message)


def histogram(totals: list[float], out_of: float) -> list[int]:
    """Count the totals in each tenth of the range. The last has full marks and anything higher.

    >>> histogram([0, 0.9, 3, 9, 10, 12], 10)
    [2, 0, 0, 1, 0, 0, 0, 0, 0, 3]
    """
    bins = Counter(min(int(BINS * total / (out_of or 1) + 1e-9), BINS - 1) for total in totals)
    return [bins[index] for index in range(BINS)]


def class_page(review: Review, pages: dict[str, str]) -> str:
    """Return the HTML of class.html. `pages` has the path of each student's feedback, by id."""
    out_of = sum(review.facts.points.values())
    overviews = {lesson: LessonOverview(lesson, items) for lesson, items in review.facts.lessons.items()}
    totals, students, overrules = [], [], []
    for standing in review.standings:
        students.append(
            (standing, [dict(zip(COLUMNS, sheet_row(standing, row), strict=True)) for row in standing.rows])
        )
        if standing.total is not None:  # an earlier version of a lesson may be out of other points
            totals.append(standing.total * out_of / standing.out_of if standing.out_of else standing.total)
        for row in standing.rows if standing.counted else ():
            overviews[row.lesson].add(row)
            overruled = [line for line in row.lines if line.mark and not line.item.written]
            overrules += [(standing.person, row.lesson, line) for line in overruled if not line.item.ungraded]
    return render(
        "class",
        review=review,
        warnings=[(each, describe(each, review)) for each in in_order(review.warnings)],
        out_of=out_of,
        median=statistics.median(totals) if totals else None,
        counts=histogram(totals, out_of),
        overviews=overviews.values(),
        students=students,
        overrules=overrules,
        pages=pages,
    )


def copies_page(review: Review) -> str:
    """Return the HTML of copies.html, which shows each flagged pair of works side by side."""
    people = {person.id: str(person) for person in review.matching.people}
    titles = {(name, item.cell): item for name, items in review.facts.lessons.items() for item in items}
    flags = []
    for flag in review.flags:
        one, other = review.texts[flag.student], review.texts[flag.other]
        pairs = [
            (place[0], titles[place], side_by_side(one[place], other.get(place, ""), titles[place].written))
            for place in flag.places
        ]
        flags.append(([people[flag.student], people.get(flag.other, "The solutions")], flag.likeness, pairs))
    return render("copies", flags=flags)
