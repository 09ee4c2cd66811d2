"""Render the result of a check as a card, in HTML or plain text. This is the last step of a check.

The input is the dict from `Result.as_data`. It may have come from a student's kernel or file, so nothing in
it is trusted. The HTML takes its text color from the page and uses translucent backgrounds, so it suits both
light and dark themes.
"""

import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any, TypeAlias

Data: TypeAlias = Mapping[str, Any]

MIME_TYPE = "application/vnd.halftone-lab.check+json"
_GREEN, _GRAY, _ORANGE = "46,160,67", "128,128,128", "219,109,40"
# For each status: the words, the color and the symbol in the card's heading.
VERDICTS = {
    "passed": ("passed", _GREEN, "✓"),
    "not-judged": ("runs, but its values cannot be judged here", _GRAY, "○"),
    "failed": ("not yet right", _ORANGE, "✗"),
    "not-started": ("not started", _GRAY, "○"),
    "needs-earlier": ("waiting for an earlier exercise", _GRAY, "○"),
}
_CODE = "font-family:var(--jp-code-font-family,monospace);font-size:0.92em;color:inherit;"
_ROW = "display:flex;flex-wrap:wrap;gap:4px 20px;margin:6px 0;overflow-x:auto"


def as_text(data: Data) -> str:
    """The result for a terminal. Raises `ValueError` if `data` is not what `Result.as_data` gives."""
    with _well_formed():
        lines = [f"{data['exercise']}: {VERDICTS[data['status']][0]}{_tally(data)}"]
        for n, finding in enumerate(data["findings"], start=1):
            lead = f"{n}. " if len(data["findings"]) > 1 else ""
            lines += textwrap.wrap(
                finding["message"], 100, initial_indent=f"  {lead}", subsequent_indent="  " + " " * len(lead)
            )
            marked = [
                f"{_place(line)}:  {line['text'].strip()}" for line in finding["code"] if line["marked"]
            ]
            lines += [f"     {line}" for line in marked or [finding["line"]] if line]
            lines += [f"     {line}" for line in _beside(finding["grids"])]
            if example := finding.get("example"):
                lines.append("     Example:")
                lines += [
                    f"       {line}" for part in ("inputs", "outputs") for line in _beside(example[part])
                ]
                lines += [f"     {example['difference']}"] * bool(example["difference"])
        for note in data["notes"]:
            lines += textwrap.wrap(f"Note: {note}", 100, initial_indent="  ", subsequent_indent="  ")
        return "\n".join(lines)


def as_html(data: Data) -> str:
    """The result for a notebook or a page. Raises `ValueError` as `as_text` does."""
    with _well_formed():
        verdict, color, sign = VERDICTS[data["status"]]
        title = f'<span aria-hidden="true">{sign}</span> {escape(data["exercise"])}: {verdict}'
        blocks = [f"<div><b>{title}</b>{_tally(data)}</div>"]
        for n, finding in enumerate(data["findings"], start=1):
            lead = f"<b>{n}.</b> " if len(data["findings"]) > 1 else ""
            blocks.append(f'<div style="margin-top:6px">{lead}{_prose(finding["message"])}</div>')
            blocks += [_listing(finding["code"], finding["line"]), _row(finding["grids"])]
        blocks += [_example(finding["example"]) for finding in data["findings"] if "example" in finding]
        blocks += [f'<div style="margin-top:6px">Note: {_prose(note)}</div>' for note in data["notes"]]
    style = (
        f"border-left:4px solid rgb({color});background:rgba({color},0.09);padding:8px"
        " 12px;max-width:56em;line-height:1.45"
    )
    # The class names keep MathJax from reading a dollar sign in an error message as mathematics.
    return f'<div class="hl-check tex2jax_ignore mathjax_ignore" style="{style}">{"".join(blocks)}</div>'


@contextmanager
def _well_formed() -> Iterator[None]:
    """Turn any error that malformed data causes into a `ValueError`."""
    try:
        yield
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise ValueError(f"this is not the data of a check's result ({error!r})") from error


def _tally(data: Data) -> str:
    right, total = map(int, data["tally"])
    return f" (right on {right} of {total} test inputs)" if right < total else ""


def _place(line: Data) -> str:
    return f"line {line['number']:d}, in {line['function']}"


