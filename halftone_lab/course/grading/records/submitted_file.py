"""Describe one file that a student handed in, whether it is in a folder or inside a zip."""

import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import IO

# What opening or reading a damaged file may raise.
ZIP_ERRORS = (OSError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)


@dataclass(frozen=True)
class SubmittedFile:
    """A file in a folder or a zip, not yet read."""

    parts: tuple[str, ...]  # the components of its relative path
    size: int  # in bytes
    modified: float  # a POSIX timestamp
    open: Callable[[], IO[bytes]]
    refusal: str = ""  # the reason that it must not be read, such as being a link; "" if it may be read

    @property
    def name(self) -> str:
        return "/".join(self.parts)
