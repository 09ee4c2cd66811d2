"""Split the id that a student types, which holds two ids if a pair hands in together."""

import re


def split_ids(text: str) -> list[str]:
    """Return the separate ids in `text`, without duplicates.

    >>> split_ids("00457, 00458"), split_ids("a7 and b8 & a7"), split_ids("21/0042")
    (['00457', '00458'], ['a7', 'b8'], ['21/0042'])
    >>> split_ids("00457 00458"), split_ids("2021 0042")
    (['00457', '00458'], ['2021 0042'])
    """
    # Do not split at a plus sign within an email address, or at the space in an id such as "2021 0042".
    parts = re.split(r"(?i)[,;&，、]|\s+and\s+|\s\+\s|\+(?!\S*@)|(?<=\d{5})\s+(?=\d{5})", text)
    return list(dict.fromkeys(filter(None, map(str.strip, parts))))
