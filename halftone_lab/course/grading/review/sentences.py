"""Put each warning into words. No grade or decision depends on these sentences, so they can be reworded."""

from dataclasses import dataclass
from typing import Any

from halftone_lab.course.grading.records.grade_warnings import GradeWarning
from halftone_lab.course.grading.records.people import Person
from halftone_lab.course.grading.review.copying import LIKENESS_WORDS
from halftone_lab.course.grading.review.list_to_settle import Review
from halftone_lab.course.scoring.exercise_score import number


@dataclass(frozen=True)
class Kind:
    """How one kind of warning is shown."""

    question: str  # the heading that it is listed under
    command: str  # what can be done about it in the terminal, other than accepting it
    sentences: dict[str, str]  # by case; the names in braces are filled in by `_values`


WHOSE = "Whose work is it?"
WHICH = "Which attempt counts, and was it late?"
MARKS = "What still needs a marker?"
COMPLETE = "Is all the work here?"
KEY = "Was it graded by the right key?"
COPYING = "Was it copied?"
DECIDED = "Do your earlier decisions still hold?"
UPLOAD = "Is the upload what you expect?"

_MATCH, _SET = "match ATTEMPT STUDENT", "adjust STUDENT --to POINTS --reason TEXT"
_NO_GRADE = "so nobody on the roster gets a grade for it."
_LATE = "{people} is {days} late, which costs {penalty}. "
_ON_TIME = "{people} is taken to be on time"
_OTHER_ATTEMPT = "For {people}, {attempt} counts, but {second} "
_DECISION = "Decision {number} ({decided}) "

