"""Add the upload and the copy flags to the class's totals, and collect the warnings left to settle."""

from collections.abc import Iterator
from functools import cached_property

from halftone_lab.course.grading.export.upload_csv import Upload, fill
from halftone_lab.course.grading.records.decisions import Decision
from halftone_lab.course.grading.records.facts import Facts
from halftone_lab.course.grading.records.grade_warnings import GradeWarning
from halftone_lab.course.grading.records.people import Person
from halftone_lab.course.grading.review.copying import SOLUTIONS, CopyFlag, Texts, find_copies, own_code
from halftone_lab.course.grading.totals.grades import compute_grades
from halftone_lab.course.grading.totals.standings import Standing
from halftone_lab.course.scoring.exercise_score import digest

# Comparing a large class takes seconds, and most clicks on the marking site change none of its texts. So the
# last result is kept, under a digest of what was compared.
_last_flags: dict[str, list[CopyFlag]] = {}


class Review:
    """Everything that is derived from the facts. The slower parts are computed when they are first used."""

    def __init__(self, facts: Facts) -> None:
        self.facts, self._grades = facts, compute_grades(facts)
        self.matching, self.standings = self._grades.matching, self._grades.standings
        self.standing: dict[Person, Standing] = {each.person: each for each in self.standings}

    @cached_property
    def upload(self) -> Upload | None:
        """The table to upload to the learning system, or None if there is no roster."""
        roster, out_of = self.facts.roster, sum(self.facts.points.values())
        return fill(roster, self.standings, out_of, self.facts.column) if roster else None

    @cached_property
    def texts(self) -> dict[str, Texts]:
        """The code and answers that count, by student id. The solutions are under the key SOLUTIONS."""
        texts = {each.person.id: _graded_texts(each) for each in self.standings if each.counted}
        solved = {
            (name, item.cell): item.model for name, items in self.facts.lessons.items() for item in items
        }
        return texts | {SOLUTIONS: solved}

    @cached_property
    def flags(self) -> list[CopyFlag]:
        """The flags for possible copying."""
        works = {student: texts for student, texts in self.texts.items() if student != SOLUTIONS}
        partners = [[each.id for each in self.matching.owners(attempt)] for attempt in self.matching.attempts]
        compared = digest(self.texts, self.facts.given, partners)
        if compared not in _last_flags:
            _last_flags.clear()
            _last_flags[compared] = find_copies(works, self.texts[SOLUTIONS], self.facts.given, partners)
        return _last_flags[compared]

    @cached_property
    def all_warnings(self) -> list[GradeWarning]:
        """Every warning, whether or not it has been accepted."""
        of_upload = self.upload.warnings if self.upload else []
        return [*self._about_roster(), *self._grades.warnings, *self._about_copies(), *of_upload]

    @cached_property
    def warnings(self) -> list[GradeWarning]:
        """The list to settle: the warnings that the instructor has not accepted."""
        accepted = {fingerprint for each in self.facts.decisions for fingerprint in each.warnings}
        return [each for each in self.all_warnings if each.fingerprint not in accepted]

    @cached_property
    def not_final(self) -> set[str]:
        """The ids of the students whose totals may still change when the list is settled."""
        if any(each.kind == "lessons" for each in self.warnings):
            return {person.id for person in self.matching.people}
        return {student for each in self.warnings for student in each.students}

    @cached_property
    def decisions_in_force(self) -> list[Decision]:
        """The decisions that a total, a match or the list rests on. The others are replaced or lapsed."""
        used = [decision for standing in self.standings for decision in standing.in_force]
        for match in self.matching.matches.values():
            used += filter(None, [match.ignored_by or match.decision])
        numbers = {each.number for each in used}
        current = {each.fingerprint for each in self.all_warnings}
        return [
            each for each in self.facts.decisions if each.number in numbers or current & set(each.warnings)
        ]

    def _about_roster(self) -> Iterator[GradeWarning]:
        if roster := self.facts.roster:
            students = digest([(each.name, each.ids) for each in roster.members])
            for label in roster.notes_by_label:
                yield GradeWarning("roster", label, values={"students": students})

    def _about_copies(self) -> Iterator[GradeWarning]:
        people = {person.id: person for person in self.matching.people}
        for flag in self.flags:
            students = [flag.student] if flag.other == SOLUTIONS else [flag.student, flag.other]
            texts = [self.texts[student].get(place) for student in sorted(students) for place in flag.places]
            values = {"kinds": flag.kinds, "places": flag.places, "texts": digest(texts)}
            case = "solutions" if flag.other == SOLUTIONS else "classmate"
            yield GradeWarning("copy", case, tuple(people[each] for each in students), values=values)


def _graded_texts(standing: Standing) -> Texts:
    """Return a student's code and answers, by lesson and cell, without the ungraded items."""
    lines = {(row.lesson, line.item.cell): line for row in standing.rows for line in row.lines}
    texts = own_code({place: line.result.text for place, line in lines.items()})
    return {place: text for place, text in texts.items() if not lines[place].item.ungraded}
