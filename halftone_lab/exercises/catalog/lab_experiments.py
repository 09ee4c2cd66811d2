"""The experiments of the ready-made labs, each of which returns a dict of halftones.

`check` takes their reference solutions and test inputs from this file. A wrong dict is explained one entry at
a time, with the variants in lab_methods.py.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Exercise, Finding, Probe
from halftone_lab.exercises.catalog import ordered
from halftone_lab.exercises.catalog.lab_entries import WHOLE_EXPERIMENTS, quoted, require_keys, respelled
from halftone_lab.exercises.catalog.lab_methods import (
    GAMMA,
    Diffusion,
    LabMethod,
    Ordered,
    Threshold,
    TypedDiffusion,
)
from halftone_lab.exercises.catalog.lab_noise import FEWEST_PIXELS, verify_random_entry
from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.findings import SLIP
from halftone_lab.exercises.inputs import ramp, tones
from halftone_lab.exercises.values import WrongType, describe

_MARGIN = 0.01  # the least distance of a value from its threshold: 30 times float32's error
_FLOYD_STEINBERG = np.array([[0, 0, 7], [3, 5, 1]])
_JARVIS = np.array([[0, 0, 0, 7, 5], [3, 5, 7, 5, 3], [1, 3, 5, 3, 1]])
_STUCKI = np.array([[0, 0, 0, 8, 4], [2, 4, 8, 4, 2], [1, 2, 4, 2, 1]])
_ECE438_INDEX = np.array([[12, 8, 10, 6], [4, 16, 2, 14], [9, 5, 11, 7], [1, 13, 3, 15]])


@dataclass(frozen=True)
class _Experiment:
    """The method for each entry of the dict, in the lab's order. None stands for noise dither of ±128."""

    entries: Mapping[str, LabMethod | None]

    @cached_property
    def methods(self) -> dict[str, LabMethod]:
        """The entries that are not random."""
        return {name: method for name, method in self.entries.items() if method}

    def run(self, image: Array) -> dict[str, Array]:
        noisy = image + np.random.default_rng(0).uniform(-128, 128, image.shape)
        return {
            name: method(image) if method else 255.0 * (noisy > 127) for name, method in self.entries.items()
        }

    def exercise(self, reference: Function, order: float) -> Exercise:
        return Exercise(
            reference.__name__,
            reference,
            self.probes,
            hint="Make that halftone in a cell of its own, and compare each step with the lab's description.",
            order=order,
            measure=self.measure,
            verify=self.verify if len(self.methods) < len(self.entries) else None,
            forbidden=WHOLE_EXPERIMENTS,
            tidy=self.tidy,
        )

    def tidy(self, result: Any) -> dict[str, Any]:
        """Respell and check the keys. A random entry is left out if it is too small for `verify` to judge.

        The probes are all that small, so their results are repeatable and can be compared exactly.
        """
        entries = respelled(result, list(self.entries))
        require_keys(entries, list(self.entries))
        for name, halftone in entries.items():
            if np.ndim(halftone) == 0:
                raise WrongType(f"a dict whose {quoted([name])} is {describe(halftone)}, not a halftone")
        large = max(map(np.size, entries.values())) >= FEWEST_PIXELS
        return {name: entries[name] for name in (self.entries if large else self.methods)}

    def probes(self, rng: np.random.Generator) -> Iterator[Probe]:
        """The tones are whole numbers, as in the labs' pictures, so `>= 128` is as right as `> 127`."""
        yield Probe(self._draw(lambda: tones(rng, (2, 3))))
        yield Probe(self._draw(lambda: tones(rng, (9, 7)).astype(float)))
        for method in self.methods.values():
            if not isinstance(method, Threshold):
                yield Probe(self._draw(_close_calls, method, rng))
        # The first pixel receives no error, so its tie is exact in error diffusion too.
        for level in {m.level for m in self.methods.values() if isinstance(m, Threshold | Diffusion)}:
            yield Probe(np.array([[level, level + 1], [level - 1, 0]], dtype=np.uint8))

    def _draw(self, make: Function, *arguments: Any) -> Array:
        """Call `make` until it gives an image in which rounding cannot flip a dot of any entry."""
        # The other methods compare whole tones with thresholds that even float32 holds exactly.
        inexact = [m for m in self.methods.values() if m.gamma != 1 or isinstance(m, Diffusion)]
        while True:
            image = make(*arguments)
            if all(np.abs(method.excess(image)).min() >= _MARGIN for method in inexact):
                return image

    @cached_property
    def _samples(self) -> list[Array]:
        """The images on which a wrong answer is examined. The last one holds every tone."""
        rng = np.random.default_rng(0)
        images = [probe.arguments[0] for probe in self.probes(rng)]
        return [*images, self._draw(lambda: rng.permutation(ramp().ravel()).reshape(16, 16))]

    def measure(self, call: Function) -> Iterator[Finding]:
        """Explain each wrong entry. Entries that have the same mistake are reported together."""
        results = [call(image) for image in self._samples]
        faults = {name: self._faults(name, [result[name] for result in results]) for name in self.methods}
        names: dict[Finding, list[str]] = {}
        for name, found in faults.items():
            for finding in found:
                names.setdefault(finding, []).append(name)
        share_right = sum(not found for found in faults.values()) / len(faults)
        for finding, wrong in names.items():
            credit = finding.credit or SLIP * share_right  # the right entries still earn something
            yield Finding(finding.cause, f"In {quoted(wrong)}, {finding.message}", credit)

    def _faults(self, name: str, halftones: Sequence[Array]) -> list[Finding]:
        """What is wrong with the student's `halftones` of the samples, for the entry `name`."""

        def reproduces(method: Function) -> bool:
            return all(map(np.array_equal, map(method, self._samples), halftones))

        right = self.methods[name]
        if reproduces(right):
            return []
        if reproduces(lambda image: right(image) / 255):
            return [Finding("zero-one-output", "white is 1 or True. It should be 255.", 0.5)]
        if not all(np.isin(halftone, (0, 255)).all() for halftone in halftones):
            return [Finding("not-binary", "there are values other than 0 and 255. Store the halftone.", 0)]
        if reproduces(lambda image: 255 - right(image)):
            return [Finding("inverted", "black and white are exchanged.")]
        for method, finding in (*right.tone_variants(), *right.variants()):
            if reproduces(method):
                return [finding]
        for other, method in self.methods.items():
            if reproduces(method):
                return [Finding("wrong-order", f"you store the halftone that belongs in {quoted([other])}.")]
        # Try the likeliest mistake in the tones, and the likeliest in the settings, with each other mistake.
        for once, first in (next(right.tone_variants()), next(right.variants())):
            for twice, second in once.variants():
                if second.cause != first.cause and reproduces(twice):
                    return [first, second]
        return [
            Finding("wrong-entry", f"the halftone is not the one that the lab asks for. {right.advice}", 0)
        ]

    def verify(self, call: Function, rng: np.random.Generator) -> Iterator[Finding]:
        for name in self.entries.keys() - self.methods.keys():
            yield from verify_random_entry(name, call)


