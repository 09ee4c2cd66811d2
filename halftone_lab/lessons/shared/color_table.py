"""A table of colors, for both color lessons."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.display.tables import show_table


def tabulate(
    colors: Mapping[str, ArrayLike], channels: Iterable[str], caption: str | None = None, digits: int = 2
) -> None:
    """A row for each named color, and a column for each of its channels."""
    names = list(channels)
    rows = {name: dict(zip(names, np.ravel(color).tolist(), strict=True)) for name, color in colors.items()}
    show_table(rows, caption=caption, digits=digits)
