"""A hub on loopback with any number of devices, which `tests/plugins/estate` manages."""

import itertools
import json
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from homes import Home

WINGS = """
Alder Birch Cedar Damson Elm Fir Gorse Hazel Ivy Juniper Larch Maple Nutmeg Oak Pine Quince Rowan
Spruce Teak Willow Yew Aspen Beech Cypress Holly Laurel Myrtle Olive Poplar Sequoia
""".split()
ROOMS = "Kitchen Bedroom Study Lounge Hall Bathroom Studio Attic Porch Library".split()
FITTINGS = (
    *[(f"{name} Light", "light", None) for name in "Ceiling Wall Mirror Shelf Alcove".split()],
    *[(f"{name} Lamp", "light", None) for name in "Reading Corner Table".split()],
    *[(name, "switch", "outlet") for name in ("Heater", "Charger", "Diffuser")],
    ("Fan", "fan", None),
    ("Blind", "cover", "blind"),
    ("Curtain", "cover", "curtain"),
    ("Thermostat", "climate", None),
    ("Speaker", "media_player", "speaker"),
    ("Lock", "lock", None),
    ("Humidity", "sensor", "humidity"),
    ("Motion", "binary_sensor", "motion"),
    ("Window", "binary_sensor", "window"),
)


def devices(count: int) -> list[dict[str, Any]]:
    def furnish() -> Iterator[dict[str, Any]]:
        for wing, room, (fitting, domain, kind) in itertools.product(WINGS, ROOMS, FITTINGS):
            name = f"{wing} {room} {fitting}"
            yield {
                "id": f"{domain}.{name.lower().replace(' ', '_')}",
                "name": name,
                "domain": domain,
                "class": kind,
                "area": f"{wing} {room}",
                "floor": f"{wing} Wing",
            }

    made = list(itertools.islice(furnish(), count))
    if len(made) < count:
        raise ValueError(f"there are names for only {len(made)} devices")
    return made


class Hub(ThreadingHTTPServer):
    def __init__(self, count: int) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        self.devices = devices(count)
        self.states: dict[str, Any] = {}

    def answer(self, path: str, order: dict[str, Any]) -> Any:
        if path.endswith("/devices"):
            return self.devices
        if order.get("action") == "set_brightness":
            self.states[order["id"]] = {"state": "on", "attributes": {"brightness": order["value"]}}
        elif "action" in order:
            self.states[order["id"]] = {"state": order["action"].removeprefix("turn_")}
        return self.states.get(order["id"], {"state": "off"})

    def handle_error(self, request: Any, client_address: Any) -> None:
        """A scan that is cut short hangs up."""


class Handler(BaseHTTPRequestHandler):
    server: Hub

    def do_POST(self) -> None:
        order = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        body = json.dumps(self.server.answer(self.path, order)).encode()
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: Any) -> None:
        pass


@contextmanager
def connected_hub(home: Home, count: int) -> Iterator[Hub]:
    """Gives the home this many devices, through a real device manager."""
    with Hub(count) as hub:
        threading.Thread(target=hub.serve_forever, daemon=True).start()
        try:
            home.install(home.built("estate"))
            home.run("secret", "set", "estate", "HUB", feed=f"http://127.0.0.1:{hub.server_port}")
            found = len(home.json("devices", "list")["devices"])
            if found != count:
                raise RuntimeError(f"the home has {found} of the hub's {count} devices")
            yield hub
        finally:
            hub.shutdown()
