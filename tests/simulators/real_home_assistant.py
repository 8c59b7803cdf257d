"""The real Home Assistant core with its demo devices, on 127.0.0.1.

Usage: real_home_assistant.py PORT FOLDER

It needs the packages of tests/home-assistant-requirements.txt. Only its HTTP and WebSocket APIs
are loaded. A second run on a folder accepts the first run's token.
"""

import asyncio
import logging
import sys
from datetime import timedelta
from pathlib import Path
from typing import Any

from console import obey
from homeassistant import auth, bootstrap, config_entries, const, core, loader
from homeassistant.components import http, lawn_mower, light, valve
from homeassistant.components.config import area_registry, device_registry, entity_registry
from homeassistant.components.homeassistant.exposed_entities import async_expose_entity
from homeassistant.helpers import area_registry as areas
from homeassistant.helpers import device_registry as devices
from homeassistant.helpers import entity_registry as entities
from homeassistant.setup import async_setup_component

LOOPBACK = "127.0.0.1"
DEMO_DOMAINS = "light switch cover fan lock climate media_player vacuum sensor".split()
OTHER_DOMAINS = ["valve", "lawn_mower", "scene", "script"]
BED_LIGHT_OFF = {"service": "light.turn_off", "target": {"entity_id": "light.bed_light"}}
CONFIG = {
    "scene": [{"name": "Sunrise", "entities": {"light.bed_light": "on"}}],
    "script": {"lights_out": {"alias": "Curfew", "sequence": [BED_LIGHT_OFF]}},
}


class Sprinkler(valve.ValveEntity):
    _attr_name = "Sprinkler"
    _attr_reports_position = True
    _attr_current_valve_position = 0
    _attr_supported_features = ~valve.ValveEntityFeature.STOP

    async def async_set_valve_position(self, position: int) -> None:
        self._attr_current_valve_position = position


class Mower(lawn_mower.LawnMowerEntity):
    _attr_name = "Mower"
    _attr_activity = lawn_mower.LawnMowerActivity.DOCKED
    _attr_supported_features = ~lawn_mower.LawnMowerEntityFeature(0)

    async def async_start_mowing(self) -> None:
        self._attr_activity = lawn_mower.LawnMowerActivity.MOWING

    async def async_pause(self) -> None:
        self._attr_activity = lawn_mower.LawnMowerActivity.PAUSED

    async def async_dock(self) -> None:
        self._attr_activity = lawn_mower.LawnMowerActivity.DOCKED


class SilentLamp(light.LightEntity):
    _attr_name = "Beacon"
    _attr_is_on = False
    _attr_color_mode = light.ColorMode.ONOFF
    _attr_supported_color_modes = {light.ColorMode.ONOFF}

    async def async_turn_on(self, **_: Any) -> None:
        await asyncio.Event().wait()


class Owner:
    """What the household would do in Home Assistant's own screens."""

    def __init__(self, hass: core.HomeAssistant, token: str) -> None:
        self.hass, self.token = hass, token

    def set_exposed(self, choices: dict[str, bool]) -> None:
        for entity, is_exposed in choices.items():
            async_expose_entity(self.hass, "conversation", entity, is_exposed)

    def set_aliases(self, aliases: dict[str, str]) -> None:
        for entity, alias in aliases.items():
            entities.async_get(self.hass).async_update_entity(entity, aliases={alias})

    def set_states(self, states: dict[str, str]) -> None:
        for entity, state in states.items():
            self.hass.states.async_set(entity, state, self.hass.states.get(entity).attributes)

    exposed = property(fset=set_exposed)
    aliases = property(fset=set_aliases)
    states = property(fset=set_states)

    def report(self) -> dict[str, Any]:
        states = self.hass.states.async_all()
        report = {now.entity_id: {"state": now.state, **now.attributes} for now in states}
        for attributes in report.values():
            for moment in ("last_triggered", "media_position_updated_at"):
                attributes.pop(moment, None)
        return {"token": self.token, **report}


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
    for registry in (area_registry, device_registry, entity_registry):
        registry.async_setup(hass)
    return hass


async def furnish(hass: core.HomeAssistant) -> None:
    from homeassistant.components import demo

    demo.COMPONENTS_WITH_CONFIG_ENTRY_DEMO_PLATFORM[:] = DEMO_DOMAINS
    hass.config.components.add("demo")
    await hass.config_entries.flow.async_init("demo", context={"source": "import"}, data={})
    await hass.async_block_till_done()
    for domain, entity in (("valve", Sprinkler), ("lawn_mower", Mower), ("light", SilentLamp)):
        await hass.data[domain].async_add_entities([entity()])
    for device in list(devices.async_get(hass).devices.values()):
        for room in ("Kitchen", "Living Room", "Office"):
            if room in (device.name or ""):
                area = areas.async_get(hass).async_get_or_create(room)
                devices.async_get(hass).async_update_device(device.id, area_id=area.id)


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
    await furnish(hass)
    token = await new_token(hass)
    await hass.async_start()
    await obey(Owner(hass, token))
    await hass.async_stop()


if __name__ == "__main__":
    logging.basicConfig(level=logging.ERROR)
    sys.addaudithook(stay_on_loopback)
    asyncio.run(serve(int(sys.argv[1]), Path(sys.argv[2])))
