"""Right answers to the exercises of lessons 00 to 04, written in different styles.

The first for each exercise uses plain loops. `edited` turns one into a wrong answer.
"""

import inspect
import linecache
import math
import random
from itertools import count, product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

import halftone_lab as hl
from halftone_lab.exercises.checking.check import examine
from halftone_lab.exercises.checking.registry import find_exercise

RIGHT = {}
_files = count()


def answer(name):
    def register(function):
        RIGHT.setdefault(name, []).append(function)
        return function

    return register


def from_results(name, function, seed=0):
    """What `check` finds without reading the source."""
    return examine(find_exercise(name), function, seed, locate=False)


def define(source, **names):
    """Run `source` as a notebook would run a cell, and return its variables."""
    filename = f"<cell {next(_files)}>"
    linecache.cache[filename] = (len(source), None, source.splitlines(keepends=True), filename)
    scope = {**globals(), "__name__": "__main__", **names}
    exec(compile(source, filename, "exec"), scope)
    return scope


def edited(function, *changes):
    """`function` with each text in `changes` replaced by the one after it."""
    source = inspect.getsource(function).split("\n", 1)[1]
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in source, old
        source = source.replace(old, new)
    return define(source)[function.__name__]


@answer("brighten")
def brighten_loops(image, amount):
    result = np.zeros(image.shape)
    for i, j in np.ndindex(image.shape):
        result[i, j] = min(255, max(0, float(image[i, j]) + amount))
    return result


@answer("brighten")
def brighten_back_to_uint8(image, amount):
    return (image.astype(np.int16) + amount).clip(0, 255).astype(np.uint8)


@answer("brighten")
def brighten_masks(image, amount):
    result = np.float32(image) + np.float32(amount)
    result[result > 255] = 255
    result[result < 0] = 0
    return result


@answer("rmse")
def rmse_loops(original, halftone):
    height, width = original.shape
    total = 0
    for i in range(height):
        for j in range(width):
            total += (float(original[i, j]) - float(halftone[i, j])) ** 2
    return math.sqrt(total / (height * width))


@answer("rmse")
def rmse_norm(original, halftone):
    return np.linalg.norm(np.float32(original) - np.float32(halftone)) / np.sqrt(np.float32(original.size))


@answer("rmse")
def rmse_dot(original, halftone):
    difference = np.subtract(halftone, original, dtype=float).reshape(1, -1)
    return (difference @ difference.T / difference.size) ** 0.5


@answer("to_linear")
def to_linear_loops(image, gamma):
    return [[255 * (float(tone) / 255) ** gamma for tone in row] for row in image]


@answer("to_linear")
def to_linear_float32(image, gamma):
    return np.power(image.astype(np.float32) / 255, np.float32(gamma)) * 255


@answer("to_linear")
def to_linear_logarithms(image, gamma):
    return np.exp(gamma * np.log(image.astype(float))) * 255.0 ** (1 - gamma)


@answer("gaussian_kernel")
def gaussian_loops(size, variance):
    kernel = np.zeros((size, size))
    middle = size // 2
    for i in range(size):
        for j in range(size):
            kernel[i, j] = math.exp(-((i - middle) ** 2 + (j - middle) ** 2) / (2 * variance))
    return kernel / kernel.sum()


@answer("gaussian_kernel")
def gaussian_outer(size, variance):
    x = np.linspace(-(size - 1) / 2, (size - 1) / 2, size, dtype=np.float32)
    profile = np.exp(-0.5 * (x / math.sqrt(variance)) ** 2)
    return np.outer(profile, profile) / profile.sum() ** 2


