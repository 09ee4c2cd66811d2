"""A seeded sample of each solution's mutants. `python benchmarks/mutants.py` runs them all."""

import pytest

from tests.exercises.mutation import judge, mutants, solutions

# These solutions only call other functions, so they have no constant, operator or comparison to change.
NO_MUTANTS = {"fidelity_table", "alpha_table"}


@pytest.mark.thorough
@pytest.mark.parametrize("name", [name for name in solutions() if name not in NO_MUTANTS])
def test_mutants_that_change_behavior_are_rejected(name):
    verdicts = judge(solutions()[name], 8)
    assert any(verdict.differs for verdict in verdicts)
    assert [verdict.change for verdict in verdicts if verdict.escaped] == []


def test_every_other_solution_has_mutants():
    assert {name for name, solution in solutions().items() if not mutants(solution.source)} == NO_MUTANTS


def test_constants_signs_comparisons_and_bounds_are_all_mutated():
    source = "def f(n):\n    return [-k for k in range(n) if k + 2 > n]"
    made = {text.split("return ")[1] for _, text in mutants(source)}
    assert made == {
        "[k for k in range(n) if k + 2 > n]",
        "[-k for k in range(0 + 1, n) if k + 2 > n]",
        "[-k for k in range(0, n - 1) if k + 2 > n]",
        "[-k for k in range(0, n + 1) if k + 2 > n]",
        "[-k for k in range(n) if k - 2 > n]",
        "[-k for k in range(n) if k + 1 > n]",
        "[-k for k in range(n) if k + 3 > n]",
        "[-k for k in range(n) if k + 2 >= n]",
        "[-k for k in range(n) if k + 2 < n]",
    }
