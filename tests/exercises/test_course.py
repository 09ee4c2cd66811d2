"""Promises that hold for every exercise of the course."""

import pickle
import re
from functools import partial

import numpy as np
import pytest

import halftone_lab as hl
from halftone_lab.exercises.checking.check import examine
from halftone_lab.exercises.checking.registry import exercises, find_exercise
from tests.exercises.mutation import code_cells, solutions, solved_notebooks
from tests.exercises.right_answers import define

CHECKED = sorted(
    {
        cell.removeprefix("check-")
        for notebook in solved_notebooks()
        for cell, _, _ in code_cells(notebook)
        if cell.startswith("check-")
    }
)


def test_the_check_cells_and_the_catalog_name_the_same_exercises():
    assert sorted(CHECKED) == sorted(solutions()) == sorted(exercises())


@pytest.mark.parametrize("name", CHECKED)
def test_the_solution_passes_under_several_seeds(name, monkeypatch):
    function = solutions()[name].define()
    for seed in ("0", "7", "-3", str(2**70)):
        monkeypatch.setenv("HALFTONE_LAB_SEED", seed)
        result = hl.check(name, function)
        assert result.passed, f"seed {seed}: {result}"


@pytest.mark.parametrize("name", exercises())
def test_a_stub_is_not_started(name):
    source = (
        f"def {name}({', '.join(find_exercise(name).parameters)}):\n    'Do it.'\n    raise"
        " NotImplementedError"
    )
    result = hl.check(name, define(source)[name])
    assert (result.passed, result.score, str(result).splitlines()[0]) == (False, 0, f"{name}: not started")


@pytest.mark.parametrize("name", sorted(set(exercises()) - {"bayer_index"}))  # it has few inputs to vary
def test_answers_stored_under_one_seed_fail_under_another(name):
    solution, stored = solutions()[name].define(), {}

    def record(*arguments):
        return stored.setdefault(pickle.dumps(arguments), solution(*arguments))

    def replay(*arguments):
        return stored.get(pickle.dumps(arguments))

    verdicts = [
        examine(find_exercise(name), f, seed).passed for f, seed in ((record, 0), (replay, 0), (replay, 1))
    ]
    assert verdicts == [True, True, False]


@pytest.mark.parametrize("name", exercises())
def test_the_reference_cannot_be_borrowed(name):
    reference = find_exercise(name).reference
    assert hl.check(name, lambda *arguments: reference(*arguments)).findings[0].cause == "not-from-scratch"


@pytest.mark.parametrize("name", exercises())
def test_the_probes_catch_every_listed_mistake(name):
    exercise = find_exercise(name)
    for mistake in exercise.mistakes:
        function = partial(mistake.function or exercise.reference, **mistake.options)
        result = examine(exercise, function, from_scratch=False, locate=False)
        assert not result.passed, mistake.finding
        assert result.findings[0].cause != "mismatch", mistake.finding
        assert re.fullmatch("[a-z0-9]+(-[a-z0-9]+)*", mistake.finding.cause)


@pytest.mark.parametrize("name", exercises())
def test_check_never_raises_whatever_comes_back(name):
    solution = solutions()[name].define()

    def spoiled(change):
        def function(*arguments):
            result = solution(*arguments)
            return [change(part) for part in result] if isinstance(result, tuple | list) else change(result)

        return function

    odd = [
        None,
        "text",
        {},
        [],
        [[1], [2, 3]],
        np.nan,
        1j,
        object(),
        np.zeros((0, 3)),
        np.zeros((2,) * 5),
        10**400,
    ]
    functions = [lambda *arguments, value=value: value for value in odd]
    functions += [spoiled(lambda part, by=by: part + by) for by in (np.nan, np.inf)]
    for function in functions:
        result = examine(find_exercise(name), function, from_scratch=False)
        assert not result.passed
        assert name in str(result)
        assert name in result._repr_html_()
