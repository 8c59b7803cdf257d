"""Runs the real binary on a scratch home."""

import itertools
import json
import os
import shutil
import subprocess
import time
from pathlib import Path
from typing import Any

PROJECT = Path(__file__).resolve().parents[2]


class Home:
    def __init__(self, jarvis: Path, scratch: Path) -> None:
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

    def run(self, *arguments: str | Path, feed: str = "", folder: Path | None = None) -> str:
        """What a verb that must succeed prints."""
        command = [self.jarvis, *arguments]
        done = subprocess.run(
            command, input=feed, cwd=folder, env=self.environment, capture_output=True, text=True
        )
        if done.returncode != 0:
            raise RuntimeError(f"{command} failed: {done.stdout}{done.stderr}")
        return done.stdout

    def json(self, *arguments: str | Path) -> Any:
        return json.loads(self.run(*arguments, "--json"))

    def time(self, *arguments: str, runs: int = 21) -> list[float]:
        """The milliseconds that each whole process takes, after one run to warm the caches."""
        self.run(*arguments)
        marks = [time.perf_counter()]
        for _ in range(runs):
            self.run(*arguments)
            marks.append(time.perf_counter())
        return [(end - start) * 1000 for start, end in itertools.pairwise(marks)]

    def install(self, folder: Path) -> None:
        self.run("pantry", "install", "--local", folder, "--yes")

    def built(self, name: str) -> Path:
        """A copy of one of `tests/plugins`, built now unless the scratch folder has it."""
        source, copy = PROJECT / "tests/plugins" / name, self.scratch / "tests/plugins" / name
        if not copy.exists():
            self.run("plugin", "build", source)
            shutil.copytree(source, copy)
        return copy
