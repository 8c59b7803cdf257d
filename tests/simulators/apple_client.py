"""Drives the simulated Apple TV with pyatv, to show that it speaks the real protocol.

Usage: apple_client.py ADDRESS
"""

import asyncio
import sys

import pyatv
from apple_pairing import PIN
from pyatv.const import DeviceModel, PowerState, Protocol


async def main(address: str) -> None:
    loop = asyncio.get_running_loop()
    [found] = await pyatv.scan(loop, timeout=60, protocol=Protocol.Companion, hosts=[address])
    assert (found.name, found.device_info.model) == ("Cinema", DeviceModel.AppleTV4KGen3)

    pairing = await pyatv.pair(found, Protocol.Companion, loop)
    await pairing.begin()
    pairing.pin(int(PIN))
    await pairing.finish()
    await pairing.close()

    tv = await pyatv.connect(found, loop)
    assert tv.power.power_state == PowerState.Off
    remote = tv.remote_control
    await tv.power.turn_on()
    for press in [remote.play, remote.pause, remote.next, remote.previous]:
        await press()
    await tv.power.turn_off()
    await asyncio.gather(*tv.close())


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1]))
