"""Mixed turns from 20 clients of one `jarvis serve`, while packages change and one misbehaves.

    soak.py JARVIS [--turns N] [--seed N] [--replies-only]

Every reply is checked. Memory, descriptors and threads are read at rest, after the first fifth of
the turns and after the last.
"""

import argparse
import random
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from figures import Beside, Figure, at_most, median, p95, within
from homes import Home
from hub import FITTINGS, Hub, connected_hub
from residents import Ledger, Resident
from served import Served, Usage, serve
from talkers import Asks, Chats, Requests, Streams, Talker

NAMES = """
attic barn canoe dairy easel ferry grove harbour island jetty kiln lodge meadow nursery orchard
picnic quarry ranch studio tower
""".split()
TURNS = 10_000
TURNS_BETWEEN_UPDATES = 50
#: Idle threads end after ten seconds.
REST_SECONDS = 13


class Soak:
    def __init__(self, served: Served, hub: Hub, seed: int) -> None:
        self.served, self.home, self.ledger = served, served.home, Ledger()
        self.owner = served.key("owner", "owner")
        self.residents = [self.move_in(number, hub, seed) for number in range(len(NAMES))]
        first = self.home.built("estate")
        self.editions = [first, first.with_name("estate-1")]
        shutil.copytree(first, self.editions[1])
        edit(self.editions[1] / "plugin.wasm", b"This is edition 0.", b"This is edition 1.")
        edit(self.editions[1] / "plugin.toml", b'"0.1.0"', b'"0.1.1"')

    def move_in(self, number: int, hub: Hub, seed: int) -> Resident:
        name, lamp = NAMES[number], hub.devices[number * len(FITTINGS)]
        api = self.served.phone(name) if number < 8 else self.served.key(name)
        talker: Talker
        if number < 16:
            talker = (Requests, Streams)[number % 2](api, lamp["area"])
        else:
            talker = (Asks, Chats)[number % 2](self.home, lamp["area"])
        return Resident(name, lamp, talker, api, hub, self.ledger, random.Random(f"{seed} {name}"))

    def run(self, until_turn: int) -> None:
        """One client that fails, or gets no answer, ends the run for all."""
        is_over = False

        def is_running() -> bool:
            return not is_over and len(self.ledger.milliseconds) < until_turn

        def talk(resident: Resident) -> None:
            nonlocal is_over
            try:
                while is_running():
                    resident.do_something()
            finally:
                is_over = True
                resident.talker.hang_up()

        # An owner's stream gets every event, and this one never reads any.
        with self.owner.stream("events"), ThreadPoolExecutor(len(self.residents)) as pool:
            talks = pool.map(talk, self.residents)
            try:
                while is_running():
                    due = (self.ledger.updates_ended + 1) * TURNS_BETWEEN_UPDATES
                    if len(self.ledger.milliseconds) >= due:
                        self.update()
                    time.sleep(0.02)
            finally:
                is_over = True
            list(talks)

    def update(self) -> None:
        self.ledger.updates_begun += 1
        if self.ledger.updates_begun % 4 == 2:
            self.home.run("pantry", "rollback", "estate", "--yes")
        else:
            self.home.install(self.editions[self.ledger.updates_begun % 2])
        self.ledger.updates_ended += 1
        self.home.run("pantry", "enable", "unruly")

    def usage_at_rest(self) -> Usage:
        time.sleep(REST_SECONDS)
        return self.served.usage()


def edit(path: Path, old: bytes, new: bytes) -> None:
    if old not in path.read_bytes():
        raise RuntimeError(f"{path} lacks {old!r}")
    path.write_bytes(path.read_bytes().replace(old, new))


@contextmanager
def soak(home: Home, seed: int) -> Iterator[Soak]:
    home.run("config", "set", "vault.key", "file")
    home.run("config", "set", "llm.provider", "none")
    unruly = home.built("unruly")
    edit(unruly / "plugin.toml", b"timeout-ms = 3000", b"timeout-ms = 500")
    home.install(unruly)
    with connected_hub(home, len(NAMES) * len(FITTINGS)) as hub, serve(home) as served:
        run = Soak(served, hub, seed)
        yield run
    for wrong in run.ledger.wrong[:20]:
        print(f"seed {seed}: {wrong}", file=sys.stderr)


def figures(home: Home, turns: int, seed: int) -> list[Figure]:
    with soak(home, seed) as run:
        run.run(turns // 5)
        early = run.usage_at_rest()
        run.run(turns)
        late = run.usage_at_rest()
    times, label = run.ledger.milliseconds, f"Soak, {turns:,} turns"
    earlier = f"after {turns // 5:,}"
    updates = run.ledger.updates_ended
    return [
        at_most(f"{label} and {updates} updates: wrong replies", len(run.ledger.wrong), "", 0),
        within(f"{label}: memory", late.megabytes, "MB", Beside(earlier, early.megabytes), 1.05),
        within(
            f"{label}: descriptors", late.descriptors, "", Beside(earlier, early.descriptors), 1
        ),
        within(f"{label}: threads", late.threads, "", Beside(earlier, early.threads), 1),
        Figure(f"{label}: a turn among 20, p95", p95(times), "ms", Beside("median", median(times))),
        Figure(f"{label}: the slowest turn", max(times), "ms"),
    ]


def measure(jarvis: Path) -> list[Figure]:
    with tempfile.TemporaryDirectory() as scratch:
        return figures(Home(jarvis, Path(scratch)), TURNS, seed=0)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jarvis", type=Path)
    parser.add_argument("--turns", type=int, default=TURNS)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--scratch", type=Path, help="a folder to work in, which is kept")
    parser.add_argument("--replies-only", action="store_true", help="measure nothing")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        home = Home(options.jarvis, options.scratch or Path(scratch))
        if options.replies_only:
            with soak(home, options.seed) as run:
                run.run(options.turns)
            print(f"{len(run.ledger.wrong)} wrong replies, {run.ledger.updates_ended} updates")
            return int(bool(run.ledger.wrong))
        results = figures(home, options.turns, options.seed)
    for figure in results:
        beside = f" ({figure.beside.name}: {figure.beside.value:.1f})" if figure.beside else ""
        print(f"{figure.measure}: {figure.value:.1f} {figure.unit}{beside}")
    return int(any(figure.target and not figure.target.is_met for figure in results))


if __name__ == "__main__":
    sys.exit(main())
