"""Find a small input with round numbers on which the student's function fails.

After a fault has been found, a check shows this input as its example, so that the student can work through it
by hand. The method is like shrinking in property-based testing.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises.exercise import Exercise
from halftone_lab.exercises.findings import Example
from halftone_lab.exercises.from_results.common_mistakes import comparable, share_right, sides
from halftone_lab.exercises.from_results.crashes import read_crash
from halftone_lab.exercises.from_results.match_variants import right_variants
from halftone_lab.exercises.running.call_function import Outcome, Trial
from halftone_lab.exercises.values import agree, differences, leaves

Arguments: TypeAlias = tuple[Any, ...]

_SHAPES = ((2, 2), (2, 3), (3, 3), (3, 4), (4, 5))
_DRAWS = 12  # how many random images with round tones are tried for each of the `_SHAPES`


def size(outcome: Outcome) -> int:
    """The number of values in a call's arguments and expected result."""
    return sum(np.size(leaf) for _, leaf in leaves((*map(_members, outcome.arguments), outcome.expected)))


def telling(outcomes: Sequence[Outcome]) -> Outcome:
    """The smallest outcome, avoiding images of a single row or column, which are special cases."""
    return min(outcomes, key=lambda o: (min(sides((*o.arguments, o.expected))) == 1, size(o)))


def illustrate(
    trial: Trial, wrong: Sequence[Outcome], plain: Arguments, shows: Callable[[Arguments], bool] = bool
) -> Example:
    """Return a small `Example` that is derived from one of the `wrong` outcomes.

    The images are replaced by ones with round tones and then cropped, as long as the call still fails and
    `shows(arguments)` is true. `plain` holds the arguments of the first probe, whose kernel or threshold is
    the one that the lesson uses. If the result is a picture, the example also gets a larger call to display.
    """
    exercise = trial.exercise
    outcome = telling([each for each in wrong if shows(each.arguments)] or wrong)
    if exercise.random or not comparable(outcome):
        return example(exercise, _rounder(trial, outcome, plain) if outcome.error else outcome)

    def first_wrong(candidates: Iterator[Arguments]) -> Outcome | None:
        return next(
            (o for arguments in candidates if (o := _miss(trial, arguments)) and shows(arguments)), None
        )

    outcome = first_wrong(_round_versions(exercise, outcome.arguments, plain)) or outcome
    while smaller := first_wrong(_crops(exercise, outcome.arguments)):
        outcome = smaller
    shown, images = example(exercise, outcome), _images(exercise, outcome.arguments)
    if len(images) == 1 and isinstance(outcome.expected, np.ndarray) and _is_picture(outcome.expected):
        larger = _miss(trial, _with(outcome.arguments, {n: _scene(image) for n, image in images.items()}))
        shown = replace(shown, larger=example(exercise, larger) if larger else None)
    return shown


def example(exercise: Exercise, outcome: Outcome) -> Example:
    """Turn an outcome into an `Example`, which shows the first part of the result that is wrong."""
    arguments = dict(zip(exercise.parameters, outcome.arguments, strict=False))
    if outcome.actual is None:
        return Example(arguments)
    both = zip(leaves(outcome.expected, exercise.parts), leaves(outcome.actual), strict=False)
    for (label, expected), (_, actual) in both:
        if not agree(actual, expected, exercise.rtol, exercise.atol):
            position = wrong = None
            if isinstance(expected, np.ndarray) and expected.ndim and np.shape(actual) == expected.shape:
                wrong = differences(actual, expected, exercise.rtol, exercise.atol)
                position = tuple(np.argwhere(wrong)[0].tolist())
            return Example(arguments, expected, actual, label, position, wrong)
    return Example(arguments)


def _rounder(trial: Trial, crash: Outcome, plain: Arguments) -> Outcome:
    """Repeat a crashed call with rounder tones. Return that if it fails identically, or else `crash`."""
    images = {
        n: i.clip(0, 250).round(-1)
        for n, i in _images(trial.exercise, crash.arguments).items()
        if np.unique(i).size > 2 and i.max() > 20
    }
    for others in (plain, crash.arguments) if images and len(plain) == len(crash.arguments) else ():
        kept = {n: crash.arguments[n] for n in _images(trial.exercise, crash.arguments)}
        again = trial.run(_with(others, kept | images), crash.expected)
        if again.error and crash.error and read_crash(again.error) == read_crash(crash.error):
            return again
    return crash


