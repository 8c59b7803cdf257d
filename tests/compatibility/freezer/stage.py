"""Runs the binary that is being frozen, on a false clock and away from the user's own files."""

import json
import os
import subprocess
import time
import urllib.error
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any


class Stage:
    def __init__(self, binary: Path, folder: Path, clock: int) -> None:
        self.binary, self.folder, self.url = binary, folder, ""
        self.set_clock(clock)
        asked = ["faketime", "-m", "now", "printenv", "LD_PRELOAD"]
        self.false_clock = subprocess.check_output(asked, text=True).strip()

    def set_clock(self, unix_seconds: int) -> None:
        self.offset = unix_seconds - int(time.time())

    def environment(self, home: str) -> dict[str, str]:
        return {
            "PATH": os.environ["PATH"],
            "HOME": str(self.folder),
            "JARVIS_HOME": str(self.folder / home),
            "JARVIS_MODELS": str(self.folder / "models"),
            "JARVIS_OFFLINE": "1",
            "DBUS_SESSION_BUS_ADDRESS": f"unix:path={self.folder}/no-bus",
            "ALSA_CONFIG_PATH": "/dev/null",
            "LD_PRELOAD": self.false_clock,
            "FAKETIME": f"{self.offset:+}",
            "FAKETIME_DONT_FAKE_MONOTONIC": "1",
        }

    def run(self, *words: str, home: str = "home", given: str = "", status: int = 0) -> str:
        done = subprocess.run(
            [self.binary, *words],
            input=given,
            env=self.environment(home),
            cwd=self.folder,
            capture_output=True,
            text=True,
        )
        if done.returncode != status:
            said = done.stdout + done.stderr
            raise SystemExit(f"`jarvis {' '.join(words)}` gave {done.returncode}:\n{said}")
        return done.stdout

    def build(self, plugin: Path) -> None:
        """With the user's own environment, which cargo needs."""
        environment = {**os.environ, "JARVIS_HOME": str(self.folder / "author")}
        subprocess.run([self.binary, "plugin", "build", plugin], env=environment, check=True)

    @contextmanager
    def serving(self, *options: str) -> Iterator[None]:
        words = [str(self.binary), "serve", "--bind", "127.0.0.1:0", "--silent", "--json", *options]
        with subprocess.Popen(words, env=self.environment("home"), stdout=subprocess.PIPE) as host:
            try:
                assert host.stdout
                self.url = json.loads(host.stdout.readline())["urls"][0]
                yield
            finally:
                host.terminate()

    def request(
        self, line: str, body: Any, token: str = "", accept: str = "*/*"
    ) -> tuple[int, str]:
        """`line` is a method and a path."""
        method, path = line.split()
        data = None if body is None else json.dumps(body).encode()
        headers = {"Authorization": f"Bearer {token}", "Accept": accept}
        request = urllib.request.Request(self.url + path, data, headers, method=method)
        try:
            answer = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request)
        except urllib.error.HTTPError as refusal:
            answer = refusal
        with answer:
            return answer.status, answer.read().decode()
