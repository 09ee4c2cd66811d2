"""List what is uncertain about the whole class."""

from collections import Counter
from collections.abc import Iterator

from halftone_lab.course.grading.records.facts import Facts
from halftone_lab.course.grading.records.grade_warnings import GradeWarning
from halftone_lab.course.grading.totals.matching import Matching
from halftone_lab.course.grading.totals.standings import Standing
from halftone_lab.course.grading.totals.student_warnings import total_is_set

_ENOUGH_STUDENTS = 8  # in a smaller class, it may be chance that nobody attempted an item


def class_warnings(standings: list[Standing], matching: Matching, facts: Facts) -> Iterator[GradeWarning]:
    """Yield the warnings about unfinished marking, the choice of lessons, and an upgraded gradebook."""
    if waiting := {each.person: count for each in standings if (count := _unmarked_answers(each))}:
        yield GradeWarning("pending", people=tuple(waiting), values={"answers": sum(waiting.values())})
    handed_in = {lesson for (_, lesson), work in facts.work.items() if work.seen}
    if left_out := sorted(handed_in - set(facts.lessons)):
        yield GradeWarning("lessons", "left-out", values={"lessons": left_out})
    if idle := _hardly_attempted([each for each in standings if each.counted], facts):
        yield GradeWarning("lessons", "idle", values={"lessons": idle})
    for correction in facts.corrections:
        person = matching.find(correction.student)
        values = {"name": correction.name, "was": correction.was, "became": correction.became}
        yield GradeWarning("corrected", people=(person,) if person else (), values=values)


def _unmarked_answers(standing: Standing) -> int:
    """Count the written answers that the total is waiting for."""
    if total_is_set(standing):
        return 0
    return sum(line.item.written and line.points is None for row in standing.rows for line in row.lines)


def _hardly_attempted(present: list[Standing], facts: Facts) -> list[str]:
    """Return the lessons and items that count in every total, and yet may not have been assigned."""
    rows = [row for standing in present for row in standing.rows]
    begun = Counter(row.lesson for row in rows if any(line.attempted for line in row.lines))
    lessons = [] if facts.assigned else [name for name in facts.lessons if begun[name] < len(present) / 2]
    required = [(row.lesson, line) for row in rows for line in row.lines if line.item.out_of]
    had = Counter((lesson, line.item.cell) for lesson, line in required if lesson not in lessons)
    tried = {(lesson, line.item.cell) for lesson, line in required if line.attempted}
    items = [place for place, count in had.items() if count >= _ENOUGH_STUDENTS and place not in tried]
    return [*lessons, *(f"{lesson}: {cell}" for lesson, cell in items)]
