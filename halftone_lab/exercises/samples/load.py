"""Turn recorded samples back into exercises.

The `extra_exercises.py` of every released edition imports `load_exercises` from here, so that name must stay,
and it must keep reading every earlier format.
"""

import json
from collections.abc import Mapping
from inspect import Parameter, Signature
from typing import Any

from halftone_lab.exercises.exercise import (
    Constant,
    Convention,
    Exercise,
    Function,
    Mistake,
    NoSample,
    Probe,
    Samples,
)
from halftone_lab.exercises.findings import Finding
from halftone_lab.exercises.samples.shared_code import load_code
from halftone_lab.exercises.samples.stored_values import decode, fingerprint

FORMAT = 1


def load_exercises(text: str) -> list[Exercise]:
    """The exercises in `text`, which is JSON with a "format" number and the data from `record_exercises`."""
    stored = json.loads(text)
    if stored["format"] > FORMAT:
        raise ValueError(f"its format is {stored['format']}, newer than this halftone-lab reads; upgrade it")
    return [load_exercise(each) for each in stored["exercises"]]


def load_exercise(stored: Mapping[str, Any]) -> Exercise:
    """Build an exercise whose reference looks its results up.

    The real options of the reference are secret. Each convention, mistake and constant is switched on by an
    option that only numbers it, such as `mistake_2`.
    """
    probes, spare = ([_probe(each) for each in stored[draw]] for draw in ("probes", "spare"))
    return Exercise(
        stored["name"],
        _lookup(stored, probes, spare),
        lambda rng: probes,
        conventions=[Convention(note, **{option: True}) for option, note in stored["conventions"].items()],
        mistakes=[
            Mistake(cause, message, None, credit, **{option: True})
            for option, (cause, message, credit) in stored["mistakes"].items()
        ],
        constants=[Constant(option, *fields) for option, fields in stored["constants"].items()],
        **stored["settings"] | {name: load_code(copy) for name, copy in stored["code"].items()},
    )


def variant_name(options: Mapping[str, Any]) -> str:
    """The key under which the results with these `options` are stored. It is "" for the right answer."""
    return " ".join(f"{option}={value}" for option, value in sorted(options.items()))


def _probe(stored: Mapping[str, Any]) -> Probe:
    return Probe(*decode(stored["arguments"]), blame=Finding(*stored["blame"]) if stored["blame"] else None)


def _lookup(stored: Mapping[str, Any], probes: list[Probe], spare: list[Probe]) -> Function:
    """A function with the reference's parameters, which returns recorded results in standard form."""
    # A probe that is in both draws gets its first position, because fewer results are kept for spare ones.
    positions = {fingerprint(probe.arguments): n for n, probe in reversed(list(enumerate(probes + spare)))}

    def reference(*arguments: Any, **options: Any) -> Any:
        # For each sample, "variants" has the index of its result in "results", or None.
        indices, n = stored["variants"].get(variant_name(options)), positions.get(fingerprint(arguments))
        if indices is None or n is None or indices[n] is None:
            raise NoSample
        return decode(stored["results"][indices[n]])

    signature = Signature(
        [
            *(Parameter(name, Parameter.POSITIONAL_ONLY) for name in stored["parameters"]),
            *(Parameter(name, Parameter.KEYWORD_ONLY, default=float("nan")) for name in stored["constants"]),
            Parameter("_options", Parameter.VAR_KEYWORD),
        ]
    )
    samples = Samples(spare, tuple(stored["withheld"]), stored["verified"])
    vars(reference).update(__signature__=signature, samples=samples)
    return reference
