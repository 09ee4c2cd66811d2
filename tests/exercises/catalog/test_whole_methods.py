"""The exercises that finish a method: blurring planes, ranking a mask, and updating the search's table."""

import numpy as np
import pytest
from scipy import ndimage, signal

import halftone_lab as hl
from halftone_lab.exercises.checking.check import examine
from halftone_lab.exercises.checking.registry import find_exercise
from halftone_lab.lessons import blue_noise


def blurrer(mode="constant", outside=128, pick=list):
    def blur_planes(ycbcr, planes, kernel):
        result = ycbcr.astype(float)
        for plane in pick(planes):
            result[..., plane] = ndimage.convolve(result[..., plane], kernel, mode=mode, cval=outside)
        return result

    return blur_planes


def ranker(stale=False, restore=True, order=-1, first=0):
    def rank_pixels(pattern, kernel):
        def density(dots):
            return ndimage.convolve(1.0 * (pattern if stale else dots), kernel, mode="wrap")

        dots, darker, lighter = pattern.copy(), [], []
        while dots.any():
            darker.append(max(np.flatnonzero(dots), key=density(dots).item))
            dots.flat[darker[-1]] = 0
        dots, darker = (pattern.copy(), darker) if restore else (dots, [])
        while not dots.all():
            lighter.append(min(np.flatnonzero(dots == 0), key=density(dots).item))
            dots.flat[lighter[-1]] = 1
        return np.argsort(darker[::order] + lighter).reshape(pattern.shape) + first

    return rank_pixels


def ranks_by_the_lessons_density(pattern, kernel):
    ranks, count = np.zeros(pattern.shape), int(pattern.sum())
    for dot, order in (1, range(count)[::-1]), (0, range(count, pattern.size)):
        dots = pattern.copy()
        for rank in order:
            best = np.where(
                dots == dot, (2 * dot - 1) * blue_noise.dot_density(dots, kernel), -np.inf
            ).argmax()
            dots.flat[best], ranks.flat[best] = 1 - dot, rank
    return ranks


def update_by_convolving(c_pe, c_pp, m, a):
    change = np.zeros(c_pe.shape)
    change[m] = a
    return c_pe + signal.convolve2d(change, c_pp, "same")


def update_in_a_margin(c_pe, c_pp, m, a):
    r = len(c_pp) // 2
    padded = np.pad(c_pe, r)
    padded[m[0] : m[0] + len(c_pp), m[1] : m[1] + len(c_pp)] += a * c_pp
    return padded[r:-r, r:-r]


def update_by_pixel(c_pe, c_pp, m, a, lowest=0):
    for (down, right), weight in np.ndenumerate(c_pp):
        row, column = m[0] + down - len(c_pp) // 2, m[1] + right - len(c_pp) // 2
        if lowest <= row < c_pe.shape[0] and lowest <= column < c_pe.shape[1]:
            c_pe[row, column] += a * weight
    return c_pe


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("blur_planes", blurrer()),
        ("blur_planes", blurrer("nearest")),
        ("rank_pixels", ranker()),
        ("rank_pixels", ranks_by_the_lessons_density),
        ("update_table", update_by_convolving),
        ("update_table", update_in_a_margin),
        ("update_table", update_by_pixel),
    ],
)
def test_right_answers_pass(name, answer):
    assert hl.check(name, answer).passed


@pytest.mark.parametrize(
    ("name", "answer", "cause"),
    [
        ("blur_planes", blurrer(outside=0), "zero-border"),
        ("blur_planes", blurrer(pick=lambda planes: range(3)), "all-planes"),
        ("blur_planes", blurrer(pick=lambda planes: planes[:1]), "one-plane"),
        ("rank_pixels", ranker(stale=True), "stale-density"),
        ("rank_pixels", ranker(restore=False), "not-restored"),
        ("rank_pixels", ranker(order=1), "darker-reversed"),
        ("rank_pixels", ranker(first=1), "one-based"),
        ("update_table", lambda c_pe, c_pp, m, a: update_by_pixel(c_pe, c_pp, m, a, -9), "edge-wraps"),
        ("update_table", lambda c_pe, c_pp, m, a: update_by_pixel(c_pe, c_pp, m, 1), "step-fixed"),
    ],
)
def test_a_misunderstanding_is_named(name, answer, cause):
    assert examine(find_exercise(name), answer, 0, locate=False).findings[0].cause == cause


def test_the_lessons_own_ranking_may_not_do_the_work():
    result = hl.check("rank_pixels", lambda pattern, kernel: blue_noise.rank_pixels(pattern))
    assert not result.passed
