"""Notices that stay until they are dismissed or expire. Needs `notify = true`."""

from collections.abc import Sequence
from datetime import datetime
from types import SimpleNamespace as Record
from typing import Literal

from ._host import call, require, to_json, to_timestamp
from ._turn import Button

require("alerts")


def show(
    id: str,
    message: str,
    *,
    priority: Literal["low", "normal", "high", "ring"] = "normal",
    room: str | None = None,
    expires: datetime | None = None,
    person: str | None = None,
    buttons: Sequence[Button] = (),
) -> None:
    """Replaces any alert with the same id. `ring` sounds an alarm.

    With a `person`, only their phones are told of it. A press on one of its `buttons`, of which it
    may have two, goes to the `press` of `@cards`, and dismisses the alert.
    """
    end = expires and to_timestamp(expires)
    offered = [{"label": button.label, "action": button.action} for button in buttons]
    extra = to_json({"person": person, "buttons": offered})
    alert = Record(id=id, message=message, priority=priority, room=room, expires=end, extra=extra)
    call("alerts.raise", alert)


def dismiss(id: str) -> None:
    call("alerts.dismiss", id)
