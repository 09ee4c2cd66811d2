"""One file that a student handed in, whether it lies in a folder or inside a zip."""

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

    parts: tuple[str, ...]
    size: int
    modified: float
    open: Callable[[], IO[bytes]]
    refusal: str = ""  # why it may not be copied

    @property
    def name(self) -> str:
        return "/".join(self.parts)
