"""A printer's measured tone curve as a CSV file, with the columns requested and printed."""

import csv
import math
import re
from os import PathLike
from pathlib import Path

from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.tone_curve import as_curve
from halftone_lab.files.atomic import write_file
from halftone_lab.files.text import decode

_COLUMNS = ("requested", "printed")


def save_curve(path: str | PathLike[str], requested: ArrayLike, printed: ArrayLike) -> None:
    """Write two lists of ink coverage, 0–1. The header row identifies the file as a tone curve."""
    rows = [f"{asked:.4f},{got:.4f}" for asked, got in zip(*as_curve(requested, printed), strict=True)]
    write_file(Path(path).expanduser(), "\n".join([",".join(_COLUMNS), *rows, ""]))


def load_curve(path: str | PathLike[str]) -> tuple[Array, Array]:
    """Read `requested` and `printed`, as `save_curve` wrote them or a spreadsheet saved them again."""
    path = Path(path).expanduser()
    lines = decode(path.read_bytes())[0].splitlines()
    try:
        return as_curve(*_columns(lines))
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path}: {error}") from None


def _columns(lines: list[str]) -> tuple[list[float], list[float]]:
    start, separator, names = _header(lines)
    if any(names.count(name) > 1 for name in _COLUMNS):
        raise ValueError(f"line {start} names a column twice; keep one requested and one printed")
    requested, printed = [], []
    rows = csv.reader(lines[start:], delimiter=separator, skipinitialspace=True)
    for row in rows:
        line, cells = start + rows.line_num, dict(zip(names, map(str.strip, row), strict=False))
        pair = [cells.get(name, "") for name in _COLUMNS]
        if not any(pair) or row[0].lstrip().startswith("# ") or tuple(map(_name, pair)) == _COLUMNS:
            continue
        if any(cell.strip() for cell in row[len(names) :]):
            raise ValueError(f"line {line} has more values than the header has names; write 0.5, not 0,5")
        requested.append(_coverage(pair[0], "requested", line))
        printed.append(_coverage(pair[1], "printed", line))
    if not requested:
        raise ValueError("there are no rows below the header; add one for each patch")
    return requested, printed


def _header(lines: list[str]) -> tuple[int, str, list[str]]:
    """The number of the line that names the columns, what separates them, and their names."""
    for number, line in enumerate(lines[:100], start=1):
        for separator in ",;\t| ":
            cells = next(csv.reader([line[:1000]], delimiter=separator, skipinitialspace=True), [])
            names = [_name(cell) for cell in cells]
            if set(_COLUMNS) <= set(names) and (separator != " " or len(cells) == 2):
                return number, separator, names
    raise ValueError("no line names the columns; a tone curve is a CSV file that begins requested,printed")


def _name(cell: str) -> str:
    return re.sub(r"\(.*\)|\W", "", cell).lower()


def _coverage(text: str, name: str, line: int) -> float:
    try:
        number = float(text.removesuffix("%").replace(",", ".").replace("−", "-"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"line {line} has {text!r} for {name}; write a number, or delete the line")
    return number / 100 if text.endswith("%") else number
