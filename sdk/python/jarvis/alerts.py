"""Notices that stay until they are dismissed or expire. Needs `notify = true`."""

from datetime import datetime
from types import SimpleNamespace as Record
from typing import Literal

from ._host import call, require, to_timestamp

require("alerts")


def show(
    id: str,
    message: str,
    *,
    priority: Literal["low", "normal", "high", "ring"] = "normal",
    room: str | None = None,
    expires: datetime | None = None,
) -> None:
    """Replaces any alert with the same id. `ring` sounds an alarm."""
    end = expires and to_timestamp(expires)
    alert = Record(id=id, message=message, priority=priority, room=room, expires=end, extra="")
    call("alerts.raise", alert)


def dismiss(id: str) -> None:
    call("alerts.dismiss", id)
