"""Simulated Kasa devices, at NETWORK.17 and the addresses after it.

Usage: kasa_devices.py NETWORK HTTP_PORT [BROADCAST_ADDRESS]
"""

import asyncio
import hashlib
import json
import os
import struct
import sys

import harness
from aiohttp import web
from cryptography.hazmat.primitives import padding
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from kasa_firmware import Firmware

ACCOUNT = ("home@example.com", "correct horse")
LEGACY_PORT, PROBE_PORT, FIRST_HOST = 9999, 20002, 17
PLUG = "IOT.SMARTPLUGSWITCH"
WHITE = {"hue": 0, "saturation": 0, "brightness": 100, "color_temp": 2700}
FIRMWARE = [
    Firmware("Kettle", "HS100(UK)", PLUG, answers_udp_commands=False),
    Firmware("Bench Strip", "KP303(UK)", PLUG, outlets=["Printer", "Soldering Iron"]),
    Firmware("Floor Lamp", "KL125(US)", "IOT.SMARTBULB", light=WHITE),
    Firmware("Porch Light", "HS220(US)", PLUG, klap_version=1, light={"brightness": 100}),
    Firmware("Attic Light", "KS225", "SMART.KASASWITCH", 2, light={"brightness": 100}),
    Firmware("Tank Strip", "EP40M", "SMART.KASAPLUG", 2, outlets=["Bubbler", "Skimmer"]),
]


def sha256(*parts: bytes) -> bytes:
    return hashlib.sha256(b"".join(parts)).digest()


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


class Klap:
    port = PROBE_PORT

    def __init__(self, firmware: Firmware, host: str, http_port: int) -> None:
        self.firmware, self.host, self.http_port = firmware, host, http_port
        self.udp = harness.listen(host, self.port, self.hear)
        self.is_first_version = firmware.klap_version == 1
        inner, outer = ("md5", "md5") if self.is_first_version else ("sha1", "sha256")
        hashes = b"".join(hashlib.new(inner, part.encode()).digest() for part in ACCOUNT)
        self.account = hashlib.new(outer, hashes).digest()
        self.seeds: dict[str, tuple[bytes, bytes]] = {}
        self.proven: set[str] = set()

    async def start(self) -> None:
        app = web.Application()
        app.router.add_post("/app/{step}", self.serve)
        runner = web.AppRunner(app)
        await runner.setup()
        await web.TCPSite(runner, self.host, self.http_port).start()

    def hear(self, packet: bytes, peer: harness.Peer) -> None:
        scheme = {"is_support_https": False, "encrypt_type": "KLAP", "http_port": self.http_port}
        result = {
            "device_id": self.firmware.mac,
            "device_type": self.firmware.kind,
            "device_model": self.firmware.model,
            "ip": self.host,
            "mac": self.firmware.mac.replace(":", "-"),
            "mgt_encrypt_schm": scheme | {"lv": self.firmware.klap_version},
        }
        if packet.startswith(b"\x02\x00\x00\x01"):
            reply = json.dumps({"error_code": 0, "result": result}).encode()
            self.udp.sendto(packet[:16] + reply, peer)

    async def serve(self, request: web.Request) -> web.Response:
        body, step = await request.read(), request.match_info["step"]
        session = request.cookies.get("TP_SESSIONID", "")
        match harness.troubles.get(self.firmware.name):
            case "silent":
                await asyncio.sleep(60)
                return web.Response(status=503)
            case "garbled":
                return web.Response(body=os.urandom(64))
        if step == "handshake1":
            session, seed = os.urandom(16).hex(), os.urandom(16)
            self.seeds[session] = (body, seed)
            proof = sha256(body, b"" if self.is_first_version else seed, self.account)
            cookie = f"TP_SESSIONID={session};TIMEOUT=86400"
            return web.Response(body=seed + proof, headers={"Set-Cookie": cookie})
        if session not in self.seeds or "TIMEOUT" in request.cookies:
            return web.Response(status=403)
        theirs, ours = self.seeds[session]
        if step == "handshake2":
            if body == sha256(ours, b"" if self.is_first_version else theirs, self.account):
                self.proven.add(session)
            return web.Response(status=200 if session in self.proven else 403)
        secret, sequence = (
            theirs + ours + self.account,
            struct.pack(">i", int(request.query["seq"])),
        )
        signing = sha256(b"ldk", secret)[:28] + sequence
        if session not in self.proven or body[:32] != sha256(signing, body[32:]):
            return web.Response(status=403)
        key, iv = sha256(b"lsk", secret)[:16], sha256(b"iv", secret)[:12] + sequence
        aes, padder = Cipher(algorithms.AES(key), modes.CBC(iv)), padding.PKCS7(128).padder()
        plain = aes.decryptor().update(body[32:])
        reply = json.dumps(self.firmware.answer(json.loads(plain[: -plain[-1]]))).encode()
        sealed = aes.encryptor().update(padder.update(reply) + padder.finalize())
        return web.Response(body=sha256(signing, sealed) + sealed)


async def main(network: str, http_port: str, broadcast: str | None = None) -> None:
    devices: list[Legacy | Klap] = []
    for number, firmware in enumerate(FIRMWARE, start=FIRST_HOST):
        host, firmware.mac = f"{network}.{number}", f"50:C7:BF:00:00:{number}"
        is_klap = firmware.klap_version > 0
        devices.append(Klap(firmware, host, int(http_port)) if is_klap else Legacy(firmware, host))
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
