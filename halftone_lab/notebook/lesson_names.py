"""Recognize a lesson's name or number in the name of a file.

The standard lessons are numbered, as in "04_error_diffusion". An edition's notebooks may have any name,
such as "ece637" or "week1".
"""

import re
from collections.abc import Iterable

_LETTER = r"[^\W\d_]"


def lesson_number(name: str) -> str:
    """Return the two digits that start the name of a numbered lesson or of its result file, or "".

    >>> [lesson_number(name) for name in ("04_error_diffusion", "12.pbm", "week10", "750x500.png")]
    ['04', '12', '', '']
    """
    return name[:2] if re.match(r"\d\d[_.]", name) else ""


def lesson_pattern(lesson: str) -> str:
    """Return a regular expression that finds the lesson's name in a file name.

    A name with no lesson number may be short, so it does not match as part of a longer word or number.

    >>> [bool(re.search(lesson_pattern("week1"), name)) for name in ("ada_week1", "week10", "midweek1")]
    [True, False, False]
    """
    if lesson_number(lesson):
        return re.escape(lesson)
    continuation = r"\d" if lesson[-1:].isdigit() else _LETTER
    return f"(?<!{_LETTER}){re.escape(lesson)}(?!{continuation})"


def lesson_by_name(name: str, lessons: Iterable[str]) -> str:
    """Return the lesson that a file is named after, or "". If several match, the longest name is chosen.

    >>> lesson_by_name("work/Lab_color (1).ipynb", ["lab", "lab_color"])
    'lab_color'
    """
    name = name.rpartition("/")[2]
    found = (lesson for lesson in lessons if re.search(lesson_pattern(lesson), name, re.IGNORECASE))
    return max(found, key=len, default="")
