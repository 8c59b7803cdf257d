"""Runs the real binary on a scratch home."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

PROJECT = Path(__file__).resolve().parents[2]


class Home:
    def __init__(self, jarvis: Path, scratch: Path, *, models: bool = True) -> None:
        self.jarvis, self.scratch = jarvis.resolve(), scratch.resolve()
        self.path = self.scratch / "home"
        self.scratch.mkdir(parents=True, exist_ok=True)
        # It can reach neither a model hub, nor the developer's keyring, nor their speakers.
        self.environment = os.environ | {
            "JARVIS_HOME": str(self.path),
            "JARVIS_OFFLINE": "1",
            "DBUS_SESSION_BUS_ADDRESS": f"unix:path={self.scratch}/no-bus",
            "ALSA_CONFIG_PATH": "/dev/null",
        }
        if not models:
            self.environment["JARVIS_MODELS"] = str(self.scratch / "no-models")

    def run(self, *arguments: str | Path, feed: str = "") -> str:
        """What a verb that must succeed prints."""
        command = [self.jarvis, *arguments]
        done = subprocess.run(
            command, input=feed, env=self.environment, capture_output=True, text=True
        )
        if done.returncode != 0:
            raise RuntimeError(f"{command} failed: {done.stdout}{done.stderr}")
        return done.stdout

    def json(self, *arguments: str | Path) -> Any:
        return json.loads(self.run(*arguments, "--json"))

    def install(self, folder: Path) -> None:
        self.run("pantry", "install", "--local", folder, "--yes")
