"""Kills `jarvis serve` at random moments, while four clients change timers, alarms and reminders.

    kills.py JARVIS [--kills N] [--seed N]

After each kill the database must hold every change that was acknowledged, and a job for each
record that is to ring.
"""

import argparse
import json
import random
import signal
import sqlite3
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import datetime, timedelta, timezone
from http.client import HTTPException
from pathlib import Path
from threading import Event
from typing import Any

from figures import Figure, at_most
from homes import Home
from served import TIMEOUT_SECONDS, Api, serve

KILLS = 1_000
#: Each client has a timer, an alarm and a reminder of each of its names, far below the limits.
NAMES = [["attic", "barn"], ["canoe", "dairy"], ["easel", "ferry"], ["grove", "harbour"]]
KINDS = ["timer", "alarm", "reminder"]
EVERY_DAY = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
#: Nothing comes due during a run.
HOURS_AHEAD = 12
#: From when every client is at work until the kill.
LONGEST_LIFE_SECONDS = 0.05

#: A kind and a name.
Slot = tuple[str, str]


@dataclass(frozen=True)
class Record:
    #: The hours that were added to a timer, or the days that the others skip.
    delays: int = 0
    is_paused: bool = False


@dataclass(frozen=True)
class Change:
    slot: Slot
    command: str
    arguments: dict[str, Any]
    outcome: Record | None


class Client:
    def __init__(self, token: str, names: list[str], chance: random.Random) -> None:
        self.token, self.chance = token, chance
        self.known: dict[Slot, Record | None] = {(k, name): None for k in KINDS for name in names}
        self.unanswered: Change | None = None
        self.acknowledged = 0
        ahead = datetime.now(timezone.utc) + timedelta(hours=HOURS_AHEAD)
        self.first_ring = ahead.replace(second=0, microsecond=0)

    def next_change(self) -> Change:
        slot = kind, name = self.chance.choice(list(self.known))
        record, roll = self.known[slot], self.chance.random()

        def change(verb: str, outcome: Record | None, **arguments: Any) -> Change:
            arguments["text" if kind == "reminder" else "label"] = name
            return Change(slot, f"{verb}_{kind}", arguments, outcome)

        if record is None and kind == "timer":
            return change("set", Record(), seconds=HOURS_AHEAD * 3600)
        if record is None:
            return change("set", Record(), time=self.first_ring.isoformat(), repeat=EVERY_DAY)
        if roll < 0.4:
            return change("cancel", None)
        delayed = replace(record, delays=record.delays + 1)
        if kind != "timer":
            # To cancel one day moves the next ring.
            day = self.first_ring.date() + timedelta(days=record.delays)
            return change("cancel", delayed, time=day.isoformat())
        if roll < 0.7:
            return change("adjust", delayed, seconds=3600)
        switched = replace(record, is_paused=not record.is_paused)
        return change("pause" if switched.is_paused else "resume", switched)

    def work(self, address: str, is_at_work: Event) -> None:
        """Until the host is gone. One connection, since its port may then be another's."""
        api = Api(address, self.token)
        try:
            with closing(api.connect()) as connection:
                while True:
                    change = self.unanswered = self.next_change()
                    path, body = f"commands/{change.command}", {"arguments": change.arguments}
                    turn = json.loads(api.send(connection, path, body).read())
                    if [answer["kind"] for answer in turn["answers"]] != ["final"]:
                        raise RuntimeError(f"{change} was refused: {turn['reply']}")
                    self.known[change.slot], self.unanswered = change.outcome, None
                    self.acknowledged += 1
                    is_at_work.set()
        except (ConnectionError, HTTPException):
            pass
        finally:
            is_at_work.set()

    def count_lost(self, stored: dict[Slot, Record]) -> int:
        """A change that got no answer may have been made or not. Goes on from what is stored."""
        lost, doubt = 0, self.unanswered
        for slot, known in self.known.items():
            found = self.known[slot] = stored.get(slot)
            lost += found != known and not (doubt and (doubt.slot, doubt.outcome) == (slot, found))
        self.unanswered = None
        return lost


def read_database(home: Home) -> tuple[dict[Slot, Record], set[tuple[str, str, int]]]:
    """The records, and the jobs that they lack. Read-only, so that recovery is left to the host."""
    address = f"{(home.path / 'jarvis.db').as_uri()}?mode=ro"
    with closing(sqlite3.connect(address, uri=True)) as database:
        jobs = set(database.execute("SELECT package, id, at FROM jobs"))

        def listed(package: str, key: str, member: str) -> list[Any]:
            sql = "SELECT value FROM plugin_storage WHERE package = ? AND key = ?"
            rows = database.execute(sql, (package, key))
            return [record for (value,) in rows for record in json.loads(value)[member]]

        timers = listed("timers", "v1/timers", "active")
        entries = listed("alarms", "v1/entries", "entries")

    records, needed = {}, set()
    for timer in timers:
        running = timer["state"].get("running")
        if running:
            needed.add(("timers", timer["id"], running["ends"]))
            left_ms = running["ends"] - time.time() * 1000
        else:
            left_ms = timer["state"]["paused"]["left_ms"]
        added = round(left_ms / 3_600_000) - HOURS_AHEAD
        records["timer", timer["label"]] = Record(added, is_paused=not running)
    for entry in entries:
        needed.add(("alarms", entry["id"], entry["next"]))
        records[entry["kind"], entry["text"]] = Record(len(entry["skips"]))
    return records, needed - jobs


def figures(home: Home, kills: int, seed: int) -> list[Figure]:
    # With no models to load, a start is short.
    home.environment["JARVIS_MODELS"] = str(home.scratch / "no-models")
    home.run("config", "set", "vault.key", "file")
    home.run("config", "set", "time-zone", "UTC")
    chance = random.Random(seed)
    clients = [
        Client(home.json("pair", "key", names[0])["token"], names, random.Random(chance.random()))
        for names in NAMES
    ]
    lost = 0
    jobless: set[tuple[str, str, int]] = set()
    with ThreadPoolExecutor(len(clients)) as pool:
        for _ in range(kills):
            at_work = [Event() for _ in clients]
            with serve(home, signal.SIGKILL) as served:
                works = [
                    pool.submit(client.work, served.address, event)
                    for client, event in zip(clients, at_work, strict=True)
                ]
                for event in at_work:
                    event.wait(TIMEOUT_SECONDS)
                time.sleep(chance.uniform(0, LONGEST_LIFE_SECONDS))
            for work in works:
                work.result()
            records, lacking = read_database(home)
            jobless |= lacking
            lost += sum(client.count_lost(records) for client in clients)
    label = f"{kills:,} kills among {sum(client.acknowledged for client in clients):,} changes"
    return [
        at_most(f"{label}: records without their job", len(jobless), "", 0),
        at_most(f"{label}: acknowledged and lost", lost, "", 0),
    ]


def measure(jarvis: Path) -> list[Figure]:
    with tempfile.TemporaryDirectory() as scratch:
        return figures(Home(jarvis, Path(scratch)), KILLS, seed=0)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jarvis", type=Path)
    parser.add_argument("--kills", type=int, default=KILLS)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        results = figures(Home(options.jarvis, Path(scratch)), options.kills, options.seed)
    for figure in results:
        print(f"{figure.measure}: {figure.value:.0f}")
    return int(any(figure.target and not figure.target.is_met for figure in results))


if __name__ == "__main__":
    sys.exit(main())
