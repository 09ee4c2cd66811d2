"""Read the dict that a lab's experiment or table returns, whatever the spelling of its keys.

The exercises in lab_experiments.py and lab_tables.py call these functions from their `tidy` step.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from halftone_lab.exercises.from_results.measuring.describe_pixels import listed
from halftone_lab.exercises.values import WrongType, describe

# These library functions would run a whole experiment. `halftone` is forbidden in every exercise.
WHOLE_EXPERIMENTS = ["halftone_lab.*.compare"]


def respelled(result: Any, names: Sequence[str]) -> dict[Any, Any]:
    """The dict `result`, with each key that is another spelling of one of the `names` replaced by that name.

    Capitals, spaces and punctuation are ignored. Raises `WrongType` if `result` is not a dict.
    """
    if not isinstance(result, Mapping):
        raise WrongType(f"{describe(result)} where a dict is needed, with an entry for each halftone's name")
    spellings = {_letters(name): name for name in names}
    entries: dict[Any, Any] = {}
    for key, value in result.items():
        name = spellings.get(_letters(key), key)
        if name in entries:
            raise WrongType(f"a dict with two entries for {quoted([name])}. Keep one of them")
        entries[name] = value
    return entries


def require_keys(entries: Mapping[Any, Any], names: Sequence[str]) -> None:
    """Raise `WrongType` unless the keys of `entries` are exactly the `names`, in any order."""
    faults = []
    if missing := [name for name in names if name not in entries]:
        faults.append(f"has no entry for {quoted(missing)}")
    if extra := [key for key in entries if key not in names]:
        faults.append(f"has the unexpected key{'s' * (len(extra) > 1)} {quoted(extra[:8])}")
    if faults:
        raise WrongType(f"a dict that {', and '.join(faults)}. The keys should be {quoted(names)}")


def quoted(keys: Iterable[Any]) -> str:
    """List keys for a message, as in '"Bayer 2" and "Bayer 4"'."""
    return listed([f'"{key[:40]}"' if isinstance(key, str) else repr(key)[:40] for key in keys])


def _letters(key: Any) -> str:
    return "".join(filter(str.isalnum, str(key).casefold()))
