"""Compare names and ids, allowing for the ways that people, spreadsheets and learning systems write them."""

import re
import unicodedata


def words(name: str) -> list[str]:
    """Split a name into lowercase words without Latin accents.

    The vowel signs of other scripts are kept, because they distinguish names.

    >>> words("Müller, Jo-Ann"), words("कमला देवी")
    (['muller', 'jo', 'ann'], ['कमला', 'देवी'])
    """
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name.casefold()))
    return "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in plain).split()


def name_forms(name: str) -> list[str]:
    """Return the forms under which a name is compared: its sorted words, and its words joined together.

    Each rotation of the words is joined without spaces, as in Canvas's file names and in Chinese names.

    >>> name_forms("Wei Li")
    ['li wei', 'weili', 'liwei']
    """
    parts = words(name)
    turns = ("".join(parts[start:] + parts[:start]) for start in range(len(parts)))
    return list(dict.fromkeys([" ".join(sorted(parts)), *turns])) if parts else []


def names_agree(one: str, other: str) -> bool:
    """Whether two names may be one person's. A name that is empty agrees with any.

    >>> names_agree("Doe, Jane M.", "Jane Doe"), names_agree("doejane", "Jane Doe"), names_agree("Al", "Bo")
    (True, True, False)
    """
    first, second = set(words(one)), set(words(other))
    return first <= second or second <= first or bool(set(name_forms(one)) & set(name_forms(other)))


def loose_id(text: str) -> str:
    """Normalize an id, so that it still matches after a spreadsheet has reformatted it as a number.

    >>> loose_id("00123"), loose_id("123.0"), loose_id("1,234"), loose_id("AB01")
    ('123', '123', '1234', 'ab01')
    """
    if re.fullmatch(r"\d{1,3}([,. ]\d{3})+", text):
        text = re.sub(r"\D", "", text)
    number = re.fullmatch(r"0*(\d+)(?:[.,]0+)?", text)
    return number[1] if number else text.casefold()
