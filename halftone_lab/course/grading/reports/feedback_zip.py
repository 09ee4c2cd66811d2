"""Write the zip of feedback pages, in the layout that the class's learning system accepts."""

import zipfile
from collections import Counter
from dataclasses import dataclass
from pathlib import PurePosixPath

from halftone_lab.course.grading.gradebook.database import ClassGradebook
from halftone_lab.course.grading.gradebook.out_of_date import FEEDBACK_ZIP, stale_name
from halftone_lab.course.grading.records.attempts import latest
from halftone_lab.course.grading.records.people import Person
from halftone_lab.course.grading.reports.feedback_page import feedback_path
from halftone_lab.course.grading.reports.output_folder import write_reports
from halftone_lab.course.grading.review.list_to_settle import Review
from halftone_lab.course.grading.systems import system_named
from halftone_lab.course.grading.systems.base import LearningSystem
from halftone_lab.files.atomic import replacing


@dataclass(frozen=True)
class Delivery:
    """How a class's feedback reaches the students."""

    system: LearningSystem
    exported: bool  # the roster is this system's export
    people: list[Person]  # everyone who has a page

    def file(self, person: Person, page: bytes) -> tuple[str, bytes] | None:
        """Return the name and contents of a student's file in the zip, or None if it cannot be sent so."""
        system = self.system
        if not system.takes_feedback_zip:
            return PurePosixPath(feedback_path(person.id)).name, page
        sent = latest([each for each in person.sent if each.system == system.name])
        account = person.member.account if person.member and self.exported else ""
        return system.feedback_file(sent[0] if sent else None, account, page)

    @property
    def by_hand(self) -> list[tuple[Person, str]]:
        """The students whose pages the instructor must send, each with the path of the page."""
        return [(each, feedback_path(each.id)) for each in self.people if not self.file(each, b"")]


def feedback_delivery(review: Review) -> Delivery:
    """Choose the learning system that most attempts came from. Raise if its pages cannot be addressed."""
    roster = review.facts.roster
    systems = Counter(each.system for each in review.matching.attempts if each.system)
    name = max(systems, key=lambda name: systems[name], default=roster.system if roster else "")
    system, exported = system_named(name), roster is not None and roster.system == name
    if system.numbers_groups and not exported:
        raise ValueError(
            f"a number in {system.name}'s download may be a group's, so feedback could reach the wrong"
            " student; grade again with the assignment's grading worksheet as --roster"
        )
    return Delivery(system, exported, [each.person for each in review.standings if each.counted])


def write_feedback_zip(book: ClassGradebook, review: Review) -> list[str]:
    """Rewrite the reports, write feedback.zip, and return a summary for the instructor."""
    write_reports(book, review)
    out, delivery = book.folder, feedback_delivery(review)
    with (
        replacing(out / FEEDBACK_ZIP) as scratch,
        zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        for person in delivery.people:
            if file := delivery.file(person, (out / feedback_path(person.id)).read_bytes()):
                archive.writestr(*file)
    stale_name(out / FEEDBACK_ZIP).unlink(missing_ok=True)
    system, by_hand = delivery.system, delivery.by_hand
    count = len(delivery.people) - len(by_hand)
    lines = [f"Wrote {out / FEEDBACK_ZIP}, with feedback for {count} student(s). {system.how_to_return}"]
    if by_hand:
        lines.append(f"{system.name} cannot deliver these students' pages, so send them yourself:")
        lines += [f"  {person}: {out / path}" for person, path in by_hand]
    if review.warnings:
        left = len(review.warnings)
        lines.append(f'Still to settle: {left}. Before you send it, run: halftone-lab settle "{out}"')
    return lines
