"""How long `check` takes on right answers, plain Python loops among them. diagnoses.py times wrong ones.

python benchmarks/checks.py
"""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import halftone_lab as hl
from tests.exercises.mutation import solutions
from tests.exercises.right_answers import RIGHT

FIRST_CHECK = """
import time, numpy as np, halftone_lab as hl
start = time.perf_counter()
assert hl.check("threshold", lambda image, level: 255 * (image > level))
print(time.perf_counter() - start)
"""


def seconds(name: str, function: Callable[..., object]) -> float:
    start = time.perf_counter()
    hl.check(name, function)
    return time.perf_counter() - start


def main() -> None:
    functions = {name: solution.define() for name, solution in solutions().items()}
    functions |= {name: answers[0] for name, answers in RIGHT.items()}
    times = {name: min(seconds(name, function) for _ in range(3)) for name, function in functions.items()}
    slowest = max(times, key=times.__getitem__)
    print(f"Median {statistics.median(times.values()):.2f} s; slowest, {slowest}, {times[slowest]:.2f} s")
    first = float(subprocess.run([sys.executable, "-c", FIRST_CHECK], capture_output=True, check=True).stdout)
    print(f"A program's first check, with its imports: {first:.2f} s")


if __name__ == "__main__":
    main()