@answer("gaussian_kernel")
def gaussian_density(size, variance):
    y, x = np.mgrid[-(size // 2) : size // 2 + 1, -(size // 2) : size // 2 + 1]
    density = np.exp(-(np.hypot(x, y) ** 2) / 2 / variance) / (2 * np.pi * variance)
    return density / np.sum(density)


@answer("convolve2d")
def convolve_loops(image, kernel):
    height, width = image.shape
    up, left = kernel.shape[0] // 2, kernel.shape[1] // 2
    source = image.astype(float)
    result = np.zeros((height, width))
    for i in range(height):
        for j in range(width):
            total = 0
            for k in range(-up, up + 1):
                for n in range(-left, left + 1):
                    if 0 <= i - k < height and 0 <= j - n < width:
                        total += kernel[up + k, left + n] * source[i - k, j - n]
            result[i, j] = total
    return result


@answer("convolve2d")
def convolve_unflipped(image, kernel):
    up, left = kernel.shape[0] // 2, kernel.shape[1] // 2
    padded = np.pad(image.astype(np.float32), ((up, up), (left, left)))
    return (sliding_window_view(padded, kernel.shape) * kernel.astype(np.float32)).sum(axis=(2, 3))


@answer("convolve2d")
def convolve_fourier(image, kernel):
    full = np.add(image.shape, kernel.shape) - 1
    result = np.fft.ifft2(np.fft.fft2(image, full) * np.fft.fft2(kernel, full))
    up, left = np.array(kernel.shape) // 2
    return result[up : up + image.shape[0], left : left + image.shape[1]]


@answer("fidelity")
def fidelity_loops(original, halftone):
    kernel = gaussian_loops(7, 2)
    f = 255 * (original / 255) ** 2.2
    g = halftone.astype(float)
    f = convolve_loops(f, kernel)
    g = convolve_loops(g, kernel)
    f = 255 * (f / 255) ** (1 / 3)
    g = 255 * (g / 255) ** (1 / 3)
    return np.sqrt(np.mean((f - g) ** 2))


@answer("fidelity")
def fidelity_from_the_library_steps(original, halftone):
    def see(image):
        return hl.from_linear(hl.convolve2d(hl.to_linear(image, 2.2), hl.gaussian_kernel(7, 2)), 3)

    return hl.rmse(see(original), see(halftone))


@answer("fidelity")
def fidelity_scipy_reflected(original, halftone):
    from scipy.ndimage import gaussian_filter

    f, g = (gaussian_filter(np.float32(x / 255) ** 2.2, 2**0.5, radius=3) for x in (original, halftone))
    return 255 * np.sqrt(np.square(np.cbrt(f) - np.cbrt(g)).mean())


@answer("alpha_metrics")
def alpha_loops(original, halftone):
    f, g = original.astype(float), halftone.astype(float)
    sharp, blurred = [], []
    for gamma in (2.2, 1 / 2.2):
        a, b = 255 * (f / 255) ** gamma, 255 * (g / 255) ** gamma
        sharp.append(np.abs(a - b).mean())
        a, b = (255 * np.cbrt(convolve_loops(x, gaussian_loops(7, 2)) / 255) for x in (a, b))
        blurred.append(np.abs(b - a).mean())
    return [(f - g).mean(), np.abs(f - g).mean(), *sharp, *blurred]


@answer("alpha_metrics")
def alpha_dict(original, halftone):
    def see(image, gamma):
        return 255 * (hl.convolve2d(hl.to_linear(image, gamma), hl.gaussian_kernel(7, 2)) / 255) ** (1 / 3)

    values = {"bias": np.mean(original) - np.mean(halftone)}
    for n, (view, gamma) in enumerate([(hl.to_linear, 1), *product((hl.to_linear, see), (2.2, 1 / 2.2))]):
        values[f"a{n + 2}"] = np.mean(abs(view(original, gamma) - view(halftone, gamma)))
    return values


@answer("alpha_metrics")
def alpha_array_replicated(original, halftone):
    from scipy.ndimage import convolve

    both = np.float32([original, halftone]) / 255
    sharp = [both, both**2.2, both ** (1 / 2.2)]
    blurred = [np.cbrt(convolve(x, gaussian_outer(7, 2)[np.newaxis], mode="nearest")) for x in sharp[1:]]
    return 255 * np.array([(both[0] - both[1]).mean(), *(abs(f - g).mean() for f, g in sharp + blurred)])


@answer("threshold")
def threshold_loops(image, level):
    result = np.zeros(image.shape, np.uint8)
    for i in range(image.shape[0]):
        for j in range(image.shape[1]):
            result[i, j] = 255 if image[i, j] > level else 0
    return result


@answer("threshold")
def threshold_product(image, level):
    return (image.astype(np.float32) > level).astype(np.float16) * 255


@answer("threshold")
def threshold_masks(image, level):
    result = image.copy()
    result[image <= level] = 0
    result[image > level] = 255
    return result


@answer("error_image")
def error_loops(original, halftone):
    result = np.zeros(original.shape)
    for i, j in np.ndindex(original.shape):
        result[i, j] = abs(float(original[i, j]) - float(halftone[i, j]))
    return result


@answer("error_image")
def error_without_converting(original, halftone):
    return np.maximum(original, halftone) - np.minimum(original, halftone)


@answer("error_image")
def error_root_of_square(original, halftone):
    return np.sqrt((np.float32(halftone) - np.float32(original)) ** 2)


@answer("noise_dither")
def noise_loops(image, amplitude):
    result = np.zeros(image.shape)
    for i in range(image.shape[0]):
        for j in range(image.shape[1]):
            if float(image[i, j]) + random.uniform(-amplitude, amplitude) > 127:
                result[i, j] = 255
    return result


@answer("noise_dither")
def noise_seeded(image, amplitude):
    noise = np.random.default_rng(1).uniform(-amplitude, amplitude, image.shape)
    return hl.threshold(image + noise, 127)


@answer("noise_dither")
def noise_whole_numbers(image, amplitude):
    noise = np.random.default_rng().integers(-amplitude, amplitude + 1, image.shape)
    return np.where(image.astype(int) + noise > 127, 255, 0)


@answer("noise_dither")
def noise_half_open_and_clipped(image, amplitude):
    noise = np.random.default_rng().integers(-amplitude, amplitude, image.shape)
    return 255 * (np.clip(image + noise, 0, 255) > 127)


@answer("patterning")
def patterning_loops(image, index):
    p = len(index)
    result = np.zeros((image.shape[0] * p, image.shape[1] * p))
    for i in range(image.shape[0]):
        for j in range(image.shape[1]):
            level = round(float(image[i, j]) * p * p / 255)
            result[i * p : i * p + p, j * p : j * p + p] = 255 * (index < level)
    return result


@answer("patterning")
def patterning_table(image, index):
    table = np.array([np.where(index < level, 255, 0) for level in range(index.size + 1)])
    levels = (np.float32(image) / 255 * index.size + 0.5).astype(int)
    return np.block([[table[level] for level in row] for row in levels])


@answer("patterning")
def patterning_as_dither(image, index):
    large = image.repeat(len(index), 0).repeat(len(index), 1)
    return np.uint8(large > np.tile(255 * (index + 0.5) / index.size, image.shape)) * 255


@answer("bayer_index")
def bayer_loop(size):
    index = np.array([[1, 2], [3, 0]])
    while len(index) < size:
        index = np.block([[4 * index + 1, 4 * index + 2], [4 * index + 3, 4 * index]])
    return index


@answer("bayer_index")
def bayer_recursive(size):
    if size == 1:
        return np.zeros((1, 1), np.float32)
    half = bayer_recursive(size // 2)
    return 4 * np.tile(half, (2, 2)) + np.kron([[1, 2], [3, 0]], np.ones_like(half))


@answer("bayer_index")
def bayer_bits(size):
    bits = size.bit_length() - 1

    def entry(i, j):
        return sum([[1, 2], [3, 0]][i >> b & 1][j >> b & 1] * 4 ** (bits - 1 - b) for b in range(bits))

    return [[entry(i, j) for j in range(size)] for i in range(size)]


@answer("threshold_matrix")
def matrix_loops(index):
    n = len(index)
    return np.array([[255 * (index[i, j] + 0.5) / n**2 for j in range(n)] for i in range(n)])


@answer("threshold_matrix")
def matrix_steps(index):
    step = np.float32(255 / (index.max() + 1))
    return index.astype(np.float32) * step + step / 2


@answer("threshold_matrix")
def matrix_lookup(index):
    return np.linspace(0, 255, 2 * index.size + 1)[1::2][index]


@answer("ordered_dither")
def dither_loops(image, thresholds):
    rows, columns = thresholds.shape
    result = np.zeros(image.shape)
    for i in range(image.shape[0]):
        for j in range(image.shape[1]):
            result[i, j] = 255 if image[i, j] > thresholds[i % rows, j % columns] else 0
    return result


@answer("ordered_dither")
def dither_tiled(image, thresholds):
    height, width = image.shape
    rows, columns = thresholds.shape
    tiled = np.tile(thresholds, (height // rows + 1, width // columns + 1))[:height, :width]
    return np.where(np.float32(image) > np.float32(tiled), 255, 0)


@answer("ordered_dither")
def dither_strides(image, thresholds):
    result = np.empty(image.shape, np.uint8)
    for (i, j), level in np.ndenumerate(thresholds):
        part = np.s_[i :: thresholds.shape[0], j :: thresholds.shape[1]]
        result[part] = 255 * (image[part] > level)
    return result


@answer("filtered_mse")
def filtered_loops(original, halftone):
    blurred = convolve_loops(halftone, gaussian_loops(5, 2))
    return (
        sum((original[pixel] - blurred[pixel]) ** 2 for pixel in np.ndindex(original.shape)) / original.size
    )


@answer("filtered_mse")
def filtered_from_the_library_steps(original, halftone):
    return hl.rmse(original, hl.convolve2d(halftone, hl.gaussian_kernel(5, 2))) ** 2


@answer("filtered_mse")
def filtered_by_scipy(original, halftone):
    from scipy.ndimage import gaussian_filter

    return np.square(original - gaussian_filter(1.0 * halftone, 2**0.5, mode="constant", radius=2)).mean()


@answer("floyd_steinberg")
def floyd_loops(image, threshold):
    work = image.astype(float)
    height, width = work.shape
    for i in range(height):
        for j in range(width):
            old = work[i, j]
            new = 255 if old > threshold else 0
            work[i, j] = new
            error = old - new
            if j + 1 < width:
                work[i, j + 1] += error * 7 / 16
            if i + 1 < height and j > 0:
                work[i + 1, j - 1] += error * 3 / 16
            if i + 1 < height:
                work[i + 1, j] += error * 5 / 16
            if i + 1 < height and j + 1 < width:
                work[i + 1, j + 1] += error * 1 / 16
    return work


@answer("floyd_steinberg")
def floyd_gathering(image, threshold):
    errors = np.zeros((image.shape[0] + 1, image.shape[1] + 2), np.float32)
    result = np.zeros(image.shape, np.uint8)
    for i, j in np.ndindex(image.shape):
        gathered = errors[i, j] + 5 * errors[i, j + 1] + 3 * errors[i, j + 2] + 7 * errors[i + 1, j]
        tone = np.float32(image[i, j]) + gathered / 16
        result[i, j] = 255 * (tone > threshold)
        errors[i + 1, j + 1] = tone - result[i, j]
    return result


@answer("floyd_steinberg")
def floyd_padded_unit_scale(image, threshold):
    work = np.pad(image / 255, ((0, 1), (1, 1)))
    result = np.zeros(image.shape, int)
    for i, j in np.ndindex(image.shape):
        result[i, j] = work[i, j + 1] > threshold / 255
        work[i : i + 2, j : j + 3] += (work[i, j + 1] - result[i, j]) * np.array([[0, 0, 7], [3, 5, 1]]) / 16
    return result * 255


@answer("error_diffusion")
def diffusion_loops(image, weights, serpentine):
    work = image.astype(float)
    height, width = work.shape
    result = np.zeros((height, width))
    middle = weights.shape[1] // 2
    for i in range(height):
        step = -1 if serpentine and i % 2 == 1 else 1
        for j in range(width)[::step]:
            result[i, j] = 255 if work[i, j] > 127 else 0
            error = work[i, j] - result[i, j]
            for r in range(weights.shape[0]):
                for c in range(weights.shape[1]):
                    x = j + step * (c - middle)
                    if i + r < height and 0 <= x < width:
                        work[i + r, x] += error * weights[r, c]
    return result


@answer("error_diffusion")
def diffusion_padded(image, weights, serpentine):
    rows, columns = weights.shape
    work = np.pad(np.float32(image), ((0, rows), (columns // 2, columns // 2)))
    result = np.zeros(image.shape, np.uint8)
    for i in range(len(image)):
        back = serpentine and i % 2
        for j in sorted(range(image.shape[1]), reverse=bool(back)):
            tone = work[i, j + columns // 2]
            result[i, j] = 255 * (tone > 127)
            work[i : i + rows, j : j + columns] += (tone - result[i, j]) * (
                np.fliplr(weights) if back else weights
            )
    return result


@answer("error_diffusion")
def diffusion_dictionary(image, weights, serpentine):
    pending, result = {}, []
    for i, row in enumerate(image.tolist()):
        sign, line = (-1) ** (i * serpentine), {}
        for j, tone in list(enumerate(row))[::sign]:
            tone += pending.get((i, j), 0)
            line[j] = 255 * (tone > 127)
            for (r, c), share in np.ndenumerate(weights):
                target = (i + r, j + sign * (c - len(weights[0]) // 2))
                pending[target] = pending.get(target, 0) + share * (tone - line[j])
        result.append([line[j] for j in sorted(line)])
    return result
