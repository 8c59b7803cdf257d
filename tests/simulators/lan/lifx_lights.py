"""Runs lifx-emulator at HOST:PORT, and a relay to it at HOST:56701 that can make trouble.

Usage: lifx_lights.py HOST PORT, where 0 picks a free port
"""

import asyncio
import socket
import sys

import harness
from lifx_emulator.devices.manager import DeviceManager
from lifx_emulator.factories import create_device
from lifx_emulator.repositories import DeviceRepository
from lifx_emulator.server import EmulatedLifxServer

RELAY_PORT = 56701
LIGHTS = [
    ("Desk Lamp", "Study", 91),
    ("Shelf Strip", "Study", 117),
    ("Reading Light", "Study", 50),
    ("Wall Switch", "Hall", 70),
]


async def main(host: str, port: str) -> None:
    lights = []
    for number, (name, room, product) in enumerate(LIGHTS, start=1):
        # The Mini White to Warm has not had the upgrade that widens its range of whites.
        firmware = (3, 60) if product == 50 else None
        light = create_device(product, f"d073d500000{number}", firmware_version=firmware)
        light.state.label, light.state.group_label, light.state.power_level = name, room, 0
        lights.append(light)
    names = {bytes.fromhex(light.state.serial): light.state.label for light in lights}
    manager = DeviceManager(DeviceRepository())
    server = EmulatedLifxServer(lights, manager, host, int(port))
    await server.start()
    assert server.ipv4_endpoint
    emulator = (host, server.ipv4_endpoint[1])

    backs: dict[harness.Peer, socket.socket] = {}

    def relay(packet: bytes, peer: harness.Peer) -> None:
        def answer(reply: bytes, _: harness.Peer) -> None:
            for datagram in harness.datagrams(names[reply[8:14]], reply):
                front.sendto(datagram, peer)

        if peer not in backs:
            backs[peer] = harness.listen(host, 0, answer)
        if not harness.is_lost(names.get(packet[8:14], ""), packet):
            backs[peer].sendto(packet, emulator)

    def states() -> harness.Json:
        for light in lights:
            light.settle()
        return {
            light.state.label: {
                "on": light.state.power_level > 0,
                "hue": round(light.state.color.hue / 65535 * 360),
                "saturation": round(light.state.color.saturation / 655.35),
                "brightness": round(light.state.color.brightness / 655.35),
                "kelvin": light.state.color.kelvin,
                "zones": [[z.hue, round(z.brightness / 655.35)] for z in light.state.zone_colors],
            }
            for light in lights
        }

    front = harness.listen(host, RELAY_PORT, relay)
    await harness.take_orders(lambda: states() | {"port": emulator[1]})


if __name__ == "__main__":
    asyncio.run(main(*sys.argv[1:]))
