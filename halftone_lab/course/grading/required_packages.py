"""The one place that says what grading needs beyond the course itself."""

from importlib.util import find_spec


def require_nbgrader() -> None:
    """Stop with a hint unless nbgrader and the rest of its extra are installed."""
    if missing := [name for name in ("nbgrader", "chardet", "latex2mathml") if find_spec(name) is None]:
        raise ValueError(
            f'grading needs {missing[0]}, which is in the "teach" extra;'
            ' run `pip install ".[teach]"` in the Halftone Lab folder, or use `python run.py`'
        )
