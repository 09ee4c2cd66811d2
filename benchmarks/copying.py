"""Count the copy check's false flags and the copies that it catches, and time it on a large class.

    python benchmarks/copying.py              the counts, on answers that the rule was not tuned on
    python benchmarks/copying.py --tuning     the counts, on the answers that it was tuned on
    python benchmarks/copying.py --time 300   the time, for 300 students who did the whole course

Right answers are dealt to classes of four, so that no two students get the same one. The rule was tuned on
those in answers/. The others are the right answers in the exercises' tests, which need pytest to import.
"""

import argparse
import ast
import inspect
import random
import re
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from benchmarks.diagnoses import ANSWERS, answers
from halftone_lab.course.grading.records.answer_key import read_key
from halftone_lab.course.grading.review.copying import SOLUTIONS, Texts, find_copies, own_code

CLASSES = 25
LESSONS = read_key(None).lessons
ITEMS = {(name, item.cell): item for name, lesson in LESSONS.items() for item in lesson.items}
GIVEN = {name: [cell.source for cell in lesson.handout.cells] for name, lesson in LESSONS.items()}
# The modules whose `test_right_answers_pass` is run on pairs of an exercise's name and a function.
TESTS = (
    *("test_answers", "catalog.test_ycbcr", "catalog.test_color_diffusion"),
    *("catalog.test_search_exercises", "catalog.test_whole_methods"),
)
Pool = dict[str, list[str]]  # right answers, by exercise


def tuning_answers() -> Pool:
    pool = defaultdict(list)
    for answer in (*answers(), *answers(ANSWERS / "fresh")):
        pool[answer.exercise].append(answer.source)
    return pool


def unseen_answers() -> Pool:
    """Return the right answers in the tests, each under its exercise's name, as a student would write it."""
    pool = defaultdict(list, import_module("tests.exercises.catalog.test_blue_noise_and_multiscale").RIGHT)
    for module in TESTS:
        marks = import_module(f"tests.exercises.{module}").test_right_answers_pass.pytestmark
        for name, function in next(mark.args[1] for mark in marks if "name" in mark.args[0]):
            if inspect.isfunction(function) and function.__qualname__.isidentifier():
                source = re.sub(r"(?m)^@.*\n", "", inspect.getsource(function))
                pool[name].append(source.replace(function.__name__, name))
    return pool


def disguised(code: str) -> str:
    """Rename every variable and parameter, remove the comments, and lay the code out anew."""
    nodes = list(ast.walk(tree := ast.parse(code)))
    variables = {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    variables |= {node.arg for node in nodes if isinstance(node, ast.arg)}
    for node in nodes:
        if isinstance(node, ast.Name) and node.id in variables:
            node.id = f"my_{node.id}"
        elif isinstance(node, ast.arg):
            node.arg = f"my_{node.arg}"
    return ast.unparse(tree)


def classes(lessons: list[str], pools: list[tuple[Pool, int]]) -> Iterator[list[Texts]]:
    """Yield classes' works. `pools` says how many students of each class get their answers from each pool."""
    rng = random.Random(0)
    exercises = {
        place: item.name
        for place, item in ITEMS.items()
        if place[0] in lessons and all(len(pool.get(item.name, ())) >= count for pool, count in pools)
    }
    for _ in range(CLASSES if exercises else 0):
        dealt = [
            [text for pool, count in pools for text in rng.sample(pool[name], count)]
            for name in exercises.values()
        ]
        yield [dict(zip(exercises, texts, strict=True)) for texts in zip(*dealt, strict=True)]


def flagged_pairs(works: list[Texts]) -> list[set[str]]:
    """Return the two sides of each flag. A student's id is their index in `works`."""
    solutions = {place: ITEMS[place].model for place in works[0]}
    given = {lesson: GIVEN[lesson] for lesson, _ in solutions}
    flags = find_copies({str(n): own_code(work) for n, work in enumerate(works)}, solutions, given)
    return [{flag.student, flag.other} for flag in flags]


def count(dealt: Iterable[list[Texts]], judged: int) -> Counter[str]:
    """Count the false flags on the first `judged` students of each class, and the copies that are caught.

    For a copy, the last student's work is replaced by that of the first, or by the solutions.
    """
    counts = Counter[str]()
    for works in dealt:
        suspects = set().union(*flagged_pairs(works))
        counts.update(classes=1, students=judged, honest=sum(str(n) in suspects for n in range(judged)))
        solutions = {place: re.sub(r"(?m)^ *###.*\n?", "", ITEMS[place].model) for place in works[0]}
        for label, source, original in (("classmate", "0", works[0]), ("solutions", SOLUTIONS, solutions)):
            renamed = {place: disguised(code) for place, code in original.items()}
            for way, copy in ((label, original), (f"{label}, renamed", renamed)):
                counts[way] += {str(len(works) - 1), source} in flagged_pairs([*works[:-1], copy])
    return counts


def report(title: str, counts: Counter[str]) -> None:
    ways = ("classmate", "classmate, renamed", "solutions", "solutions, renamed")
    caught = "; ".join(f"{way} {counts[way]}" for way in ways)
    honest = f"{counts['honest']} of {counts['students']}"
    print(f"{title}: {honest} honest flagged. Of {counts['classes']} copies, caught: {caught}", flush=True)


def measure(tuning: bool) -> None:
    """Print the counts for each lesson alone, and for all of them graded together."""
    # The tests have about three answers to an exercise, so the other two students get tuning answers.
    pools = [(tuning_answers(), 4)] if tuning else [(unseen_answers(), 2), (tuning_answers(), 2)]
    judged, total = pools[0][1], Counter[str]()
    for lesson in LESSONS:
        if counts := count(classes([lesson], pools), judged):
            report(lesson, counts)
            total += counts
    report("One lesson at a time", total)
    report("All lessons together", count(classes(list(LESSONS), pools), judged))


def shuffled(text: str, separator: str, rng: random.Random) -> str:
    parts = [part for part in text.split(separator) if "###" not in part]
    return separator.join(rng.sample(parts, len(parts)))


def time_a_class(size: int) -> None:
    """Each text is the solution with its lines or words shuffled, so that students share many short runs."""
    rng = random.Random(0)
    works = {
        f"s{student}": {
            place: shuffled(item.model, " " if item.written else "\n", rng) for place, item in ITEMS.items()
        }
        for student in range(size)
    }
    works["s1"] = works["s0"]
    wall, processor = time.monotonic(), time.process_time()
    flags = find_copies(works, {place: item.model for place, item in ITEMS.items()}, GIVEN)
    wall, processor = time.monotonic() - wall, time.process_time() - processor
    if not {"s0", "s1"} <= {student for flag in flags for student in (flag.student, flag.other)}:
        sys.exit("the copy was not found, so the time means nothing")
    print(f"{size} students, {len(ITEMS)} texts each: {wall:.1f} s, {processor:.1f} s of processor time")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--tuning", action="store_true")
    parser.add_argument("--time", type=int, metavar="STUDENTS")
    options = parser.parse_args()
    if options.time:
        time_a_class(options.time)
    else:
        measure(options.tuning)
