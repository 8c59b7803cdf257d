"""The time at home and elsewhere. `datetime.now()` is in UTC here, and no test can set it."""

from datetime import date, datetime, timedelta, timezone

from ._host import call, from_timestamp, to_timestamp


def now() -> datetime:
    """With the home's present offset. Across a change of the clocks, use `resolve`."""
    return local(from_timestamp(call("clock.now")))


def today() -> date:
    return now().date()


def local(at: datetime, zone: str | None = None) -> datetime:
    """What the clocks show at an instant, at home or in a zone such as `Asia/Tokyo`."""
    instant = to_timestamp(at)
    offset = timedelta(seconds=call("clock.utc-offset", zone, instant))
    return from_timestamp(instant).astimezone(timezone(offset))


def resolve(shown: datetime, zone: str | None = None) -> datetime:
    """The instant at which the clocks show this, whatever offset it has."""
    text = shown.replace(tzinfo=None).isoformat(timespec="seconds")
    return local(from_timestamp(call("clock.resolve", zone, text)), zone)
