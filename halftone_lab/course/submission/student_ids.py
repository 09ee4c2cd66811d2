"""The id that a student types, which for a pair is two."""

import re


def split_ids(text: str) -> list[str]:
    """The id of each student who hands in together.

    >>> split_ids("00457, 00458"), split_ids("a7 and b8 & a7"), split_ids("21/0042")
    (['00457', '00458'], ['a7', 'b8'], ['21/0042'])
    >>> split_ids("00457 00458"), split_ids("2021 0042")
    (['00457', '00458'], ['2021 0042'])
    """
    # A plus sign within an email address is part of it, and so is the space in "2021 0042".
    parts = re.split(r"(?i)[,;&，、]|\s+and\s+|\s\+\s|\+(?!\S*@)|(?<=\d{5})\s+(?=\d{5})", text)
    return list(dict.fromkeys(filter(None, map(str.strip, parts))))