# In the order in which they are listed, which is the best order to settle them in.
KINDS = {
    "unmatched": Kind(
        WHOSE,
        _MATCH,
        {
            "nobody": "{attempt} fits nobody on the roster, so nobody gets a grade for it.",
            "several": "{attempt} fits {others}, " + _NO_GRADE,
            "maybe-group": "{attempt} has the number of {others} but another name. It may be a group's, "
            + _NO_GRADE,
            "two-accounts": "{attempt} fits {others}, but so does another account's attempt, " + _NO_GRADE,
            "decided": "{attempt} counts for {people} by your decision, but that names someone who is not on"
            " the roster.",
        },
    ),
    "by-name": Kind(WHOSE, _MATCH, {"": "{attempt} is matched to {people} by name alone."}),
    "namesake": Kind(
        WHOSE, _MATCH, {"": "{attempt} is matched to {people} by its id alone. {others} has the same name."}
    ),
    "other-id": Kind(
        WHOSE,
        _MATCH,
        {
            "": "{attempt} gives the id of {others}. It counts for {people}, whose account or folder it came"
            " from."
        },
    ),
    "other-name": Kind(
        WHOSE,
        _MATCH,
        {
            "id": "{attempt} has the id of {people} under another name.",
            "account": "{attempt} has the number of {people} but another name, so it may be a group's. It"
            " counts for them alone.",
        },
    ),
    "unchecked": Kind(
        WHOSE, _MATCH, {"": "{attempt} is matched to {people} by a typed id, with no name to check it by."}
    ),
    "one-id": Kind(WHOSE, _MATCH, {"": "{attempt} gives the same id as {others}, under another name."}),
    "double": Kind(
        WHOSE, "merge STUDENT STUDENT", {"": "{people} give the same id, {id}, and are graded apart."}
    ),
    "pair": Kind(
        WHOSE,
        _MATCH,
        {
            "found": "{attempt} gives several ids, and counts for {people}.",
            "one-not-found": "{attempt} gives several ids, and counts for {people}. One of the ids fits"
            " nobody or several.",
            "no-roster": "{attempt} gives several ids. Grade with --roster to find the partners.",
        },
    ),
    "attempts": Kind(
        WHICH,
        "choose ATTEMPT",
        {
            "maybe-later": _OTHER_ATTEMPT + "may be the later one.",
            "could-earn-more": _OTHER_ATTEMPT + "could earn more.",
            "partner": _OTHER_ATTEMPT + "was handed in by someone else, and may be meant for them.",
            "unreadable": _OTHER_ATTEMPT + "cannot be read, and may be the later one.",
        },
    ),
    "removed": Kind(
        WHICH,
        "ignore ATTEMPT",
        {
            "": "{attempt} has been removed from a folder. It is still an attempt of {people}, because"
            " it was also graded from another folder, or from that folder under another name."
        },
    ),
    "late": Kind(
        WHICH,
        "late STUDENT DAYS",
        {
            "received": _LATE + "The deadline was {due}, and the work was received on {time}.",
            "made": _LATE + "The deadline was {due}, and the zip was made on {time} by the student's clock.",
            "flagged": _LATE + "The learning system marked it late without saying when.",
        },
    ),
    "untimed": Kind(
        WHICH,
        "late STUDENT DAYS",
        {
            "": _ON_TIME + ", because nothing says when the work came.",
            "made": _ON_TIME + " by their own clock alone, which says that the zip was made on {time}.",
            "received": _ON_TIME + ", because the roster says {time}. They handed in more than once, so that"
            " holds only if you exported the roster after the last download.",
        },
    ),
    "pending": Kind(
        MARKS, "mark", {"": "The totals are NOT FINAL. Written answers still to mark: {answers}."}
    ),
    "review": Kind(MARKS, "mark", {"": "{people}: {concern}"}),
    "limit": Kind(
        MARKS,
        "mark, or raise the limit and grade again",
        {"": "{people} lost points on `{item}` to a crash, or to a limit on time, memory or disk space."},
    ),
    "no-file": Kind(
        MARKS,
        "mark",
        {"": "{people} lost points on `{item}`, which needs a file or folder that is not there."},
    ),
    "passed-before": Kind(
        MARKS, "mark", {"": "{people} lost points on `{item}`, whose check passed when they handed it in."}
    ),
    "absent": Kind(
        COMPLETE,
        "",
        {
            "": "{people} handed in nothing, so no grade is entered.",
            "decided": "{people} has no grade, because by your decision {attempts} does not count for them.",
        },
    ),
    "no-grade": Kind(
        COMPLETE,
        "grade a new copy",
        {"": "{people} has no grade, because work is unreadable or missing. {note}"},
    ),
    "partial": Kind(COMPLETE, "", {"": "{people} did not hand in {lessons}, which earns 0."}),
    "blank": Kind(
        COMPLETE, "grade a new copy", {"": "{people} wrote nothing in the notebook, which earns 0."}
    ),
    "other-file": Kind(
        COMPLETE,
        "grade the right file alone",
        {"": "{people} handed in another file that may hold more work on {lesson} than the graded one."},
    ),
    "document": Kind(
        COMPLETE,
        "mark",
        {
            "": "{people} left questions unanswered, and may have answered them in {document}.",
            "again": "{people} handed in the same notebook again, with {document}. If their answers are"
            " in that document, check their marks and whether it was late.",
        },
    ),
    "ungraded": Kind(KEY, "grade its download again", {"": "{attempt} has not been graded for {lesson}."}),
    "other-points": Kind(
        KEY,
        "grade with the edition's own --key",
        {"": "The {lesson} of {people} has other points or questions than the key's."},
    ),
    "earlier-lesson": Kind(
        KEY,
        "",
        {
            "": "{people} has an earlier version, in which {lesson} is out of {out_of}, not {in_key}. It is"
            " scaled from its own points."
        },
    ),
    "stale": Kind(
        KEY, "grade their download again", {"": "{people} was graded with an older key or version."}
    ),
    "lessons": Kind(
        KEY,
        "grade again with --key or --notebooks",
        {
            "left-out": "The totals leave out {lessons}, which an earlier run graded.",
            "idle": "Few or none have attempted these, which count in every total. Were they assigned?"
            " {lessons}",
        },
    ),
    "copy": Kind(
        COPYING,
        _SET,
        {
            "solutions": "The work of {people} is close to the solutions: {likenesses}.",
            "classmate": "The work of {people} is very similar: {likenesses}.",
        },
    ),
    "overtaken": Kind(
        DECIDED,
        "undo DECISION, or decide again",
        {
            "new-work": _DECISION + "still applies, although {attempts} came or changed after it.",
            "other-owner": _DECISION + "also gives them {attempt}, which came after it and seems to be from"
            " {others}.",
            "deadline": _DECISION
            + "still applies, although the deadline or the time of the work has changed.",
            "work-gone": _DECISION + "still applies, although an attempt that was theirs then is not now.",
            "points-set": _DECISION
            + "was made when the total was out of {was}. It now gives the same share of"
            " {out_of}.",
            "points-add": _DECISION + "was made when the total was out of {was}. It now gives the same points"
            " out of {out_of}.",
        },
    ),
    "lapsed": Kind(
        DECIDED,
        "undo DECISION",
        {
            "student": _DECISION + "has no effect, because its student cannot be found.",
            "attempt": _DECISION + "has no effect, because that attempt no longer counts for {people}.",
            "clash": _DECISION + "has no effect, because decision {winner} is now about the same student.",
        },
    ),
    "no-score": Kind(DECIDED, _SET, {"": _DECISION + "has no effect, because there is no score to add to."}),
    "corrected": Kind(
        DECIDED, _SET, {"": "Upgrading the gradebook corrected the total of {name} from {was} to {became}."}
    ),
    "roster": Kind(UPLOAD, "", {"": "{roster_note}"}),
    "column": Kind(
        UPLOAD,
        "grade again with --column",
        {
            "guessed": 'No --column was given, so the totals are in "{column}", which was empty.',
            "not-found": 'The roster has no usable column named "{column}", so the totals are in a new one.',
        },
    ),
    "scale": Kind(UPLOAD, "", {"": 'The totals are out of {out_of}; check that "{column}" is too.'}),
    "changes": Kind(UPLOAD, "", {"": '{people} already has a grade in "{column}": {old} becomes {new}.'}),
    "old-grade": Kind(
        UPLOAD, _SET, {"": "{people} has no total, so the upload leaves them the {old} that the export has."}
    ),
    "excused": Kind(
        UPLOAD,
        "",
        {
            "": "{people} is excused, locked or not assigned in the export. They keep {old}, and would have"
            " had {new}."
        },
    ),
}


