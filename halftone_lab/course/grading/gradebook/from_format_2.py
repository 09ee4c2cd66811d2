"""Upgrade a gradebook from format 2 to format 3.

In format 2, a mark was copied to each attempt that it applied to, decisions were applied in order, and the
deadline had no time zone. Every total that the upgrade changes is stored as a `Correction`.
"""

import json
from collections import defaultdict
from dataclasses import asdict, replace
from typing import Any

from halftone_lab.course.grading.gradebook import format_2_rules, nbgrader_marks
from halftone_lab.course.grading.gradebook.tables import Tables, Work, stored_mark
from halftone_lab.course.grading.records.decisions import ADJUSTMENTS, ON_LATENESS, Decision
from halftone_lab.course.grading.records.late_policy import with_zone
from halftone_lab.course.grading.records.marks import Mark, MarkEntry
from halftone_lab.course.grading.records.scores import GradedLesson
from halftone_lab.course.grading.review.list_to_settle import Review
from halftone_lab.course.scoring.exercise_score import ExerciseScore, digest

# Format 2 stored these two facts only as notes, in exactly these words.
_OTHER_POINTS = {
    "Its points differ from the key's, which are the ones that count.",
    "It has exercises or questions that the key lacks, and they earn nothing.",
}
_OTHER_FILE = "Another file may hold other work on this lesson."


def upgrade(tables: Tables) -> None:
    """Rewrite the tables of a format 2 gradebook."""
    _upgrade_lessons(tables)
    old_policy = tables.setting("late", {})
    if old_policy.get("due"):  # format 2 read the deadline in the time zone of the computer that opened it
        tables.remember(late=old_policy | {"due": with_zone(old_policy["due"])})
    work = tables.work()
    log_in_force = _upgrade_marks(tables, work)
    if not work:  # nothing was graded, and nbgrader may not have made its tables yet
        return
    for place, entry in log_in_force.items():
        written = nbgrader_marks.Written(entry.mark.points, entry.mark.comment, entry.replaces)
        nbgrader_marks.note_written(tables, place, written)
    nbgrader_marks.read_changes(tables)

    old_decisions = {n: json.loads(data) for n, data in tables.run("SELECT * FROM halftone_lab_decision")}
    for decision in _upgraded_decisions(old_decisions, tables):
        tables.put_decision(decision)
    for decision in _with_circumstances(Review(tables.facts(work))):
        tables.put_decision(decision)

    review = Review(tables.facts(work))
    fingerprints = format_2_rules.fingerprints_by_code(review, old_policy)
    for decision in review.facts.decisions:
        if decision.kind == "accept":
            tables.put_decision(
                replace(decision, warnings=fingerprints[old_decisions[decision.number]["code"]])
            )
    corrections = format_2_rules.corrections(review, nbgrader_marks.manual_marks(tables))
    tables.remember(corrections=[asdict(each) for each in corrections])


def _upgrade_lessons(tables: Tables) -> None:
    for key, lesson, data, seen in tables.run("SELECT * FROM halftone_lab_lesson").fetchall():
        status, notes, points = json.loads(data)
        work = GradedLesson(status, notes, seen=seen, points=points)
        work.other_points, work.other_file = bool(_OTHER_POINTS & set(notes)), _OTHER_FILE in notes
        tables.put_lesson(key, lesson, work)


