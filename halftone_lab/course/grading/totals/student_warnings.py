"""List what is uncertain about one student's total. Each function here yields one family of warnings."""

from collections.abc import Iterator
from dataclasses import asdict, replace

from halftone_lab.course.grading.records.attempts import Attempt, latest
from halftone_lab.course.grading.records.decisions import ADJUSTMENTS, ON_LATENESS, Decision
from halftone_lab.course.grading.records.facts import Facts
from halftone_lab.course.grading.records.grade_warnings import GradeWarning
from halftone_lab.course.grading.records.scores import ItemScore, LessonScore
from halftone_lab.course.grading.systems import system_named
from halftone_lab.course.grading.totals.standings import Standing

Warnings = Iterator[GradeWarning]


def student_warnings(standing: Standing, facts: Facts) -> list[GradeWarning]:
    """Return the warnings about one student. If the instructor has set the total, the work raises none."""
    found = [*_about_decisions(standing)]
    if not total_is_set(standing):
        found += [*_about_attempts(standing, facts), *_about_lateness(standing, facts)]
        found += [*_about_gaps(standing), *_about_files(standing, facts), *_about_documents(standing)]
        for row in standing.rows:
            found += _about_items(standing, row)
    named = [replace(each, people=(standing.person,)) for each in found]
    return list({each.fingerprint: each for each in named}.values())  # two lessons may raise the same one


def total_is_set(standing: Standing) -> bool:
    return standing.adjustment is not None and standing.adjustment.kind == "set"


def _counted(standing: Standing) -> tuple[Attempt, ...]:
    return tuple(each for each in standing.person.attempts if each in standing.counted.values())


def _about_decisions(standing: Standing) -> Warnings:
    """Warn if a decision was made in other circumstances than today's, or has no effect."""
    person = standing.person
    for decision in standing.in_force:
        if new := tuple(each for each in person.attempts if each.version not in decision.known):
            yield GradeWarning("overtaken", "new-work", attempts=new, decision=decision)
        elif gone := sorted(set(decision.known) - set(person.versions)):
            yield GradeWarning("overtaken", "work-gone", decision=decision, values={"gone": gone})
    if adjustment := standing.adjustment:
        if adjustment.out_of != standing.out_of:
            values = {"was": adjustment.out_of, "out_of": standing.out_of}
            yield GradeWarning("overtaken", f"points-{adjustment.kind}", decision=adjustment, values=values)
        if standing.total is None:
            yield GradeWarning("no-score", decision=adjustment)
    if (ruling := standing.late_ruling) and ruling.kind == "late":
        now = {"due": standing.policy.due, "days": standing.days_by_evidence}
        if now != {"due": ruling.due, "days": ruling.days_by_evidence}:
            yield GradeWarning("overtaken", "deadline", decision=ruling, values=now)
    for decision in standing.decisions:
        if decision.kind == "choose" and decision.attempt not in (each.number for each in person.attempts):
            yield GradeWarning("lapsed", "attempt", decision=decision)
        elif winner := _replaced_unseen(decision, standing):
            yield GradeWarning("lapsed", "clash", decision=decision, values={"winner": winner.number})


def _replaced_unseen(decision: Decision, standing: Standing) -> Decision | None:
    """Return the decision that counts in place of this one by accident, as when two students are merged."""
    for kinds, winner in ((ADJUSTMENTS, standing.adjustment), (ON_LATENESS, standing.late_ruling)):
        if decision.kind in kinds and winner and decision.number not in (winner.number, *winner.replaces):
            return winner
    return None


def _about_attempts(standing: Standing, facts: Facts) -> Warnings:
    """Warn if an attempt that does not count has different work, and may be the one that should."""
    for attempt in standing.person.attempts:
        if attempt.removed:
            yield GradeWarning("removed", attempts=(attempt,))
    for lesson, counted in standing.counted.items():
        for attempt in standing.person.attempts:
            if (attempt.key, lesson) not in facts.work:
                yield GradeWarning("ungraded", attempts=(attempt,), lesson=lesson)
            elif lesson not in standing.choices and (case := _claim_to_count(attempt, standing, lesson)):
                yield GradeWarning("attempts", case, attempts=(counted, attempt))


def _claim_to_count(other: Attempt, standing: Standing, lesson: str) -> str:
    """Return why the attempt `other` might count in a lesson instead of the one that does, or ""."""
    scores, counted = standing.scores[lesson], standing.counted[lesson]
    ours, theirs = scores[counted.number], scores[other.number]
    if theirs.found == "missing" or theirs.work == ours.work:
        return ""
    person, may_be_later = standing.person, other in latest([counted, other])
    if theirs.found == "unreadable":
        return "unreadable" if may_be_later else ""
    if other not in person.sent and counted in person.sent:
        return "partner"
    if may_be_later:
        return "maybe-later"
    # Of all the student's attempts, name only the one that could earn the most, and the one that has.
    could_earn = max(person.attempts, key=lambda each: (scores[each.number].ceiling, each.content))
    has_earned = max(person.attempts, key=lambda each: (scores[each.number].score or 0, each.content))
    if other is could_earn and theirs.ceiling > ours.ceiling:
        return "could-earn-more"
    if other is has_earned and (theirs.score or 0) > (ours.score or 0) + ours.pending:
        return "could-earn-more"
    return ""


