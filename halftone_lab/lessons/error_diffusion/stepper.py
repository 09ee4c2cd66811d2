"""Floyd–Steinberg error diffusion, one pixel at a time, on an image small enough to follow by hand."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_gray, in_range
from halftone_lab.display.controls import Slider
from halftone_lab.display.explorer import explorer
from halftone_lab.display.views import Drawing

__all__ = ["step_through"]

THRESHOLD = 127
LARGEST = 8
_TAPS = ((0, 1, 7), (1, -1, 3), (1, 0, 5), (1, 1, 1))  # rows down, columns right, sixteenths

_CELL, _PITCH = (84, 62), (97, 76)  # width and height of a pixel's box, and from one box to the next
_TOP = 150  # the four cards lie above this
# These colors are legible in both light and dark themes.
_GAIN, _LOSS, _NOW, _INK, _FAINT, _CARD = (
    "#d55e00",
    "#1580c4",
    "#f0a500",
    "currentColor",
    "#808080",
    "#88888818",
)
_STYLE = (
    "<style>text{font-family:system-ui,'Segoe UI',Helvetica,Arial,sans-serif;text-anchor:middle}"
    ".share{animation:fly .6s ease-out}@keyframes fly{from{transform:translate(var(--x),var(--y))}}"
    "@media(prefers-reduced-motion){.share{animation:none}}</style>"
)


@dataclass(frozen=True)
class Share:
    """The part of a pixel's error that goes to one neighbor. It is `dropped` if that lies outside."""

    row: int
    column: int
    sixteenths: int
    amount: float
    dropped: bool


@dataclass(frozen=True, eq=False)
class Step:
    """What happens at one pixel.

    In `after`, the pixels processed so far hold their dots, and the others hold their corrected values.
    """

    row: int
    column: int
    original: float
    corrected: float
    dot: int
    shares: tuple[Share, ...]
    after: Array
    dropped: float  # the total error dropped at the edges, up to and including this pixel
    ties_white: bool = False  # whether a value that equals the threshold turns white

    @property
    def error(self) -> float:
        return self.corrected - self.dot


def step_through(image: ArrayLike | None = None, *, ties_white: bool = False) -> None:
    """Follow Floyd–Steinberg across a tiny gray image with a slider. The default is a flat 96, 3×6."""
    tones = in_range(as_gray(np.full((3, 6), 96) if image is None else image))
    if max(tones.shape) > LARGEST:
        raise ValueError(
            f"image has shape {tones.shape} but only {LARGEST}×{LARGEST} fits; pass a crop, image[:4, :6]"
        )
    history = steps(tones, ties_white)
    explorer(lambda pixel: [draw(history[pixel - 1])], pixel=Slider("Pixel", 1, len(history), 1))


def steps(image: Array, ties_white: bool = False) -> list[Step]:
    """Diffuse the error in raster order, and record every step.

    >>> [share.amount for share in steps(np.full((2, 2), 96))[0].shares]
    [42.0, 18.0, 30.0, 6.0]
    """
    values, history, dropped = image.astype(np.float64), [], 0.0
    for row, column in np.ndindex(*image.shape):
        corrected = float(values[row, column])
        white = corrected >= THRESHOLD if ties_white else corrected > THRESHOLD
        values[row, column] = dot = 255 if white else 0
        shares = []
        for down, right, sixteenths in _TAPS:
            y, x, amount = row + down, column + right, (corrected - dot) * sixteenths / 16
            inside = y < image.shape[0] and 0 <= x < image.shape[1]
            shares.append(Share(y, x, sixteenths, amount, dropped=not inside))
            if inside:
                values[y, x] += amount
            else:
                dropped += amount
        original = float(image[row, column])
        history.append(
            Step(row, column, original, corrected, dot, tuple(shares), values.copy(), dropped, ties_white)
        )
    return history


