"""Reproduce two things that format 2 computed: its totals, and the codes of the warnings that were accepted.

Only `from_format_2.py` uses this. It describes gradebooks that exist, so it must not follow later changes.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

from halftone_lab.course.grading.gradebook.nbgrader_marks import Place, Written
from halftone_lab.course.grading.identity.roster import Roster, find_members
from halftone_lab.course.grading.records.decisions import ABOUT_ATTEMPTS, Decision, newest
from halftone_lab.course.grading.records.facts import Correction, Facts
from halftone_lab.course.grading.records.grade_warnings import GradeWarning
from halftone_lab.course.grading.records.people import Person
from halftone_lab.course.grading.review.list_to_settle import Review
from halftone_lab.course.grading.systems.base import LearningSystem
from halftone_lab.course.grading.totals.grades import decisions_by_student
from halftone_lab.course.grading.totals.matching import match_attempts
from halftone_lab.course.grading.totals.standings import least_lateness, standing_of
from halftone_lab.course.scoring.exercise_score import digest, number


def corrections(review: Review, marks: dict[Place, Written]) -> list[Correction]:
    """Compare each total with the one that format 2 gave. `marks` are the marks that counted there."""
    facts = replace(review.facts, roster=_old_roster(review.facts.roster))
    matching = match_attempts(facts.attempts, facts.roster, _matches_in_order(facts))
    decisions, _ = decisions_by_student(matching, facts.decisions)
    old = {each.place: _old_total(each, decisions[each], facts, marks) for each in matching.people}
    new = {each.person.place: each.total for each in review.standings}
    people = {each.place: each for each in matching.people + review.matching.people}
    return [
        Correction(person.reference, str(person), old.get(place), new.get(place))
        for place, person in people.items()
        if number(old.get(place)) != number(new.get(place)) and (person.member or not facts.roster)
    ]


def _old_roster(roster: Roster | None) -> Roster | None:
    """In format 2, an export that is not in English was read as a plain class list."""
    if roster is None or not roster.translations:
        return roster
    plain = Roster(roster.header, roster.rows)
    find_members(plain, LearningSystem().account, "")
    return plain


def _matches_in_order(facts: Facts) -> list[Decision]:
    """In format 2, a match replaced every earlier decision about any attempt from the same account."""
    senders = {each.number: each.sender for each in facts.attempts}
    return [
        replace(decision, attempt=attempt, whole_account=False)
        for decision in facts.decisions
        if decision.kind in ABOUT_ATTEMPTS
        for attempt, sender in senders.items()
        if attempt == decision.attempt or (decision.whole_account and sender == senders[decision.attempt])
    ]


def _old_total(
    person: Person, decisions: list[Decision], facts: Facts, marks: dict[Place, Written]
) -> float | None:
    """In format 2, only the last choice counted, and a ruling on lateness applied to every lesson.

    Each attempt had its own marks, an ignored attempt played no part, and extensions were not read.
    """
    last_choice = newest(each for each in decisions if each.kind == "choose")
    decisions = [each for each in decisions if each.kind != "choose" or each is last_choice]
    standing = replace(standing_of(replace(person, set_aside=[]), decisions, facts), policy=facts.policy)
    adjustment, ruling = standing.adjustment, standing.late_ruling
    if adjustment and adjustment.kind == "set":
        return adjustment.amount
    if standing.earned is None:
        return None
    total = adjustment.amount if adjustment else 0
    for row in standing.rows:
        score = 0.0
        for line in row.lines:
            mark = marks.get((standing.counted[row.lesson].key, row.lesson, line.item.cell))
            score += min(mark.points or 0, line.item.points) if mark else line.automatic or 0
        if row.lesson in standing.lateness:
            days = ruling.amount if ruling else least_lateness(row, standing, facts).days
            score -= facts.policy.cost(days, score, row.max_score)
        total += score
    return max(0, total)


@dataclass(repr=False)
class _OldPolicy:
    """The late policy, with the repr that was hashed into the code of a "late" warning."""

    due: str = ""
    daily: float = 0
    cap: float = 100

    def __repr__(self) -> str:
        return f"LatePolicy(due={self.due!r}, daily={self.daily!r}, cap={self.cap!r})"


def fingerprints_by_code(review: Review, old_policy: dict[str, Any]) -> dict[str, list[str]]:
    """Return the fingerprints of today's warnings, by the code that each had in format 2.

    Format 2 had one warning for all the students with some kinds of problem. It did not record which work an
    accepted "review" was about, so that kind, and "pending", return to the list.
    """
    by_code, by_kind = defaultdict(list), defaultdict(list)
    for warning in review.all_warnings:
        by_kind[warning.kind].append(warning)
        hashed = _hashed_alone(warning, review, _OldPolicy(**old_policy))
        by_code[digest(warning.kind, hashed)[:6]].append(warning.fingerprint)
    for kind, warnings in by_kind.items():
        by_code[digest(kind, _hashed_together(warnings, review))[:6]] += [
            each.fingerprint for each in warnings
        ]
    return by_code


def _numbers(*people: Person) -> list[int]:
    return [attempt.number for person in people for attempt in person.attempts]


def _hashed_alone(warning: GradeWarning, review: Review, policy: _OldPolicy) -> object:
    """Return what format 2 hashed into the code of a warning, if it was listed by itself."""
    people, attempts, values, decision = warning.people, warning.attempts, warning.values, warning.decision
    match warning.kind:
        case "unmatched" | "namesake" | "other-id" | "one-id":
            return (attempts[0].number, attempts[0].typed_id, len(warning.others), len(people))
        case "by-name" | "other-name" | "pair":
            named = {"no-roster": 0}.get(warning.case, len(people) if warning.kind == "pair" else 1)
            return (attempts[0].number, attempts[0].typed_id, named, len(people))
        case "double":
            return warning.students
        case "attempts":
            return (_numbers(*people), (attempts[0].number, attempts[1].number))
        case "ungraded":
            return (_numbers(*people), (attempts[0].number, warning.lesson))
        case "late":
            return (_numbers(*people), (values["days"], policy))
        case "overtaken" if decision:
            return (_numbers(*people), decision.number)
        case "lapsed" if decision:
            return (decision.number, decision.time)
        case "no-score":
            return (_numbers(*people), ())
        case "copy":
            return (sorted(_numbers(*people)), sorted(values["places"]))
        case "lessons":
            return values["lessons"]
        case "column":
            return values["column"]
        case "scale":
            return (values["column"], values["out_of"])
        case "roster" if review.facts.roster:
            return review.facts.roster.notes_by_label[warning.case]
    return None


def _hashed_together(warnings: list[GradeWarning], review: Review) -> object:
    """Return what format 2 hashed into the one code of all the `warnings` of a kind, if it had one."""
    match warnings[0].kind:
        case "unchecked":
            return tuple(each.attempts[0].number for each in warnings)
        case "untimed":
            return _numbers(*(each.people[0] for each in warnings if each.people))
        case "changes" | "excused":
            return (warnings[0].values["column"], tuple(_old_line(each, review) for each in warnings))
    return tuple(_old_line(each, review) for each in warnings if each.people)


def _old_line(warning: GradeWarning, review: Review) -> str:
    """Return the line that format 2 listed for one student."""
    person, values = warning.people[0], warning.values
    match warning.kind:
        case "absent" | "blank" | "other-points" | "stale":
            return str(person)
        case "no-grade":
            notes = [
                note for row in review.standing[person].rows if row.found != "found" for note in row.notes
            ]
            return ": ".join([str(person), *notes[:1]])
        case "partial":
            return f"{person}: {', '.join(values['lessons'])}"
        case "document":
            return f"{person}: {values['document']}"
        case "other-file":
            return f"{person}: {warning.lesson}"
        case "limit" | "passed-before":
            return f"{person}: `{warning.cell.partition('-')[2]}`"
        case "earlier-lesson":
            return f"{person}: {warning.lesson} is out of {values['out_of']:g}, not {values['in_key']:g}"
        case "changes":
            return f"{person}: {values['old']} becomes {values['new']}"
        case "excused":
            return f"{person}: keeps {values['old'] or 'no grade'}, and would have had {values['new']}"
    return ""
