"""Time the copy check on a class that has done the whole course, and count its false flags.

    python benchmarks/copying.py [STUDENTS]

Each text is the solution with its lines or words in a random order, so that students share many short runs.
Two students hand in the same work, and must be flagged. For false flags, the right answers in answers/
are dealt to small classes, so that no two students get the same one.
"""

import random
import sys
import time
from collections import defaultdict
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from benchmarks.diagnoses import ANSWERS, answers
from halftone_lab.course.grading.records.answer_key import read_key
from halftone_lab.course.grading.review.copying import find_copies, own_code

CLASS, CLASSES = 4, 25


def shuffled(text: str, separator: str, rng: random.Random) -> str:
    parts = [part for part in text.split(separator) if "###" not in part]
    return separator.join(rng.sample(parts, len(parts)))


def main(size: int) -> None:
    lessons, rng = read_key(None).lessons, random.Random(0)
    items = {(name, item.cell): item for name, lesson in lessons.items() for item in lesson.items}
    works = {
        f"s{student}": {
            place: shuffled(item.model, " " if item.written else "\n", rng) for place, item in items.items()
        }
        for student in range(size)
    }
    given = {name: [cell.source for cell in lesson.handout.cells] for name, lesson in lessons.items()}
    works["s1"] = works["s0"]
    wall, processor = time.monotonic(), time.process_time()
    flags = find_copies(works, {place: item.model for place, item in items.items()}, given)
    wall, processor = time.monotonic() - wall, time.process_time() - processor
    if not {"s0", "s1"} <= {student for flag in flags for student in (flag.student, flag.other)}:
        sys.exit("the copy was not found, so the time means nothing")
    print(f"{size} students, {len(items)} texts each: {wall:.1f} s, {processor:.1f} s of processor time")

    right = defaultdict(list)
    for answer in (*answers(), *answers(ANSWERS / "fresh")):
        right[answer.exercise].append(answer.source)
    for lesson in lessons:
        places = {p: right[item.name] for p, item in items.items() if p[0] == lesson and not item.written}
        if not (places := {place: texts for place, texts in places.items() if len(texts) >= CLASS}):
            continue
        flagged = 0
        for _ in range(CLASSES):
            dealt = {place: rng.sample(texts, CLASS) for place, texts in places.items()}
            works = {f"s{n}": own_code({p: texts[n] for p, texts in dealt.items()}) for n in range(CLASS)}
            flags = find_copies(works, {p: items[p].model for p in places}, {lesson: given[lesson]})
            flagged += len({student for flag in flags for student in (flag.student, flag.other) if student})
        count = sum(map(len, places.values()))
        print(f"{lesson}, {count} right answers: {flagged} of {CLASS * CLASSES} students flagged")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 300)
