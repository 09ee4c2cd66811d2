"""Find the modules that a piece of code imports."""

import re

_IMPORT = re.compile(r"(?m)(?:^|;)[ \t]*(?:from +(\w+)[\w.]* +import\b|import +([\w., ]+))")


def imported_modules(code: str) -> set[str]:
    """Return the top-level names of the modules that `code` imports. It may have syntax errors or magics.

    >>> sorted(imported_modules("import os.path, numpy as np; from scipy.signal import convolve2d\\nif"))
    ['numpy', 'os', 'scipy']
    """
    found = (name for package, names in _IMPORT.findall(code) for name in (package or names).split(","))
    return {re.split(r"\W", name.strip())[0] for name in found} - {""}
