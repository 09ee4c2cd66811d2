"""Right answers pass, and students' mistakes get their cause named, in lessons 07 and 08."""

import math
from collections import defaultdict
from itertools import product

import numpy as np
import pytest
from scipy import ndimage

from halftone_lab.lessons import blue_noise, multiscale_diffusion
from halftone_lab.methods.multiscale import dot_order
from halftone_lab.metrics.spectrum import rings
from tests.exercises.right_answers import define, from_results

# Each is source code, as in a notebook's cell. The first of each exercise is the one that SLIPS edits.
RIGHT = {
    "radial_average": [
        """
def radial_average(power):
    n = len(power)
    members = defaultdict(list)
    for i in range(n):
        for j in range(n):
            members[round(math.sqrt((i - n // 2) ** 2 + (j - n // 2) ** 2))].append(float(power[i, j]))
    return [sum(members[k]) / len(members[k]) for k in range(max(members) + 1)]
""",
        """
def radial_average(power):
    f = np.fft.fftshift(np.fft.fftfreq(len(power))) * len(power)
    ring = (np.hypot(f[:, None], f) + 0.5).astype(int).ravel()
    return np.bincount(ring, power.ravel()) / np.bincount(ring)
""",
        """
def radial_average(power):
    y, x = np.mgrid[: len(power), : len(power)] - len(power) // 2
    distance, means = abs(x + 1j * y), []
    while (inside := abs(distance - len(means)) < 0.5).any():
        means.append(np.average(power, weights=inside))
    return np.float32(means)
""",
    ],
    "dot_density": [
        """
def dot_density(pattern, kernel):
    height, width = pattern.shape
    r = len(kernel) // 2
    density = np.zeros((height, width))
    for y, x in np.argwhere(pattern):
        for i in range(len(kernel)):
            for j in range(len(kernel)):
                v, u = (y + i - r) % height, (x + j - r) % width
                if 0 <= v < height and 0 <= u < width:
                    density[v, u] += kernel[i, j]
    return density
""",
        """
def dot_density(pattern, kernel):
    height, width = pattern.shape
    return hl.convolve2d(np.tile(pattern, (3, 3)), kernel)[height : 2 * height, width : 2 * width]
""",
        """
def dot_density(pattern, kernel):
    spectrum = np.fft.fft2(pattern) * np.fft.fft2(kernel, pattern.shape)
    return np.roll(np.fft.ifft2(spectrum).real, -(len(kernel) // 2), (0, 1))
""",
    ],
    "void_and_cluster_step": [
        """
def void_and_cluster_step(pattern, kernel):
    new = pattern.copy()
    pixels = list(np.ndindex(new.shape))
    density = blue_noise.dot_density(new, kernel)
    cluster = max((p for p in pixels if new[p] == 1), key=lambda p: density[p])
    new[cluster] = 0
    after = blue_noise.dot_density(new, kernel)
    void = min((p for p in pixels if new[p] == 0), key=lambda p: after[p])
    new[void] = 1
    return new
""",
        """
def void_and_cluster_step(pattern, kernel):
    dots = pattern.astype(bool)
    dots.flat[np.argmax(dots * ndimage.convolve(dots * 1.0, kernel, mode="wrap"))] = False
    dots.flat[np.argmax(~dots * ndimage.convolve(~dots * 1.0, kernel, mode="wrap"))] = True
    return dots
""",
        """
def void_and_cluster_step(pattern, kernel):
    def density(dots):
        spectrum = np.fft.fft2(dots) * np.fft.fft2(kernel, dots.shape)
        return np.roll(np.fft.ifft2(spectrum).real, -(len(kernel) // 2), (0, 1))

    crowding = np.ma.masked_where(pattern == 0, density(pattern))
    lifted = pattern - (crowding == crowding.max()).filled(False)
    room = density(lifted) + 1e6 * lifted
    return lifted + (room == room.min())
""",
    ],
    "sum_pyramid": [
        """
def sum_pyramid(image):
    level = image.astype(float)
    levels = [level]
    while level.shape[0] > 1:
        level = level[::2, ::2] + level[::2, 1::2] + level[1::2, ::2] + level[1::2, 1::2]
        levels.append(level)
    return levels
""",
        """
def sum_pyramid(image):
    n = len(image)
    return tuple(image.reshape(n >> k, 2**k, n >> k, 2**k).sum(axis=(1, 3)) for k in range(n.bit_length()))
""",
        """
def sum_pyramid(image):
    if image.size == 1:
        return [image]
    half = range(len(image) // 2)
    sums = [[image[2 * i : 2 * i + 2, 2 * j : 2 * j + 2].sum() for j in half] for i in half]
    return [image, *sum_pyramid(np.array(sums))]
""",
    ],
    "place_dot": [
        """
def place_dot(owed):
    levels = multiscale_diffusion.sum_pyramid(owed)
    r = c = 0
    for level in levels[-2::-1]:
        r, c = max(product((2 * r, 2 * r + 1), (2 * c, 2 * c + 1)), key=lambda p: level[p])
    new = owed.copy()
    error = new[r, c] - 1
    new[r, c] = 0
    n = len(owed)
    steps = [(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1) if (i or j) and 0 <= r + i < n and 0 <= c + j < n]
    weights = [1 if i and j else 2 for i, j in steps]
    for (i, j), weight in zip(steps, weights):
        new[r + i, c + j] += error * weight / sum(weights)
    return r, c, new
""",
        """
def place_dot(owed):
    top, left, side = 0, 0, len(owed)
    while side > 1:
        side //= 2
        corners = [(top + i, left + j) for i in (0, side) for j in (0, side)]
        top, left = corners[np.argmax([owed[y : y + side, x : x + side].sum() for y, x in corners])]
    dot = np.zeros(owed.shape)
    dot[top, left] = 1
    spread = hl.convolve2d(dot, [[1, 2, 1], [2, 0, 2], [1, 2, 1]])
    return [top, left, owed * (1 - dot) - (1 - owed[top, left]) * spread / spread.sum()]
""",
        """
def place_dot(owed):
    def find(block):
        if block.size == 1:
            return np.zeros(2, dtype=int)
        half = len(block) // 2
        quarters = block.reshape(2, half, 2, half).swapaxes(1, 2)
        best = np.unravel_index(quarters.sum(axis=(2, 3)).argmax(), (2, 2))
        return half * np.array(best) + find(quarters[best])

    row, column = find(owed)
    y, x = np.indices(owed.shape)
    squared = (y - row) ** 2 + (x - column) ** 2
    weights = 2 * (squared == 1) + (squared == 2)
    return row, column, np.where(squared, owed + (owed[row, column] - 1) * weights / weights.sum(), 0)
""",
    ],
    "mse_vector": [
        """
def mse_vector(original, halftone):
    error = original.astype(float) - halftone
    return [(level**2).sum() / original.size for level in multiscale_diffusion.sum_pyramid(error)]
""",
        """
def mse_vector(original, halftone):
    both = zip(multiscale_diffusion.sum_pyramid(original), multiscale_diffusion.sum_pyramid(halftone))
    return np.array([hl.mse(f, g) / 4**k for k, (f, g) in enumerate(both)])
""",
        """
def mse_vector(original, halftone):
    n, error, vector = len(original), np.subtract(halftone, original, dtype=float), []
    for side in 2 ** np.arange(int(np.log2(n)) + 1):
        starts = product(range(0, n, side), repeat=2)
        vector.append(sum(error[y : y + side, x : x + side].sum() ** 2 for y, x in starts) / n**2)
    return vector
""",
    ],
}

