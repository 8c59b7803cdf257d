"""Devices that Home Assistant's demo lacks."""

import asyncio
from datetime import timedelta
from typing import Any

from homeassistant.components import lawn_mower, light, media_player, sensor, valve
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util import dt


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


class SlowLamp(light.LightEntity):
    """It answers only when the test gives it a verdict: an error's text, or none."""

    _attr_name = _attr_unique_id = "Beacon"
    _attr_is_on = False
    _attr_color_mode = light.ColorMode.ONOFF
    _attr_supported_color_modes = {light.ColorMode.ONOFF}

    def __init__(self) -> None:
        self.calls: list[asyncio.Future[str]] = []

    async def async_turn_on(self, **_: Any) -> None:
        self.calls.append(asyncio.get_running_loop().create_future())
        if error := await self.calls[-1]:
            raise HomeAssistantError(error)
        self._attr_is_on = True

    async def async_turn_off(self, **_: Any) -> None:
        self._attr_is_on = False

    def answer(self, error: str) -> None:
        while self.calls:
            self.calls.pop().set_result(error)


class Projector(media_player.MediaPlayerEntity):
    """It is paused, so that its position stays where it is put."""

    _attr_name = "Projector"
    _attr_state = media_player.MediaPlayerState.PAUSED
    _attr_supported_features = media_player.MediaPlayerEntityFeature.SEEK
    _attr_media_position = 100
    _attr_media_duration = 5000
    _attr_media_position_updated_at = dt.utcnow() - timedelta(minutes=5)

    async def async_media_seek(self, position: float) -> None:
        self._attr_media_position = int(position)


class Thermometer(sensor.SensorEntity):
    _attr_device_class = sensor.SensorDeviceClass.TEMPERATURE
    _attr_native_unit_of_measurement = "°C"

    def __init__(self, name: str, degrees: int) -> None:
        self._attr_name = self._attr_unique_id = name
        self._attr_native_value = degrees
