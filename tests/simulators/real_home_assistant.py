"""The real Home Assistant core with its demo devices, on 127.0.0.1.

Usage: real_home_assistant.py PORT FOLDER

It runs on the current release or on 2024.3, as scripts/test installs them. Only its HTTP and
WebSocket APIs are loaded. A second run on a folder accepts the first run's token.
"""

import asyncio
import logging
import sys
from datetime import timedelta
from importlib import import_module
from pathlib import Path
from typing import Any

from console import obey
from home_assistant_devices import Mower, Projector, SlowLamp, Sprinkler, Thermometer
from homeassistant import auth, bootstrap, config_entries, const, core, loader
from homeassistant.components import http
from homeassistant.components.homeassistant.exposed_entities import async_expose_entity
from homeassistant.helpers import area_registry as areas
from homeassistant.helpers import device_registry as devices
from homeassistant.helpers import entity_registry as entities
from homeassistant.setup import async_setup_component

LOOPBACK = "127.0.0.1"
IS_CURRENT = const.MAJOR_VERSION > 2024
DEMO_DOMAINS = """light switch cover fan lock climate media_player vacuum sensor binary_sensor
    water_heater select number remote alarm_control_panel""".split()
OTHER_DOMAINS = ["valve", "lawn_mower", "scene", "script", "automation"]
BED_LIGHT_OFF = {"service": "light.turn_off", "target": {"entity_id": "light.bed_light"}}
GROUPED = ["light.bed_light", "light.ceiling_lights"]
CONFIG = {
    "light": [{"platform": "group", "name": "Night Lights", "entities": GROUPED}],
    "automation": [{"alias": "Dawn Chorus", "trigger": [], "action": []}],
    "scene": [{"name": "Sunrise", "entities": {"light.bed_light": "on"}}],
    "script": {"lights_out": {"alias": "Curfew", "sequence": [BED_LIGHT_OFF]}},
}


class Owner:
    """What the household would do in Home Assistant's own screens."""

    def __init__(self, hass: core.HomeAssistant, token: str, lamp: SlowLamp) -> None:
        self.hass, self.token, self.lamp = hass, token, lamp

    def set_exposed(self, choices: dict[str, bool]) -> None:
        for entity, is_exposed in choices.items():
            async_expose_entity(self.hass, "conversation", entity, is_exposed)

    def set_aliases(self, aliases: dict[str, str]) -> None:
        kind = list if IS_CURRENT else set
        for entity, alias in aliases.items():
            entities.async_get(self.hass).async_update_entity(entity, aliases=kind([alias]))

    def set_states(self, states: dict[str, str]) -> None:
        for entity, state in states.items():
            self.hass.states.async_set(entity, state, self.hass.states.get(entity).attributes)

    def set_attributes(self, changes: dict[str, dict[str, Any]]) -> None:
        for entity, attributes in changes.items():
            now = self.hass.states.get(entity)
            self.hass.states.async_set(entity, now.state, {**now.attributes, **attributes})

    def set_verdict(self, error: str) -> None:
        self.lamp.answer(error)

    attributes = property(fset=set_attributes)
    verdict = property(fset=set_verdict)
    exposed = property(fset=set_exposed)
    aliases = property(fset=set_aliases)
    states = property(fset=set_states)

    def report(self) -> dict[str, Any]:
        states = self.hass.states.async_all()
        report = {now.entity_id: {"state": now.state, **now.attributes} for now in states}
        for attributes in report.values():
            for moment in ("last_triggered", "media_position_updated_at"):
                attributes.pop(moment, None)
        return {"token": self.token, "is_current": IS_CURRENT, **report}


def stay_on_loopback(event: str, arguments: tuple[Any, ...]) -> None:
    if event in ("socket.connect", "socket.sendto") and arguments[1][0] != LOOPBACK:
        raise PermissionError(f"This Home Assistant may not reach {arguments[1]}.")


async def own_address(_: core.HomeAssistant) -> str:
    return LOOPBACK


