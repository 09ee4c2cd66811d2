"""The tables of the ready-made labs, which give a row of scores for each halftone in a dict.

`check` takes their reference solutions, test inputs and known mistakes from this file.
"""

from collections.abc import Iterator, Mapping, Sequence, ValuesView
from functools import partial
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Convention, Exercise, Finding, Mistake, Probe
from halftone_lab.exercises.catalog.fidelity import alpha_metrics, fidelity
from halftone_lab.exercises.catalog.filters import convolve2d, gaussian_kernel
from halftone_lab.exercises.catalog.lab_entries import WHOLE_EXPERIMENTS, quoted, respelled
from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.findings import SLIP
from halftone_lab.exercises.from_results.measuring.describe_pixels import listed
from halftone_lab.exercises.inputs import dots, tones
from halftone_lab.exercises.values import WrongType, agree, describe

Halftones = Mapping[str, Array]
Table = dict[str, list[float]]

_NAMES = ("Threshold", "Bayer 2", "Bayer 4", "Bayer 8", "Floyd–Steinberg", "Ordered dither", "Noise")


def fidelity_table(
    original: Array,
    halftones: Halftones,
    *,
    linear: tuple[int, ...] = (),
    root: bool = True,
    gamma: float = 2.2,
    outside: str = "constant",
    only: int | None = None,
) -> Table:
    first, second = _originals(original, linear)
    rows = [
        [
            _mse(first, halftone) ** (0.5 if root else 1),
            fidelity(second, halftone, gamma=gamma, outside=outside),
        ]
        for halftone in halftones.values()
    ]
    return _table(halftones, rows, only)


def mse_table(
    original: Array,
    halftones: Halftones,
    kernel: Array,
    *,
    linear: tuple[int, ...] = (),
    roots: tuple[int, ...] = (),
    blurred: tuple[str, ...] = ("halftone",),
    outside: str = "constant",
    fixed_kernel: bool = False,
    whole: bool = False,
    only: int | None = None,
) -> Table:
    def seen(image: Array, role: str) -> Array:
        if role not in blurred:
            return image
        result = convolve2d(image, gaussian_kernel(5, 2) if fixed_kernel else kernel, outside=outside)
        return np.floor(result) if whole else result

    first, second = _originals(original, linear)
    rows = []
    for halftone in halftones.values():
        errors = _mse(first, halftone), _mse(seen(second, "original"), seen(halftone, "halftone"))
        rows.append([error**0.5 if n in roots else error for n, error in enumerate(errors)])
    return _table(halftones, rows, only)


def alpha_table(
    original: Array,
    halftones: Halftones,
    *,
    linear: bool = False,
    sign: int = 1,
    only: int | None = None,
    **options: Any,
) -> Table:
    rows = []
    for halftone in halftones.values():
        first, *others = alpha_metrics(_linear(original) if linear else original, halftone, **options)
        rows.append([sign * first, *others])
    return _table(halftones, rows, only)


def _mse(first: Array, second: Array) -> float:
    return float(np.mean((first.astype(float) - second) ** 2))


def _linear(image: Array) -> Array:
    return 255 * (image / 255) ** 2.2


def _originals(original: Array, linear: tuple[int, ...]) -> list[Array]:
    """The original for each of two columns. The columns in `linear` get it in linear light."""
    return [_linear(original) if column in linear else original for column in (0, 1)]


def _table(halftones: Halftones, rows: list[list[float]], only: int | None) -> Table:
    """Name the `rows`. With `only`, every name gets the row at that position."""
    return {name: rows[n if only is None else only] for n, name in enumerate(halftones)}


def _tidy(columns: Sequence[str], result: Any) -> dict[str, Array]:
    """Respell the keys, and turn each row into an array. A row may also be a dict, as the library returns."""
    table = {}
    for name, row in respelled(result, _NAMES).items():
        values = row.values() if isinstance(row, Mapping) else row
        scores = list(values) if isinstance(values, ValuesView) else values
        try:
            table[name] = np.array(scores, dtype=float).ravel()
        except (OverflowError, TypeError, ValueError):
            found = "not a list of numbers"
        else:
            if table[name].size == len(columns):
                continue
            found = describe(row)
        raise WrongType(
            f"a dict whose row for {quoted([name])} is {found}. Each row should hold {len(columns)} numbers:"
            f" {listed(columns)}"
        )
    return table