def _miss(trial: Trial, arguments: Arguments) -> Outcome | None:
    """Call the function. Return the outcome if its values are wrong under every convention, or else None."""
    try:
        answers = [trial.answer(arguments, m.function, **m.options) for m in right_variants(trial.exercise)]
    except Exception:
        return None  # the exercise does not take such arguments
    outcome = trial.run(arguments, answers[0])
    judged = [replace(outcome, expected=answer) for answer in answers]
    return (
        max(judged, key=share_right) if comparable(outcome) and not any(map(trial.is_right, judged)) else None
    )


def _images(exercise: Exercise, arguments: Arguments) -> dict[int, Array]:
    """The arguments that are images and may be resized, by position. Empty if their sizes differ."""
    images = {
        n: value
        for n, (name, value) in enumerate(zip(exercise.parameters, arguments, strict=False))
        if name in exercise.images and isinstance(value, np.ndarray) and value.ndim > 1
    }
    return images if len({image.shape[:2] for image in images.values()}) == 1 else {}


def _with(arguments: Arguments, changed: dict[int, Any]) -> Arguments:
    """A copy of `arguments`, with the values at the positions in `changed` replaced."""
    return tuple(changed.get(n, value) for n, value in enumerate(arguments))


def _round_versions(exercise: Exercise, arguments: Arguments, plain: Arguments) -> Iterator[Arguments]:
    """Yield versions of `arguments` whose images are small and have round tones.

    The other arguments are first taken from `plain`, and after that are left as they were.
    """
    images, rng = _images(exercise, arguments), np.random.default_rng(0)
    if not images:
        return
    settings = {n: value for n, value in enumerate(plain) if n not in images and not isinstance(value, bool)}
    for n, value in settings.items():
        if (
            isinstance(value, np.ndarray)
            and value.ndim == 2
            and (value % 1).all()
            and value.min() > 5
            and value.max() < 255
        ):
            settings[n] = value // 10 * 10 + 5  # thresholds, which must not tie with the round tones
    choices = {}
    for n, image in images.items():
        step = 10 if image.max() > 20 else 0.1
        two_tones = len(np.unique(image)) <= 2 < image.size
        choices[n] = np.unique(image) if two_tones else (step * np.arange(1, 26 if step > 1 else 10))
    switched = {n: not value for n, value in enumerate(arguments) if isinstance(value, bool)}
    for others in (
        _with(arguments, settings),
        *[_with(arguments, settings | switched)] * len(switched),
        arguments,
    ):
        for shape in (shape for shape in _SHAPES for _ in range(_DRAWS)):
            drawn = {
                n: _drawn(rng, choices[n], (*shape, *i.shape[2:])).astype(i.dtype) for n, i in images.items()
            }
            yield _with(others, drawn)
    yield _with(arguments, {n: image.round(1) for n, image in images.items()})


def _drawn(rng: np.random.Generator, choices: Array, shape: tuple[int, ...]) -> Array:
    """A random image of the values in `choices`, with as few repeats as possible."""
    return rng.permutation(np.resize(rng.permutation(choices), np.prod(shape))).reshape(shape)


def _crops(exercise: Exercise, arguments: Arguments) -> Iterator[Arguments]:
    """Yield versions of `arguments` whose images are cropped at one side, by half or by one row or column."""
    images = _images(exercise, arguments)
    for axis, length in enumerate(next(iter(images.values())).shape[:2] if images else ()):
        # Stop at two rows or columns, which show more of a pattern than one and are as quick to work through.
        if length > 2:
            for keep in dict.fromkeys((max(length // 2, 2), length - 1)):
                for kept in (slice(keep), slice(length - keep, None)):
                    window = (slice(None), kept) if axis else (kept,)
                    yield _with(arguments, {n: image[window].copy() for n, image in images.items()})


def _is_picture(array: Array) -> bool:
    return array.ndim == 2 or array.shape[2:] == (3,)


def _scene(like: Array) -> Array:
    """A 22×33 picture of a shaded ball in front of a gradient, with the dtype and range of `like`."""
    y, x = np.indices((22, 33))
    ball = np.hypot(y - 11, x - 12) < 8
    gray = np.where(ball, 250 - 17.3 * np.hypot(y - 8, x - 9), 12 + 6.7 * x + 0.9 * y)
    scene = gray if like.ndim == 2 else np.dstack([gray, np.where(ball, 0.6 * gray, 11.1 * y), 255 - gray])
    return (scene / (1 if like.max() > 1 else 255)).astype(like.dtype)


def _members(value: Any) -> Any:
    """Turn a list into a tuple, so that `leaves` looks inside it."""
    return tuple(value) if isinstance(value, list) else value