async def start(port: int, folder: Path) -> core.HomeAssistant:
    for stored in folder.glob(".storage/*"):
        if stored.name != "auth":
            stored.unlink()
    hass = core.HomeAssistant(str(folder))
    hass.config.skip_pip = True
    loader.async_setup(hass)
    hass.config_entries = config_entries.ConfigEntries(hass, {})
    await bootstrap.async_load_base_functionality(hass)
    hass.auth = await auth.auth_manager_from_config(hass, [{"type": "homeassistant"}], [])
    http.async_get_source_ip = own_address
    config = {"http": {"server_host": [LOOPBACK], "server_port": port}, **CONFIG}
    hass.config.components.update({"network", "conversation", "group", "zone"})
    for name in ("homeassistant", "http", "auth", "websocket_api", *DEMO_DOMAINS, *OTHER_DOMAINS):
        if not await async_setup_component(hass, name, config):
            sys.exit(f"Home Assistant could not load {name}.")
    for name in ["area", "device", "entity"] + ["floor"] * IS_CURRENT:
        import_module(f"homeassistant.components.config.{name}_registry").async_setup(hass)
    return hass


async def furnish(hass: core.HomeAssistant, lamp: SlowLamp) -> None:
    from homeassistant.components import demo

    demo.COMPONENTS_WITH_CONFIG_ENTRY_DEMO_PLATFORM[:] = DEMO_DOMAINS
    hass.config.components.add("demo")
    await hass.config_entries.flow.async_init("demo", context={"source": "import"}, data={})
    await hass.async_block_till_done()
    for domain, extras in {
        "valve": [Sprinkler()],
        "lawn_mower": [Mower()],
        "light": [lamp],
        "media_player": [Projector()],
        "sensor": [Thermometer("Freezer", -18), Thermometer("Wall", 22)],
    }.items():
        await hass.data[domain].async_add_entities(extras)
    rooms, hardware = areas.async_get(hass), devices.async_get(hass)
    demo_id = hass.config_entries.async_entries("demo")[0].entry_id
    for device in devices.async_entries_for_config_entry(hardware, demo_id):
        for room in ("Kitchen", "Living Room", "Office", "Backyard"):
            if room in (device.name or ""):
                hardware.async_update_device(device.id, area_id=rooms.async_get_or_create(room).id)
    for thermometer in ("sensor.freezer", "sensor.wall"):
        entities.async_get(hass).async_update_entity(thermometer, area_id="kitchen")
    rooms.async_update("office", aliases={"Bolthole"})
    if IS_CURRENT:
        furnish_with_what_is_new(hass, demo_id)
        # So that both releases have the same ids.
        for vacuum in hass.states.async_entity_ids("vacuum"):
            plain = vacuum.replace("demo_vacuum_", "")
            entities.async_get(hass).async_update_entity(vacuum, new_entity_id=plain)
        await hass.async_block_till_done()


def furnish_with_what_is_new(hass: core.HomeAssistant, demo_id: str) -> None:
    """A floor, a room's own thermometer and a child device."""
    from homeassistant.helpers import floor_registry

    floor = floor_registry.async_get(hass).async_create("Top Floor", aliases={"Eyrie"})
    areas.async_get(hass).async_update("office", floor_id=floor.floor_id)
    areas.async_get(hass).async_update("kitchen", temperature_entity_id="sensor.wall")
    hardware = devices.async_get(hass)
    strip = hardware.async_get_or_create(
        config_entry_id=demo_id, identifiers={("demo", "strip")}, name="Desk Strip"
    )
    hardware.async_update_device(strip.id, area_id="office")
    outlet = hardware.async_get_or_create_child(
        config_entry_id=demo_id,
        identifiers={("demo", "outlet")},
        parent_device_id=strip.id,
        name="Left Outlet",
    )
    entities.async_get(hass).async_update_entity("switch.ac", device_id=outlet.id)


async def new_token(hass: core.HomeAssistant) -> str:
    user = await hass.auth.async_create_user("test", group_ids=["system-admin"])
    lasting = await hass.auth.async_create_refresh_token(
        user,
        client_name="test",
        token_type="long_lived_access_token",
        access_token_expiration=timedelta(days=1),
    )
    # Writes it now, since a test ends this process without warning.
    hass.bus.async_fire(const.EVENT_HOMEASSISTANT_FINAL_WRITE)
    await hass.async_block_till_done()
    return str(hass.auth.async_create_access_token(lasting))


async def serve(port: int, folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    hass = await start(port, folder)
    lamp = SlowLamp()
    await furnish(hass, lamp)
    token = await new_token(hass)
    await hass.async_start()
    await obey(Owner(hass, token, lamp))
    await hass.async_stop()


if __name__ == "__main__":
    logging.basicConfig(level=logging.ERROR)
    sys.addaudithook(stay_on_loopback)
    asyncio.run(serve(int(sys.argv[1]), Path(sys.argv[2])))