def _close_calls(method: LabMethod, rng: np.random.Generator) -> Array:
    """An image in which each pixel is only just white, or only just black, so any wrong setting flips a dot.

    The right half makes the opposite choices to the left half, so each threshold of a matrix is tested from
    both sides.
    """
    left = rng.random(method.block) < 0.5
    white = np.hstack([left, ~left])
    image, light = np.zeros(white.shape, dtype=np.uint8), method.tones(np.arange(256))
    for pixel in method.scan(image.shape):
        excess = method.excess(image)[pixel] + light  # for each tone that this pixel could have
        if white[pixel]:
            image[pixel] = min(int(np.searchsorted(excess, _MARGIN)), 255)
        else:
            image[pixel] = max(int(np.searchsorted(excess, -_MARGIN)) - 1, 0)
    return image


def _bayer(sizes: Sequence[int], gamma: float = 1) -> dict[str, LabMethod]:
    return {f"Bayer {size}": Ordered(ordered.bayer_index(size), gamma=gamma) for size in sizes}


_ECE637 = _Experiment(
    {
        "Threshold": Threshold(127),
        **_bayer((2, 4, 8), GAMMA),
        "Floyd–Steinberg": Diffusion(_FLOYD_STEINBERG, 16, gamma=GAMMA),
    }
)
_ECE438 = _Experiment(
    {
        "Threshold": Threshold(108),
        "Ordered dither": Ordered(_ECE438_INDEX, half=-0.5),
        "Floyd–Steinberg": Diffusion(_FLOYD_STEINBERG, 16, level=108),
    }
)
_EE605 = _Experiment(
    {
        "Threshold": Threshold(127, ties=True),
        "Noise": None,
        **_bayer((2, 4, 8)),
        "Floyd–Steinberg": Diffusion(_FLOYD_STEINBERG, 16, ties=True),
    }
)
_EE569_DITHER = _Experiment(
    {"Fixed threshold": Threshold(127), "Random threshold": None, **_bayer((2, 8, 32))}
)
_EE569_KERNELS = _Experiment(
    {
        "Floyd–Steinberg": TypedDiffusion(_FLOYD_STEINBERG, 16, serpentine=True),
        "Jarvis": TypedDiffusion(_JARVIS, 48, serpentine=True),
        "Stucki": TypedDiffusion(_STUCKI, 42, serpentine=True),
    }
)


def five_halftones(image: Array) -> dict[str, Array]:
    return _ECE637.run(image)


def three_halftones(image: Array) -> dict[str, Array]:
    return _ECE438.run(image)


def six_halftones(image: Array) -> dict[str, Array]:
    return _EE605.run(image)


def dither_comparison(image: Array) -> dict[str, Array]:
    return _EE569_DITHER.run(image)


def kernel_comparison(image: Array) -> dict[str, Array]:
    return _EE569_KERNELS.run(image)


EXERCISES = [
    _ECE637.exercise(five_halftones, 21.1),
    _ECE438.exercise(three_halftones, 22.3),
    _EE605.exercise(six_halftones, 23.1),
    _EE569_DITHER.exercise(dither_comparison, 24.1),
    _EE569_KERNELS.exercise(kernel_comparison, 24.2),
]
