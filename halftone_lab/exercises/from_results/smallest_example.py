"""The plainest input on which a fault shows: small, and with round numbers."""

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
_DRAWS = 12  # of round images, for each of those shapes


def size(outcome: Outcome) -> int:
    """How many numbers an example of this call would show."""
    return sum(np.size(leaf) for _, leaf in leaves((*map(_members, outcome.arguments), outcome.expected)))


def telling(outcomes: Sequence[Outcome]) -> Outcome:
    """The smallest call that is not of a single row or column, which would be a special case."""
    return min(outcomes, key=lambda o: (min(sides((*o.arguments, o.expected))) == 1, size(o)))


def illustrate(
    trial: Trial, wrong: Sequence[Outcome], plain: Arguments, shows: Callable[[Arguments], bool] = bool
) -> Example:
    """An example like one of the `wrong` calls, for which `shows` holds.

    `plain` are the arguments of the first probe, whose kernel or threshold is the one that the lesson uses.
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
    """A call, with the first part of its result that is wrong."""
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
    """The call with rounder numbers, if exactly the same is to be said of its error."""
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
    """The call, if it gives values that are wrong under every convention."""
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
    """The arguments that may be replaced by others of another size, by their places."""
    images = {
        n: value
        for n, (name, value) in enumerate(zip(exercise.parameters, arguments, strict=False))
        if name in exercise.images and isinstance(value, np.ndarray) and value.ndim > 1
    }
    return images if len({image.shape[:2] for image in images.values()}) == 1 else {}


def _with(arguments: Arguments, changed: dict[int, Any]) -> Arguments:
    return tuple(changed.get(n, value) for n, value in enumerate(arguments))


def _round_versions(exercise: Exercise, arguments: Arguments, plain: Arguments) -> Iterator[Arguments]:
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
    """An image of these values, with none twice before all have come once."""
    return rng.permutation(np.resize(rng.permutation(choices), np.prod(shape))).reshape(shape)


def _crops(exercise: Exercise, arguments: Arguments) -> Iterator[Arguments]:
    images = _images(exercise, arguments)
    for axis, length in enumerate(next(iter(images.values())).shape[:2] if images else ()):
        if length > 2:  # two rows and two columns show more of a pattern than one, and are as quick to follow
            for keep in dict.fromkeys((max(length // 2, 2), length - 1)):
                for kept in (slice(keep), slice(length - keep, None)):
                    window = (slice(None), kept) if axis else (kept,)
                    yield _with(arguments, {n: image[window].copy() for n, image in images.items()})


def _is_picture(array: Array) -> bool:
    return array.ndim == 2 or array.shape[2:] == (3,)


def _scene(like: Array) -> Array:
    """A lit ball before a ramp, of the same type and range as `like`."""
    y, x = np.indices((22, 33))
    ball = np.hypot(y - 11, x - 12) < 8
    gray = np.where(ball, 250 - 17.3 * np.hypot(y - 8, x - 9), 12 + 6.7 * x + 0.9 * y)
    scene = gray if like.ndim == 2 else np.dstack([gray, np.where(ball, 0.6 * gray, 11.1 * y), 255 - gray])
    return (scene / (1 if like.max() > 1 else 255)).astype(like.dtype)


def _members(value: Any) -> Any:
    return tuple(value) if isinstance(value, list) else value
