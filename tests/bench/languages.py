"""A warm call of the hello that `jarvis plugin new` makes, in each language."""

import tempfile
import time
from contextlib import closing
from pathlib import Path

from figures import Beside, Figure, at_most, median
from homes import Home
from served import serve

CALLS = 200


def warm_turn(jarvis: Path, language: str) -> float:
    """Milliseconds for a whole turn over the API, which holds one call in a fresh instance."""
    with tempfile.TemporaryDirectory() as scratch:
        home = Home(jarvis, Path(scratch))
        home.run("plugin", "new", "hello", "--language", language, folder=home.scratch)
        home.run("plugin", "build", home.scratch / "hello")
        home.install(home.scratch / "hello")
        times = []
        with serve(home) as served:
            api = served.key("bench")
            with closing(api.connect()) as connection:
                for _ in range(CALLS):
                    start = time.perf_counter()
                    turn = api.send(connection, "turns", {"text": "say hello"}).read()
                    times.append((time.perf_counter() - start) * 1000)
                    if b"Hello, world!" not in turn:
                        raise RuntimeError(f"the {language} plugin answered {turn!r}")
        return median(times)


def measure(jarvis: Path) -> list[Figure]:
    rust = Beside("in Rust", warm_turn(jarvis, "rust"))
    return [
        at_most(f"A warm turn of hello in {name}", warm_turn(jarvis, name.lower()), "ms", 20, rust)
        for name in ("TypeScript", "Python")
    ]