def draw(step: Step) -> Drawing:
    """The arithmetic of one step, above the image with the four shares flying to their pixels."""
    rows, columns = step.after.shape
    width, height = max(8, columns + 2) * _PITCH[0] + 4, _TOP + (rows + 1) * _PITCH[1] + 26
    left = (width - columns * _PITCH[0] + _PITCH[0] - _CELL[0]) / 2
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
        f' viewBox="0 0 {width} {height}">'
        f"{_STYLE}{_at((width - 760) / 2, 10, _cards(step))}{_at(left, _TOP, _grid(step))}"
        f"{_text(width / 2, height - 14, _ledger(step), 13, _FAINT)}</svg>"
    )
    return Drawing(svg, _in_words(step), width)


def _cards(step: Step) -> str:
    received, white = step.corrected - step.original, step.dot == 255
    sums = f"{_number(step.original)} {'−' if received < 0 else '+'} {_number(abs(received))}"
    if step.ties_white:
        sign, verdict = ("≥", "at least: white") if white else ("&lt;", "below: black")
    else:
        sign, verdict = ("&gt;", "above: white") if white else ("≤", "not above: black")
    cards = {
        "1. Take in the error": _equation("u = f + received", sums, step.corrected, _INK),
        f"2. Compare with {THRESHOLD}": _number_line(step.corrected, sign),
        "3. Print the dot, b": _box(60, 38, 62, 46, "#fff" if white else "#000", "#888")
        + _text(91, 67, str(step.dot), 18, "#000" if white else "#fff", bold=True)
        + _text(91, 107, verdict, 14),
        "4. Pass on the error": _equation(
            "q = u − b", f"{_number(step.corrected)} − {step.dot}", step.error, _color(step.error)
        ),
    }
    return "".join(
        _at(
            192.5 * n,
            0,
            _box(0, 0, 182, 122, _CARD, "#88888866", 6) + _text(91, 23, title, 13, bold=True) + body,
        )
        for n, (title, body) in enumerate(cards.items())
    )


def _equation(words: str, numbers: str, result: float, color: str) -> str:
    answer = _text(91, 106, f"= {_number(result)}", 22, color, bold=True)
    return _text(91, 48, words, 12, _FAINT) + _text(91, 74, numbers, 17) + answer


def _number_line(corrected: float, sign: str) -> str:
    def x(tone: float) -> float:
        return round(91 + (min(max(tone, -25), 280) - THRESHOLD) * 0.5, 1)

    return (
        _box(x(0), 60, x(THRESHOLD) - x(0), 10, "#000", "#888", 0)
        + _box(x(THRESHOLD), 60, x(255) - x(THRESHOLD), 10, "#fff", "#888", 0)
        + "".join(_text(x(tone), 84, str(tone), 11, _FAINT) for tone in (0, THRESHOLD, 255))
        + f'<path d="M{x(corrected)} 58l-7 -14h14z" fill="{_NOW}"/>'
        + _text(91, 107, f"{_number(corrected)} {sign} {THRESHOLD}", 17)
    )


def _grid(step: Step) -> str:
    (width, height), (across, down) = _CELL, _PITCH
    receiving = {(share.row, share.column) for share in step.shares}
    parts = []
    for (row, column), value in np.ndenumerate(step.after):
        if (row, column) == (step.row, step.column):
            words = f"{_number(step.corrected)} → {step.dot}"
            parts.append(_at(column * across, row * down, _pixel(value, words, 12)))
        elif (row, column) not in receiving:
            size = 13 if (row, column) < (step.row, step.column) else 16
            parts.append(_at(column * across, row * down, _pixel(value, _number(value), size)))
    ring = f'<rect x="-2" y="-2" width="{width + 4}" height="{height + 4}" rx="6" fill="none" stroke="{_NOW}"'
    parts.append(_at(step.column * across, step.row * down, ring + ' stroke-width="4"/>'))
    parts += [_at(share.column * across, share.row * down, _neighbor(step, share)) for share in step.shares]
    for share in step.shares:  # last, so that they fly over everything
        right, below = share.column - step.column, share.row - step.row
        color = _color(share.amount)
        angle = round(float(np.degrees(np.arctan2(below, right))))
        arrow = f'<path d="M8 0L-5 -7V7z" transform="rotate({angle})" fill="{color}" stroke="#fff"/>'
        midway = ((step.column + right / 2) * across + width / 2, (step.row + below / 2) * down + height / 2)
        label = (
            f'<tspan font-size="10" font-weight="400">{share.sixteenths}/16</tspan> {_signed(share.amount)}'
        )
        chip = _box(5, 20, width - 10, 20, color, radius=10) + _text(
            width / 2, 34.5, label, 12, "#fff", bold=True
        )
        flight = f'<g class="share" style="--x:{-right * across}px;--y:{-below * down}px">{chip}</g>'
        parts += [_at(*midway, arrow), _at(share.column * across, share.row * down, flight)]
    return "".join(parts)


