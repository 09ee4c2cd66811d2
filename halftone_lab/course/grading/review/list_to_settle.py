"""Compute the class's totals from the gradebook, and collect the warnings for the instructor to settle."""

import base64
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property

from halftone_lab.course.grading.export.upload_csv import Upload, fill
from halftone_lab.course.grading.gradebook.database import ClassGradebook
from halftone_lab.course.grading.identity.roster import Roster
from halftone_lab.course.grading.records.answer_key import max_score
from halftone_lab.course.grading.records.decisions import Doubt
from halftone_lab.course.grading.records.scores import OTHER_ITEMS, OTHER_POINTS, PASSED_OVER, ItemScore
from halftone_lab.course.grading.review.copying import SOLUTIONS, CopyFlag, Texts, find_copies, own_code
from halftone_lab.course.grading.systems import read_roster
from halftone_lab.course.grading.totals.lateness import LatePolicy
from halftone_lab.course.grading.totals.match_attempts import Matches
from halftone_lab.course.grading.totals.standings import Standing, find_standings


def stored_roster(stored: list[str]) -> Roster:
    """Read the roster that the gradebook stores as [file name, bytes in base64, optional encoding]."""
    name, data, *encoding = stored
    return read_roster(base64.b64decode(data), name, *encoding)


class Review:
    """Everything that is derived from a gradebook: matches, totals, copy flags, the upload and warnings.

    The results depend only on what was graded and decided, and not on the order in which it was graded.
    """

    def __init__(self, book: ClassGradebook) -> None:
        self.book, self.decisions = book, book.decisions()
        self.roster = stored_roster(stored) if (stored := book.setting("roster")) else None
        self.points = {name: max_score(book.items[name]) for name in book.lessons()}
        self.matches = Matches(book.attempts(), self.roster, self.decisions)
        policy = LatePolicy(**book.setting("late", {}))
        self.standings, self._doubts = find_standings(
            self.matches, book.rows(), self.points, policy, self.decisions
        )

    @cached_property
    def upload(self) -> Upload | None:
        """The table to upload to the learning system, or None if there is no roster."""
        out_of = sum(self.points.values())
        return fill(self.roster, self.standings, out_of, self.book.setting("column")) if self.roster else None

    @cached_property
    def texts(self) -> dict[str, Texts]:
        """The code and answers that count, by student id. The solutions are under the key SOLUTIONS."""
        texts = {each.person.id: _graded_texts(each) for each in self.standings if each.counted}
        solved = {(name, item.cell): item.model for name in self.points for item in self.book.items[name]}
        return texts | {SOLUTIONS: solved}

    @cached_property
    def flags(self) -> list[CopyFlag]:
        """The flags for possible copying."""
        works = {student: texts for student, texts in self.texts.items() if student != SOLUTIONS}
        partners = [[each.id for each in self.matches.owners(attempt)] for attempt in self.matches.attempts]
        return find_copies(works, self.texts[SOLUTIONS], self.book.setting("given", {}), partners)

    @cached_property
    def doubts(self) -> list[Doubt]:
        """The warnings that the instructor has not yet accepted."""
        notes = [Doubt("roster", note, note) for note in self.roster.notes] if self.roster else []
        found = [*notes, *self._scope(), *self.matches.doubts, *self._doubts]
        found += [*self._incomplete(), *self._copies()]
        accepted = {decision.code for decision in self.decisions}
        return [
            each for each in found + (self.upload.doubts if self.upload else []) if each.code not in accepted
        ]

    def _scope(self) -> Iterator[Doubt]:
        """Warn if the totals may leave out assigned lessons, or include work that was not assigned."""
        if others := sorted(self.book.lessons_seen() - set(self.points)):
            text = f"The totals leave out {', '.join(others)}, which an earlier run graded."
            yield Doubt("lessons", others, text, "grade again with --notebooks")
        present = [each for each in self.standings if each.counted]
        rows = [row for each in present for row in each.rows]
        begun = Counter(row.lesson for row in rows if any(line.attempted for line in row.lines))
        tried = Counter((row.lesson, line.item.cell) for row in rows for line in row.lines if line.attempted)
        had = Counter((row.lesson, line.item.cell) for row in rows for line in row.lines if line.item.out_of)
        idle = []
        if not self.book.setting("assigned"):
            idle = [lesson for lesson in self.points if begun[lesson] < len(present) / 2]
        idle += [  # required items that nobody attempted; with fewer than 8 students that could be chance
            f"{place[0]}: {place[1]}"
            for place, count in had.items()
            if count >= 8 and not tried[place] and place[0] not in idle
        ]
        if idle:
            text = "Few or none have attempted these, which count in every total. Were they assigned?"
            yield Doubt("lessons", idle, text, "grade again with --key or --notebooks", details=tuple(idle))

    def _incomplete(self) -> Iterator[Doubt]:
        """Yield one warning for each kind in _GAPS, listing all the students who have that problem."""
        groups = defaultdict(list)
        checker = self.book.setting("checker", "")
        for standing in self.standings:
            for kind, detail in _gaps(standing, checker, self.points):
                groups[kind].append((standing.person.id, f"{standing.person}{detail}"))
        for kind, (text, remedy) in _GAPS.items():
            if groups[kind]:
                students, details = zip(*groups[kind], strict=True)
                # Do not list the students who are waiting for marks. There may be many, and the marking page
                # lists their answers.
                shown = () if kind == "pending" else details
                yield Doubt(kind, details, text.format(len(set(students))), remedy, students, shown)

    def _copies(self) -> Iterator[Doubt]:
        people = {standing.person.id: standing.person for standing in self.standings}
        for flag in self.flags:
            students = tuple(filter(None, (flag.student, flag.other)))
            attempts = sorted(each.number for student in students for each in people[student].attempts)
            other = people[flag.other] if flag.other else "the solutions"
            text = f"{people[flag.student]} is close to {other}: {flag.likeness}. See copies.html."
            remedy = "adjust STUDENT --to POINTS --reason TEXT"
            yield Doubt("copy", (attempts, sorted(flag.places)), text, remedy, students)


