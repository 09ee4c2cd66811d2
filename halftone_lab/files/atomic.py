"""Write a file atomically, so that a failure never leaves a partly written file."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path next to `path`. If the block ends without an error, rename it to `path`."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{secrets.token_hex(6)}.part{path.suffix}")
    try:
        yield scratch
        try:
            scratch.replace(path)
        except PermissionError as error:
            if path.is_file():  # Windows says only "Access is denied"
                error.strerror = "it is open in another program, or read-only; close it and try again"
            raise
    except OSError as error:
        if error.filename is not None and Path(error.filename) == scratch:
            error.filename = str(path)
            del error.filename2
        raise
    finally:
        scratch.unlink(missing_ok=True)


def write_file(path: Path, content: str | bytes) -> None:
    """Write bytes, or text as UTF-8 with its line ends as given."""
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
