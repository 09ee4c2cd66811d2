"""Turn the halftoning methods' options into command-line flags, for ``convert`` and ``calibrate``."""

import ast
from typing import Any

import click

from halftone_lab.methods.entry import Option
from halftone_lab.methods.registry import METHODS


def flag_value(text: Any) -> Any:
    """Parse a flag's text as a Python literal, such as a number or a list. Return other text unchanged."""
    try:
        return ast.literal_eval(text) if isinstance(text, str) else text
    except (ValueError, SyntaxError, TypeError):
        return text


def method_flags() -> list[click.Option]:
    """Return one command-line option for each option name that any method uses."""
    users: dict[str, dict[str, Option]] = {}
    for entry in METHODS.values():
        for option in entry.options:
            users.setdefault(option.name, {})[entry.name] = option
    for name in "dpi", "palette":  # these also affect the output file, so the commands handle them
        users.pop(name, None)
    made = []
    for name, options in users.items():
        flag, methods = name.replace("_", "-"), list(options)
        helps = {option.help for option in options.values()}
        text = f"{helps.pop()}. " if len(helps) == 1 else ""
        text += f"For {', '.join(methods[:4])}{' and others' if len(methods) > 4 else ''}."
        if all(isinstance(option.default, bool) for option in options.values()):
            made.append(click.Option([f"--{flag}/--no-{flag}"], default=None, help=text))
        else:
            made.append(click.Option([f"--{flag}"], metavar="VALUE", help=text))
    return made
