"""Grade generated classes, and compare with plain `nbgrader autograde` on the same notebooks.

    python benchmarks/grading.py [SIZE ...] [--plain N] [--jobs N] [--lesson NAME]

Every student has attempted every exercise, one in four has a mistake, and no two notebooks are alike.
Processor time includes the kernels'. Times include start-up and the writing of the reports. Run it on an idle
machine, with Python's bytecode already compiled: without it, every new process compiles what it imports.
"""

import argparse
import contextlib
import copy
import csv
import os
import shutil
import sys
import sysconfig
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

from halftone_lab.course.editions.lesson_files import exercises_in, read_notebook, write_notebook
from halftone_lab.course.scoring.confinement.rules import shortfall
from halftone_lab.files.bundled import SOLUTIONS

ENVIRONMENT = os.environ | {
    "HALFTONE_LAB_QUIET": "1",
    "PATH": os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")]),  # for nbgrader
}


@dataclass
class Cost:
    wall: float
    processor: float
    own_memory: float  # MB, the most that the command itself held
    all_memory: float  # with its kernels


def measure(folder: Path, *arguments: object) -> Cost:
    """Run `python -m ARGUMENTS` in `folder`."""
    before, start = sum(os.times()[2:4]), time.monotonic()
    own = everything = 0
    seen: dict[psutil.Process, float] = {}
    with (folder / "log.txt").open("w") as log:
        command = [sys.executable, "-m", *map(str, arguments)]
        process = psutil.Popen(command, cwd=folder, env=ENVIRONMENT, stdout=log, stderr=log)
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                sizes = [each.memory_info().rss for each in family]
                own, everything = max(own, sizes[0]), max(everything, sum(sizes))
                seen |= {each: sum(each.cpu_times()[:2]) for each in family}
            time.sleep(0.2)
    if process.returncode:
        sys.exit((folder / "log.txt").read_text(errors="replace"))
    processor = sum(os.times()[2:4]) - before or sum(seen.values())  # Windows keeps no account of children
    return Cost(time.monotonic() - start, processor, own / 1e6, everything / 1e6)


def write_class(folder: Path, lesson: str, size: int) -> None:
    """Write `size` submissions in nbgrader's layout, which is also a folder per student."""
    solved = read_notebook(SOLUTIONS / f"{lesson}.ipynb")
    first = next(iter(exercises_in(solved)))
    for student in range(size):
        notebook = copy.deepcopy(solved)
        for cell in notebook.cells:
            if cell.id.startswith("exercise-"):
                cell.source = cell.source.replace("### BEGIN SOLUTION", f"student = {student}")
                cell.source = cell.source.replace("### END SOLUTION", "")
            if cell.id == f"exercise-{first}" and student % 4 == 3:
                cell.source = cell.source.replace("    return ", "    return 1 + ")
        write_notebook(folder / f"s{student:04}" / "lab" / f"{lesson}.ipynb", notebook)


def grade(folder: Path, lesson: str, size: int, jobs: int) -> Cost:
    cost = measure(
        folder, "halftone_lab", "grade", "submitted", "--out", "out", "--notebooks", lesson, "--jobs", jobs
    )
    full = sum(exercises_in(read_notebook(SOLUTIONS / f"{lesson}.ipynb")).values())
    with (folder / "out" / "grades.csv").open(encoding="utf-8") as file:
        if [float(row["score"]) == full for row in csv.DictReader(file)] != [n % 4 != 3 for n in range(size)]:
            sys.exit("the scores are wrong, so the times mean nothing")
    return cost


def autograde(folder: Path, lesson: str) -> Cost:
    (folder / "source" / "lab").mkdir(parents=True)
    shutil.copy(SOLUTIONS / f"{lesson}.ipynb", folder / "source" / "lab")
    measure(folder, "nbgrader", "generate_assignment", "lab")
    return measure(folder, "nbgrader", "autograde", "lab")


def report(name: str, size: int, cost: Cost) -> None:
    seconds = (f"{cost.wall:.1f}", f"{cost.wall / size:.2f}", f"{cost.processor / size:.2f}")
    cells = (name, str(size), *seconds, f"{cost.own_memory:.0f}", f"{cost.all_memory:.0f}")
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("sizes", nargs="*", type=int, default=[30, 300])
    parser.add_argument("--plain", type=int, help="class size for nbgrader (default: the first; 0 skips it)")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--lesson", default="02_thresholding")
    options = parser.parse_args()
    plain = options.sizes[0] if options.plain is None else options.plain
    confined = "no" if shortfall() else "yes"
    print(f"Load average at the start: {psutil.getloadavg()[0]:.1f}. Confined: {confined}.\n")
    print("| Command | Students | Wall s | Wall s each | Processor s each | Peak MB | With kernels |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    ours, theirs = {}, None
    for size in dict.fromkeys(filter(None, [*options.sizes, plain])):
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            write_class(folder / "submitted", options.lesson, size)
            ours[size] = grade(folder, options.lesson, size, options.jobs)
            report(f"`halftone-lab grade --jobs {options.jobs}`", size, ours[size])
            again = grade(folder, options.lesson, size, options.jobs)
            if "of which 0 had" not in (folder / "log.txt").read_text(errors="replace"):
                sys.exit("unchanged work was run again; was the checker edited between the two runs?")
            report("The same again, nothing changed", size, again)
            if size == plain:
                report("`nbgrader autograde`", size, theirs := autograde(folder, options.lesson))
    if theirs:
        wall, processor = theirs.wall / ours[plain].wall, theirs.processor / ours[plain].processor
        print(f"\nThroughput over nbgrader's: {wall:.1f} by the clock, {processor:.1f} by processor time.")


if __name__ == "__main__":
    main()
