"""What the simulators share: UDP that can misbehave, and orders from the test.

A simulator prints its devices' states as one line of JSON when it is ready, and again for each line
that it reads. A line such as {"Desk Lamp": "lossy"} gives a device a trouble.
"""

import asyncio
import json
import random
import socket
import sys
from collections import Counter
from collections.abc import Callable
from typing import Any

Json = dict[str, Any]
Peer = tuple[str, int]

troubles: dict[str, str] = {}
_seen: Counter[tuple[str, bytes]] = Counter()
_chance = random.Random(6)


def is_lost(name: str, packet: bytes) -> bool:
    """A lossy device loses the first copy of a packet, and every third after it."""
    if troubles.get(name) == "lossy":
        _seen[name, packet] += 1
        return _seen[name, packet] % 3 == 1
    return troubles.get(name) == "silent"


def garbage(reply: bytes) -> list[bytes]:
    return [b"", _chance.randbytes(len(reply)), reply[: len(reply) // 2], b"[]", b'{"msg":1}']


def datagrams(name: str, reply: bytes) -> list[bytes]:
    """What a device sends for this reply."""
    match troubles.get(name):
        case "noisy":
            return [*garbage(reply), reply, reply]
        case "garbled":
            return garbage(reply)
        case _:
            return [] if is_lost(name, reply) else [reply]


def listen(host: str, port: int, hear: Callable[[bytes, Peer], None]) -> socket.socket:
    udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    udp.bind((host, port))
    asyncio.get_running_loop().add_reader(udp, lambda: hear(*udp.recvfrom(65535)))
    return udp


async def take_orders(states: Callable[[], Json]) -> None:
    print(json.dumps(states()), flush=True)
    while line := await asyncio.to_thread(sys.stdin.readline):
        troubles.update(json.loads(line))
        print(json.dumps(states()), flush=True)
