"""Announces a hub by mDNS, for the simulators that keep to loopback and cannot.

Usage: announcer.py ADDRESS PORT SERVICE NAME

The address must be in a test's own network. It stops when its input ends.
"""

import socket
import sys
from uuid import uuid4

from zeroconf import ServiceInfo, Zeroconf


def announce(address: str, port: str, service: str, name: str) -> None:
    record = ServiceInfo(
        f"{service}.local.",
        f"{name}.{service}.local.",
        port=int(port),
        server=f"{uuid4().hex}.local.",
        addresses=[socket.inet_aton(address)],
    )
    with Zeroconf(interfaces=[address]) as responder:
        responder.register_service(record)
        print("ready", flush=True)
        sys.stdin.read()


if __name__ == "__main__":
    announce(*sys.argv[1:])
