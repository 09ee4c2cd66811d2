"""Measure the shape of a Gaussian kernel, and the impulse response of a filter.

These experiments are run on wrong answers to `gaussian_kernel` and `convolve2d`.
"""

from collections.abc import Iterator

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.findings import Finding
from halftone_lab.exercises.from_results.measuring.describe_pixels import movement, name_pixels
from halftone_lab.exercises.values import number

IN_PLACE = Finding(
    "blur-in-place",
    "Your blur reads pixels that it has already blurred, so the picture smears down and to the right. Read"
    " from one array and write to another.",
)


def measure_bell(call: Function) -> Iterator[Finding]:
    """Yield findings about the shape, center, variance and sum of the student's Gaussian kernel.

    The logarithm of a Gaussian is a quadratic, so the center and the variances come from fitting a quadratic.
    """
    size, variance = 7, 3
    kernel = call(size, variance)
    if not np.isfinite(kernel).all() or not kernel.any():
        return
    if (kernel < 0).any():
        yield Finding("not-gaussian", "Some of your weights are negative. Is the minus sign inside `exp`?")
        return
    if (kernel == 0).any():
        if (kernel == 0).mean() < 0.6:
            where = name_pixels(kernel == 0, "kernel")
            yield Finding(
                "weights-missing", f"Your weights are 0 in {where}. Check where your loops start and stop."
            )
        return
    y, x = np.indices(kernel.shape).reshape(2, -1) - size // 2
    terms, heights = np.stack([y**2, x**2, x * y, y, x, y**0], axis=1), np.log(kernel).ravel()
    fit = np.linalg.lstsq(terms, heights)[0]
    bends, cross, slopes, given = fit[:2], fit[2], fit[3:5], f"With size {size} and variance {variance}"
    if not np.allclose(terms @ fit, heights, atol=1e-4) or abs(cross) > 1e-4 or np.abs(bends).min() < 1e-6:
        advice = "Check how the exponent depends on the two distances."
        yield Finding("not-gaussian", f"{_misshapen(np.log(kernel))} {advice}")
    elif bends.max() > 0:
        way = "" if bends.min() > 0 else (", along a column", ", along a row")[bends.argmax()]
        message = (
            f"Your weights grow with the distance from the center{way}. Check the signs in the exponent."
        )
        yield Finding("exponent-sign", message)
    else:
        center, spread = size // 2 - slopes / (2 * bends), -1 / (2 * bends)
        if not np.allclose(center, size // 2, atol=1e-3):
            row, column = (number(round(at, 2)) for at in center)
            message = (
                f"For size {size} your bell peaks at row {row}, column {column}. The middle is"
                f" ({size // 2}, {size // 2})."
            )
            yield Finding("off-center", message)
        if not np.allclose(spread, variance, rtol=1e-3):
            down, across = (number(round(value, 3)) for value in spread)
            found = down if down == across else f"{down} from top to bottom and {across} from side to side"
            yield Finding(
                "variance",
                f"Asked for a variance of {variance}, you make a bell whose variance is {found}. Check the"
                " exponent's divisor, and that your distances go in steps of 1.",
            )
    if abs(kernel.sum() - 1) > 1e-4:
        yield Finding(
            "not-normalized",
            f"{given}, your weights add up to {number(kernel.sum())}. They must add up to 1.",
        )


def _misshapen(heights: Array) -> str:
    """A sentence that says along which axis a kernel is not Gaussian. `heights` is the kernel's logarithm."""
    middle = len(heights) // 2
    for way, line in (("top to bottom", heights[:, middle]), ("side to side", heights[middle])):
        if np.abs(np.diff(line, 3)).max() > 1e-4 or np.abs(np.diff(line, 2)).max() < 1e-6:
            shares = ", ".join(f"{share:.3g}" for share in np.exp(line - line[middle]))
            return (
                f"From {way} through the middle, your weights are in the proportions {shares}, which is"
                " no Gaussian."
            )
    return "Your kernel is not round."


def measure_filter(call: Function) -> Iterator[Finding]:
    """Yield findings about a filter's impulse response or, if there are none, about ignored pixels."""
    yield from (found := list(_measure_response(call)))
    if found:
        return
    unread = np.zeros((4, 5), dtype=bool)
    for pixel in np.ndindex(unread.shape):
        image = np.zeros(unread.shape)
        image[pixel] = 90
        unread[pixel] = not call(image, np.ones((3, 3))).any()
    if 0 < unread.mean() < 0.75:
        message = f"With a 3×3 kernel, your function takes no notice of {name_pixels(unread)}."
        yield Finding("border", message)


def _measure_response(call: Function) -> Iterator[Finding]:
    """Filter an image with one bright pixel. The result shows the kernel that the function really applies."""
    kernel = (np.arange(15.0).reshape(3, 5) + 3) / 150
    image, spot = np.zeros((17, 27)), (8, 13)
    if (idle := call(image, kernel)).any():
        if np.isfinite(idle[spot]) and idle[spot]:
            yield Finding(
                "offset", f"A black image comes out as {number(idle[spot])}. Does your sum start from 0?"
            )
        return
    image[spot] = 150
    response = call(image, kernel) / 150
    lit = np.argwhere(np.abs(response) > 1e-7)
    if len(lit) > 3 * kernel.size and lit[:, 0].min() >= spot[0] - 1 and lit[:, 0].max() > spot[0] + 4:
        yield IN_PLACE
    if not 0 < len(lit) <= kernel.size:
        return
    for step in (1, -1):  # a correlation gives the kernel rotated by 180 degrees
        due = kernel[::step, ::step]
        used = np.isclose(response[7:10, 11:16], due, rtol=1e-4)
        if used.sum() == len(lit) == 1 and not used[1, 2]:
            message = "Only one weight of the kernel has any effect. Is there an `=` where you need `+=`?"
            yield Finding("sum-overwritten", message)
            return
        if used.sum() == len(lit) < kernel.size:
            yield Finding(
                "weights-skipped",
                f"The weights in {name_pixels(~used[::step, ::step], 'kernel')} are never used. Check where"
                " your loops over the kernel start and stop.",
            )
            return
        top, left = lit.min(axis=0)
        drawn, moved = response[top : top + 3, left : left + 5], movement(top - 7, left - 11)
        if moved and drawn.shape == due.shape and np.allclose(drawn, due, rtol=1e-4):
            yield Finding(
                "shifted",
                f"With a 3×5 kernel your picture moves {moved}. The middle of the kernel must lie"
                " on the pixel"
                " that you compute. Check your padding and offsets.",
            )
            return