def _measure(
    reference: Function, probes: Function, columns: Sequence[str], call: Function
) -> Iterator[Finding]:
    """Yield a finding if the columns are in the wrong places, or if only some of them are wrong."""
    ours, theirs = [], []
    for probe in probes(np.random.default_rng(0)):
        table = call(*probe.arguments)
        for name, row in reference(*probe.arguments).items():
            ours.append(table[name])
            theirs.append(row)
    # The name of the score that each of the student's columns holds, or "" if it holds none of them.
    held = [
        next((name for name, due in zip(columns, np.transpose(theirs), strict=True) if _same(own, due)), "")
        for own in np.transpose(ours)
    ]
    wrong = [name for name, found in zip(columns, held, strict=True) if found != name]
    if wrong and all(held):
        cause = "wrong-order" if set(held) == set(columns) else "repeated-score"
        message = f"Your rows hold {listed(held)}. They should hold {listed(columns)}, in that order."
        yield Finding(cause, message)
    elif 0 < len(wrong) < len(columns):
        yield Finding(
            "wrong-score",
            f"Your rows are wrong only in {listed(wrong)}. Check which function you call for that, and its"
            " arguments.",
            SLIP * (1 - len(wrong) / len(columns)),
        )


def _same(ours: Array, theirs: Array) -> bool:
    return agree(ours, theirs, Exercise.rtol, 1e-4)


def _exercise(reference: Function, probes: Function, columns: Sequence[str], **fields: Any) -> Exercise:
    """The exercise for a table whose `columns` have these names in messages."""
    return Exercise(
        reference.__name__,
        reference,
        probes,
        measure=partial(_measure, reference, probes, columns),
        tidy=partial(_tidy, columns),
        images=(),  # the original cannot be cropped without the halftones
        forbidden=WHOLE_EXPERIMENTS,
        **fields,
    )


def _probes(rng: np.random.Generator) -> Iterator[Probe]:
    """The names and their number vary, so that a function with a fixed list of names fails."""
    for n, (shape, count) in enumerate((((7, 7), 2), ((7, 9), 3), ((7, 9), 1), ((7, 9), 2), ((10, 8), 2))):
        original = tones(rng, shape, float if n == 3 else np.uint8)
        original = original // 2 + 127 * (n % 2)  # darker or lighter than the halftones, so alpha1 has a sign
        names = rng.choice(_NAMES, count, replace=False).tolist()
        yield Probe(original, {name: dots(rng, shape, float if n == 4 else np.uint8) for name in names})


def _mse_probes(rng: np.random.Generator) -> Iterator[Probe]:
    """The kernels are symmetric, so that a correlation gives the same result as a convolution."""
    halftones = {"Threshold": [[0, 0, 255]] * 3, "Ordered dither": [[0, 255, 0], [255, 0, 255], [0, 255, 0]]}
    yield Probe(
        np.array([[50, 100, 200]] * 3, dtype=np.uint8),
        {name: np.array(halftone, dtype=np.uint8) for name, halftone in halftones.items()},
        np.outer([1, 2, 1], [1, 2, 1]) / 16,
    )
    for n, probe in enumerate(_probes(rng)):
        yield Probe(*probe.arguments, gaussian_kernel(3 if n % 2 else 5, rng.uniform(0.5, 1.5)))


_SAME_ROW = [
    Mistake(
        "same-row",
        f"Every row holds the scores of the {which} halftone. Score each halftone inside the loop, and make a"
        " new list for its row.",
        only=only,
    )
    for only, which in ((0, "first"), (-1, "last"))
]
# `fidelity` and `alpha_metrics` accept these borders, and have already shown a note about them.
_BORDERS = [Convention("", outside=mode) for mode in ("symmetric", "reflect", "edge")]
_SWAPPED = "Check the order of the arguments: the original comes first, and the halftone second."

