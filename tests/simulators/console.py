"""What the media simulators share: orders from a test, and a socket for discovery."""

import asyncio
import json
import socket
import sys
from collections.abc import Callable, Iterable
from typing import Any


async def obey(device: Any) -> None:
    """Each line of input is an object of attributes to set. The answer is `device.report()`."""
    print("ready", flush=True)
    while line := await asyncio.to_thread(sys.stdin.readline):
        for name, value in json.loads(line).items():
            setattr(device, name, value)
        print(json.dumps(device.report()), flush=True)


def answer_searches(
    address: str, group: str, port: int, answer: Callable[[bytes], Iterable[bytes]]
) -> None:
    """On loopback it hears only unicast. Any other address belongs to a test's own network."""
    listener = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    if address.startswith("127."):
        listener.bind((address, port))
    else:
        listener.bind((group, port))
        membership = socket.inet_aton(group) + socket.inet_aton(address)
        listener.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)

    def receive() -> None:
        question, peer = listener.recvfrom(9000)
        for datagram in answer(question):
            listener.sendto(datagram, peer)

    asyncio.get_running_loop().add_reader(listener, receive)
