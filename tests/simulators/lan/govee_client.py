"""Proves govee_devices.py with govee-local-api: finds the light and makes it green, at 40%.

Usage: govee_client.py HOST
"""

import asyncio
import sys

from govee_local_api import GoveeController


async def drive(host: str) -> None:
    controller = GoveeController(
        listening_addresses="127.0.0.1", discovery_enabled=False, update_enabled=False
    )
    await controller.start()
    controller.add_device_to_discovery_queue(host)
    while not controller.devices:
        controller.send_discovery_message()
        await asyncio.sleep(0.1)
    light = controller.devices[0]
    await controller.turn_on_off(light, True)
    await controller.set_brightness(light, 40)
    await controller.set_color(light, rgb=(0, 255, 0), temperature=None)
    # Unlike the light's own methods, these leave its state to be learned from its answer.
    while light.rgb_color != (0, 255, 0):
        controller.send_update_message()
        await asyncio.sleep(0.1)
    print(light.sku, light.on, light.brightness)


if __name__ == "__main__":
    asyncio.run(asyncio.wait_for(drive(sys.argv[1]), 120))
