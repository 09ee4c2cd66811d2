"""Lesson 01's exercises on fidelity and on the six alpha metrics, which use the same model of the eye.

`check` takes their reference solutions, test inputs and known mistakes from this file.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Constant, Convention, Exercise, Mistake, Probe
from halftone_lab.exercises.catalog.filters import SKIPPED, convolve2d, gaussian_kernel
from halftone_lab.exercises.from_results.measuring.blur_kernels import IN_PLACE
from halftone_lab.exercises.inputs import dots, tones


@dataclass(frozen=True)
class _Eye:
    """A model of the eye, which turns an encoded image into a perceived one. Its fields can encode mistakes.

    `steps` lists the operations in order, separated by spaces. `_see` defines them.
    """

    variance: float
    root: float
    steps: str = "linear blur root"
    outside: str = "constant"
    total: str = "sum"
    skip: str = ""
    in_place: bool = False
    size: int = 7

    def see(self, image: Array, gamma: float) -> Array:
        return _see(self, image.astype(float).tobytes(), image.shape, gamma)


@lru_cache(maxsize=512)  # hundreds of variants are tried on a wrong answer, and most share their steps
def _see(eye: _Eye, image: bytes, shape: tuple[int, ...], gamma: float) -> Array:
    """Apply the steps of `eye` to an image, which is passed as bytes so that it can be a cache key."""
    *earlier, step = eye.steps.split()
    seen = np.frombuffer(image).reshape(shape)
    if earlier:  # reset an unused `root`, so that variants with different roots share the cached steps
        before = replace(eye, steps=" ".join(earlier), root=eye.root if "root" in earlier else 1)
        seen = _see(before, image, shape, gamma)
    if step == "blur":
        return convolve2d(
            seen,
            _kernel(eye.size, eye.variance, eye.total),
            outside=eye.outside,
            skip=eye.skip,
            in_place=eye.in_place,
        )
    if step == "cut":
        return np.floor(seen)
    if step == "bare-root":
        return np.cbrt(seen)
    if step == "decode":
        return 255 * (seen / 255) ** 2.2
    if step == "crop":
        return seen[3:-3, 3:-3]
    return 255 * (seen / 255) ** (gamma if step == "linear" else eye.root)


@lru_cache(maxsize=16)
def _kernel(size: int, variance: float, total: str) -> Array:
    return gaussian_kernel(size, variance, total=total)


def fidelity(
    original: Array,
    halftone: Array,
    *,
    gamma: float = 2.2,
    variance: float = 2,
    root: float = 1 / 3,
    size: int = 7,
    sharp: str = "",
    pooling: str = "rms",
    **slips: str | bool,
) -> float:
    eye, plain = _Eye(variance, root, size=size, **slips), _Eye(variance, root, "linear root")  # type: ignore[arg-type]
    first = (plain if sharp == "original" else eye).see(original, gamma)
    difference = first - (plain if sharp == "halftone" else eye).see(halftone, gamma)
    squared = np.mean(difference**2)
    return {
        "rms": np.sqrt(squared),
        "squared": squared,
        "absolute": np.abs(difference).mean(),
        "sum first": abs(difference.sum()) / np.sqrt(difference.size),
    }[pooling]


def alpha_metrics(
    original: Array,
    halftone: Array,
    *,
    gamma: float = 2.2,
    inverse: float = 1 / 2.2,
    variance: float = 2,
    root: float = 1 / 3,
    size: int = 7,
    signed: tuple[int, ...] = (1,),
    added: tuple[int, ...] = (),
    rms: tuple[int, ...] = (),
    late: bool = False,
    **slips: str | bool,
) -> tuple[float, ...]:
    eye, plain = _Eye(variance, root, size=size, **slips), _Eye(0, 1, "linear")  # type: ignore[arg-type]
    views = [(plain, 1), (plain, 1), (plain, gamma), (plain, inverse), (eye, gamma), (eye, inverse)]
    alphas = []
    for n, (view, exponent) in enumerate(views, start=1):
        difference = view.see(original, exponent) + (1 if n in added else -1) * view.see(halftone, exponent)
        pooled = np.sqrt(np.mean(difference**2)) if n in rms else np.abs(difference).mean()
        pooled = abs(difference.mean()) if late else pooled
        alphas.append(difference.mean() if n in signed else pooled)
    return tuple(alphas)


def _views(images: Array, gamma: float, outside: str) -> Iterator[tuple[str, Array]]:
    """Yield (description, both images) after each step of the model of the eye."""
    steps = {
        "linear": "both images in linear light",
        "linear blur": "the blur of both",
        "linear blur root": "the cube root of both, on the scale 0 to 1",
    }
    for done, words in steps.items():
        yield words, np.array([_Eye(2, 1 / 3, done, outside).see(image, gamma) for image in images])


def _fidelity_stages(
    original: Array, halftone: Array, outside: str = "constant"
) -> Iterator[tuple[str, Any]]:
    yield from _views(np.array([original, halftone]), 2.2, outside)
    yield "the RMSE between the two", fidelity(original, halftone, outside=outside)


def _alpha_stages(original: Array, halftone: Array, outside: str = "constant") -> Iterator[tuple[str, Any]]:
    both = (_views(np.array([original, halftone]), gamma, outside) for gamma in (2.2, 1 / 2.2))
    for (words, first), (_, second) in zip(*both, strict=True):
        yield f"{words.replace('in linear light', 'after the power law')}, for each gamma", [first, second]
    yield "the six means", alpha_metrics(original, halftone, outside=outside)


def probes(rng: np.random.Generator) -> Iterator[Probe]:
    """The halftones hold only 0 and 255, because a right answer need not convert them to linear light."""
    for n, shape in enumerate(((7, 7), (8, 11), (12, 9), (10, 10), (7, 13), (9, 8), (8, 8))):
        original = tones(rng, shape, float if n % 2 else np.uint8)
        if n > 3:  # darker or lighter than the halftone, so that the constants have distinguishable effects
            original = original // 2 + 127 * (n % 2)
        yield Probe(original, dots(rng, shape, float if n == 3 else np.uint8))


_OUT_OF_ORDER = "The order is: linear light, then the blur, then the cube root."
_CUT = "Your {} is cut to whole numbers, as an integer array does. Dark tones need their fractions."
_EYE_MISTAKES = [
    Mistake(
        "sigma-for-variance",
        "Your blur has a standard deviation of 2, which is a variance of 4. The variance should be 2.",
        variance=4,
    ),
    Mistake(
        "sigma-for-variance",
        "Your blur has a variance of 1.414, the root of 2. The variance itself should be 2.",
        variance=2**0.5,
    ),
    Mistake(
        "no-cube-root", "The cube root is missing. Or is it written `** 1 / 3`, without parentheses?", root=1
    ),
    Mistake(
        "not-rescaled",
        "You take the cube root of the light as it is, so white becomes 6.3. Take it on the scale 0 to 1,"
        " and bring the result back to 0 to 255.",
        steps="linear blur bare-root",
    ),
    Mistake(
        "no-blur",
        "Neither image is blurred. Do you go on with what the convolution returns?",
        steps="linear root",
    ),
    Mistake(
        "step-order",
        f"You blur the encoded tones, but it is light that mixes in the eye. {_OUT_OF_ORDER}",
        steps="blur linear root",
    ),
    Mistake(
        "step-order", f"You take the cube root before the blur. {_OUT_OF_ORDER}", steps="linear root blur"
    ),
    Mistake("not-normalized", "The weights of your blur do not add up to 1.", total="none"),
    Mistake(
        "not-normalized",
        "The weights of your blur add up to nearly 1, but not quite. Divide by their sum.",
        total="integral",
    ),
    Mistake(IN_PLACE.cause, IN_PLACE.message, in_place=True),
    Mistake("border-skipped", SKIPPED, skip="zero"),
    Mistake("border-skipped", SKIPPED, skip="copy"),
    Mistake(
        "border-skipped",
        "Your blur returns a smaller image, without its border. Keep the size.",
        steps="linear blur root crop",
    ),
    Mistake(
        "border-rule",
        "Your blur wraps around to the opposite edge. It should find zeros outside.",
        outside="wrap",
    ),
    Mistake(
        "edge-wraps",
        "At the top and left your blur picks up pixels from the opposite edge: a negative index counts"
        " from the end.",
        outside="negative",
    ),
    Mistake("rounded", _CUT.format("linear light"), steps="linear cut blur root"),
    Mistake("rounded", _CUT.format("blurred image"), steps="linear blur cut root"),
]
_EYE_CONSTANTS = [
    Constant(
        "size", "kernel-size", "Your blur is {found} pixels wide. The eye's kernel is 7×7.", (3, 5, 9, 11, 13)
    ),
    Constant("gamma", "gamma", "You go to linear light with a gamma of {found}; it should be {expected}."),
    Constant("variance", "variance", "Your blur has a variance of {found}; it should be {expected}."),
    Constant(
        "root", "exponent", "After the blur you raise to the power {found}; a cube root is the power 1/3."
    ),
]
_BORDERS = [
    Convention(
        f"Your blur {does} at the edge where the lesson's finds zeros. That is a fair choice, but your"
        " numbers will differ a little from the library's.",
        outside=mode,
    )
    for mode, does in (
        ("symmetric", "mirrors the image"),
        ("reflect", "mirrors the image"),
        ("edge", "repeats the last pixel"),
    )
]
_FORBIDDEN = ["halftone_lab.metrics.*"]
_GROUPS = {
    (2,): "alpha2",
    (3, 4): "alpha3 and alpha4",
    (5, 6): "alpha5 and alpha6",
    (2, 3, 4, 5, 6): "alpha2 to alpha6",
}

EXERCISES = [
    Exercise(
        "fidelity",
        fidelity,
        probes,
        hint=(
            "Take both images through linear light, the blur and the cube root, and show each step to see"
            " where it goes wrong."
        ),
        order=1.5,
        stages=_fidelity_stages,
        mistakes=[
            Mistake(
                "no-linearization",
                "The original is not taken to linear light. It arrives encoded, and the eye blurs light.",
                gamma=1,
            ),
            Mistake("gamma-twice", "Gamma is undone twice on the original. Once is enough.", gamma=2.2**2),
            Mistake(
                "gamma-inverted",
                "You raise to the power 1/2.2, which encodes. Linear light needs 2.2.",
                gamma=1 / 2.2,
            ),
            Mistake(
                "one-blurred",
                "Only the halftone is blurred. The eye blurs the original too.",
                sharp="original",
            ),
            Mistake(
                "one-blurred",
                "Only the original is blurred. The eye blurs the halftone too.",
                sharp="halftone",
            ),
            Mistake(
                "missing-root",
                "Your last step gives the mean squared error. Fidelity is its root.",
                pooling="squared",
            ),
            Mistake(
                "mean-absolute",
                "Your last step averages absolute differences. Fidelity uses the RMSE.",
                pooling="absolute",
            ),
            Mistake(
                "sum-squared",
                "You add the differences and then square the total. Square each one first.",
                pooling="sum first",
            ),
            *_EYE_MISTAKES,
        ],
        constants=_EYE_CONSTANTS,
        conventions=_BORDERS,
        forbidden=_FORBIDDEN,
        allowed=["mse"],
    ),
    Exercise(
        "alpha_metrics",
        alpha_metrics,
        probes,
        hint="Each is a mean over the pixels, and each but the first is of an absolute difference.",
        order=1.6,
        stages=_alpha_stages,
        mistakes=[
            Mistake(
                "absolute-value",
                "Your alpha1 has lost its sign. It alone takes no absolute value.",
                signed=(),
            ),
            *(
                Mistake(
                    "no-absolute-value",
                    f"In {names} the differences keep their signs and cancel.",
                    signed=(1, *group),
                )
                for group, names in _GROUPS.items()
            ),
            *(
                Mistake(
                    "root-mean-square",
                    f"In {names} you take the RMSE. Average the absolute differences.",
                    rms=group,
                )
                for group, names in _GROUPS.items()
            ),
            *(
                Mistake(
                    "images-added", f"In {names} you add the two images. Take their difference.", added=group
                )
                for group, names in {(1,): "alpha1", **_GROUPS}.items()
            ),
            Mistake(
                "no-absolute-value",
                "You take the absolute value after the mean, when the differences have already canceled."
                " Take it first.",
                late=True,
            ),
            Mistake(
                "gamma-twice",
                "Your alpha5 and alpha6 apply a second power law, of 2.2, before the blur. Do you reuse a"
                " helper from `fidelity` that undoes gamma itself?",
                steps="linear decode blur root",
            ),
            Mistake(
                "wrong-order",
                "The two gammas are exchanged: 2.2 comes first, then 1/2.2.",
                gamma=1 / 2.2,
                inverse=2.2,
            ),
            Mistake(
                "no-linearization",
                "Your alpha5 and alpha6 skip the power law before the blur.",
                steps="blur root",
            ),
            *_EYE_MISTAKES,
        ],
        constants=[
            *_EYE_CONSTANTS,
            Constant(
                "inverse", "gamma", "Your alpha4 and alpha6 use a gamma of {found}; it should be 1/2.2."
            ),
        ],
        conventions=_BORDERS,
        parts=[f"alpha{n}" for n in range(1, 7)],
        atol=1e-4,  # alpha1 can be near 0 while the tones that it averages are large
        forbidden=_FORBIDDEN,
        allowed=["mse"],
    ),
]