EXERCISES = [
    _exercise(
        fidelity_table,
        _probes,
        ["the RMSE", "fidelity"],
        hint="Each row is `[rmse, fidelity]`, and both compare that halftone with `original` as it is given.",
        order=21.2,
        mistakes=[
            Mistake(
                "linearized",
                "You score against the original in linear light. Both scores take the encoded original, and"
                " `fidelity` undoes gamma itself.",
                linear=(0, 1),
            ),
            Mistake(
                "linearized",
                "Your RMSE is taken against the original in linear light. Use the encoded original.",
                linear=(0,),
            ),
            Mistake(
                "gamma-twice",
                "You give `fidelity` the original in linear light. Give it the encoded original, because it"
                " undoes gamma itself.",
                linear=(1,),
            ),
            Mistake("missing-root", "Your first column is the MSE. It should be the RMSE.", root=False),
            Mistake(
                "arguments-swapped",
                "Your second column is what `fidelity` gives if the original is not taken to linear light."
                f" {_SWAPPED}",
                gamma=1,
            ),
            *_SAME_ROW,
        ],
        conventions=_BORDERS,
    ),
    _exercise(
        mse_table,
        _mse_probes,
        ["the plain MSE", "the filtered MSE"],
        hint="The first score is the plain MSE. For the second, convolve the halftone alone with `kernel`.",
        order=22.4,
        mistakes=[
            Mistake(
                "no-blur",
                "Both columns hold the plain MSE. For the second, use the result of the convolution.",
                blurred=(),
            ),
            Mistake(
                "both-blurred",
                "For the second column you blur both pictures. This lab leaves the original sharp.",
                blurred=("original", "halftone"),
            ),
            Mistake(
                "original-blurred",
                "For the second column you blur the original. Only the halftone should be blurred.",
                blurred=("original",),
            ),
            *(
                Mistake(
                    "extra-root", f"{which} the RMSE. This lab uses the MSE, without the root.", roots=roots
                )
                for roots, which in (
                    ((0, 1), "Both columns hold"),
                    ((0,), "Your first column holds"),
                    ((1,), "Your second column holds"),
                )
            ),
            Mistake(
                "linearized",
                "You score against the original in linear light. This lab uses the tones as they are stored.",
                linear=(0, 1),
            ),
            Mistake(
                "rounded",
                "Your blurred halftone is cut to whole numbers, as in an integer array. Keep its fractions.",
                whole=True,
            ),
            Mistake(
                "ignores-argument",
                "You always blur with the 5×5 Gaussian of variance 2. Use the parameter `kernel`.",
                fixed_kernel=True,
            ),
            *(
                Mistake(
                    "border-rule",
                    f"Your blur {does} at the edge. It should find zeros outside.",
                    outside=mode,
                )
                for mode, does in (
                    ("symmetric", "mirrors the image"),
                    ("reflect", "mirrors the image"),
                    ("edge", "repeats the last pixel"),
                    ("wrap", "wraps around"),
                )
            ),
            *_SAME_ROW,
        ],
    ),
    _exercise(
        alpha_table,
        _probes,
        [f"alpha{n}" for n in range(1, 7)],
        hint="Each row is what `alpha_metrics` returns for `original`, as it is given, and that halftone.",
        order=23.2,
        mistakes=[
            Mistake(
                "arguments-swapped",
                f"Your alpha1 has the wrong sign. {_SWAPPED}",
                sign=-1,
            ),
            Mistake(
                "arguments-swapped",
                f"Your alpha1 has the wrong sign, and the original skips the power laws. {_SWAPPED}",
                sign=-1,
                gamma=1,
                inverse=1,
            ),
            Mistake(
                "linearized",
                "You score against the original in linear light. Give `alpha_metrics` the encoded original.",
                linear=True,
            ),
            Mistake(
                "absolute-value",
                "Your alpha1 has lost its sign. It is negative for a halftone that is too light.",
                signed=(),
            ),
            *_SAME_ROW,
        ],
        conventions=_BORDERS,
    ),
]