def _graded_texts(standing: Standing) -> Texts:
    """Return a student's code and answers, by lesson and cell, without the ungraded items."""
    lines = {(row.lesson, line.item.cell): line for row in standing.rows for line in row.lines}
    texts = own_code({place: line.result.text for place, line in lines.items()})
    return {place: text for place, text in texts.items() if not lines[place].item.ungraded}


# For each kind of problem with a total: the warning's text, where {} is the number of students, and the
# remedy.
_GAPS = {
    "absent": ("On the roster with no submission, so no grade is entered ({}).", ""),
    "no-grade": ("No grade is entered, for work that is unreadable or missing ({}).", "grade a new copy"),
    "partial": ("Totals that lack a missing notebook ({}).", ""),
    "blank": ("Nothing is written in what these handed in, so it earns 0 ({}).", "grade a new copy"),
    "other-file": ("Work beside which another file may hold more ({}).", "grade the right file alone"),
    "document": ("Questions that are unanswered in the notebook, and may be in a document ({}).", "mark"),
    "limit": (
        "Marks lost to a crash, or a limit of time, memory or disk ({}).",
        "mark, or raise the limit and grade again",
    ),
    "passed-before": ("Marks lost on a check that passed when it was handed in ({}).", "mark"),
    "other-points": (
        "Notebooks with other points or questions than the key's ({}).",
        "grade with the edition's own --key",
    ),
    "earlier-lesson": (
        "Work on an earlier version of a lesson, which is scaled from its own points ({}).",
        "",
    ),
    "stale": ("Graded with an older key or version ({}).", "grade their download again"),
    "review": ("Work that needs your review ({}).", "mark"),
    "pending": ("NOT FINAL, for marking is unfinished ({}).", "mark"),
}


def _gaps(standing: Standing, checker: str, points: dict[str, float]) -> Iterator[tuple[str, str]]:
    """Yield (kind, detail) for each reason that a student's total may be incomplete or not final.

    `checker` is the fingerprint of the current answer key. The details are hashed into the warning's code, so
    rewording one brings back warnings that an instructor has accepted.
    """
    if standing.adjustment and standing.adjustment.kind == "set":
        return
    if not standing.counted:
        yield "absent", ""
    elif standing.total is None:
        notes = [note for row in standing.rows if row.found != "found" for note in row.notes]
        yield "no-grade", "".join(f": {note}" for note in notes[:1])
    elif not any(line.attempted for row in standing.rows for line in row.lines):
        yield "blank", ""
    elif missing := [row.lesson for row in standing.rows if row.found == "missing" and row.max_score]:
        yield "partial", f": {', '.join(missing)}"
    if any({OTHER_POINTS, OTHER_ITEMS} & set(row.notes) for row in standing.rows):
        yield "other-points", ""
    documents = [name for each in standing.person.attempts for name in each.documents]
    questions = [line for row in standing.rows for line in row.lines if line.item.written]
    if documents and not all(line.attempted or line.item.ungraded for line in questions):
        yield "document", f": {documents[-1]}"
    for row in standing.rows:
        if PASSED_OVER in row.notes:
            yield "other-file", f": {row.lesson}"
        for line in filter(_lost_marks, row.lines):
            if line.result.limits or line.causes & {"timeout", "too-much-memory"}:
                yield "limit", f": `{line.item.name}`"
            elif f"{row.lesson}/{line.item.name}" in standing.counted[row.lesson].passed:
                yield "passed-before", f": `{line.item.name}`"
        if row.max_score != points[row.lesson]:
            yield "earlier-lesson", f": {row.lesson} is out of {row.max_score:g}, not {points[row.lesson]:g}"
    if any(each.checker != checker for each in standing.counted.values()):
        yield "stale", ""
    yield from (("review", f": {line.doubt}") for row in standing.rows for line in row.lines if line.doubt)
    if "pending" in standing.statuses:
        yield "pending", ""


def _lost_marks(line: ItemScore) -> bool:
    """Return whether an exercise got less than full credit from its check, and has no mark from a person."""
    if line.item.ungraded:
        return False
    return not (line.item.written or line.mark or line.automatic is None) and line.result.share != 1
