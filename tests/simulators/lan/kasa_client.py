"""Proves kasa_devices.py with python-kasa: finds each device, and turns it on, lights at 40%.

Usage: kasa_client.py NETWORK
"""

import asyncio
import sys

from kasa import Credentials, Device, Discover, Module
from kasa_devices import FIRMWARE, FIRST_HOST
from kasa_transports import ACCOUNT


async def drive(host: str) -> None:
    account = Credentials(*ACCOUNT)
    found = await Discover.discover_single(
        host, credentials=account, discovery_timeout=60, timeout=60
    )
    assert found
    await found.disconnect()
    device = await Device.connect(config=found.config)
    for unit in device.children or [device]:
        await unit.turn_on()
        if light := unit.modules.get(Module.Light):
            await light.set_brightness(40)
    await device.update()
    for unit in device.children or [device]:
        print(unit.alias, device.device_type.value, "on" if unit.is_on else "off", sep=", ")
    await device.disconnect()


if __name__ == "__main__":
    for number in range(FIRST_HOST, FIRST_HOST + len(FIRMWARE)):
        asyncio.run(drive(f"{sys.argv[1]}.{number}"))
