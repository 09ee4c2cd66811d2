"""An instructor's desk: grading through the command, marking by rule, and reading what comes out."""

import re
import zipfile

from halftone_lab.course.grading.gradebook.database import open_book
from halftone_lab.course.grading.gradebook.marks import give_mark
from halftone_lab.course.grading.records.scores import Mark
from halftone_lab.course.grading.review.list_to_settle import Review
from tests.course.grading.tiny_course import content, read_csv, write_files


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
            for place, row in book.rows(cell="answer-why").items():
                for line in row.lines:
                    found = re.match(r"Worth ([\d.]+)", line.result.text)
                    if found and (line.doubt or not line.mark):
                        mark = Mark(float(found[1]), content=line.result.content, out_of=line.item.points)
                        give_mark(book, [(*place, "answer-why")], mark, line.stamps)
        return self.settle()

    def settle(self, *arguments):
        return self.run("settle", self.out, *arguments)

    @property
    def doubts(self):
        with open_book(self.out) as book:
            return Review(book).doubts

    @property
    def kinds(self):
        return sorted(doubt.kind for doubt in self.doubts)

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
