"""Start a module of this package as a new program, with none of the user's secrets in its environment."""

import os
import subprocess
import sys
from typing import Any

from halftone_lab.course.scoring.messages.channel import Channel
from halftone_lab.files.bundled import PACKAGE

# Libraries that are slow to import. Once one student has used one, the fork server imports it for the rest.
SLOW_IMPORTS = ("matplotlib.pyplot", "numba", "scipy.ndimage", "scipy.signal")
# What Python and the libraries need in order to start. The second group is for Windows.
_INHERITED = """
    DYLD_LIBRARY_PATH HOME LANG LC_ALL LC_CTYPE LD_LIBRARY_PATH NUMBA_DISABLE_JIT PATH PYTHONDONTWRITEBYTECODE
    PYTHONHOME PYTHONNOUSERSITE PYTHONPATH PYTHONUSERBASE TMPDIR TZ
    APPDATA COMSPEC CONDA_PREFIX LOCALAPPDATA NUMBER_OF_PROCESSORS PATHEXT PROCESSOR_ARCHITECTURE SYSTEMDRIVE
    SYSTEMROOT TEMP TMP USERNAME USERPROFILE WINDIR
"""
_FIXED = {
    "HALFTONE_LAB_QUIET": "1",
    "MPLBACKEND": "agg",
    "PYTHONHASHSEED": "0",
    "PYTHONUTF8": "1",
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
}


def launch(module: str, **options: Any) -> subprocess.Popen[bytes]:
    """Run the function `main` of `module` in a new Python. `options` go to `subprocess.Popen`."""
    # The package may not be installed, as on Gradescope, so its location is passed on.
    start = f"import sys; sys.path.append(sys.argv.pop()); from {module} import main; main()"
    inherited = {name: os.environ[name] for name in _INHERITED.split() if name in os.environ}
    if sys.platform == "win32":  # Ctrl-C is for the grader, which then ends its kernels
        options["creationflags"] = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    command = [sys.executable, "-P", "-c", start, str(PACKAGE.parent)]
    return subprocess.Popen(command, env=inherited | _FIXED, stderr=subprocess.DEVNULL, **options)


def start_program(module: str, **options: Any) -> tuple[subprocess.Popen[bytes], Channel]:
    """`launch` a module that calls `Channel.on_standard_streams`, and return it with the channel to it."""
    process = launch(module, stdin=subprocess.PIPE, stdout=subprocess.PIPE, **options)
    assert process.stdin and process.stdout
    return process, Channel(process.stdout, process.stdin)
