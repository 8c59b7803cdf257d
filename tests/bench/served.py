"""A running `jarvis serve`, what it takes of the machine, and its paired clients."""

import base64
import hmac
import json
import signal
import subprocess
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPResponse
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from homes import Home

#: Only a hang takes this long, even on a busy machine.
TIMEOUT_SECONDS = 180


@dataclass(frozen=True)
class Usage:
    megabytes: float
    descriptors: int
    threads: int


@dataclass(frozen=True)
class Api:
    address: str
    token: str = ""

    def connect(self) -> HTTPConnection:
        return HTTPConnection(self.address, timeout=TIMEOUT_SECONDS)

    def send(self, over: HTTPConnection, path: str, body: Any = None, **more: str) -> HTTPResponse:
        """Bytes are sent as they are, nothing as a GET, and the rest as JSON."""
        content = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        headers = more | ({"Authorization": f"Bearer {self.token}"} if self.token else {})
        over.request("GET" if body is None else "POST", f"/api/v1/{path}", content, headers)
        response = over.getresponse()
        if response.status != 200:
            raise RuntimeError(f"{path} gave {response.status}: {response.read().decode()}")
        return response

    def fetch(self, path: str, body: Any = None) -> bytes:
        with closing(self.connect()) as connection:
            return self.send(connection, path, body).read()

    @contextmanager
    def stream(self, path: str, body: Any = None) -> Iterator[Iterator[Any]]:
        with closing(self.connect()) as connection:
            with self.send(connection, path, body, Accept="text/event-stream") as lines:
                yield (json.loads(line[6:]) for line in lines if line.startswith(b"data: "))


@dataclass(frozen=True)
class Served:
    home: Home
    address: str
    pid: int

    def api(self, token: str = "") -> Api:
        return Api(self.address, token)

    def key(self, name: str, role: str = "member") -> Api:
        return self.api(self.home.json("pair", "key", name, "--role", role)["token"])

    def phone(self, name: str) -> Api:
        """Pairs as the phone app does: the proof is HKDF-SHA256 of the link's secret."""
        link = self.home.json("pair", "--role", "member")["url"]
        secret = base64.urlsafe_b64decode(link.split("#pair=")[1] + "=")
        extracted = hmac.digest(b"", secret, "sha256")
        proof = hmac.digest(extracted, b"jarvis pairing proof 1\x01", "sha256")
        offer = {"proof": base64.urlsafe_b64encode(proof).decode().rstrip("="), "name": name}
        return self.api(json.loads(self.api().fetch("pair", offer))["token"])

    def usage(self) -> Usage:
        """Linux only. Resident memory counts the mapped pages of the program and of models."""
        process = Path(f"/proc/{self.pid}")
        status = dict(line.split(":", 1) for line in (process / "status").read_text().splitlines())
        megabytes = int(status["VmRSS"].split()[0]) * 1024 / 1e6
        return Usage(megabytes, len(list((process / "fd").iterdir())), int(status["Threads"]))


@contextmanager
def serve(home: Home, ending: signal.Signals = signal.SIGTERM) -> Iterator[Served]:
    command = [str(home.jarvis), "serve", "--bind", "127.0.0.1:0", "--json", "--silent"]
    with (
        (home.scratch / "serve.log").open("w") as log,
        subprocess.Popen(command, env=home.environment, stdout=subprocess.PIPE, stderr=log) as host,
    ):
        try:
            started = host.stdout.readline() if host.stdout else b""
            if not started:
                raise RuntimeError(f"serve did not start: {Path(log.name).read_text()}")
            yield Served(home, urlsplit(json.loads(started)["urls"][0]).netloc, host.pid)
            host.send_signal(ending)
            if host.wait(TIMEOUT_SECONDS) != (-ending if ending == signal.SIGKILL else 0):
                raise RuntimeError(f"serve ended badly: {Path(log.name).read_text()[-2000:]}")
        finally:
            host.kill()
