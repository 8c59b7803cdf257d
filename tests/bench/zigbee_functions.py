"""What a Zigbee definition's main function is, and what shows that it works.

This reads only the definition's `exposes`, and knows nothing of how the `mqtt` package reads them.
"""

from dataclasses import dataclass
from typing import Any

Json = dict[str, Any]
PUBLISHED, SETTABLE = 1, 2
#: A device that has several of these is for the first.
KINDS = ["climate", "cover", "lock", "fan", "light", "switch"]
UPKEEP = ("battery", "voltage", "linkquality", "tamper", "identify", "device_temperature")


@dataclass(frozen=True)
class Function:
    kind: str
    #: What Zigbee2MQTT is to be sent, or reports. A number may be rounded.
    property: str
    value: Any
    #: What Jarvis must then say: its state, or this attribute of it.
    reading: Any
    attribute: str | None = None
    #: What Jarvis is asked to do, if it is not a sensor, and with which value.
    action: str | None = None
    argument: Any = None
    is_reported: bool = True


def main_function(exposes: list[Json]) -> Function | None:
    """None for a device that has nothing but upkeep, such as a repeater."""
    own = [it for it in exposes if it.get("category") != "config"]
    for kind in KINDS:
        for expose in (it for it in own if it["type"] == kind):
            if function := of_kind(kind, {it["name"]: it for it in expose["features"]}):
                return function
    for expose in (it for it in own if it["type"] not in KINDS):
        is_upkeep = expose["name"].startswith(UPKEEP) or expose.get("category") == "diagnostic"
        if expose["name"] == "action" or not is_upkeep:
            return of_value(expose)
    return None


def of_kind(kind: str, features: dict[str, Json]) -> Function | None:
    settable = {name: it for name, it in features.items() if it["access"] & SETTABLE}

    def setting(
        name: str, value: Any, action: str, reading: Any, shown: str | None = None
    ) -> Function:
        expose, argument = settable[name], reading if action.startswith("set_") else None
        is_reported = bool(expose["access"] & PUBLISHED)
        return Function(
            kind, expose["property"], value, reading, shown, action, argument, is_reported
        )

    if target := next((name for name in settable if name.endswith("_setpoint")), None):
        middle = round((settable[target]["value_min"] + settable[target]["value_max"]) / 2)
        return setting(target, middle, "set_temperature", middle, "target_temperature")
    if kind == "light" and "brightness" in settable:
        half = settable["brightness"].get("value_max", 254) / 2
        return setting("brightness", half, "set_brightness", 50, "brightness")
    if kind == "cover" and "position" in settable:
        return setting("position", 40, "set_position", 40, "position")
    if kind == "cover" and "state" in settable:
        return setting("state", "CLOSE", "close", "closed")
    if "state" in settable:
        action, reading = ("lock", "locked") if kind == "lock" else ("turn_on", "on")
        return setting("state", settable["state"].get("value_on"), action, reading)
    return next(map(of_value, features.values()), None)


def of_value(expose: Json) -> Function:
    kind, least = expose["type"], expose.get("value_min", 0)
    value: Any = None
    if kind == "binary":
        value = expose["value_on"]
    elif kind == "numeric":
        value = round((least + expose.get("value_max", least + 42)) / 2)
    elif kind in ("enum", "text"):
        value = (expose.get("values") or ["single"])[-1]
    reading = "on" if kind == "binary" else str(value)
    if not expose["access"] & SETTABLE:
        name = "button" if expose["name"] == "action" else "sensor"
        return Function(name, expose["property"], value, reading)
    # What is on or off may be offered as a switch, or as a choice.
    action = {"numeric": "set_value", "enum": "set_option"}.get(kind, "turn_on set_option")
    argument, is_reported = value if kind == "numeric" else reading, expose["access"] & PUBLISHED
    return Function(
        "other", expose["property"], value, reading, None, action, argument, is_reported
    )


def is_near(found: Any, wanted: Any) -> bool:
    if all(type(it) in (int, float) for it in (found, wanted)):
        return bool(abs(found - wanted) <= 0.5)
    return wanted is None or bool(found == wanted)
