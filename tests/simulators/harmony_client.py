"""Drives the simulated hub with aioharmony, to show that it speaks the real protocol.

Usage: harmony_client.py ADDRESS
"""

import asyncio
import sys
from typing import Any

from aioharmony.const import SendCommandDevice
from aioharmony.harmonyapi import HarmonyAPI


async def main(address: str) -> None:
    hub: Any = HarmonyAPI(address, protocol="WEBSOCKETS")
    assert await hub.connect()
    assert (hub.name, hub.current_activity) == ("Harmony Hub", (-1, "PowerOff"))
    assert await hub.start_activity(hub.get_activity_id("Watch TV")) == (True, "OK")
    amplifier = hub.get_device_id("Amplifier")
    presses = [SendCommandDevice(amplifier, button, 0) for button in ["VolumeUp", "Eject"]]
    assert {refusal.command.command for refusal in await hub.send_commands(presses)} == {"Eject"}
    assert await hub.change_channel(101)
    assert hub.current_activity == (32, "Watch TV")
    await hub.close()


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1]))
