"""Collect the class's statistics for one lesson: the distribution of scores, and the common mistakes."""

import statistics
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from halftone_lab.course.grading.records.answer_key import GradedItem, max_score
from halftone_lab.course.grading.records.scores import LessonScore

BINS = 10  # in the histogram of scores


@dataclass
class LessonOverview:
    """The statistics of one lesson. Call `add` with each student's score."""

    lesson: str
    items: list[GradedItem]
    scores: list[float] = field(default_factory=list)
    statuses: Counter[str] = field(default_factory=Counter)
    points: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))  # by cell, if scored
    attempted: Counter[str] = field(default_factory=Counter)  # cell -> students
    causes: Counter[tuple[str, str]] = field(default_factory=Counter)  # (exercise, cause) -> students
    # One sample message for each (exercise, cause).
    examples: dict[tuple[str, str], str] = field(default_factory=dict)

    @property
    def max_score(self) -> float:
        return max_score(self.items)

    @property
    def median(self) -> float:
        return statistics.median(self.scores)

    def add(self, row: LessonScore) -> None:
        self.statuses[row.status] += 1
        if row.score is not None:
            self.scores.append(row.score)
        for line in row.lines:
            if line.points is not None:
                self.points[line.item.cell].append(line.points)
            if line.attempted:
                self.attempted[line.item.cell] += 1
            elif not line.item.out_of:  # skipping a bonus or ungraded item is not a mistake
                continue
            for cause, message in dict(line.result.findings).items():
                self.causes[line.item.name, cause] += 1
                self.examples.setdefault((line.item.name, cause), message)

    def histogram(self) -> list[int]:
        """How many scores fall in each tenth of the range. The last has full marks and anything higher.

        >>> LessonOverview("x", [GradedItem("check-f", 10)], scores=[0, 0.9, 3, 9, 10, 12]).histogram()
        [2, 0, 0, 1, 0, 0, 0, 0, 0, 3]
        """
        bins = Counter(
            min(int(BINS * score / (self.max_score or 1) + 1e-9), BINS - 1) for score in self.scores
        )
        return [bins[index] for index in range(BINS)]
