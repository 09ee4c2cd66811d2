"""Lesson 01's exercises on the Gaussian kernel and on convolution.

`check` takes their reference solutions, test inputs and known mistakes from this file.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Convention, Exercise, Finding, Mistake, Probe
from halftone_lab.exercises.from_results.measuring.blur_kernels import IN_PLACE, measure_bell, measure_filter
from halftone_lab.exercises.inputs import tones

SIGMA = "You square the variance, as if it were the standard deviation. It is the square already."
SKIPPED = (
    "Pixels near the edge are not blurred. They need a result too: where the kernel hangs over the edge,"
    " it finds zeros."
)


def gaussian_kernel(size: int, variance: float, *, spread: str = "variance", total: str = "sum") -> Array:
    divisor = {
        "variance": 2 * variance,
        "square": 2 * variance**2,
        "root": 2 * variance**0.5,
        "outside": 2 / variance,
    }
    y, x = np.indices((size, size)) - size // 2
    bell = np.exp(-(x**2 + y**2) / divisor[spread])
    return (
        bell
        / {"sum": bell.sum(), "none": 1, "columns": bell.sum(axis=0), "integral": np.pi * divisor[spread]}[
            total
        ]
    )


def _bell_stages(size: int, variance: float) -> Iterator[tuple[str, Array]]:
    bell = gaussian_kernel(size, variance, total="none")
    yield "the exponent for each weight", np.log(bell)
    yield "the bell, with 1 at its center", bell
    yield "the bell scaled to add up to 1", bell / bell.sum()


def _floored_bell(size: int, variance: float, more: int) -> Array:
    """The wrong kernel that results when the distances start at `-size // 2`, which is one too low."""
    distances = np.arange(-size // 2, size // 2 + more)
    bell = np.exp(-np.add.outer(distances**2, distances**2) / (2 * variance))
    return bell / bell.sum()


def convolve2d(
    image: Array,
    kernel: Array,
    *,
    flip: tuple[int, ...] = (0, 1),
    outside: Any = "constant",
    skip: str = "",
    in_place: bool = False,
    divisor: str = "",
    centered: bool = True,
) -> Array:
    up, left = kernel.shape[0] // 2, kernel.shape[1] // 2
    kernel = kernel if centered else np.roll(kernel, (up, left), (0, 1))
    weights = np.flip(kernel, flip) / {"": 1, "sum": kernel.sum(), "size": kernel.size}[divisor]
    padded = np.pad(
        image.astype(float), [(up, up), (left, left)], "wrap" if outside == "negative" else outside
    )
    if outside == "negative":
        padded[up + len(image) :] = padded[:, left + image.shape[1] :] = 0
    windows = sliding_window_view(padded, kernel.shape)
    inside = np.zeros(image.shape, dtype=bool)
    inside[up : len(image) - up, left : max(image.shape[1] - left, 0)] = len(image) > up
    if in_place:
        result = padded[up : up + len(image), left : left + image.shape[1]]
        for row, column in np.argwhere(inside | (not skip)):
            result[row, column] = np.vdot(windows[row, column], weights)
    else:
        result = np.einsum("ijkl,kl->ij", windows, weights)
    return np.where(inside, result, image if skip == "copy" else 0) if skip else result


def _where_it_fits(image: Array, kernel: Array) -> Array:
    """The wrong convolution that returns only the pixels at which the whole kernel is inside the image."""
    up, left = kernel.shape[0] // 2, kernel.shape[1] // 2
    return convolve2d(image, kernel)[up : len(image) - up, left : image.shape[1] - left]


def _kernel_probes(rng: np.random.Generator) -> Iterator[Probe]:
    yield Probe(3, 2)
    yield Probe(7, 2)
    for size in (3, 5, 7, 9, 11):
        yield Probe(size, round(rng.uniform(1.2, 6), 2))
    yield Probe(5, round(rng.uniform(0.4, 0.9), 2))
    yield Probe(
        1, 1.5, blame=Finding("size-one", "Your function goes wrong for size 1, where the one weight is 1.")
    )


def _convolution_probes(rng: np.random.Generator) -> Iterator[Probe]:
    def kernel(rows: int, columns: int, low: int = 1) -> Array:
        while True:
            weights = rng.integers(low, 10, (rows, columns)) / (10 if rows * columns < 10 else 100)
            if abs(weights.sum()) > 0.01 and not np.array_equal(weights, weights[::-1, ::-1]):
                return weights

    oblong = Finding(
        "square-kernel-only",
        "Your function is right for square kernels only. The rows and the columns each need their"
        " own half-width.",
    )
    thin = Finding(
        "thin-kernel",
        "Your function goes wrong when the kernel has one row or one column. Check your slices: with a"
        " half-width of 0, `[0:-0]` is empty.",
        0.7,
    )
    small = Finding("small-image", "Your function goes wrong when the image is smaller than the kernel.", 0.7)
    yield Probe(tones(rng, (3, 3)), kernel(3, 3))
    yield Probe(tones(rng, (4, 6), float), kernel(3, 3))
    yield Probe(tones(rng, (10, 9)), kernel(3, 3, low=-9))
    yield Probe(tones(rng, (9, 9), float), kernel(5, 5))
    yield Probe(tones(rng, (9, 12)), kernel(7, 7))
    yield Probe(tones(rng, (8, 9), float), kernel(3, 5), blame=oblong)
    yield Probe(tones(rng, (9, 7)), kernel(5, 3), blame=oblong)
    yield Probe(tones(rng, (4, 5), float), kernel(1, 3), blame=thin)
    yield Probe(tones(rng, (5, 4)), kernel(3, 1), blame=thin)
    yield Probe(tones(rng, (3, 4), float), kernel(7, 7), blame=small)


def _outside(what: str, mode: str) -> Mistake:
    """The mistake of padding with this `np.pad` mode instead of zeros. `what` describes that padding."""
    return Mistake(
        "border-rule",
        f"Beyond the edge your function finds {what}. Here it should find zeros.",
        credit=0.6,
        outside=mode,
    )


_ONE_WAY = (
    "Your kernel is mirrored along one axis only. Convolution turns it by half a circle: rows and"
    " columns both."
)

EXERCISES = [
    Exercise(
        "gaussian_kernel",
        gaussian_kernel,
        _kernel_probes,
        hint="The middle weight is the largest, the kernel is symmetric, and the weights add up to 1.",
        order=1.3,
        stages=_bell_stages,
        mistakes=[
            Mistake("sigma-for-variance", SIGMA, spread="square"),
            Mistake(
                "sigma-for-variance",
                "You take the root of the variance. The formula needs the variance itself.",
                spread="root",
            ),
            Mistake(
                "precedence",
                "Your exponent is multiplied by the variance: `a / 2 * v` means `(a / 2) * v`.",
                spread="outside",
            ),
            Mistake(
                "not-normalized",
                "Your weights do not add up to 1, so a blur would brighten the picture.",
                total="none",
            ),
            Mistake(
                "not-normalized",
                "Your weights add up to nearly 1, but not quite. The constant with pi is for an"
                " endless, smooth"
                " bell; use the sum of your own weights.",
                credit=0.6,
                total="integral",
            ),
            Mistake(
                "not-normalized",
                "Each of your columns adds up to 1. Python's own `sum` adds only the rows together; use"
                " the sum of all the weights.",
                total="columns",
            ),
            *(
                Mistake(
                    "off-center",
                    "Your distances start one too low, so the bell is off center. Is a minus sign inside a"
                    " division, as in `-7 // 2`, which is -4?",
                    partial(_floored_bell, more=more),
                )
                for more in (0, 1)
            ),
        ],
        measure=measure_bell,
        forbidden=[
            "halftone_lab.*.gaussian*",
            "scipy.*.gaussian*",
            "skimage.filters.*",
            "*.getGaussianKernel",
        ],
    ),
    Exercise(
        "convolve2d",
        convolve2d,
        _convolution_probes,
        hint="Lay the kernel's middle on the pixel, multiply the pairs and add them. Outside the image is 0.",
        order=1.4,
        mistakes=[
            Mistake(IN_PLACE.cause, IN_PLACE.message, in_place=True),
            Mistake("border-skipped", SKIPPED, skip="zero"),
            Mistake("border-skipped", SKIPPED, skip="copy"),
            Mistake(
                "border-skipped",
                "You compute only the pixels where the whole kernel fits, so the result is smaller than the"
                " image. The others need a result too: where the kernel hangs over the edge, it finds zeros.",
                _where_it_fits,
                credit=0,
            ),
            Mistake(
                "edge-wraps",
                "At the top and left your kernel picks up pixels from the opposite edge. A negative"
                " index raises"
                " no error: it counts from the end.",
                credit=0.6,
                outside="negative",
            ),
            _outside("the opposite edge", "wrap"),
            _outside("copies of the edge pixel", "edge"),
            _outside("a mirror image", "reflect"),
            _outside("a mirror image", "symmetric"),
            Mistake(
                "kernel-index",
                "You index the kernel with the distances from its center, but `kernel[0, 0]` is its corner,"
                " and a negative index counts from the end. Add the center's position to each distance.",
                centered=False,
            ),
            Mistake("flipped", _ONE_WAY, flip=(0,)),
            Mistake("flipped", _ONE_WAY, flip=(1,)),
            Mistake(
                "kernel-rescaled",
                "You divide by the sum of the weights. Use the kernel as it is given.",
                divisor="sum",
            ),
            Mistake(
                "mean-for-sum",
                "You average the products. Add them: the weights do the averaging.",
                divisor="size",
            ),
        ],
        conventions=[
            Convention(
                "You do not turn the kernel around, so this is strictly a correlation. For symmetric kernels,"
                " as all of ours are, the two are the same.",
                flip=(),
            )
        ],
        measure=measure_filter,
        forbidden=[
            "halftone_lab.*.*blur*",
            "scipy.signal.*",
            "scipy.ndimage.*",
            "skimage.filters.*",
            "*.filter2D",
            "torch*.conv2d",
        ],
    ),
]
