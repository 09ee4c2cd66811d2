"""The controls of an explorer, as plain data."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np

from halftone_lab.basics.arrays import as_number, as_positive


@dataclass(frozen=True)
class Slider:
    """If `live` is false, the value is sent only when the handle is released."""

    label: str
    low: float
    high: float
    value: float
    step: float = 1
    unit: str = ""
    live: bool = True

    def __post_init__(self) -> None:
        low = as_number(self.low, f"the low end of {self.label}")
        high = as_number(self.high, f"the high end of {self.label}", low)
        as_number(self.value, f"the value of {self.label}", low, high)
        as_positive(self.step, f"the step of {self.label}")

    @property
    def whole(self) -> bool:
        return all(isinstance(number, Integral) for number in (self.low, self.high, self.value, self.step))


class Choice:
    """A menu. `options` lists the values, or maps each label to its value. It starts at `value`.

    `groups` has a heading for each option.

    >>> Choice("Noise", {"White": 0, "Blue": 4}, 4).index
    1
    """

    def __init__(
        self, label: str, options: Iterable[Any], value: Any = None, groups: Iterable[str] = ()
    ) -> None:
        pairs = list(options.items()) if isinstance(options, Mapping) else [(_name(o), o) for o in options]
        if not pairs:
            raise ValueError(f"{label} has no options; give it at least one")
        self.label, self.groups = label, list(groups)
        self.labels, self.values = [str(name) for name, _ in pairs], [option for _, option in pairs]
        matches = [n for n, option in enumerate(self.values) if _same(option, value)]
        matches += [n for n, name in enumerate(self.labels) if _same(name, value)]
        if value is not None and not matches:
            raise ValueError(f"{label} cannot start at {value!r}; choose from {', '.join(self.labels)}")
        self.index = matches[0] if matches and value is not None else 0
        self.value = self.values[self.index]


@dataclass(frozen=True)
class Toggle:
    """A check box."""

    label: str
    value: bool = False


Control: TypeAlias = Slider | Choice | Toggle


def as_control(name: str, given: Any, default: Any = None) -> Control:
    """Make a control from the shorthand of ipywidgets' ``interact``. It starts at `default` if it can.

    >>> as_control("level", (0, 255))
    Slider(label='level', low=0, high=255, value=127, step=1, unit='', live=True)
    """
    if isinstance(given, Control):
        return given
    if isinstance(given, bool | np.bool_):
        return Toggle(name, bool(given))
    if isinstance(given, Real):
        given, default = _span_around(given), given
    if isinstance(given, tuple) and len(given) in (2, 3) and all(map(_is_number, given)):
        return _slider(name, given, default)
    if isinstance(given, Iterable) and not isinstance(given, str | bytes):
        options = given if isinstance(given, Mapping) else list(given)
        if options and all(isinstance(o, tuple) and len(o) == 2 and isinstance(o[0], str) for o in options):
            options = dict(options)
        offered = any(_same(option, default) for option in Choice(name, options).values)
        return Choice(name, options, default if offered else None)
    raise ValueError(
        f"{name}={given!r} is not a control; give (low, high) or (low, high, step) for a slider,"
        " a list for a menu, or True or False for a check box"
    )


def setting(control: Control) -> str:
    """The control and its starting value, in words."""
    if isinstance(control, Slider):
        return f"{control.label} = {control.value:g} {control.unit}".rstrip()
    if isinstance(control, Choice):
        return f"{control.label} = {control.labels[control.index]}"
    return f"{control.label} = {'on' if control.value else 'off'}"


def describe_control(control: Control, value: Any) -> dict[str, Any]:
    """Describe the control at `value` for browser/controls.js. A menu's value is sent as an index."""
    if isinstance(control, Slider):
        numbers = (control.low, control.step, control.value)
        digits = next((n for n in range(9) if all(abs(round(x, n) - x) < 1e-12 for x in numbers)), 3)
        span = {"min": float(control.low), "max": float(control.high), "step": float(control.step)}
        more = {"digits": digits, "unit": control.unit, "live": control.live}
        return {"kind": "slider", "label": control.label, "value": float(value), **span, **more}
    if isinstance(control, Choice):
        index = next(n for n, option in enumerate(control.values) if option is value)
        options = {"options": control.labels, "groups": control.groups}
        return {"kind": "choice", "label": control.label, "value": index, **options}
    return {"kind": "toggle", "label": control.label, "value": bool(value)}


def value_sent(control: Control, sent: float) -> Any:
    """Convert a number that the browser sent to the control's value."""
    if isinstance(control, Slider):
        number = min(max(sent, control.low), control.high)
        return round(number) if control.whole else float(number)
    if isinstance(control, Choice):
        return control.values[min(int(sent), len(control.values) - 1)]
    return bool(sent)


def _slider(name: str, span: tuple[Any, ...], default: Any) -> Slider:
    low, high = as_number(span[0], f"the low end of {name}"), as_number(span[1], f"the high end of {name}")
    if low >= high:
        raise ValueError(
            f"{name} runs from {low:g} to {high:g}; put the low end first, and the high end above it"
        )
    whole = all(isinstance(number, Integral) for number in span)
    fine = 1 if whole else 10.0 ** np.floor(np.log10((high - low) / 50))
    step = as_positive(span[2], f"the step of {name}") if len(span) == 3 else float(fine)
    value = low + (high - low) / 2 // step * step if whole else low + round((high - low) / 2 / step) * step
    if _is_number(default) and low <= default <= high:
        value = default
    kind = int if whole else float
    return Slider(name, kind(low), kind(high), kind(round(min(value, high), 12)), kind(step))


def _span_around(value: Any) -> tuple[Any, Any]:
    ends = (-value, 3 * value) if value else (value, value + 1)
    return min(ends), max(ends)


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        return np.array_equal(first, second)
    return bool(first == second)


def _name(option: Any) -> str:
    return str(getattr(option, "__name__", option))
