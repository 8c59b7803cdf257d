"""The device's end of an ESPHome API connection, plain or encrypted."""

import asyncio
import base64
import struct
from typing import Any

from aioesphomeapi.core import MESSAGE_TYPE_TO_PROTO
from cryptography.exceptions import InvalidTag
from noise.connection import NoiseConnection

KINDS = {kind: number for number, kind in MESSAGE_TYPE_TO_PROTO.items()}
NAME = "voice-0a1b2c"
# Wi-Fi hands messages over in pieces.
PIECE_BYTES = 700


def varint(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)


class Wire:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self.reader, self.writer = reader, writer
        self.noise: Any = None

    async def shake_hands(self, key: str) -> None:
        hello = await self.read_frame()
        noise = NoiseConnection.from_name(b"Noise_NNpsk0_25519_ChaChaPoly_SHA256")
        noise.set_as_responder()
        noise.set_psks(base64.b64decode(key))
        noise.set_prologue(b"NoiseAPIInit" + struct.pack(">H", len(hello)) + hello)
        noise.start_handshake()
        self.write_frame(b"\x01" + NAME.encode() + b"\x0002005e0a1b2c\x00")
        try:
            noise.read_message((await self.read_frame())[1:])
        except InvalidTag:
            self.write_frame(b"\x01Handshake MAC failure")
            raise ConnectionError from None
        self.write_frame(b"\x00" + noise.write_message())
        self.noise = noise

    async def read_frame(self) -> bytes:
        mark, length = struct.unpack(">BH", await self.reader.readexactly(3))
        if mark != 1:
            self.write_frame(b"\x01Bad indicator byte")
            raise ConnectionError
        return await self.reader.readexactly(length)

    async def read_varint(self) -> int:
        [byte] = await self.reader.readexactly(1)
        return byte if byte < 128 else byte & 127 | await self.read_varint() << 7

    async def receive(self) -> Any:
        if self.noise:
            plain = self.noise.decrypt(await self.read_frame())
            kind, length = struct.unpack(">HH", plain[:4])
            assert length == len(plain) - 4
            return MESSAGE_TYPE_TO_PROTO[kind].FromString(plain[4:])
        if await self.reader.readexactly(1) != b"\x00":
            self.write(b"\x00Bad indicator byte")
            raise ConnectionError
        length, kind = await self.read_varint(), await self.read_varint()
        return MESSAGE_TYPE_TO_PROTO[kind].FromString(await self.reader.readexactly(length))

    def send(self, message: Any) -> None:
        kind, body = KINDS[type(message)], message.SerializeToString()
        if self.noise:
            self.write_frame(self.noise.encrypt(struct.pack(">HH", kind, len(body)) + body))
        else:
            self.write(b"\x00" + varint(len(body)) + varint(kind) + body)

    def write_frame(self, frame: bytes) -> None:
        self.write(struct.pack(">BH", 1, len(frame)) + frame)

    def write(self, data: bytes) -> None:
        starts = [0, *range(2, len(data), PIECE_BYTES)]
        for start, end in zip(starts, [*starts[1:], len(data)], strict=True):
            if not self.writer.is_closing():
                self.writer.write(data[start:end])