def _about_lateness(standing: Standing, facts: Facts) -> Warnings:
    """Warn of a penalty, and of work that is taken to be on time without good evidence."""
    if standing.late_ruling or not standing.lateness:
        return
    worst = max(standing.lateness.values())
    policy = asdict(standing.policy)
    if worst.days:
        days = {lesson: each.days for lesson, each in sorted(standing.lateness.items())}
        values = {"days": worst.days, "time": worst.time, "by_lesson": days, **policy}
        if facts.roster and (member := standing.person.member):
            values["extension"] = system_named(facts.roster.system).unreadable_extension(facts.roster, member)
        yield GradeWarning("late", worst.evidence, attempts=_counted(standing), values=values)
    if unsure := [each for each in standing.lateness.values() if each.estimated and not each.days]:
        values = {"time": max(unsure).time, **policy}
        yield GradeWarning("untimed", max(unsure).evidence, attempts=_counted(standing), values=values)


def _about_gaps(standing: Standing) -> Warnings:
    """Warn if there is no total, or if it lacks some or all of the work."""
    attempts = tuple(standing.person.attempts)
    missing = [row.lesson for row in standing.rows if row.found == "missing" and row.max_score]
    if not attempts:
        not_counted = standing.person.uploads + standing.person.given_away
        yield GradeWarning("absent", "decided" if not_counted else "", attempts=tuple(not_counted))
    elif standing.total is None:
        yield GradeWarning("no-grade", attempts=attempts)
    elif not any(line.attempted for row in standing.rows for line in row.lines):
        yield GradeWarning("blank", attempts=attempts)
    elif missing:
        yield GradeWarning("partial", attempts=attempts, values={"lessons": missing})


def _about_files(standing: Standing, facts: Facts) -> Warnings:
    """Warn if the wrong file may have been graded, or graded by the wrong key."""
    for row in standing.rows:
        attempt = standing.counted.get(row.lesson)
        if attempt is None or (work := facts.work.get((attempt.key, row.lesson))) is None:
            continue
        if work.other_file:
            yield GradeWarning("other-file", attempts=(attempt,), lesson=row.lesson)
        if work.other_points:
            values = {"out_of": row.max_score}
            yield GradeWarning("other-points", attempts=(attempt,), lesson=row.lesson, values=values)
        if row.max_score != facts.points[row.lesson]:
            values = {"out_of": row.max_score, "in_key": facts.points[row.lesson]}
            yield GradeWarning("earlier-lesson", attempts=(attempt,), lesson=row.lesson, values=values)
    if stale := tuple(each for each in _counted(standing) if each.checker != facts.checker):
        yield GradeWarning("stale", attempts=stale, values={"checker": facts.checker})


def _about_documents(standing: Standing) -> Warnings:
    """Warn if answers may be in a Word file or a PDF, which the grader does not read."""
    questions = [line for row in standing.rows for line in row.lines if line.item.written]
    unanswered = any(not line.attempted and not line.item.ungraded for line in questions)
    if unanswered and (with_documents := [each for each in standing.person.attempts if each.documents]):
        attempt = with_documents[-1]
        yield GradeWarning("document", attempts=(attempt,), values={"document": attempt.documents[-1]})
    for lesson, attempt in standing.counted.items():
        same = standing.same_work(lesson)
        if attempt.documents and len(same) > 1:  # its marks and its time may be those of another document
            yield GradeWarning(
                "document", "again", attempts=tuple(same), values={"document": attempt.documents[-1]}
            )


def _about_items(standing: Standing, row: LessonScore) -> Warnings:
    """Warn of each item that needs a marker's review, or that may have lost points unfairly."""
    for line in row.lines:
        if line.concern:
            kind = "review"
        elif not _lost_points_to_its_check(line):
            continue
        elif line.result.limits or line.causes & {"timeout", "too-much-memory"}:
            kind = "limit"
        elif "no-file" in line.causes:
            kind = "no-file"
        elif f"{row.lesson}/{line.item.name}" in standing.counted[row.lesson].passed:
            kind = "passed-before"
        else:
            continue
        marks = [mark for mark in (line.mark, line.earlier, *line.rivals) if mark]
        values = {
            "content": line.result.content,
            "points": (line.automatic, line.item.points, line.item.shares),
            "marks": [(mark.content, mark.points, mark.time) for mark in marks],
        }
        yield GradeWarning(kind, line.concern, lesson=row.lesson, cell=line.item.cell, values=values)


def _lost_points_to_its_check(line: ItemScore) -> bool:
    is_graded_exercise = not line.item.written and not line.item.ungraded
    return is_graded_exercise and line.mark is None and line.result.share not in (1, None)
