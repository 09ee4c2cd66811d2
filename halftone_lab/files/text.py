"""Decode text files in the various encodings that editors and spreadsheets use."""

import re
import unicodedata

# The legacy code pages that Windows and its spreadsheets use in different regions.
_CODE_PAGES = (*(f"cp{number}" for number in (*range(1250, 1259), 874, 932, 949)), "gb18030", "big5")


def decode(data: bytes) -> tuple[str, str]:
    r"""Return the text in `data` and the name of its encoding: a Unicode one, or else Windows-1252.

    >>> decode(b"Jos\xe9")
    ('José', 'Windows-1252')
    """
    if data[:4] in (b"\xff\xfe\0\0", b"\0\0\xfe\xff"):
        return data.decode("utf-32", "replace"), "UTF-32"
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16", "replace"), "UTF-16"
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if max(even, odd) > min(len(data), 200) / 4:  # every other byte is zero: UTF-16 without a BOM
        return data.decode("utf-16-be" if even > odd else "utf-16-le", "replace"), "UTF-16"
    try:
        text = data.decode("utf-8")
    except UnicodeDecodeError:
        text = data.decode("utf-8", "replace")
        if len(re.findall(r"[^\0-\x7f\ufffd]", text)) > text.count("\ufffd"):
            return text.lstrip("\ufeff"), "UTF-8 with a stray byte"
        return data.decode("cp1252", "replace"), "Windows-1252"
    return text.lstrip("\ufeff"), "UTF-8 with a BOM" if text.startswith("\ufeff") else "UTF-8"


def decode_table(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """Return the text of a table from any region, and its code page if that had to be guessed.

    >>> decode_table("Иванова Мария".encode("cp1251"))
    ('Иванова Мария', 'Windows-1251')
    """
    if encoding:
        try:
            return data.decode(encoding).lstrip("\ufeff"), ""
        except LookupError:
            raise ValueError(f"{encoding!r} is not an encoding; try cp1251, gbk, cp932 or cp949") from None
        except UnicodeDecodeError as error:
            line = data.count(b"\n", 0, error.start) + 1
            raise ValueError(f"line {line} is not in {encoding}") from None
    text, found = decode(data)
    if found not in ("Windows-1252", "UTF-8 with a stray byte"):
        return text, ""
    # Text in a two-byte code page is often partly valid UTF-8, but not for nine characters in ten.
    if found != "Windows-1252" and text.count("\ufffd") <= max(1, sum(c > "\x7f" for c in text) / 10):
        return text, ""
    guess = _code_page(data)
    return data.decode(guess, "replace"), guess


def _code_page(data: bytes) -> str:
    """Guess the code page of a table.

    chardet is made for prose and is unreliable on a list of names. So a code page is preferred if few of the
    words that it decodes mix different scripts, and chardet's confidence decides among those.
    """
    import chardet  # in the "teach" extra

    # Use only the cells with non-ASCII bytes, because English headings and columns of numbers would outweigh
    # the names. Strip the cells, because spaces around short words would be detected as Korean.
    sample = b"\n".join(cell.strip() for cell in re.split(rb'[,;\t"\r\n]', data) if not cell.isascii())
    ranked = chardet.detect_all(sample, ignore_threshold=True, include_encodings=_CODE_PAGES)
    likelihoods = {each["encoding"] or "Windows-1252": each["confidence"] for each in ranked}

    def merit(name: str) -> tuple[bool, float]:
        words = re.findall(r"[^\W\d_]+", sample.decode(name, "replace"))
        mixed = sum(len(set(map(_script, word))) > 1 for word in words)
        return mixed <= len(words) / 20, likelihoods[name] * (1.5 if name == "Windows-1252" else 1)

    return max(likelihoods, key=merit)


def _script(letter: str) -> str:
    script = unicodedata.name(letter, "?").split()[0]
    return "CJK" if re.match("HIRAGANA|KATAKANA|IDEOGRAPHIC", script) else script


def clean(text: str) -> str:
    """Return `text` with Unix line ends, and without the characters that files and databases refuse."""
    return re.sub(r"[\0\ud800-\udfff]", "\ufffd", re.sub(r"\r\n?", "\n", text))