def in_order(warnings: list[GradeWarning]) -> list[GradeWarning]:
    """Sort warnings as KINDS lists them."""
    return sorted(warnings, key=lambda each: list(KINDS).index(each.kind))


def describe(warning: GradeWarning, review: Review, *, name_files: bool = True) -> str:
    """Return the warning as plain text. Without `name_files`, an attempt is named by its number alone."""
    sentences = KINDS[warning.kind].sentences
    template = sentences.get(warning.case) or sentences[""]
    text = template.format(**_values(warning, review, name_files)).strip()
    if extension := warning.values.get("extension"):
        text += f' The roster gives an extension whose date cannot be read: "{extension}".'
    return text[0].upper() + text[1:] if template.startswith("{attempt}") else text


def days_in_words(days: float) -> str:
    """Write a number of days with its unit.

    >>> days_in_words(1), days_in_words(2.5)
    ('1 day', '2.5 days')
    """
    return f"{days:g} day" if days == 1 else f"{days:g} days"


def _values(warning: GradeWarning, review: Review, name_files: bool) -> dict[str, Any]:
    """Return the text for each name that a sentence about `warning` can use."""
    values = {name: _as_text(value) for name, value in warning.values.items()}
    attempts = [str(each) if name_files else f"attempt {each.number}" for each in warning.attempts]
    values |= dict(zip(("attempt", "second"), attempts, strict=False)) | {"attempts": " and ".join(attempts)}
    values |= {"people": _names(warning.people), "others": _names(warning.others), "lesson": warning.lesson}
    if warning.decision:
        values |= {"number": str(warning.decision.number), "decided": warning.decision.words}
    if warning.cell and (line := review.standing[warning.people[0]].line(warning.lesson, warning.cell)):
        advice = " If you install that, grade again instead." if "missing-package" in line.causes else ""
        values |= {"item": line.item.name, "concern": line.doubt + advice}
    if warning.kind == "late":
        standing = review.standing[warning.people[0]]
        values["days"] = days_in_words(standing.days_late)
        values["penalty"] = f"{number(standing.penalty)} of {number(standing.out_of)} points"
        values["due"] = f"{standing.policy.due[:16].replace('T', ' ')} (UTC{standing.policy.due[16:]})"
    elif warning.kind == "no-grade":
        rows = review.standing[warning.people[0]].rows
        values["note"] = next((note for row in rows if row.found != "found" for note in row.notes), "")
    elif warning.kind == "copy":
        values["likenesses"] = " and ".join(LIKENESS_WORDS[kind] for kind in warning.values["kinds"])
    elif warning.kind == "roster" and review.facts.roster:
        values["roster_note"] = review.facts.roster.notes_by_label[warning.case]
    return values


def _names(people: tuple[Person, ...]) -> str:
    return " and ".join(map(str, people))


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return number(value)
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return "no grade" if value in (None, "") else str(value)
