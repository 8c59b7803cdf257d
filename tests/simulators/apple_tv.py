"""An Apple TV that speaks the Companion protocol. It announces a HomePod and an iPad too.

Usage: apple_tv.py ADDRESS PORT [dormant]
A dormant TV takes no connection and answers no search until it is knocked on.
Its pairings are kept in the working folder. Its PIN is in apple_pairing.py.
"""

import asyncio
import contextlib
import socket
import sys
from pathlib import Path
from typing import Any

from apple_pairing import KEY, Dialogue, Keyring, derive
from console import answer_searches, obey
from cryptography.hazmat.primitives.ciphers.aead import ChaCha20Poly1305
from pyatv.auth.hap_tlv8 import read_tlv, write_tlv
from pyatv.support import opack
from zeroconf._dns import DNSAddress, DNSPointer, DNSService, DNSText
from zeroconf._protocol.incoming import DNSIncoming
from zeroconf._protocol.outgoing import DNSOutgoing

SERVICE = "_companion-link._tcp.local."
SETUP_START, SETUP_NEXT, VERIFY_START, VERIFY_NEXT, MESSAGE = 3, 4, 5, 6, 8
EVENT, RESPONSE = 1, 3
AIRPLAY_PORT = 7000
MEDIA = {1: "play", 2: "pause", 3: "next", 4: "previous"}
POWER = {12: "sleep", 13: "wake"}
ANNOUNCED = {
    "Cinema": ["rpMd=AppleTV14,1", "rpFl=0x367A2", "rpMRtID=0B1E2A44-77C0-4D15-9A63-51F08C2D7E19"],
    "Workshop Pod": ["rpMd=AudioAccessory5,1", "rpFl=0x627B2"],
    "Tablet": ["rpMd=iPad13,1", "rpFl=0x30000"],
}


