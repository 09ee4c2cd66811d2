"""The progress bar for long runs."""

import os
import sys
from typing import Any, TextIO


def quiet() -> bool:
    """Whether HALFTONE_LAB_QUIET asks for no progress bars or notices, as stored notebook outputs need."""
    return os.environ.get("HALFTONE_LAB_QUIET", "") not in ("", "0")


def notices() -> TextIO:
    """The stream for progress messages: stderr, or stdout in a notebook, which shows stderr in red."""
    return sys.stdout if "ipykernel" in type(sys.stdout).__module__ else sys.stderr


def progress(description: str, total: int | None = None, unit: str = "step") -> Any:
    """Return a tqdm bar, to use in a ``with`` block. It appears only if the work takes a while."""
    from tqdm import tqdm

    return tqdm(
        desc=description, total=total, unit=unit, delay=1.5, leave=False, file=notices(), disable=quiet()
    )
