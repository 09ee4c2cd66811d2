"""Inputs on which a mutant is compared with its solution, made apart from the checker's probes."""

import numpy as np

import halftone_lab as hl
from halftone_lab.methods.kernels import KERNELS, kernel_weights


def images(rng, count=24):
    """Crops of a photograph and plain noise, at random sizes, as uint8 and as floats, and every tone."""
    photograph = hl.sample("gray")
    for n in range(count):
        rows, columns = rng.integers(1, 24, 2)
        top, left = rng.integers(0, 200, 2)
        crop = photograph[top : top + rows, left : left + columns]
        yield (crop, rng.integers(0, 256, crop.shape, dtype=np.uint8), rng.uniform(0, 255, crop.shape))[n % 3]
    yield np.arange(256, dtype=np.uint8).reshape(16, 16)
    yield np.full((4, 4), 127, dtype=np.uint8)


def pairs(rng):
    for image in images(rng):
        yield image, hl.threshold(rng.uniform(0, 255, image.shape))
        yield image, rng.uniform(0, 255, image.shape)


def _each(*makers):
    return lambda rng: [(image, *(make(rng) for make in makers)) for image in images(rng)]


def _index(rng):
    side = rng.integers(2, 6)
    return rng.permutation(side**2).reshape(side, side)


WITNESSES = {
    "brighten": _each(lambda rng: int(rng.integers(-255, 256))),
    "rmse": pairs,
    "to_linear": _each(lambda rng: rng.uniform(0.3, 3)),
    "gaussian_kernel": lambda rng: [
        (size, variance) for size in range(1, 14, 2) for variance in (0.3, 1, 2, 7.5)
    ],
    "convolve2d": _each(lambda rng: rng.normal(size=2 * rng.integers(0, 4, 2) + 1)),
    "fidelity": pairs,
    "alpha_metrics": pairs,
    "threshold": _each(lambda rng: int(rng.integers(0, 256))),
    "error_image": pairs,
    "noise_dither": lambda rng: [
        (np.full((300, 200), tone, dtype=np.uint8), amplitude)
        for amplitude in (0, 5, 40, 128)
        for tone in (0, 100, 125, 127, 128, 160, 255)
    ],
    "patterning": _each(_index),
    "bayer_index": lambda rng: [(2**n,) for n in range(1, 8)],
    "threshold_matrix": lambda rng: [(_index(rng),) for _ in range(10)],
    "ordered_dither": _each(lambda rng: rng.integers(0, 256, (rng.integers(1, 9),) * 2).astype(float)),
    "floyd_steinberg": _each(lambda rng: int(rng.choice([127, 127, 108, 60, 200]))),
    "error_diffusion": _each(
        lambda rng: kernel_weights(str(rng.choice(list(KERNELS)))), lambda rng: bool(rng.integers(2))
    ),
}


def general_witnesses(exercise, rng):
    """For other exercises: the kinds of argument that the probes have, drawn afresh many times.

    Each is also given with its images replaced by plain noise and by their own values in another order,
    which undoes whatever design the probes had.
    """
    for _ in range(8):
        for probe in exercise.probes(rng):
            yield probe.arguments
            yield tuple(
                _scrambled(rng, value) if name in exercise.images and isinstance(value, np.ndarray) else value
                for name, value in zip(exercise.parameters, probe.arguments, strict=False)
            )


def _scrambled(rng, image):
    if len(np.unique(image)) <= 2:  # a halftone must stay one
        return rng.permutation(image.ravel()).reshape(image.shape)
    return rng.uniform(image.min(), image.max(), image.shape).astype(image.dtype)