class Tv:
    def __init__(self, address: str, port: int) -> None:
        self.address, self.port = address, port
        # "garbage", "silent", "impostor"; "idle" has nothing to play; "reticent" hides its status,
        # and "quiet" does not even answer those questions.
        self.mode = "normal"
        # Seconds before each answer.
        self.delay = 0.0
        self.server: asyncio.Server | None = None
        self.is_awake, self.is_playing = False, False
        self.done: list[str] = []
        self.keyring = Keyring(Path("apple-tv.json"))

    def report(self) -> dict[str, Any]:
        done, self.done = self.done, []
        return {"done": done, "remotes": len(self.keyring.remotes())}

    def announce(self, question: bytes) -> list[bytes]:
        if not self.server:
            return []
        query = DNSIncoming(question)
        answer = DNSOutgoing(0x8400, multicast=False, id_=query.id)
        for asked in query.questions:
            answer.add_question(asked)
        is_asked = any(asked.name == SERVICE for asked in query.questions)
        for name, properties in ANNOUNCED.items() if is_asked else []:
            instance, host = f"{name}.{SERVICE}", f"{name.split()[0]}.local."
            # Two devices at one address would be taken for one.
            address = self.address if name == "Cinema" else f"{self.address}{len(name)}"
            text = b"".join(bytes([len(entry)]) + entry.encode() for entry in properties)
            for record in [
                DNSPointer(SERVICE, 12, 1, 10, instance),
                DNSService(instance, 33, 1, 10, 0, 0, self.port, host),
                DNSText(instance, 16, 1, 10, text),
                DNSAddress(host, 1, 1, 10, socket.inet_aton(address)),
            ]:
                answer.add_answer_at_time(record, 0)
        return list(answer.packets())

    async def wake(self, after: float = 0) -> None:
        await asyncio.sleep(after)
        self.server = self.server or await asyncio.start_server(self.serve, self.address, self.port)

    async def knocked(self, _: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        writer.close()
        await self.wake(after=1.7)

    async def serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        session = Session(self, writer)
        with contextlib.suppress(EOFError, ConnectionError), contextlib.closing(writer):
            while True:
                header = await reader.readexactly(4)
                body = await reader.readexactly(int.from_bytes(header[1:], "big"))
                await asyncio.sleep(self.delay)
                if self.mode == "garbage":
                    writer.write(bytes([VERIFY_NEXT, 0, 0, 40, *range(200, 240)]))
                elif self.mode != "silent":
                    session.receive(header, body)


class Session:
    def __init__(self, tv: Tv, writer: asyncio.StreamWriter) -> None:
        self.tv, self.writer = tv, writer
        self.dialogue: Dialogue
        self.agreed: list[bytes] = []
        self.counts = {"Client": 0, "Server": 0}
        self.opened: set[str] = set()
        self.interests: set[str] = set()

    def cipher(self, side: str) -> tuple[ChaCha20Poly1305, bytes]:
        nonce = self.counts[side].to_bytes(12, "little")
        self.counts[side] += 1
        return ChaCha20Poly1305(derive(self.agreed[0], "", f"{side}Encrypt-main")), nonce

    def send(self, kind: int, message: dict[str, Any]) -> None:
        body = opack.pack(message)
        header = bytes([kind]) + (len(body) + (16 if kind == MESSAGE else 0)).to_bytes(3, "big")
        if kind == MESSAGE:
            cipher, nonce = self.cipher("Server")
            body = cipher.encrypt(nonce, body, header)
        self.writer.write(header + body)

    def receive(self, header: bytes, body: bytes) -> None:
        kind, keyring = header[0], self.tv.keyring
        if kind == MESSAGE:
            cipher, nonce = self.cipher("Client")
            self.handle(opack.unpack(cipher.decrypt(nonce, body, header))[0])
            return
        message: Any = opack.unpack(body)[0]
        request = read_tlv(message["_pd"])
        if kind == SETUP_START:
            self.dialogue = keyring.set_up()
        elif kind == VERIFY_START:
            self.dialogue = keyring.verify(request[KEY], self.agreed, self.tv.mode == "impostor")
        is_start = kind in (SETUP_START, VERIFY_START)
        answer = next(self.dialogue) if is_start else self.dialogue.send(request)
        self.send(kind + is_start, {"_pd": write_tlv(answer)})

    def handle(self, message: Any) -> None:
        name, content = message["_i"], message["_c"]
        if message["_t"] == EVENT:
            self.interests.update(content.get("_regEvents", []))
        elif self.tv.mode == "quiet" and name in ("TVRCSessionStart", "FetchAttentionState"):
            self.opened.add(name)
        else:
            answer = self.answer(name, content)
            result = {"_em": answer, "_ec": 58822} if isinstance(answer, str) else {"_c": answer}
            self.send(MESSAGE, {"_t": RESPONSE, "_x": message["_x"], **result})
        if "_iMC" in self.interests and name in ("_interest", "_mcc"):
            controls = 0 if self.tv.mode == "idle" else 0x0C | (2 if self.tv.is_playing else 1)
            self.send(MESSAGE, {"_i": "_iMC", "_t": EVENT, "_c": {"_mcF": controls}})

    def answer(self, name: str, content: dict[str, Any]) -> dict[str, Any] | str:
        """The content of the response, or the reason for a refusal."""
        tv = self.tv
        if name in ("_systemInfo", "_sessionStart", "TVRCSessionStart", "_touchStart", "_tiStart"):
            self.opened.add(name)
            return {"_sid": 77} if name == "_sessionStart" else {}
        if not self.opened >= {"_systemInfo", "_sessionStart", "TVRCSessionStart"}:
            return "No session"
        if name == "FetchAttentionState" and tv.mode != "reticent":
            return {"state": 3 if tv.is_awake else 1}
        if name == "_hidC" and content["_hBtS"] == 2:
            tv.done.append(POWER[content["_hidC"]])
            tv.is_awake = tv.done[-1] == "wake"
            return {}
        if name == "_mcc" and tv.mode == "idle":
            return "Nothing is playing"
        if name == "_mcc":
            tv.done.append(MEDIA[content["_mcc"]])
            tv.is_playing = tv.done[-1] != "pause"
            return {}
        return "No request handler"


async def main(address: str, port: int, is_dormant: bool) -> None:
    tv = Tv(address, port)
    if not is_dormant:
        await tv.wake()
    async with await asyncio.start_server(tv.knocked, address, AIRPLAY_PORT):
        answer_searches(address, "224.0.0.251", 5353, tv.announce)
        await obey(tv)


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1], int(sys.argv[2]), "dormant" in sys.argv))
