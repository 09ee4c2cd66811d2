"""Lesson 09's checks: right answers in several styles pass, and natural mistakes are named."""

import itertools

import numpy as np
import pytest
from scipy import ndimage, signal

import halftone_lab as hl
from halftone_lab.lessons import direct_binary_search as lesson
from tests.exercises.right_answers import from_results


def error_by_fft(original, halftone, blur):
    shape = np.add(original.shape, blur.shape)
    return np.mean(np.abs(np.fft.fft2(halftone - original, shape) * np.fft.fft2(blur, shape)) ** 2)


def error_by_padding(original, halftone, blur):
    return np.linalg.norm(ndimage.correlate(np.pad(original - halftone, len(blur)), blur)) ** 2


def error_by_tables(original, halftone, blur):
    e = halftone - original
    return float(np.vdot(e, signal.convolve2d(e, signal.correlate2d(blur, blur), "same")))


def toggle_by_branch(halftone, c_pe, c_pp, m):
    row, column = m
    if halftone[row][column] == 1:
        return c_pp.max() - 2 * c_pe[row][column]
    return c_pp.max() + 2 * c_pe[row][column]


def swap_as_two_toggles(halftone, c_pe, c_pp, m, n):
    overlap = c_pp[tuple(np.subtract(n, m) + len(c_pp) // 2)]
    return toggle_by_branch(halftone, c_pe, c_pp, m) + toggle_by_branch(halftone, c_pe, c_pp, n) - 2 * overlap


def swap_from_the_white_side(halftone, c_pe, c_pp, m, n):
    white, black = (m, n) if halftone[m] else (n, m)
    r = (c_pp.shape[0] - 1) // 2
    return 2 * (c_pp[r, r] - c_pp[r + abs(m[0] - n[0]), r + abs(m[1] - n[1])] + c_pe[black] - c_pe[white])


def mover(steps=(-1, 0, 1), low=0, pick=min, differ=True, toggles=True):
    def best_move(halftone, c_pe, c_pp, m):
        moves = [(lesson.toggle_change(halftone, c_pe, c_pp, m), m)]
        for down, right in itertools.product(steps, steps):
            n = (m[0] + down, m[1] + right)
            inside = low <= n[0] < halftone.shape[0] and low <= n[1] < halftone.shape[1]
            if inside and n != m and (halftone[n] != halftone[m] or not differ):
                moves.append((lesson.swap_change(halftone, c_pe, c_pp, m, n), n))
        return pick(moves if toggles else moves[1:] or [(0, m)])

    return best_move


def move_by_dictionary(halftone, c_pe, c_pp, m):
    near = [tuple(n) for n in np.argwhere(halftone != halftone[m]) if np.abs(n - m).max() == 1]
    changes = {n: swap_as_two_toggles(halftone, c_pe, c_pp, m, n) for n in near}
    changes[m] = toggle_by_branch(halftone, c_pe, c_pp, m)
    pixel = min(changes, key=changes.get)
    return changes[pixel], pixel


def move_by_map(halftone, c_pe, c_pp, m):
    changes = np.full(halftone.shape, np.inf)
    for n in np.ndindex(halftone.shape):
        if max(abs(n[0] - m[0]), abs(n[1] - m[1])) == 1 and halftone[n] + halftone[m] == 1:
            changes[n] = swap_from_the_white_side(halftone, c_pe, c_pp, m, n)
    changes[m] = toggle_by_branch(halftone, c_pe, c_pp, m)
    return [changes.min(), np.array(np.unravel_index(changes.argmin(), changes.shape))]


def move_as_step(halftone, c_pe, c_pp, m):
    change, pixel = move_by_dictionary(halftone, c_pe, c_pp, m)
    return change, np.subtract(pixel, m)


def squeezed(image, printed):
    return np.interp(image, [0, 255], [min(printed), max(printed)])


def gain_by_segments(image, sent, printed):
    image = squeezed(image, printed)
    k = np.clip(np.searchsorted(printed, image), 1, len(sent) - 1)
    return sent[k - 1] + (image - printed[k - 1]) * np.diff(sent)[k - 1] / np.diff(printed)[k - 1]


def gain_by_spline(image, sent, printed):
    from scipy.interpolate import make_interp_spline

    return make_interp_spline(printed, sent, k=1)(squeezed(image, printed))


def formula(text):
    """A student's function whose result is `text`, in terms of the lesson's symbols."""

    def function(halftone, c_pe, c_pp, m, n=None):
        names = {"c_pe": c_pe, "c_pp": c_pp, "m": m, "n": n, "r": len(c_pp) // 2, "a": 1 - 2 * halftone[m]}
        return eval(text, names | ({"dy": m[0] - n[0], "dx": m[1] - n[1]} if n else {}))

    return function


RIGHT = {
    "eye_error": [error_by_fft, error_by_padding, error_by_tables],
    "toggle_change": [
        toggle_by_branch,
        formula("c_pp[r, r] + 2 * a * c_pe[m]"),
        lambda g, c_pe, c_pp, m: float(c_pp.flat[c_pp.size // 2] + (2 * (1 - 2 * g) * c_pe)[m]),
    ],
    "swap_change": [
        swap_as_two_toggles,
        swap_from_the_white_side,
        formula("2 * (c_pp[r, r] - c_pp[r + dy, r + dx] + a * (c_pe[m] - c_pe[n]))"),
    ],
    "best_move": [mover(), move_by_dictionary, move_by_map],
    "compensate_gain": [
        gain_by_segments,
        gain_by_spline,
        lambda x, s, p: np.interp(x, 255 * (p - p[0]) / np.ptp(p), s),
    ],
}
WRONG = [
    ("eye_error", "blur-cropped", lambda f, g, p: np.sum(hl.convolve2d(g - f, p) ** 2)),
    ("eye_error", "mean-not-sum", lambda f, g, p: np.mean(signal.convolve2d(g - f, p) ** 2)),
    ("eye_error", "sum-squared", lambda f, g, p: np.sum(signal.convolve2d(g - f, p)) ** 2),
    ("eye_error", "no-blur", lambda f, g, p: np.sum(signal.convolve2d((g - f) ** 2, p))),
    ("eye_error", "original-not-blurred", lambda f, g, p: np.sum((hl.convolve2d(g, p) - f) ** 2)),
    ("toggle_change", "step-reversed", formula("c_pp[r, r] - 2 * a * c_pe[m]")),
    ("toggle_change", "step-fixed", formula("c_pp[r, r] + 2 * c_pe[m]")),
    ("toggle_change", "table-corner", formula("c_pp[0, 0] + 2 * a * c_pe[m]")),
    ("toggle_change", "table-size", formula("c_pp[6, 6] + 2 * a * c_pe[m]")),
    ("toggle_change", "coefficient", formula("c_pp[r, r] + a * c_pe[m]")),
    ("toggle_change", "not-from-scratch", lambda *arguments: lesson.toggle_change(*arguments)),
    ("swap_change", "two-toggles", formula("2 * c_pp[r, r] + 2 * a * (c_pe[m] - c_pe[n])")),
    ("swap_change", "table-corner", formula("2 * (c_pp[0, 0] - c_pp[dy, dx] + a * (c_pe[m] - c_pe[n]))")),
    (
        "swap_change",
        "offset-from-corner",
        formula("2 * (c_pp[r, r] - c_pp[dy, dx] + a * (c_pe[m] - c_pe[n]))"),
    ),
    ("swap_change", "fixed-offset", formula("2 * (c_pp[r, r] - c_pp[r, r + 1] + a * (c_pe[m] - c_pe[n]))")),
    (
        "swap_change",
        "partner-sign",
        formula("2 * (c_pp[r, r] - c_pp[r + dy, r + dx] + a * (c_pe[m] + c_pe[n]))"),
    ),
    ("best_move", "edge-wraps", mover(low=-1)),
    ("best_move", "edge-skipped", mover(low=1)),
    ("best_move", "range-short", mover(steps=range(-1, 1))),
    ("best_move", "worst-move", mover(pick=max)),
    ("best_move", "same-color", mover(differ=False)),
    ("best_move", "no-toggle", mover(toggles=False)),
    ("best_move", "first-move", mover(pick=lambda moves: next((x for x in moves if x < moves[0]), moves[0]))),
    ("best_move", "offset-returned", move_as_step),
    ("eye_error", "gamma-twice", lambda f, g, p: error_by_fft(hl.to_linear(f), g, p)),
    ("compensate_gain", "gamma-twice", lambda x, s, p: gain_by_segments(hl.to_linear(x), s, p)),
    ("compensate_gain", "white-level", lambda x, s, p: np.interp(p[0] + x * np.ptp(p), p, s)),
    (
        "compensate_gain",
        "own-range",
        lambda x, s, p: np.interp(p[0] + (x - x.min()) / np.ptp(x) * np.ptp(p), p, s),
    ),
    ("compensate_gain", "curve-forward", lambda x, s, p: np.interp(squeezed(x, p), s, p)),
    ("compensate_gain", "not-squeezed", lambda x, s, p: np.interp(x, p, s)),
    ("compensate_gain", "wrong-squeeze", lambda x, s, p: np.interp(p[0] + x * p[-1] / 255, p, s)),
]


@pytest.fixture(params=["0", "1", "2026"])
def any_seed(request, monkeypatch):
    monkeypatch.setenv("HALFTONE_LAB_SEED", request.param)


@pytest.mark.parametrize(("name", "function"), [(name, f) for name, right in RIGHT.items() for f in right])
def test_right_answers_pass(name, function, any_seed):
    result = from_results(name, function)
    assert result.passed, result


@pytest.mark.parametrize(("name", "cause", "function"), WRONG)
def test_mistakes_are_named(name, cause, function, any_seed):
    result = from_results(name, function)
    assert not result.passed
    assert result.findings[0].cause == cause, result


@pytest.mark.parametrize(
    ("name", "function", "words"),
    [
        ("toggle_change", formula("c_pp[0] + 2 * a * c_pe[m]"), "a row and a column"),
        ("swap_change", formula("2 * (c_pp[r, r] - c_pp[[r + dy, r + dx]])"), "a row and a column"),
        (
            "swap_change",
            formula("2 * c_pp[r, r] - c_pp[r + dy, r + dx] + 2 * a * (c_pe[m] - c_pe[n])"),
            "(-1, 1) times -1",
        ),
        ("best_move", lambda *arguments: move_by_dictionary(*arguments)[::-1], "(pixel, change)"),
        ("best_move", lambda *arguments: tuple(np.hstack(move_by_dictionary(*arguments))), "three separate"),
    ],
)
def test_the_message_says_what_to_change(name, function, words):
    assert words in from_results(name, function).findings[0].message
