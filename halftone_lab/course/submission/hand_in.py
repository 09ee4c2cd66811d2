"""Define `hand_in`, which the last cell of every lesson calls. `assemble.py` does the work."""

import json
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

from halftone_lab.course.submission.work import FRESH_RUN

TIMEOUT = 180  # seconds for each cell


def hand_in(student_id: str = "", name: str = "", *, declaration: str = "", timeout: float = TIMEOUT) -> None:
    """Rerun every saved lesson in this course folder, list what is unfinished, and write the zip.

    The report is in the zip, and beside it as a PDF and as a Word document. Unfinished work can be handed
    in. An earlier zip or report of the same name is kept, in ``earlier-submissions``.

    Parameters
    ----------
    student_id : str
        The id that your instructor knows you by. A pair gives both, as in ``"00457, 00458"``. If it is
        empty, only a reminder is printed.
    name : str, optional
        Your name, or both names, for the report.
    declaration : str, optional
        A statement of the help that you received. It is needed only if no lesson has a question about that.
    timeout : float, optional
        The time limit for each cell, in seconds.

    Raises
    ------
    ValueError
        If the working folder holds no lessons, or if the zip's file name must include `name` and it is empty.

    See Also
    --------
    check : Test one of your answers.

    Examples
    --------
    >>> hand_in(student_id="", name="")
    To hand in, put your id and name between the quotes, save the notebook, and run this cell again.
    """
    if student_id is None or not str(student_id).strip():
        print(
            "To hand in, put your id and name between the quotes, save the notebook, and run this cell again."
        )
    elif FRESH_RUN not in os.environ:
        from halftone_lab.course.submission.assemble import submit  # slow to import

        ids = ", ".join(map(str, student_id)) if isinstance(student_id, list | tuple) else str(student_id)
        with tempfile.TemporaryDirectory() as scratch:
            submit(
                Path.cwd(),
                ids,
                str(name or ""),
                declaration=str(declaration or ""),
                timeout=timeout,
                history=_history(),
                open_notebook=_open_in_colab(Path(scratch, "open.ipynb")),
            )


def _history() -> list[str]:
    """The cells that this notebook has run. Outside a notebook there are none."""
    ipython = sys.modules.get("IPython")
    shell: Any = ipython and ipython.get_ipython()
    return list(shell.history_manager.input_hist_raw) if hasattr(shell, "kernel") else []


def _open_in_colab(path: Path) -> Any:
    """In Colab, save the open notebook's current content at `path`, and return it as a `StudentFile`.

    The copy in Drive may be out of date, and a notebook that was uploaded to Colab is not in the course
    folder at all. Return None outside Colab, or if the request fails.
    """
    if "google.colab" not in sys.modules:
        return None
    from halftone_lab.notebook.copies import StudentFile

    try:
        from google.colab import _message  # Colab has no public API for this

        path.write_text(json.dumps(_message.blocking_request("get_ipynb", timeout_sec=60)["ipynb"]), "ascii")
    except Exception:
        print("Note: Colab did not give the open notebook, so its last save in Drive is used.")
        return None
    return StudentFile(path, "the open notebook", float("inf"))
