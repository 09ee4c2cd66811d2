"""Read and write this project's own tables in the gradebook. The caller commits.

Each record is stored as JSON. A column named `student` holds an attempt's key, because nbgrader's tables
treat each attempt as a student.
"""

import base64
import json
import sqlite3
from dataclasses import asdict, replace
from functools import lru_cache
from typing import Any

from halftone_lab.course.grading.identity.roster import Roster
from halftone_lab.course.grading.records.answer_key import GradedItem
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.decisions import Decision
from halftone_lab.course.grading.records.facts import Correction, Facts
from halftone_lab.course.grading.records.late_policy import LatePolicy
from halftone_lab.course.grading.records.marks import Mark, MarkEntry
from halftone_lab.course.grading.records.scores import GradedLesson
from halftone_lab.course.grading.systems import read_roster
from halftone_lab.course.scoring.exercise_score import ExerciseScore

Work = dict[tuple[str, str], GradedLesson]  # by (attempt key, lesson)

COLUMNS = {  # each table's name starts with "halftone_lab_"
    "setting": "name TEXT PRIMARY KEY, data TEXT",
    "attempt": "student TEXT PRIMARY KEY, data TEXT",
    "lesson": "student TEXT, lesson TEXT, data TEXT, seen BOOLEAN, PRIMARY KEY (student, lesson)",
    "result": "student TEXT, lesson TEXT, cell TEXT, data TEXT, pictures TEXT,"
    " PRIMARY KEY (student, lesson, cell)",
    "mark_entry": "stamp TEXT PRIMARY KEY, data TEXT",
    "decision": "number INTEGER PRIMARY KEY AUTOINCREMENT, data TEXT",
    "in_nbgrader": "student TEXT, lesson TEXT, cell TEXT, data TEXT, PRIMARY KEY (student, lesson, cell)",
}


@lru_cache(maxsize=1)  # every page of the marking site needs it
def stored_roster(name: str, data: str, encoding: str | None = None) -> Roster:
    """Read a roster as the gradebook stores it, with its bytes in base64."""
    return read_roster(base64.b64decode(data), name, encoding, stored=True)


class Tables:
    """This project's tables, on one connection to the gradebook."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self.run = connection.execute

    def put(self, table: str, *values: object) -> int:
        """Insert or replace a row, and return its row id."""
        places = ", ".join("?" * len(values))
        return self.run(f"REPLACE INTO halftone_lab_{table} VALUES ({places})", values).lastrowid or 0

    def setting(self, name: str, default: Any = None) -> Any:
        found = self.run("SELECT data FROM halftone_lab_setting WHERE name = ?", [name]).fetchone()
        return default if found is None else json.loads(found[0])

    def remember(self, **settings: object) -> None:
        for name, value in settings.items():
            self.put("setting", name, json.dumps(value))

    def items(self) -> dict[str, list[GradedItem]]:
        """The exercises and questions of every lesson that has been graded."""
        return {
            lesson: [GradedItem(**item | {"rubric": tuple(item["rubric"])}) for item in items]
            for lesson, items in self.setting("items", {}).items()
        }

    def attempts(self) -> list[Attempt]:
        """The attempts in order of number, including those that have been withdrawn."""
        found = self.run("SELECT data FROM halftone_lab_attempt")
        return sorted((Attempt(**json.loads(data)) for (data,) in found), key=lambda each: each.number)

    def attempt(self, key: str) -> Attempt | None:
        found = self.run("SELECT data FROM halftone_lab_attempt WHERE student = ?", [key]).fetchone()
        return Attempt(**json.loads(found[0])) if found else None

    def work(self) -> Work:
        """All the automatic results, without their pictures and feedback cards."""
        work = {
            (key, lesson): GradedLesson(**json.loads(data), seen=bool(seen))
            for key, lesson, data, seen in self.run("SELECT * FROM halftone_lab_lesson")
        }
        for key, lesson, cell, data in self.run(
            "SELECT student, lesson, cell, data FROM halftone_lab_result"
        ):
            work[key, lesson].results[cell] = ExerciseScore(**json.loads(data))
        return work

    def results(self, key: str, lesson: str) -> dict[str, ExerciseScore]:
        """One attempt's automatic results in one lesson, by cell, with their pictures and feedback cards."""
        query = "SELECT cell, data, pictures FROM halftone_lab_result WHERE student = ? AND lesson = ?"
        results = {}
        for cell, data, pictures in self.run(query, [key, lesson]):
            shown = json.loads(pictures or "{}")
            shown = shown if isinstance(shown, dict) else {"pictures": shown}  # format 1 had no cards
            results[cell] = ExerciseScore(**json.loads(data) | shown)
        return results

    def put_lesson(self, key: str, lesson: str, work: GradedLesson) -> None:
        """Store everything about a graded lesson except the results of its items."""
        fields = {name: value for name, value in vars(work).items() if name not in ("results", "seen")}
        self.put("lesson", key, lesson, json.dumps(fields), work.seen)

    def put_results(self, key: str, lesson: str, results: dict[str, ExerciseScore]) -> None:
        self.run("DELETE FROM halftone_lab_result WHERE student = ? AND lesson = ?", [key, lesson])
        for cell, result in results.items():
            data = json.dumps(asdict(replace(result, pictures=[], card={})))
            pictures = json.dumps({"pictures": result.pictures, "card": result.card})
            self.put("result", key, lesson, cell, data, pictures)

    def marks(self) -> list[MarkEntry]:
        entries = []
        for (data,) in self.run("SELECT data FROM halftone_lab_mark_entry"):
            fields = json.loads(data)
            parts = {"mark": stored_mark(fields["mark"]), "replaces": tuple(fields["replaces"])}
            entries.append(MarkEntry(**fields | parts))
        return entries

    def add_marks(self, entries: list[MarkEntry]) -> None:
        """Add entries to the log of marks. One that is there already is left as it is."""
        for entry in entries:
            row = [entry.stamp, json.dumps(asdict(entry))]
            self.run("INSERT OR IGNORE INTO halftone_lab_mark_entry VALUES (?, ?)", row)

    def decisions(self) -> list[Decision]:
        found = self.run("SELECT number, data FROM halftone_lab_decision ORDER BY number")
        return [Decision(**json.loads(data) | {"number": number}) for number, data in found]

    def put_decision(self, decision: Decision) -> int:
        """Store a decision, and return its number. A decision without a number gets the next one."""
        return self.put("decision", decision.number or None, json.dumps(asdict(decision)))

    def facts(self, work: Work) -> Facts:
        """Gather the facts. `work` is the result of `self.work()`, which is slow, so callers keep it."""
        names, assigned, items = self.setting("lessons", []), bool(self.setting("assigned")), self.items()
        if not assigned:  # then only the lessons that somebody handed in count
            handed_in = {lesson for (_, lesson), each in work.items() if each.seen}
            names = [name for name in names if name in handed_in] or names
        roster = self.setting("roster")
        return Facts(
            {name: items[name] for name in names if name in items},
            self.attempts(),
            work,
            self.marks(),
            self.decisions(),
            LatePolicy(**self.setting("late", {})),
            stored_roster(*roster) if roster else None,
            self.setting("column"),
            self.setting("checker", ""),
            assigned,
            self.setting("given", {}),
            [Correction(**each) for each in self.setting("corrections", [])],
        )


def stored_mark(fields: dict[str, Any]) -> Mark:
    return replace(Mark(**fields), ticks=tuple(fields["ticks"]), shares=tuple(fields.get("shares", ())))
