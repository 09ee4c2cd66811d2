"""An instructor's desk: grading through the command, marking by rule, and reading what comes out."""

import re
import secrets
import zipfile

from halftone_lab.course.grading.gradebook.database import now, open_book
from halftone_lab.course.grading.records.marks import Mark, MarkEntry
from halftone_lab.course.grading.review.list_to_settle import Review
from halftone_lab.course.grading.review.sentences import describe
from tests.course.grading.tiny_course import content, read_csv, write_files


def _marks_by_rule(facts):
    """Yield a mark for each answer "Worth N points" that has none yet, in every attempt."""
    for (key, lesson), work in facts.work.items():
        answer = work.results.get("answer-why")
        if answer and lesson in facts.lessons and (found := re.match(r"Worth ([\d.]+)", answer.text)):
            (out_of,) = (item.points for item in facts.lessons[lesson] if item.cell == "answer-why")
            mark = Mark(float(found[1]), content=answer.content, out_of=out_of, time=now())
            entries = facts.mark_log.of_student([key], lesson, "answer-why")
            if not any((each.mark.content, each.mark.out_of) == (mark.content, out_of) for each in entries):
                seen = tuple(each.stamp for each in entries if each.mark.content == mark.content)
                yield MarkEntry(secrets.token_hex(8), key, lesson, "answer-why", mark, seen)


class Classwork:
    def __init__(self, folder, key, cli):
        self.folder, self.out, self.key, self.cli = folder, folder / "out", key, cli

    def run(self, *arguments):
        status, printed, error = self.cli(*arguments)
        assert status == 0, error
        return printed

    def grade(self, files, *options, roster=None, name="download.zip", lessons="01"):
        """Grade a download, give each answer "Worth N points" that many, and return the last summary."""
        write_files(self.folder, {name: files} if files else {})
        if roster:
            (self.folder / "export.csv").write_bytes(content(roster))
            options = ("--roster", self.folder / "export.csv", *options)
        self.run(
            "grade",
            self.folder / name,
            "--out",
            self.out,
            "--key",
            self.key.folder,
            "--notebooks",
            lessons,
            *options,
        )
        with open_book(self.out) as book:
            book.add_marks(list(_marks_by_rule(book.facts())))
        return self.settle()

    def settle(self, *arguments):
        return self.run("settle", self.out, *arguments)

    @property
    def review(self):
        with open_book(self.out) as book:
            return Review(book.facts())

    @property
    def warnings(self):
        return self.review.warnings

    @property
    def kinds(self):
        return sorted(warning.kind for warning in self.warnings)

    @property
    def sentences(self):
        review = self.review
        return [describe(warning, review) for warning in review.warnings]

    @property
    def totals(self):
        return {row["student"]: row["total"] for row in read_csv(self.out / "totals.csv")}

    @property
    def upload(self):
        return (self.out / "upload.csv").read_bytes().decode().split("\r\n")[:-1]

    def feedback(self):
        """The summary of the `feedback` command, and its zip's files."""
        printed = self.run("feedback", self.out)
        with zipfile.ZipFile(self.out / "feedback.zip") as archive:
            return printed, {name: archive.read(name) for name in archive.namelist()}
