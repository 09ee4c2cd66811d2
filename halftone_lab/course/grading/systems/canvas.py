"""Read Canvas's downloads and gradebook exports, and package the feedback for upload."""

import io
import re
import zipfile

import nbformat

from halftone_lab.course.grading.identity.roster import Roster
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.systems.base import DownloadName, LearningSystem

# A file is named kimbo_LATE_<user>_<attachment>_<file>, or ..._<user>_text.html. The student's name never
# contains "_<digits>_", but it may contain Unicode combining marks, which \w does not match.
_NAME = re.compile(
    r"(?:(?P<name>(?:(?!_[0-9]+_)[\w\x80-\U0010ffff])*?)_)??(?P<late>LATE_)?(?P<id>[0-9]+|anon_[A-Za-z0-9]+)"
    r"_(?:(?P<attachment>[0-9]{3,})_(?P<file>.+)|(?:text|link)\.html)"
)


class Canvas(LearningSystem):
    name = "Canvas"
    account_heading = "id"
    # "N/A" means that the work is not assigned to the student. Canvas would drop a grade there.
    kept_grades = (*LearningSystem.kept_grades, "n/a")
    how_to_import = "In Canvas, upload it with Import in the gradebook."
    how_to_return = "In Canvas, upload it with Re-Upload Submissions on the assignment's page."

    def read_name(self, name: str) -> DownloadName | None:
        if not (found := _NAME.fullmatch(name)):
            return None
        user, serial, late = found["id"], int(found["attachment"] or 0), bool(found["late"])
        return DownloadName(user, user, found["name"] or "", found["file"] or "", serial=serial, late=late)

    def downloaded(self, names: list[DownloadName], lessons: list[str]) -> bool:
        """Reject names such as "lab_3_20240117_jane.zip", which would make a whole class look like user 3."""
        works = [name for name in names if name.file.endswith((".zip", ".ipynb"))]
        files = {re.sub(r"-\d+(?=\.\w+$)", "", name.file) for name in works}  # Canvas numbers repeats
        return (
            len({name.account for name in works}) != 1
            or len(works) == 1
            or (len(files) == len(works) and all(file.startswith(tuple(lessons)) for file in files))
        )

    def exported(self, roster: Roster) -> bool:
        return None not in (
            roster.column("id"),
            roster.column("section"),
            roster.column("student", "lastname"),
        )

    def account(self, roster: Roster, row: int) -> str | None:
        # Skip the row of posting policies, which has no id, and the test account for Student View.
        return None if roster.cell(row, "student") == "Student, Test" else roster.cell(row, "id") or None

    def feedback_file(self, sent: Attempt | None, account: str, page: bytes) -> tuple[str, bytes] | None:
        """Wrap the page in a zip or a notebook, to match the file that the student submitted.

        Canvas shows the feedback under the name of the student's file, so the file type must be the same.
        """
        files = [name for name in sent.files if (read := self.read_name(name)) and read.file] if sent else []
        for ending, wrap in ((".zip", _as_zip), (".ipynb", _as_notebook)):
            if name := next((name for name in files if name.lower().endswith(ending)), ""):
                return name, wrap(page)
        return None


def _as_zip(page: bytes) -> bytes:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("feedback.html", page)
    return buffer.getvalue()


def _as_notebook(page: bytes) -> bytes:
    output = nbformat.v4.new_output("display_data", {"text/html": page.decode()})
    cell = nbformat.v4.new_code_cell("# Your feedback is below. Do not run this cell.", outputs=[output])
    return nbformat.writes(nbformat.v4.new_notebook(cells=[cell])).encode()
