"""Check that the optional packages needed for grading (the "teach" extra) are installed."""

from importlib.util import find_spec


def require_nbgrader() -> None:
    """Raise a ValueError with installation advice if nbgrader or another grading package is missing."""
    if missing := [name for name in ("nbgrader", "chardet", "latex2mathml") if find_spec(name) is None]:
        raise ValueError(
            f'grading needs {missing[0]}, which is in the "teach" extra;'
            ' run `pip install ".[teach]"` in the Halftone Lab folder, or use `python run.py`'
        )
