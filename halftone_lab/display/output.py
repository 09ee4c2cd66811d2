"""Sending views to a notebook, as one output in four forms.

``text/html`` is what Jupyter shows: plain pictures and tables, and a script that turns them into a viewer.
``image/png`` has all the views on one sheet, for notebook viewers that do not show HTML. ``text/plain`` has
the tables and a fingerprint of each picture, which is how nbval checks them. The fourth form is JSON for the
report, which `stored` describes.
"""

import base64
import sys
import tempfile
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from halftone_lab.basics.progress import quiet
from halftone_lab.display.browser_scripts import source, starter
from halftone_lab.display.contact_sheet import contact_sheet
from halftone_lab.display.stored import MEDIA_TYPE, record
from halftone_lab.display.viewer import gather
from halftone_lab.display.views import Drawing, Note, Picture, Plot, View


def blocks(views: Sequence[View]) -> list[View | list[View]]:
    """Group the views for layout. Consecutive views that may go beside a viewer are put in one list."""
    laid_out: list[View | list[View]] = []
    for alone, group in groupby(gather(views), lambda view: isinstance(view, Note) or bool(view.script)):
        members = list(group)
        laid_out += members if alone else [members]
    return laid_out


def views_html(views: Sequence[View]) -> str:
    inner = "\n".join(
        f'<div class="hl-aside">{"".join(view.html() for view in block)}</div>'
        if isinstance(block, list)
        else block.html()
        for block in blocks(views)
    )
    return f'<div class="hl-blocks">\n{inner}\n</div>'


def mime_bundle(views: Sequence[View], tag: str = "", name: str = "") -> dict[str, Any]:
    """Return the four forms of `views`, by media type.

    `tag` is stored for `stored.read_tag`. `name` is the CSS class of an explorer's still, if this is one.
    """
    views = gather(views)
    parts = [part for view in views for part in view.parts()]
    # Prefer questions.js, which sorts first and also does everything that still.js does.
    script = min((view.script for view in views if view.script), default="")
    style = source("output.css").replace("\n", "")
    classes = f"hl-output hl-still {name}" if name else "hl-output"
    html = f'<div class="{classes}">{views_html(views)}{script and starter(script)}</div>'
    bundle = {
        "text/plain": "\n".join(view.text() for view in views),
        "text/html": f"<style>{style}</style>\n{html}",
        MEDIA_TYPE: record(views, tag),
    }
    if _pictorial(views):
        bundle["image/png"] = base64.b64encode(contact_sheet(parts)).decode("ascii")
    return bundle


def publish(views: Sequence[View], tag: str = "", name: str = "", widget: Any = None) -> None:
    """Display `views` in the notebook, in the same output as `widget` if there is one.

    Outside a notebook, print their text and save their pictures in a temporary PNG file.
    """
    bundle = mime_bundle(views, tag, name)
    if notebook_kernel():
        from IPython.display import display

        alt = "; ".join(part.alt for part in _pictorial(views))
        live, metadata = widget._repr_mimebundle_() if widget else ({}, {})  # IPython's display protocol
        display(live | bundle, raw=True, metadata=metadata | ({"image/png": {"alt": alt}} if alt else {}))
        return
    _say(bundle["text/plain"])
    if "image/png" in bundle and not quiet():
        with tempfile.NamedTemporaryFile(prefix="halftone-lab-", suffix=".png", delete=False) as file:
            file.write(base64.b64decode(bundle["image/png"]))
        _say(f"This is not a notebook, so the picture is in {file.name}")


def notebook_kernel() -> Any:
    """The Jupyter kernel that this code runs in, or None."""
    ipython = sys.modules.get("IPython")
    return getattr(ipython and ipython.get_ipython(), "kernel", None)


def _pictorial(views: Sequence[View]) -> list[Picture | Plot | Drawing]:
    return [part for view in views for part in view.parts() if isinstance(part, Picture | Plot | Drawing)]


def _say(text: str) -> None:
    """Print `text`, replacing any characters that the console cannot encode, such as Greek letters."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding))
