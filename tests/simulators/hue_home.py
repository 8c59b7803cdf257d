"""The resources of the simulated Hue bridge."""

import copy
import uuid
from typing import Any

BRIDGE_ID = "001788fffe0a0b0c"
MAC = "00:17:88:0a:0b:0c"

PLUG: dict[str, Any] = {"on": {"on": False}}
WHITE = {**PLUG, "dimming": {"brightness": 50.0}}
MIREK_RANGE = {"mirek_minimum": 153, "mirek_maximum": 454}
COLOR = {
    **WHITE,
    "color": {"xy": {"x": 0.46, "y": 0.41}, "gamut_type": "C"},
    "color_temperature": {"mirek": 370, "mirek_valid": True, "mirek_schema": MIREK_RANGE},
}
ROOMS = {
    "Kitchen": {"Counter": COLOR, "Island": COLOR, "Sink": WHITE, "Larder": WHITE},
    "Study": {"Desk Lamp": COLOR, "Shelf Lamp": WHITE},
    "Porch": {"Fountain": PLUG},
}

Resource = dict[str, Any]


def resource(kind: str, name: str, **fields: Any) -> Resource:
    identifier = str(uuid.uuid5(uuid.NAMESPACE_OID, f"{kind} {name}"))
    return {"id": identifier, "type": kind, **copy.deepcopy(fields)}


def link(target: Resource) -> dict[str, str]:
    return {"rid": target["id"], "rtype": target["type"]}


def service(owner: Resource, kind: str, **fields: Any) -> Resource:
    added = resource(kind, owner["id"], owner=link(owner), **fields)
    owner.setdefault("services", []).append(link(added))
    return added


def hardware(name: str, archetype: str) -> Resource:
    product = {
        "model_id": "SIM001",
        "manufacturer_name": "Signify",
        "product_name": "Simulated",
        "product_archetype": archetype,
        "certified": True,
        "software_version": "1.99.1999999999",
    }
    metadata = {"name": name, "archetype": archetype}
    return resource("device", name, product_data=product, metadata=metadata)


def lamp(name: str, features: Resource) -> tuple[Resource, Resource, Resource]:
    device = hardware(name, "plug" if features is PLUG else "classic_bulb")
    light = service(device, "light", metadata=device["metadata"], mode="normal", **features)
    radio = service(device, "zigbee_connectivity", status="connected", mac_address=MAC)
    return device, light, radio


def group(kind: str, name: str, children: list[Resource]) -> list[Resource]:
    metadata = {"name": name, "archetype": "other"}
    place = resource(kind, name, metadata=metadata, children=[link(it) for it in children])
    return [place, service(place, "grouped_light", **WHITE, color={}, color_temperature={})]


def scene(name: str, room: Resource, lights: list[Resource]) -> Resource:
    action = {"on": {"on": True}, "dimming": {"brightness": 12.0}}
    return resource(
        "scene",
        name,
        metadata={"name": name},
        group=link(room),
        actions=[{"target": link(light), "action": action} for light in lights],
        speed=0.5,
        status={"active": "inactive"},
    )


def furnish() -> list[Resource]:
    box = hardware("Hue Bridge", "bridge_v2")
    found = [box, service(box, "bridge", bridge_id=BRIDGE_ID, time_zone={"time_zone": "UTC"})]
    rooms = []
    for name, members in ROOMS.items():
        devices, lights, radios = zip(*(lamp(*member) for member in members.items()), strict=True)
        room, together = group("room", name, list(devices))
        rooms.append(room)
        found += [room, together, *devices, *lights, *radios]
        if name == "Study":
            found.append(scene("Twilight", room, list(lights)))
    return found + group("bridge_home", "Home", rooms)
