#!/usr/bin/env bash
# Gradescope runs this once, as it builds the autograder's image.
set -euo pipefail
root="${AUTOGRADER_ROOT:-/autograder}"

if python3 -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
    python3 -m venv "$root/venv"
else
    # The image's Python is too old, or cannot make an environment. uv fetches one that will do.
    if ! python3 -m pip --version >/dev/null 2>&1; then
        apt-get update
        apt-get install -y python3-pip
    fi
    python3 -m pip install --target "$root/uv" uv
    "$root/uv/bin/uv" venv --seed --python '>=3.11,<3.14' "$root/venv"
fi
"$root/venv/bin/python" -m pip install -r "$root/source/requirements.txt"
"$root/venv/bin/python" -m compileall -q "$root/source/halftone_lab"