def _upgrade_marks(tables: Tables, work: Work) -> dict[nbgrader_marks.Place, MarkEntry]:
    """Rewrite the log of marks. Each stamp is kept or is a hash, so markers' copies can still be merged.

    Return the entry that counted for each item of each attempt, with the stamps that a change to it replaces.
    """
    entries, replaced = [], set()
    for stamp, key, lesson, cell, data, is_replaced in tables.run(
        "SELECT * FROM halftone_lab_log"
    ).fetchall():
        results = work[key, lesson].results if (key, lesson) in work else {}
        mark, result = stored_mark(json.loads(data)), results.get(cell, ExerciseScore())
        mark = replace(mark, content=mark.content or result.content, check_share=result.share)
        entries.append(MarkEntry(stamp, key, lesson, cell, mark))
        if is_replaced:
            replaced.add(stamp)
    tables.run("DROP TABLE halftone_lab_log")

    originals = _originals_of_copies(entries, tables)
    counted: dict[nbgrader_marks.Place, MarkEntry] = {}
    for entry in sorted(entries, key=lambda each: (each.mark.time, each.stamp)):
        place, original = (entry.attempt, entry.lesson, entry.cell), originals.get(entry.stamp, entry.stamp)
        if original == entry.stamp:  # a copy is dropped, because the original now serves every attempt
            tables.add_marks([entry])
        if entry.stamp not in replaced:
            counted.setdefault(place, replace(entry, replaces=(original,)))
        elif original == entry.stamp or entry.mark.content == _content(work, place):
            nothing = Mark(0, content=entry.mark.content)
            tables.add_marks([MarkEntry(digest("replaced", entry.stamp), *place, nothing, (original,), True)])
    return counted


def _content(work: Work, place: nbgrader_marks.Place) -> str:
    key, lesson, cell = place
    result = work[key, lesson].results.get(cell) if (key, lesson) in work else None
    return result.content if result else ""


def _originals_of_copies(entries: list[MarkEntry], tables: Tables) -> dict[str, str]:
    """Return the stamp of the original of each mark that was copied between one sender's attempts.

    The stamp of a copy is a hash of its source's stamp and its own attempt's key.
    """
    senders = {each.key: each.sender for each in tables.attempts()}
    groups = defaultdict(list)
    for entry in entries:
        groups[senders[entry.attempt], entry.lesson, entry.cell].append(entry)
    sources = {
        copy.stamp: source.stamp
        for group in groups.values()
        for source in group
        for copy in group
        if copy.stamp == digest(source.stamp, copy.attempt)
    }
    originals = {}
    for stamp, source in sources.items():
        while source in sources:
            source = sources[source]
        originals[stamp] = source
    return originals


def _upgraded_decisions(old_decisions: dict[int, dict[str, Any]], tables: Tables) -> list[Decision]:
    attempts = {each.number: each for each in tables.attempts()}
    decisions = []
    for number, old in old_decisions.items():
        kind = "ignore" if old["kind"] == "match" and not old["students"] else old["kind"]
        attempt = next(iter(old["attempts"]), 0)
        known = [attempt] if kind == "ignore" else old["known"]
        decisions.append(
            Decision(
                "forgive" if kind == "late" and not old["amount"] else kind,
                attempt=attempt,
                whole_account=kind == "match" and bool(attempts[attempt].account),
                known=[attempts[each].version for each in known],
                number=number,
                **{name: old[name] for name in ("words", "students", "amount", "reason", "by", "time")},
            )
        )
    return decisions


def _with_circumstances(review: Review) -> list[Decision]:
    """Record with each decision what format 2 did not store. It is taken to have been as it is now."""
    decisions = []
    for standing in review.standings:
        days_late = standing.days_by_evidence
        for decision in standing.decisions:
            same_matter = ADJUSTMENTS if decision.kind in ADJUSTMENTS else ON_LATENESS
            earlier = [
                each.number
                for each in standing.decisions
                if each.kind in same_matter and each.number < decision.number
            ]
            kind = "forgive" if decision.kind == "late" and decision.amount <= days_late else decision.kind
            decision = replace(decision, kind=kind, out_of=standing.out_of, replaces=earlier)
            decisions.append(replace(decision, due=standing.policy.due, days_by_evidence=days_late))
    for match in review.matching.matches.values():
        if match.decision:
            known = sorted({version for person in match.owners for version in person.versions})
            decisions.append(replace(match.decision, known=known))
    return decisions
