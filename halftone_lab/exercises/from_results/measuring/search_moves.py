"""Measure which table entries a formula of direct binary search reads, and which swaps are tried.

These experiments are run on wrong answers to `toggle_change`, `swap_change` and `best_move` in lesson 09.
"""

from collections.abc import Iterator

import numpy as np

from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.findings import Finding
from halftone_lab.exercises.values import number

_RADIUS = 6  # the radius of the table c_pp in the lesson
_NUDGE = 0.125


def measure_formula(reference: Function, swaps: bool, call: Function) -> Iterator[Finding]:
    """Measure the coefficient of each entry of `c_pe` and `c_pp` in `call`, and compare it with `reference`.

    The right formula is linear in both tables, so a small change to one entry reveals its coefficient.
    `swaps` is true if the functions take a second pixel, `n`.
    """
    rng = np.random.default_rng(0)
    c_pe, c_pp = rng.uniform(1, 2, (3, 4)), rng.uniform(1, 2, (2 * _RADIUS + 1,) * 2)
    c_pp[_RADIUS, _RADIUS] = 3

    def weights(function: Function, arguments: tuple, table: np.ndarray, nudge: float) -> np.ndarray:
        base, found = function(*arguments), np.zeros(table.shape)
        for place in np.ndindex(table.shape):
            table[place] += nudge
            found[place] = (function(*arguments) - base) / nudge
            table[place] -= nudge
        return found

    for color, m, n in (0, (1, 2), (2, 1)), (1, (2, 1), (1, 1)), (0, (0, 3), (0, 2)):
        halftone = np.full(c_pe.shape, 1.0 - color)
        halftone[m] = color
        arguments = (halftone, c_pe, c_pp, m, n) if swaps else (halftone, c_pe, c_pp, m)
        for name, table in ("c_pe", c_pe), ("c_pp", c_pp):
            found, expected = (weights(f, arguments, table, _NUDGE) for f in (call, reference))
            if not np.allclose(found, weights(call, arguments, table, 2 * _NUDGE), atol=1e-3):
                yield Finding(
                    "not-linear",
                    f"Your result is not linear in `{name}`, whose entries are only multiplied and added.",
                )
                return
            if name == "c_pp":  # c_pp is symmetric, so mirrored offsets are equally right
                found, expected = ((w + w[::-1] + w[:, ::-1] + w[::-1, ::-1]) for w in (found, expected))
                if not np.allclose(found + found.T, expected + expected.T, atol=1e-3):
                    yield _wrong_entries(weights(call, arguments, table, _NUDGE), arguments[3:])
                    return
            elif (wrong := np.argwhere(~np.isclose(found, expected, atol=1e-3))).size:
                place = tuple(wrong[0].tolist())
                entry = {m: "m", **({n: "n"} if swaps else {})}.get(place, f"{place[0]}, {place[1]}")
                yield Finding(
                    "coefficient",
                    f"With `m` = {m} {('black', 'white')[color]}, you multiply `c_pe[{entry}]` by"
                    f" {number(found[place].round(3))}, not {number(expected[place].round(3))}.",
                )
                return


def _wrong_entries(weights: np.ndarray, pixels: tuple) -> Finding:
    """A finding that lists the entries of `c_pp` that are read, given their measured `weights`."""
    given = " and ".join(f"`{name}` = {pixel}" for name, pixel in zip("mn", pixels, strict=False))
    used = [
        f"{(row - _RADIUS, column - _RADIUS)} times {number(weights[row, column].round(3))}"
        for row, column in np.argwhere(np.abs(weights) > 1e-3).tolist()
    ]
    right = "(0, 0) times 2 and `m − n` times -2" if len(pixels) == 2 else "only (0, 0), times 1"
    if not used:
        return Finding(
            "table-entry", f"With {given}, `c_pp` drops out of your result. Check where you read it."
        )
    return Finding(
        "table-entry",
        f"With {given}, you read `c_pp` at these offsets from its center: {', '.join(used[:4])}."
        f" The formula has {right}.",
    )


def measure_neighbors(call: Function) -> Iterator[Finding]:
    """Make the swap with each pixel in turn by far the best, and see whether it is chosen."""
    c_pp = np.pad([[1.0]], _RADIUS)
    for m in (2, 2), (1, 1), (3, 3):
        for n in np.ndindex(5, 5):
            halftone, c_pe = np.ones((5, 5)), np.zeros((5, 5))
            halftone[m], c_pe[n] = 0, 9 * (n != m)
            chosen = np.array_equal(call(halftone, c_pe, c_pp, m)[1], n)
            steps = np.abs(np.subtract(m, n)).max()
            if steps == 1 and not chosen:
                yield Finding(
                    "neighbor-missed",
                    f"From `m` = {m} in a 5×5 image, you never swap with {n}. Check your loops' bounds.",
                )
                return
            if steps > 1 and chosen:
                yield Finding(
                    "neighbor-too-far",
                    f"From `m` = {m} you swap with {n}, which is not one of its eight neighbors.",
                )
                return
