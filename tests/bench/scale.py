"""A home of 200 packages and 5,000 devices, against one of 20 and 500."""

import json
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import crowd
from figures import Beside, Figure, median, within
from footprint import megabytes_at_rest, take_turn
from homes import Home
from hub import connected_hub
from served import serve

SMALL, LARGE = (20, 500), (200, 5000)
#: How many times larger the large home is.
LINEAR = 10
ROUNDS = 30
STARTS = 7
ORDER = "turn on the alder study reading lamp"


@dataclass(frozen=True)
class Costs:
    templates_ms: float
    paraphrases_ms: float
    start_ms: float
    ask_ms: float
    megabytes: float


def routing_ms(home: Home) -> tuple[float, float]:
    """For templates and paraphrases: the mean over the sentences of each one's median time."""
    requests = crowd.requests()
    feed = "".join(json.dumps(request) + "\n" for request in requests) * ROUNDS
    plans = [json.loads(line) for line in home.run("plan", feed=feed).splitlines()]
    times: dict[bool, list[float]] = {False: [], True: []}
    for place, request in enumerate(requests):
        own = plans[place :: len(requests)]
        if [call["command"] for call in own[0]["calls"]] != [request["command"]]:
            raise RuntimeError(f"{request} was planned as {own[0]}")
        times[request["kind"] == "paraphrase"].append(median([plan["ms"] for plan in own]))
    templates, paraphrases = (sum(kind) / len(kind) for kind in times.values())
    return templates, paraphrases


def start_ms(home: Home, token: str) -> float:
    """From starting `serve` until a device has obeyed."""
    started = time.perf_counter()
    with serve(home) as served:
        take_turn(served.api(token), ORDER, "template")
        return (time.perf_counter() - started) * 1000


def costs(jarvis: Path, packages: int, devices: int) -> Costs:
    with tempfile.TemporaryDirectory() as scratch:
        home = Home(jarvis, Path(scratch))
        home.run("config", "set", "llm.provider", "none")
        with connected_hub(home, devices):
            crowd.fill(home, packages)
            templates, paraphrases = routing_ms(home)
            ask = median(home.time("ask", ORDER))
            with serve(home) as served:
                api = served.key("bench")
                for request in crowd.requests():
                    if request["kind"] in ("built-in", "package"):
                        take_turn(api, request["text"], "template")
                take_turn(api, ORDER, "template")
                megabytes = megabytes_at_rest(served)
            start = median([start_ms(home, api.token) for _ in range(STARTS)])
    return Costs(templates, paraphrases, start, ask, megabytes)


def measure(jarvis: Path) -> list[Figure]:
    small, large = costs(jarvis, *SMALL), costs(jarvis, *LARGE)

    def compare(what: str, cost: str, unit: str, times: float) -> Figure:
        floor = Beside("{} and {}".format(*SMALL), getattr(small, cost))
        label = "{} packages, {:,} devices".format(*LARGE)
        return within(f"{label}: {what}", getattr(large, cost), unit, floor, times)

    return [
        compare("routing templates", "templates_ms", "ms", 3),
        compare("routing paraphrases", "paraphrases_ms", "ms", 3),
        compare("serve's start to a first order", "start_ms", "ms", LINEAR),
        compare("one-shot ask", "ask_ms", "ms", LINEAR),
        compare("memory of serve", "megabytes", "MB", LINEAR),
    ]