def _prose(text: str) -> str:
    """Escape a message for HTML, and show the text between backticks as code."""
    style = f"{_CODE}background:rgba({_GRAY},0.15);padding:0 3px"
    return re.sub("`([^`]+)`", rf'<code style="{style}">\1</code>', escape(text))


def _listing(code: Sequence[Data], plain: str) -> str:
    """HTML for the marked lines and their context, or for the text `plain` if there was no source."""
    rows, last = [] if code else [f'<div style="padding:0 8px">{escape(plain)}</div>'], None
    for line in code:
        if not last or (line["function"], line["number"] - 1) != (last["function"], last["number"]):
            heading = "⋮" if last and last["function"] == line["function"] else f"in {line['function']}"
            rows.append(f'<div style="padding:0 8px;opacity:0.7">{escape(heading)}</div>')
        indent = min(
            len(o["text"]) - len(o["text"].lstrip()) for o in code if o["function"] == line["function"]
        )
        text, (start, end) = line["text"], line["marked"] or (indent, indent)
        shown = escape(text[indent:start])
        if line["marked"]:
            shown += f'<b style="background:rgba({_ORANGE},0.35)">{escape(text[start:end])}</b>'
        tint = f";background:rgba({_ORANGE},0.15)" if line["marked"] else ""
        rows.append(
            f'<div style="display:flex;padding:0 8px{tint}"><span style="flex:none;width:4.5ch;opacity:0.7">'
            f"{'›' if line['marked'] else ' '}{line['number']:2d}</span>"
            f"<span>{shown}{escape(text[end:])}</span></div>"
        )
        last = line
    style = f"{_CODE}white-space:pre-wrap;overflow-wrap:anywhere;margin-top:4px;padding:3px 0"
    return (
        f'<div style="{style};background:rgba({_GRAY},0.12)">{"".join(rows)}</div>' if code or plain else ""
    )


def _example(example: Data) -> str:
    pictures = ""
    for title, png in example["pictures"]:
        if not re.fullmatch("[A-Za-z0-9+/=]+", png):
            raise ValueError("a picture is not base64")
        style = f"image-rendering:pixelated;margin:0;border:1px solid rgba({_GRAY},0.6)"
        image = f'<img src="data:image/png;base64,{png}" alt="{escape(title)}" style="{style}">'
        pictures += _titled(title, image)
    return (
        f'<div style="margin-top:10px"><b>Example</b></div>{_row([*example["inputs"], *example["outputs"]])}'
        f"<div>{escape(example['difference'])}</div>"
    ) + (
        pictures
        and f'<div style="margin-top:10px"><b>A larger input</b></div><div style="{_ROW}">{pictures}</div>'
    )


def _row(grids: Sequence[Data]) -> str:
    return f'<div style="{_ROW}">{"".join(map(_table, grids))}</div>' if grids else ""


def _titled(title: str, content: str) -> str:
    return f'<div><div style="font-size:0.9em">{escape(title)}</div>{content}</div>'


def _table(grid: Data) -> str:
    rows = ""
    for r, line in enumerate(grid["cells"]):
        rows += '<tr style="background:none">'
        for c, cell in enumerate(line):
            style = f"padding:1px 6px;text-align:right;white-space:nowrap;border:1px solid rgba({_GRAY},0.4)"
            if [r, c] in grid["marked"]:
                style += f";font-weight:bold;background:rgba({_ORANGE},0.35)"
            rows += f'<td style="{style}">{escape(cell)}</td>'
        rows += "</tr>"
    style = f"{_CODE}margin:0;border-collapse:collapse;table-layout:auto;width:auto"
    return _titled(grid["title"], f'<table style="{style}">{rows}</table>')


def _beside(grids: Sequence[Data]) -> list[str]:
    """Lines of text that show the tables side by side, or one below another if they are too wide."""
    columns = []
    for grid in grids:
        width = max(len(cell) for line in grid["cells"] for cell in line)
        lines = [grid["title"], *(" ".join(cell.rjust(width) for cell in line) for line in grid["cells"])]
        columns.append([line.ljust(max(map(len, lines))) for line in lines])
    if sum(len(column[0]) + 4 for column in columns) > 110:
        return [line.rstrip() for column in columns for line in column]
    height = max(map(len, columns), default=0)
    padded = [column + [" " * len(column[0])] * (height - len(column)) for column in columns]
    return ["    ".join(parts).rstrip() for parts in zip(*padded, strict=True)]
