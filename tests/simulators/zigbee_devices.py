"""The devices of the simulated Zigbee network, described as Zigbee2MQTT describes them."""

from dataclasses import dataclass, field
from typing import Any

Json = dict[str, Any]
READ, READ_SET, READ_GET, ALL = 1, 3, 5, 7


def value(kind: str, name: str, access: int, **rest: Any) -> Json:
    about = f"The {name} of this device, as it was last reported or set. " * 3
    return {
        "type": kind,
        "name": name,
        "property": name,
        "access": access,
        "description": about,
    } | rest


def amount(name: str, least: float, most: float) -> Json:
    return value("numeric", name, ALL, value_min=least, value_max=most)


def on_off(**rest: Any) -> Json:
    return value("binary", "state", ALL, **{"value_on": "ON", "value_off": "OFF"} | rest)


def whole(kind: str, *features: Json, **rest: Any) -> Json:
    return {"type": kind, "features": features} | rest


COLOR = value("composite", "color_xy", ALL, property="color")
BULB = [
    whole("light", on_off(), amount("brightness", 0, 254), amount("color_temp", 153, 500), COLOR)
]
CONTACT = [value("binary", "contact", READ, value_on=False, value_off=True)]
THERMOMETER = [value("numeric", "temperature", READ, unit="°C")]
GANGS = [whole("switch", on_off(property=f"state_{it}"), endpoint=it) for it in ("left", "right")]
PLUG = [whole("switch", on_off()), value("numeric", "power", READ_GET, unit="W")]
MOTOR = value("enum", "state", READ_SET, values=["OPEN", "CLOSE", "STOP"])
BOLT = value("enum", "lock_state", READ, values=["not_fully_locked", "locked", "unlocked"])
RADIATOR = whole(
    "climate",
    amount("current_heating_setpoint", 5, 30) | {"unit": "°C"},
    value("numeric", "local_temperature", READ_GET, unit="°C"),
    value("enum", "system_mode", ALL, values=["off", "auto", "heat"]),
    value("enum", "preset", READ_SET, values=["manual", "eco", "boost"]),
)
CHORES = [
    value("enum", "power_on_behavior", ALL, values=["off", "on", "previous"], category="config"),
    value("numeric", "linkquality", READ, unit="lqi", category="diagnostic"),
]
OPTIONS = [value("numeric", f"option_{number}", 2) for number in range(6)]


@dataclass
class Device:
    name: str
    exposes: list[Json]
    state: Json = field(default_factory=dict)
    #: The seconds that it takes to answer.
    delay: float = 0.15
    address: str = ""

    def listed(self) -> Json:
        about = {"vendor": "Acme", "model": "Z1", "description": "A simulated device"}
        return {
            "ieee_address": self.address,
            "friendly_name": self.name,
            "type": "Router",
            "disabled": False,
            "definition": about | {"exposes": self.exposes + CHORES, "options": OPTIONS},
            "endpoints": {"1": {"bindings": [], "configured_reportings": [], "scenes": []}},
        }


def household() -> list[Device]:
    dark = {"state": "OFF", "brightness": 254, "color_temp": 370, "color_mode": "color_temp"}
    heating = {"current_heating_setpoint": 19, "local_temperature": 18.5, "system_mode": "heat"}
    lock = whole("lock", on_off(value_on="LOCK", value_off="UNLOCK"), BOLT)
    return [
        Device("kitchen/ceiling", BULB, dict(dark)),
        Device("kitchen/counter", BULB, dict(dark)),
        Device("hallway_light", BULB, dict(dark)),
        Device("porch switch", GANGS, {"state_left": "OFF", "state_right": "OFF"}),
        Device("washing machine", PLUG, {"state": "ON", "power": 0}),
        Device("study/blind", [whole("cover", MOTOR, amount("position", 0, 100))], {"position": 0}),
        Device("study/radiator", [RADIATOR], heating, delay=1.2),
        Device("front door", [lock], {"state": "LOCK", "lock_state": "locked"}, delay=1.5),
        Device("garage door", CONTACT, {"contact": True}),
        Device("bedroom/sensor", THERMOMETER, {"temperature": 20.5}),
        Device("bedside button", [value("enum", "action", READ, values=["single", "double"])]),
    ]


def crowd(count: int) -> list[Device]:
    """In turn `room 0/lamp 0`, `room 0/door 1` and `room 0/thermometer 2`, fifty to a room."""
    kinds: list[tuple[str, list[Json], Json]] = [
        ("lamp", BULB, {"state": "OFF", "brightness": 254}),
        ("door", CONTACT, {"contact": True}),
        ("thermometer", THERMOMETER, {"temperature": 20}),
    ]
    chosen = ((number, *kinds[number % 3]) for number in range(count))
    return [Device(f"room {n // 50}/{kind} {n}", it, dict(state)) for n, kind, it, state in chosen]
