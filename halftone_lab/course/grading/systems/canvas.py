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

# These match only the page's own markup, because "<" and quotes are escaped in all the text that it shows.
_BODY = re.compile(r"<body[^>]*>(.*)</body>", re.DOTALL)
_FORMULA = re.compile(r'<math display="(?P<display>\w+)" alttext="(?P<tex>[^"]*)">.*?</math>', re.DOTALL)
_CLASSES = re.compile(r'<\w+ class="(?P<names>[^"]*)"')
# The page's layout in a notebook, by class. The colors are translucent, to suit light and dark themes.
_SHADED = "background-color:rgba(128,128,128,0.12);padding:4px 12px"
_NOTEBOOK_STYLES = {
    "account": "width:100%;table-layout:auto;font-size:1em",
    "comment": "white-space:pre-wrap",
    "item": "border-left:4px solid rgba(128,128,128,0.6);padding-left:16px;margin:16px 0",
    "label": "font-weight:bold",
    "n": "text-align:right;white-space:nowrap;width:8em",
    "notice": "background-color:rgba(255,170,0,0.2);padding:8px 12px",
    "points": "float:right;margin-left:16px",
    "prose": _SHADED,
    "reason": "text-align:left",
    "text": _SHADED,
}


class Canvas(LearningSystem):
    name = "Canvas"
    account_heading = "id"
    # "N/A" means that the work is not assigned to the student. Canvas would drop a grade there.
    kept_grades = (*LearningSystem.kept_grades, "n/a")
    how_to_import = "In Canvas, upload it with Import in the gradebook."
    takes_feedback_zip = True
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
    output = nbformat.v4.new_output("display_data", {"text/html": _for_jupyter(page.decode())})
    cell = nbformat.v4.new_code_cell("# Your feedback is below. Do not run this cell.", outputs=[output])
    # If a notebook names no kernel, JupyterLab asks for one before it shows anything.
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return nbformat.writes(nbformat.v4.new_notebook(cells=[cell], metadata={"kernelspec": kernel})).encode()


def _for_jupyter(page: str) -> str:
    """Rewrite a page as the output of a notebook that Jupyter does not trust.

    Jupyter removes the style sheet and the MathML tags from such an output, so that ¼ would read as 14. It
    keeps `style` attributes, and typesets TeX with MathJax. MathJax is kept away from all but the formulas,
    or it would take the dollar sign of a price for the start of one.
    """
    body = found[1] if (found := _BODY.search(page)) else page
    body = _FORMULA.sub(_as_tex, _CLASSES.sub(_with_style, body))
    return f'<div class="tex2jax_ignore mathjax_ignore" style="max-width:62em">{body}</div>'


def _with_style(tag: re.Match[str]) -> str:
    styles = [_NOTEBOOK_STYLES[name] for name in tag["names"].split() if name in _NOTEBOOK_STYLES]
    return f'{tag[0]} style="{";".join(styles)}"' if styles else tag[0]


def _as_tex(formula: re.Match[str]) -> str:
    opening, closing = (r"\[", r"\]") if formula["display"] == "block" else (r"\(", r"\)")
    return f'<span class="tex2jax_process mathjax_process">{opening}{formula["tex"]}{closing}</span>'
