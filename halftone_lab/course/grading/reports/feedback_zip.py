"""Write the zip of feedback pages, in the layout that the class's learning system accepts."""

import zipfile
from collections import Counter
from pathlib import Path, PurePosixPath

from halftone_lab.course.grading.gradebook.database import ClassGradebook
from halftone_lab.course.grading.records.attempts import latest
from halftone_lab.course.grading.reports.feedback_page import feedback_page, feedback_path
from halftone_lab.course.grading.reports.output_folder import write_reports
from halftone_lab.course.grading.review.list_to_settle import Review
from halftone_lab.course.grading.systems import system_named
from halftone_lab.course.grading.systems.base import LearningSystem
from halftone_lab.files.atomic import replacing

FEEDBACK_ZIP = "feedback.zip"


def write_feedback_zip(book: ClassGradebook, out: Path) -> list[str]:
    """Rewrite the reports, write feedback.zip, and return a summary for the instructor."""
    write_reports(book, out)
    review = Review(book)
    roster, systems = review.roster, Counter(each.system for each in review.matches.attempts if each.system)
    system = system_named(
        max(systems, key=lambda name: systems[name], default=roster.system if roster else "")
    )
    # A system that accepts a zip of feedback overrides `how_to_return`.
    in_bulk = system.how_to_return != LearningSystem.how_to_return
    exported = roster is not None and roster.system == system.name
    if system.numbers_groups and not exported:
        raise ValueError(
            f"a number in {system.name}'s download may be a group's, so feedback could reach the wrong"
            " student; grade again with the assignment's grading worksheet as --roster"
        )
    by_hand, count = [], 0
    with (
        replacing(out / FEEDBACK_ZIP) as scratch,
        zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        for standing in review.standings:
            if not standing.counted:
                continue
            person, page = standing.person, feedback_page(book, standing).encode()
            sent = latest([each for each in person.sent if each.system == system.name])
            account = person.member.account if person.member and exported else ""
            file = system.feedback_file(sent[0] if sent else None, account, page)
            if not in_bulk:
                file = PurePosixPath(feedback_path(person.id)).name, page
            if file:
                archive.writestr(*file)
                count += 1
            else:
                by_hand.append(f"  {person}: {out / feedback_path(person.id)}")
    lines = [f"Wrote {out / FEEDBACK_ZIP}, with feedback for {count} student(s). {system.how_to_return}"]
    if by_hand:
        lines += [f"{system.name} cannot deliver these students' pages, so send them yourself:", *by_hand]
    if review.doubts:
        lines.append(
            f'Still to settle: {len(review.doubts)}. Before you send it, run: halftone-lab settle "{out}"'
        )
    return lines
