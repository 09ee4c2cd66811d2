"""A fault that changes real pictures fails whatever the seed, though it shows only on rare pixels."""

import numpy as np
import pytest

from halftone_lab.exercises.catalog.quadruple import mbvq_quadruple
from halftone_lab.exercises.checking.registry import find_exercise
from halftone_lab.methods.mbvq import CORNERS

FLOYD_STEINBERG = np.array([[0, 0, 7], [3, 5, 1]]) / 16
NEIGHBORS = [(0, 1), (1, -1), (1, 0), (1, 1)]


def diffuse(image, choose, clipped, weights=FLOYD_STEINBERG, serpentine=False):
    """Error diffusion in which the sum is clipped for the one neighbor at the offset `clipped`."""
    work, dots = image.astype(float), np.zeros(image.shape)
    for i in range(len(image)):
        ahead = -1 if serpentine and i % 2 else 1
        for j in range(image.shape[1])[::ahead]:
            dots[i, j] = choose(image[i, j], work[i, j])
            error = work[i, j] - dots[i, j]
            for (down, column), share in np.ndenumerate(weights):
                right = column - weights.shape[1] // 2
                y, x = i + down, j + ahead * right
                if share and y < len(image) and 0 <= x < image.shape[1]:
                    total = work[y, x] + share * error
                    work[y, x] = np.clip(total, 0, 255) if (down, right) == clipped else total
    return dots


def above(level):
    return lambda own, tone: 255 * (tone > level)


def nearest(colors, tone):
    return colors[((colors - tone) ** 2).sum(axis=1).argmin()]


def corner(own, tone):
    return nearest(np.array([CORNERS[letter] for letter in mbvq_quadruple(1.0 * own)]), tone)


ANSWERS = {
    "floyd_steinberg": lambda at, image, level: diffuse(image, above(level), at),
    "error_diffusion": lambda at, image, *options: diffuse(image, above(127), at, *options),
    "separable_diffusion": lambda at, image: diffuse(255.0 - image, above(127), at),
    "mbvq": lambda at, image: diffuse(image, corner, at),
    "diffuse_to_inks": lambda at, light, inks: diffuse(light, lambda own, tone: nearest(inks, tone), at),
}


@pytest.mark.parametrize("seeds", [2, pytest.param(20, marks=pytest.mark.thorough)])
@pytest.mark.parametrize("name", ANSWERS)
def test_one_clipped_share_changes_the_result_of_some_probe(name, seeds):
    answer = ANSWERS[name]
    for seed in range(seeds):
        calls = [probe.arguments for probe in find_exercise(name).probes(np.random.default_rng(seed))]
        calls.sort(key=lambda call: -call[0].size)
        for at in NEIGHBORS:
            assert any((answer(at, *call) != answer(None, *call)).any() for call in calls), (seed, at)