_CHILD = "r, c = max(product((2 * r, 2 * r + 1), (2 * c, 2 * c + 1)), key=lambda p: level[p])"
_WINNER = "divmod(level[2 * r : 2 * r + 2, 2 * c : 2 * c + 2].argmax(), 2)"
SLIPS = [
    ("radial_average", "ring-rounding", "round(", "int("),
    ("radial_average", "last-ring-missing", "max(members) + 1", "max(members)"),
    ("radial_average", "first-ring-missing", "range(max", "range(1, max"),
    ("radial_average", "corners-missing", "max(members) + 1", "n // 2 + 1"),
    ("radial_average", "ring-center", " - n // 2", ""),
    ("radial_average", "ring-sum", " / len(members[k])", ""),
    ("dot_density", "no-wrap", "(y + i - r) % height, (x + j - r) % width", "y + i - r, x + j - r"),
    ("dot_density", "wraps-one-way", " % width", ""),
    ("dot_density", "kernel-off-center", " - r", ""),
    ("dot_density", "kernel-off-center", "i - r", "i - r + 1"),
    ("dot_density", "bell-shape", "range(len(kernel))", "range(len(kernel) - 1)"),
    ("dot_density", "kernel-normalized", "return density", "return density / kernel.sum()"),
    ("dot_density", "integer-density", "np.zeros((height, width))", "np.zeros_like(pattern)"),
    ("void_and_cluster_step", "stale-density", "after[p]", "density[p]"),
    ("void_and_cluster_step", "cannot-stay", "new[p] == 0", "pattern[p] == 0"),
    ("void_and_cluster_step", "cluster-not-a-dot", " if new[p] == 1", ""),
    ("void_and_cluster_step", "void-not-empty", " if new[p] == 0", ""),
    ("void_and_cluster_step", "smallest-void", "min(", "max("),
    ("void_and_cluster_step", "no-wrap", "blue_noise.dot_density", "hl.convolve2d"),
    ("void_and_cluster_step", "dot-value", "new[void] = 1", "new[void] = 255"),
    ("void_and_cluster_step", "input-changed", "pattern.copy()", "pattern"),
    ("sum_pyramid", "uint8-arithmetic", ".astype(float)", ""),
    ("sum_pyramid", "first-level-missing", "[level]", "[]"),
    ("sum_pyramid", "last-level-missing", "return levels", "return levels[:-1]"),
    ("sum_pyramid", "last-level-missing", "> 1", "> 2"),
    ("sum_pyramid", "wrong-order", "levels.append(level)", "levels.insert(0, level)"),
    ("sum_pyramid", "block-means", "levels.append(level)", "levels.append(level := level / 4)"),
    ("sum_pyramid", "block-corners", "level[1::2, ::2]", "level[::2, 1::2]"),
    ("place_dot", "brightest-pixel", "    new = ", "    r, c = divmod(owed.argmax(), len(owed))\n    new = "),
    ("place_dot", "error-sign", "new[r, c] - 1", "1 - new[r, c]"),
    ("place_dot", "border-error-lost", "sum(weights)", "12"),
    ("place_dot", "wraps-around", "0 <= ", ""),
    ("place_dot", "pixel-not-zeroed", "new[r, c] = 0", ""),
    ("place_dot", "weights-swapped", "1 if i and j else 2", "2 if i and j else 1"),
    ("place_dot", "shares", "else 2", "else 3"),
    ("place_dot", "row-column-swapped", "return r, c", "return c, r"),
    ("place_dot", "descent", "levels[-2::-1]", "levels[-3::-1]"),
    ("place_dot", "tie", "(2 * r, 2 * r + 1)", "(2 * r + 1, 2 * r)"),
    ("place_dot", "input-changed", "owed.copy()", "owed"),
    ("mse_vector", "uint8-arithmetic", ".astype(float)", ""),
    ("mse_vector", "per-block", "original.size", "level.size"),
    ("dot_density", "kernel-scrambled", "kernel[i, j]", "kernel[i - r, j - r]"),
    (
        "void_and_cluster_step",
        "position-in-selection",
        "max((p for p in pixels if new[p] == 1), key=lambda p: density[p])",
        "pixels[density[new == 1].argmax()]",
    ),
    (
        "void_and_cluster_step",
        "position-in-selection",
        "min((p for p in pixels if new[p] == 0), key=lambda p: after[p])",
        "pixels[after[new == 0].argmin()]",
    ),
    (
        "sum_pyramid",
        "wrong-parent",
        "level[::2, ::2] + level[::2, 1::2] + level[1::2, ::2] + level[1::2, 1::2]",
        "level.reshape(len(level) // 2, -1, 4).sum(axis=2)",
    ),
    ("place_dot", "error-read-late", "error = new[r, c] - 1", "new[r, c] = 0; error = new[r, c] - 1"),
    ("place_dot", "shares-total", "(i or j) and ", ""),
    ("place_dot", "descent-short", "[-2::-1]", "[-2:0:-1]"),
    ("place_dot", "position-not-doubled", _CHILD, f"y, x = {_WINNER}; r, c = r + y, c + x"),
    ("place_dot", "row-column-swapped", _CHILD, f"x, y = {_WINNER}; r, c = 2 * r + y, 2 * c + x"),
    ("mse_vector", "gamma-twice", "original.astype(float)", "255 * (original / 255) ** 2.2"),
    ("mse_vector", "signs-lost", "pyramid(error)", "pyramid(abs(error))"),
    ("mse_vector", "sum-squared", "(level**2).sum()", "level.sum() ** 2"),
]


