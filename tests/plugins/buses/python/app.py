import importlib
import random
from datetime import datetime, timedelta
from typing import Literal

import jarvis
import trips  # noqa: F401
from jarvis import (
    Button,
    Job,
    Request,
    Response,
    agent,
    alerts,
    check,
    clock,
    command,
    due,
    http,
    initialize,
    message,
    schedule,
    settings,
    speech,
    storage,
    values,
)


@initialize
def first_stops() -> None:
    values.replace("stop", ["Market Square"])


def fetch_stops() -> dict[str, list[str]]:
    url, key = settings.require("SERVER_URL"), settings.sealed("API_KEY")
    return dict(http.get(f"{url}/stops", query={"town": "St Ives", "key": key}).json())


@check
def try_settings() -> str:
    return message("stops-found", count=len(fetch_stops()))


@agent("stops")
def refresh_stops() -> str:
    stops = fetch_stops()
    values.replace("stop", stops)
    return f"Stops: {len(stops)}."


@command(effect="reads", ask={"stop": "which-stop"})
def next_bus(stop: str) -> Response:
    """Says when the next bus leaves.

    Args:
        stop: Where the user
            gets on.
    """
    buttons = [Button(message("later"), "later"), Button.cancel()]
    return Response(
        message("next", stop=stop, minutes=1), "success", metadata=stop, buttons=buttons
    )


@next_bus.act
def later_bus(action: str, request: Request) -> str:
    assert request.previous
    return message("next", stop=request.previous.metadata, minutes=1200)


@next_bus.pre_route
def claim(request: Request) -> dict[str, str] | None:
    return {"stop": "the depot"} if request.text == "omnibus omnibus" else None


@command
def watch_bus(wait: timedelta, request: Request) -> Response:
    """Says when the bus is near."""
    count = storage.update("watches", 0, lambda count: count + 1)
    schedule.set("watch", clock.now() + wait, room=request.room, payload={"route": 12})
    return Response(message("watching", count=count), undo="watch")


@watch_bus.undo
def unwatch(job: str, request: Request) -> str:
    return message("unwatched") if schedule.cancel(job) else ""


@due
def announce(job: Job, late: timedelta) -> None:
    alerts.show("bus", message("coming", **job.payload))
    speech.say(message("coming", **job.payload), job.room)


@command
def read_ticket() -> str:
    """Uses what is loaded late, and a bare binding."""
    from ticket import PLACE
    from wit_world.imports import packages

    day = datetime.strptime("28 March 2027", "%d %B %Y").date()
    price = importlib.import_module("fractions").Fraction(5, 2)
    is_installed = any(package.name == "buses" for package in packages.enabled())
    return f"{PLACE.decode('cp1252')}, {day}, {float(price)}, {str(is_installed).lower()}"


@command
def draw_seat() -> str:
    """Gives another number each time."""
    return str(random.random())


@command
def break_down() -> str:
    """Fails."""
    print("checking the engine")
    raise ValueError("the gasket blew")


@command
def plan_trip(
    by: Literal["bus", "night bus"],
    seats: int = 1,
    when: jarvis.When | None = None,
    days: jarvis.Weekdays | None = None,
    via: list[str] | None = None,
    full: jarvis.Percent | None = None,
    back: bool = False,
) -> Response:
    """Has many types of parameter."""
    data = [seats, when and str(when.last), days, via, full, back]
    return Response(f"By {by}, for {seats}.", data=data)
