"""Label the output files as stale from the moment that a fact changes until they are written again."""

import contextlib
from pathlib import Path

from halftone_lab.files.atomic import write_file

NOTICE = "OUT-OF-DATE.txt"
UPLOAD, FEEDBACK_ZIP = "upload.csv", "feedback.zip"  # the two files that get sent somewhere
_WORDS = """\
Marks, decisions or submissions have changed since the CSV files and the pages in this folder were written.
Nothing is lost. To write them again, run `halftone-lab settle` on this folder.
"""


def stale_name(path: Path) -> Path:
    """Return the path that a file has while it is stale.

    >>> stale_name(Path("upload.csv")).name
    'upload-OUT-OF-DATE.csv'
    """
    return path.with_stem(f"{path.stem}-OUT-OF-DATE")


def label_out_of_date(folder: Path) -> None:
    """Put a notice in the output folder, and rename the files that must not be sent as they are."""
    if not (folder / NOTICE).exists():
        write_file(folder / NOTICE, _WORDS)
    for path in (folder / UPLOAD, folder / FEEDBACK_ZIP):
        if path.is_file() and not stale_name(path).exists():
            with contextlib.suppress(PermissionError):  # on Windows, a file that is open cannot be renamed
                path.rename(stale_name(path))