def written(name, source):
    names = {"math": math, "defaultdict": defaultdict, "product": product, "ndimage": ndimage, "rings": rings}
    return define(source, blue_noise=blue_noise, multiscale_diffusion=multiscale_diffusion, **names)[name]


@pytest.mark.parametrize(("name", "number"), [(name, number) for name in RIGHT for number in range(3)])
def test_right_answers_pass(name, number, monkeypatch):
    for seed in range(4):
        monkeypatch.setenv("HALFTONE_LAB_SEED", str(seed))
        result = from_results(name, written(name, RIGHT[name][number]))
        assert result.passed, result


@pytest.mark.parametrize(("name", "cause", "old", "new"), SLIPS, ids=[f"{s[0]}-{s[1]}" for s in SLIPS])
def test_mistakes_are_named(name, cause, old, new, monkeypatch):
    assert old in RIGHT[name][0]
    for seed in "0", "5":
        monkeypatch.setenv("HALFTONE_LAB_SEED", seed)
        result = from_results(name, written(name, RIGHT[name][0].replace(old, new)))
        assert [finding.cause for finding in result.findings][:1] == [cause], result


@pytest.mark.parametrize(
    ("name", "body"),
    [
        ("radial_average", "[a[0][rings(len(a[0])) == k].mean() for k in range(rings(len(a[0])).max() + 1)]"),
        ("dot_density", "blue_noise.dot_density(*a)"),
        ("dot_density", "ndimage.convolve(a[0] * 1.0, a[1], mode='wrap')"),
        ("sum_pyramid", "multiscale_diffusion.sum_pyramid(*a)"),
        ("mse_vector", "hl.mse_vector(*a)"),
    ],
)
def test_the_library_may_not_do_the_work(name, body):
    result = from_results(name, written(name, f"def {name}(*a):\n    return {body}\n"))
    assert result.findings[0].cause == "not-from-scratch"


def test_a_students_dots_are_the_librarys():
    place_dot = written("place_dot", RIGHT["place_dot"][0])
    image = np.random.default_rng(0).uniform(0, 255, (8, 8))
    owed = image / 255
    for position in dot_order(image):
        row, column, owed = place_dot(owed)
        assert 8 * row + column == position
    assert abs(owed.sum()) <= 0.5
