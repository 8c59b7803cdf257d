"""Drives the simulated Hue bridge with aiohue, the client that Home Assistant uses.

Usage: hue_client.py ADDRESS
"""

import asyncio
import json
import logging
import sys

from aiohue import HueBridgeV2, create_app_key
from aiohue.discovery import is_v2_bridge
from aiohue.errors import LinkButtonNotPressed


async def drive(address: str) -> None:
    assert await is_v2_bridge(address)
    try:
        await create_app_key(address, "test#client")
        sys.exit("The bridge gave a key before its button was pressed.")
    except LinkButtonNotPressed:
        pass
    async with HueBridgeV2(address, await create_app_key(address, "test#client")) as bridge:
        lights = {light.metadata.name: light.id for light in bridge.lights if light.metadata}
        rooms = {room.metadata.name: room for room in bridge.groups.room}
        await bridge.groups.grouped_light.set_state(rooms["Kitchen"].grouped_light or "", on=True)
        await bridge.lights.set_brightness(lights["Sink"], 80)
        await bridge.lights.set_color(lights["Counter"], 0.2, 0.7)
        await bridge.lights.set_color_temperature(lights["Island"], 250)
        await bridge.scenes.scene.recall(bridge.scenes.scene.items[0].id)
        await bridge.fetch_full_state()
        print(json.dumps({name: bridge.lights[light].is_on for name, light in lights.items()}))


if __name__ == "__main__":
    # aiohue only logs a resource that it cannot read.
    logging.basicConfig(level=logging.WARNING)
    asyncio.run(drive(sys.argv[1]))
