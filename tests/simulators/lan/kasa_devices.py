"""Simulated Kasa devices, at NETWORK.17 and the addresses after it.

Usage: kasa_devices.py NETWORK HTTP_PORT [BROADCAST_ADDRESS]
"""

import asyncio
import json
import os
import sys

import harness
from aiohttp import web
from kasa_firmware import Firmware
from kasa_transports import Aes, Klap

LEGACY_PORT, PROBE_PORT, FIRST_HOST = 9999, 20002, 17
PLUG = "IOT.SMARTPLUGSWITCH"
WHITE = {"hue": 0, "saturation": 0, "brightness": 100, "color_temp": 2700}
FIRMWARE = [
    Firmware("Kettle", "HS100(UK)", PLUG, answers_udp_commands=False),
    Firmware("Bench Strip", "KP303(UK)", PLUG, outlets=["Printer", "Soldering Iron"]),
    Firmware("Floor Lamp", "KL125(US)", "IOT.SMARTBULB", light=WHITE),
    Firmware("Porch Light", "HS220(US)", PLUG, version=1, light={"brightness": 100}),
    Firmware("Attic Light", "KS225", "SMART.KASASWITCH", 2, light={"brightness": 100}),
    Firmware("Tank Strip", "EP40M", "SMART.KASAPLUG", 2, outlets=["Bubbler", "Skimmer"]),
    Firmware(
        "Hall Switch",
        "KS240",
        "SMART.KASASWITCH",
        2,
        is_aes=True,
        outlets=["Hall Fan", "Hall Light"],
        levels={"Hall Fan": {"fan_speed_level": 1}, "Hall Light": {"brightness": 100}},
    ),
    Firmware("Toaster", "P100", "SMART.TAPOPLUG", 1, is_aes=True),
]


def scramble(message: harness.Json) -> bytes:
    mixed = [171]
    for byte in json.dumps(message).encode():
        mixed.append(mixed[-1] ^ byte)
    return bytes(mixed[1:])


def unscramble(data: bytes) -> harness.Json:
    try:
        return dict(json.loads(bytes(a ^ b for a, b in zip(b"\xab" + data, data, strict=False))))
    except (ValueError, TypeError):
        return {}


class Legacy:
    port = LEGACY_PORT

    def __init__(self, firmware: Firmware, host: str) -> None:
        self.firmware, self.host = firmware, host
        self.udp = harness.listen(host, self.port, self.hear)

    async def start(self) -> None:
        await asyncio.start_server(self.converse, self.host, self.port)

    def hear(self, packet: bytes, peer: harness.Peer) -> None:
        request, name = unscramble(packet), self.firmware.name
        is_heard = self.firmware.answers_udp_commands or "get_sysinfo" in request.get("system", {})
        if request and is_heard and not harness.is_lost(name, packet):
            for datagram in harness.datagrams(name, scramble(self.firmware.answer(request))):
                self.udp.sendto(datagram, peer)

    async def converse(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        try:
            while True:
                length = int.from_bytes(await reader.readexactly(4), "big")
                request = unscramble(await reader.readexactly(length))
                match harness.troubles.get(self.firmware.name):
                    case "garbled":
                        writer.write(os.urandom(64))
                    case "lossy":
                        writer.close()
                    case "silent":
                        pass
                    case _:
                        reply = scramble(self.firmware.answer(request))
                        writer.write(len(reply).to_bytes(4, "big") + reply)
        except (asyncio.IncompleteReadError, ConnectionError):
            writer.close()


class Encrypted:
    """Its own troubles are "cold" after a power cut, "updated" from AES to KLAP, "tpap" for
    advertising that, and "shut" for Third-Party Compatibility turned off as well."""

    port = PROBE_PORT

    def __init__(self, firmware: Firmware, host: str, http_port: int) -> None:
        self.firmware, self.host, self.http_port = firmware, host, http_port
        self.udp = harness.listen(host, self.port, self.hear)
        self.klap, self.aes = Klap(firmware), Aes(firmware)

    @property
    def trouble(self) -> str | None:
        return harness.troubles.get(self.firmware.name)

    @property
    def is_aes(self) -> bool:
        return self.firmware.is_aes and self.trouble != "updated"

    async def start(self) -> None:
        app = web.Application()
        app.router.add_post("/app{step:.*}", self.serve)
        runner = web.AppRunner(app)
        await runner.setup()
        await web.TCPSite(runner, self.host, self.http_port).start()

    def hear(self, packet: bytes, peer: harness.Peer) -> None:
        if not packet.startswith(b"\x02\x00\x00\x01"):
            return
        if self.trouble == "cold":
            started = {self.firmware.name: "none"}
            asyncio.get_running_loop().call_later(0.5, harness.troubles.update, started)
        kind = "TPAP" if self.trouble in ("tpap", "shut") else "AES" if self.is_aes else "KLAP"
        scheme = {"is_support_https": False, "encrypt_type": kind, "http_port": self.http_port}
        result = {
            "device_id": self.firmware.mac,
            "device_type": self.firmware.kind,
            "device_model": self.firmware.model,
            "ip": self.host,
            "mac": self.firmware.mac.replace(":", "-"),
            "mgt_encrypt_schm": scheme | {"lv": self.firmware.version},
        }
        reply = json.dumps({"error_code": 0, "result": result}).encode()
        self.udp.sendto(packet[:16] + reply, peer)

    async def serve(self, request: web.Request) -> web.Response:
        body = await request.read()
        await asyncio.sleep(0.1)
        match self.trouble:
            case "silent":
                await asyncio.sleep(60)
                return web.Response(status=503)
            case "garbled":
                return web.Response(body=os.urandom(64))
            case "shut":
                return web.Response(status=403)
            case "cold" if request.transport:
                request.transport.abort()
                return web.Response(status=503)
        return (self.aes if self.is_aes else self.klap).serve(request, body)


async def main(network: str, http_port: str, broadcast: str | None = None) -> None:
    devices: list[Legacy | Encrypted] = []
    for number, firmware in enumerate(FIRMWARE, start=FIRST_HOST):
        host, firmware.mac = f"{network}.{number}", f"50:C7:BF:00:00:{number}"
        port = int(http_port)
        devices.append(
            Encrypted(firmware, host, port) if firmware.version else Legacy(firmware, host)
        )
        await devices[-1].start()

    def pass_broadcasts(address: str, port: int) -> None:
        def hear(packet: bytes, peer: harness.Peer) -> None:
            for device in devices:
                if device.port == port:
                    device.hear(packet, peer)

        harness.listen(address, port, hear)

    if broadcast:
        pass_broadcasts(broadcast, LEGACY_PORT)
        pass_broadcasts(broadcast, PROBE_PORT)
    await harness.take_orders(lambda: {k: v for one in FIRMWARE for k, v in one.states().items()})


if __name__ == "__main__":
    asyncio.run(main(*sys.argv[1:]))
