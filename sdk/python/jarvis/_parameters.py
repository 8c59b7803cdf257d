"""From a function's signature to a command's parameters, and from JSON back to its arguments."""

import inspect
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from enum import Enum
from types import NoneType, UnionType
from typing import Any, Literal, NewType, Union, get_args, get_origin

from ._host import Ask, message

#: Text with its numbers in digits: "twelve times two" arrives as "12 times 2".
NumericText = NewType("NumericText", str)
#: From 0 to 100.
Percent = NewType("Percent", float)
#: The name of one of the home's areas.
Area = NewType("Area", str)
Color = NewType("Color", str)
#: The ids of the devices that the user meant.
Devices = NewType("Devices", list[str])
#: Each from `mon` to `sun`.
Weekdays = NewType("Weekdays", list[str])
NumberOrName = float | str


@dataclass(frozen=True)
class When:
    """A day or a span of days, with the moment if the user named one."""

    first: date
    last: date
    at: datetime | None = None


# Language models quote numbers and leave the brackets off lists of one, so readers are lenient.
def _text(value: Any) -> str:
    if type(value) not in (str, int, float):
        raise ValueError(value)
    return str(value).strip()


def _texts(value: Any) -> list[str]:
    return [_text(item) for item in (value if isinstance(value, list) else [value])]


def _number(value: Any, fits: Callable[[float], bool] = math.isfinite) -> float:
    if not fits(number := float(_text(value))):
        raise ValueError(value)
    return number


def _number_or_name(value: Any) -> NumberOrName:
    try:
        return _number(value)
    except ValueError:
        return _text(value)


def _when(value: Any) -> When:
    if "T" in (text := _text(value)):
        at = datetime.fromisoformat(text.replace("Z", "+00:00"))
        return When(at.date(), at.date(), at)
    first, _, last = text.partition("/")
    return When(date.fromisoformat(first), date.fromisoformat(last or first))


def _one_of(choices: dict[str, Any]) -> Callable[[Any], Any]:
    def plain(name: Any) -> str:
        return re.sub("[ -]", "_", str(name).strip().lower())

    known = {plain(name): choice for name, choice in choices.items()}
    return lambda value: known[plain(value)]


_weekday = _one_of({day: day for day in "mon tue wed thu fri sat sun".split()})

_TYPES: dict[Any, tuple[str, Callable[[Any], Any]]] = {
    str: ("text", _text),
    NumericText: ("numeric-text", _text),
    list[str]: ("list", _texts),
    float: ("number", _number),
    int: ("number", lambda value: int(_number(value, float.is_integer))),
    Percent: ("percent", lambda value: _number(value, lambda number: 0 <= number <= 100)),
    bool: ("boolean", _one_of({"true": True, "false": False})),
    timedelta: ("duration", lambda value: timedelta(seconds=round(_number(value)))),
    When: ("date-time", _when),
    Weekdays: ("weekdays", lambda value: [_weekday(day[:3]) for day in _texts(value)]),
    Devices: ("devices", _texts),
    Area: ("area", _text),
    Color: ("color", _text),
    NumberOrName: ("value", _number_or_name),
}


class Parameter:
    def __init__(self, declared: inspect.Parameter, hint: Any, doc: str, ask: str | None) -> None:
        self.name, self.ask, self.default = declared.name, ask, declared.default
        if get_origin(hint) in (Union, UnionType) and NoneType in get_args(hint):
            hint = Union[tuple(one for one in get_args(hint) if one is not NoneType)]  # noqa: UP007
            self.default = None if self.default is declared.empty else self.default
        self.is_required = self.default is declared.empty
        self.description = _description_of(self.name, doc)
        self.choices = _choices(hint)
        if self.choices:
            self.type, self.convert = "choice", _one_of(self.choices)
        elif hint in _TYPES:
            self.type, self.convert = _TYPES[hint]
        else:
            raise TypeError(
                f"The parameter `{self.name}` needs one of these type hints: str, int, float, "
                "bool, list[str], timedelta, a Literal of strings, an Enum, or jarvis's When, "
                "NumericText, Percent, Weekdays, Devices, Area, Color or NumberOrName."
            )

    def describe(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "type": self.type,
            "description": self.description,
            "required": self.is_required,
            "choices": list(self.choices),
            "ask_message": self.ask,
        }

    def read(self, value: Any) -> Any:
        """Null, blank text and an empty list count as not given."""
        if (value.strip() if isinstance(value, str) else value) in (None, "", []):
            if self.is_required:
                raise Ask(self.name, self._question(), self.choices)
            return self.default
        try:
            return self.convert(value)
        except (ValueError, KeyError, OverflowError):
            again = message("jarvis-ask-again", question=self._question())
            raise Ask(self.name, again, self.choices) from None

    def _question(self) -> str:
        return message(self.ask or "jarvis-ask-parameter", parameter=self.name.replace("_", " "))


def _choices(hint: Any) -> dict[str, Any]:
    if get_origin(hint) is Literal:
        return {str(choice): choice for choice in get_args(hint)}
    if get_origin(hint) is None and isinstance(hint, type) and issubclass(hint, Enum):
        return {one.value if isinstance(one.value, str) else one.name.lower(): one for one in hint}
    return {}


def _description_of(name: str, doc: str) -> str:
    """From a line `name: ...` or `:param name: ...`, with the lines indented under it."""
    found = re.search(rf"^( *)(?::param )?{name}(?: \(.*\))?:(.*(?:\n\1 +.*)*)", doc, re.MULTILINE)
    return " ".join(found[2].split()) if found else ""
