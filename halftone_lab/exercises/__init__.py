"""The checker behind `hl.check`, which tests a student's function and explains what is wrong with it.

A check calls the function on small test inputs, called probes, and compares its results with those of a
reference solution. The results alone decide the score. If they are wrong, the checker looks for the cause,
first in the results and then in the source code. Start reading at checking/check.py.

- exercise.py: the classes with which an author defines an exercise.
- findings.py: `Finding`, which reports one fault, and the example and code lines shown with it.
- inputs.py: random images for building probes.
- values.py: converts returned values to a standard form, and compares them.
- catalog/: the definitions of the course's exercises.
- checking/: `check` itself, its result, and the card that displays the result.
- samples/: the students' copy of an instructor's exercise, with recorded results in place of the solution.
- running/: calls the student's function with its output hidden and its time and memory limited.
- from_results/: explains a wrong answer from what it returns or raises.
- from_source/: finds the faulty lines in the source code of a wrong answer.

The names exported here are all that the author of an exercise needs.
"""

from halftone_lab.exercises.exercise import Constant, Convention, Exercise, Mistake, Probe
from halftone_lab.exercises.findings import Finding

__all__ = ["Constant", "Convention", "Exercise", "Finding", "Mistake", "Probe"]