def _pixel(value: float, words: str, size: int) -> str:
    """Draw one pixel's box in the gray of `value`: its dot if it is decided, or else its corrected value."""
    gray = round(min(max(value, 0), 255))
    ink = "#000" if gray > 118 else "#fff"
    face = _box(0, 0, *_CELL, f"rgb({gray},{gray},{gray})", "#888")
    return face + _text(_CELL[0] / 2, 37, words, size, ink)


def _neighbor(step: Step, share: Share) -> str:
    """Draw a neighbor that gets a share: its value before, a gap for the share, and its value after."""
    width, height = _CELL
    if share.dropped:
        outline = (
            f'<rect width="{width}" height="{height}" rx="4" fill="none" stroke="#999" stroke-dasharray="4"/>'
        )
        return (
            outline
            + _text(width / 2, 14, "outside", 11, _FAINT)
            + _text(width / 2, 55, "dropped", 12, _FAINT)
        )
    after = float(step.after[share.row, share.column])
    return (
        _box(0, 0, width, height, _CARD, _color(share.amount))
        + _text(width / 2, 15, _number(after - share.amount), 12, _FAINT)
        + _text(width / 2, 56, f"= {_number(after)}", 14, bold=True)
    )


def _ledger(step: Step) -> str:
    """The line of text that shows that dots, remaining values and dropped error always have the same sum."""
    done = step.row * step.after.shape[1] + step.column + 1
    dots, waiting = step.after.ravel()[:done].sum(), step.after.ravel()[done:].sum()
    return (
        f"dots printed {_number(dots)} + still to come {_number(waiting)} + dropped {_number(step.dropped)}"
        f" = {_number(dots + waiting + step.dropped)}, the sum of the original"
    )


def _in_words(step: Step) -> str:
    shares = ", ".join(
        f"{_signed(share.amount)} {way}{' (dropped)' if share.dropped else ''}"
        for share, way in zip(step.shares, ("right", "below left", "below", "below right"), strict=True)
    )
    return (
        f"Row {step.row}, column {step.column}: the corrected value {_number(step.corrected)}"
        f" prints {step.dot}. The error {_signed(step.error)} is shared: {shares}."
    )


def _number(value: float) -> str:
    return f"{value:z.1f}".removesuffix(".0").replace("-", "−")


def _signed(value: float) -> str:
    return _number(value) if _number(value).startswith("−") else f"+{_number(value)}"


def _color(error: float) -> str:
    return _LOSS if error < 0 else _GAIN


def _at(x: float, y: float, content: str) -> str:
    return f'<g transform="translate({x:g} {y:g})">{content}</g>'


def _box(
    x: float, y: float, width: float, height: float, fill: str, line: str = "none", radius: int = 4
) -> str:
    return (
        f'<rect x="{x:g}" y="{y:g}" width="{width:g}" height="{height:g}" rx="{radius}"'
        f' fill="{fill}" stroke="{line}"/>'
    )


def _text(x: float, y: float, words: str, size: int, color: str = _INK, *, bold: bool = False) -> str:
    weight = ' font-weight="600"' if bold else ""
    return f'<text x="{x:g}" y="{y:g}" font-size="{size}" fill="{color}"{weight}>{words}</text>'
