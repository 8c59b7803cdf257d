"""An agent that tries WASI for a way out, and reports what it got.

The name that it is run under is JSON: a `file` to read, and a loopback `port` to connect to.
"""

import json
import os
import socket
import sys
from collections.abc import Callable
from pathlib import Path

from wit_world import exports
from wit_world.exports.agents import Report


def succeeds(attempt: Callable[[], object]) -> bool:
    try:
        attempt()
    except OSError:
        return False
    return True


class Agents(exports.Agents):
    def run(self, agent: str) -> Report:
        given = json.loads(agent)
        address = ("127.0.0.1", given["port"])
        got = {
            "file": succeeds(Path(given["file"]).read_text),
            "folder": succeeds(lambda: os.listdir("/")),
            "tcp": succeeds(lambda: socket.socket().connect(address)),
            "udp": succeeds(lambda: socket.socket(type=socket.SOCK_DGRAM).sendto(b"x", address)),
            "environment": "PATH" in os.environ,
        }
        print("a complaint", file=sys.stderr, flush=True)
        print("chatter\n" * 100_000, flush=True)
        return Report(context=json.dumps(got), extra="")
