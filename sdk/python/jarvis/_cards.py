"""What a package shows on the phone's Today screen. Its manifest's `kinds` must have `card`."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import datetime
from typing import Any, Literal, TypeVar

from ._host import PluginError
from ._plugin import respond
from ._turn import Response

#: The `card` of a press on an alert's button. Its `item` is the alert's id.
ALERT = "alert"

OnPress = TypeVar("OnPress", bound=Callable[["Press"], Response | str])
OnUndo = TypeVar("OnUndo", bound=Callable[[Any], Response | str])

_steps: dict[str, Callable[..., Any]] = {}


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    #: A time is like `07:30` and a date like `2027-03-28`, at home.
    kind: Literal["text", "number", "time", "date", "weekdays"] = "text"
    _: KW_ONLY
    required: bool = True


@dataclass(frozen=True)
class Control:
    label: str
    action: str
    #: `check` ticks an item off. `inline` is for a card's control whose one field is always there.
    style: Literal["primary", "secondary", "destructive", "check", "inline"] = "secondary"
    _: KW_ONLY
    #: Drawn in place of the label.
    icon: Literal["add", "close", "pause", "play", "trash", "edit"] | None = None
    #: A control with fields opens a form.
    fields: Sequence[Field] = ()


@dataclass(frozen=True)
class Item:
    #: Stays the same while the item lasts, and no other on its card has it.
    id: str
    title: str
    _: KW_ONLY
    detail: str = ""
    #: The phone counts down to it.
    due: datetime | None = None
    controls: Sequence[Control] = ()


@dataclass(frozen=True)
class Card:
    id: str
    title: str
    _: KW_ONLY
    #: Shown while it has no items.
    note: str = ""
    #: Cards with a lower number come first.
    order: int = 0
    items: Sequence[Item] = ()
    controls: Sequence[Control] = ()


@dataclass(frozen=True)
class Press:
    """A control that a person has pressed."""

    card: str
    #: None for one of the card's own controls.
    item: str | None
    action: str
    #: The host has checked them against the fields, and left out those that are empty.
    values: dict[str, Any]


class Cards:
    """What `@cards` makes of a function. Its methods decorate the other steps."""

    def press(self, step: OnPress) -> OnPress:
        """`step(press)` handles a control that is shown now, or an alert's button."""
        _steps["press"] = step
        return step

    def undo(self, step: OnUndo) -> OnUndo:
        """`step(note)` takes back what a response with an `undo` note did."""
        _steps["undo"] = step
        return step


def cards(step: Callable[[], Iterable[Card]]) -> Cards:
    """`step()` gives all the package's cards, and runs again whenever its storage changes.

    `context.current()` says whose phone each call is for.
    """
    if _steps:
        raise TypeError("Use @cards once. Its function may give several cards.")
    _steps["show"] = step
    return Cards()


def show() -> list[Card]:
    if not _steps:
        raise LookupError("No function has the decorator @cards.")
    return list(_steps["show"]())


def receipt(step: Literal["press", "undo"], given: Any) -> Response:
    """A card holds no conversation, so a response that did nothing is a failure."""
    if step not in _steps:
        raise LookupError(f"No function has the cards' decorator `.{step}`.")
    response = respond(lambda: _steps[step](given))
    if response.kind in ("error", "question", "confirm"):
        raise PluginError(response.message, "invalid")
    return response
