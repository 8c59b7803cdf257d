"""Wake-ups that survive a restart, each of which calls `@due`. Needs `schedule = true`."""

from datetime import datetime
from types import SimpleNamespace as Record
from typing import Any

from ._host import call, require, to_json, to_timestamp
from ._plugin import Job, read_job

require("schedule")


def set(id: str, at: datetime, *, room: str | None = None, payload: Any = None) -> None:
    """Replaces any job with the same id."""
    call("schedule.set", Record(id=id, at=to_timestamp(at), room=room, payload=to_json(payload)))


def cancel(id: str) -> bool:
    """Says whether there was such a job."""
    return bool(call("schedule.cancel", id))


def pending() -> list[Job]:
    """The package's jobs, soonest first."""
    return [read_job(job) for job in call("schedule.pending")]
