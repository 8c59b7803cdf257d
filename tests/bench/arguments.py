"""A stranger's arguments: how well and how quickly they are learned, and what long lists cost."""

import contextlib
import json
import random
import re
import tempfile
import time
from pathlib import Path
from typing import Any

from figures import Beside, Figure, at_most, median, within
from homes import Home

MARK = re.compile(r"\[([^\]]*)\]\((\w+)\)")
TOPICS = "parcel ferry plant recipe lesson tailor stamp kayak violin tractor".split()
FRAMES = [
    "find the {topic} {title} for {person} in {town}",
    "is there a {topic} near {town} that {person} called {title}",
    "show {person} the {kind} {topic} named {title}",
    "look up a {kind} {topic} in {town} for {person}",
    "which {topic} from {town} goes by the name of {title}",
]
SOUNDS = "ash bar cal den el far glen hol kel lan mor nor oak pen ros sel thorn ver wick".split()
# Each is said with a stop's name as it is, misspelt, and not in the list.
BUS_SENTENCES = {
    "as an example has it": "when is the next bus from {}",
    "in other words": "any idea when the 22 turns up at {}",
}
STOPS = ["Victoria Park", "Viktoria Park", "Elm Grove", "Elme Grove", "Highgate", "Narnia Road"]

# For each command, its marked `examples` and `tests`.
Commands = dict[str, dict[str, list[str]]]


def measure(jarvis: Path) -> list[Figure]:
    with tempfile.TemporaryDirectory() as scratch:
        return learning(jarvis, Path(scratch)) + long_lists(Home(jarvis, Path(scratch, "lists")))


def measure_accuracy(jarvis: Path, file: Path) -> list[Figure]:
    """On every third test, which is the part that is set aside."""
    commands: Commands = json.loads(file.read_text())
    tests = [(name, test) for name, it in commands.items() for test in it["tests"][::3]]
    figures = []
    with tempfile.TemporaryDirectory() as scratch:
        plugin = built(Home(jarvis, Path(scratch)), commands)
        for count in (10, 70):
            home = with_examples(jarvis, plugin, commands, count)
            home.run("pantry", "remove", "weather")
            home.install(plugin)
            found = hits = given = wanted = 0
            for (name, test), plan in zip(tests, plans(home, [t for _, t in tests]), strict=True):
                calls = [call for call in plan["calls"] if call["command"] == name]
                got = {(p, words(v)) for call in calls for p, v in call["arguments"].items()}
                marked = {(p, words(v)) for v, p in MARK.findall(test)}
                found, hits = found + bool(calls), hits + len(got & marked)
                given, wanted = given + len(got), wanted + len(marked)
            figures += [
                Figure(f"{count} examples: command found", 100 * found / len(tests), "%"),
                Figure(f"{count} examples: slot F1", 200 * hits / (given + wanted), "%"),
                Figure(f"{count} examples: slot precision", 100 * hits / max(given, 1), "%"),
            ]
    return figures


def learning(jarvis: Path, scratch: Path) -> list[Figure]:
    commands = made_up_commands()
    plugin = built(Home(jarvis, scratch), commands)
    tests = [test for command in commands.values() for test in command["tests"]]
    marked = with_examples(jarvis, plugin, commands, 70)
    marked.run("pantry", "list")
    started = time.perf_counter()
    marked.install(plugin)
    seconds = time.perf_counter() - started
    plain = {
        name: {"examples": [MARK.sub(r"\1", example) for example in command["examples"]]}
        for name, command in commands.items()
    }
    unmarked = with_examples(jarvis, plugin, plain, 70)
    unmarked.install(plugin)
    times: list[list[float]] = [[], []]
    for _ in range(3):
        for home, own in zip((marked, unmarked), times, strict=True):
            own += [plan["ms"] for plan in plans(home, tests)]
    untagged = Beside("with no marks", median(times[1]))
    return [
        at_most("installing 10 commands of 70 examples", seconds, "s", 10),
        within("a tagged sentence, median", median(times[0]), "ms", untagged, 1.5),
    ]


def long_lists(home: Home) -> list[Figure]:
    home.install(home.built("timetable"))
    times: dict[tuple[str, int], list[float]] = {}
    for count in (500, 50_000) * 3:
        # The town has eleven of its own.
        home.run("secret", "set", "timetable", "MORE_STOPS", feed=str(count - 11))
        for kind, sentence in BUS_SENTENCES.items():
            said = plans(home, [sentence.format(stop) for stop in STOPS] * 20)
            times.setdefault((kind, count), []).extend(plan["ms"] for plan in said)
    return [
        within(
            f"a sentence among 50,000 values, {kind}, median",
            median(times[kind, 50_000]),
            "ms",
            Beside("among 500", median(times[kind, 500])),
            3,
        )
        for kind in BUS_SENTENCES
    ]


def made_up_commands() -> Commands:
    chance = random.Random(1)

    def sentence(topic: str) -> str:
        def name(length: int) -> str:
            return " ".join("".join(chance.sample(SOUNDS, 2)).title() for _ in range(length))

        values = {"title": name(3), "person": name(2), "town": name(1), "kind": name(1).lower()}
        marks = {parameter: f"[{value}]({parameter})" for parameter, value in values.items()}
        return chance.choice(FRAMES).format(topic=topic, **marks)

    return {
        f"find_{topic}": {
            "examples": [sentence(topic) for _ in range(70)],
            "tests": [sentence(topic) for _ in range(20)],
        }
        for topic in TOPICS
    }


def built(home: Home, commands: Commands) -> Path:
    """A plugin whose commands take each marked parameter as an optional text."""
    plugin, types = home.scratch / "errands", []
    with contextlib.chdir(home.scratch):
        home.run("plugin", "new", "errands")
    source = "#![allow(dead_code)]\nuse jarvis_sdk::prelude::*;\n"
    for name, command in commands.items():
        marks = MARK.findall(" ".join(command["examples"] + command["tests"]))
        fields = "".join(f"{p}: Option<String>, " for p in sorted({p for _, p in marks}))
        types.append(name.title().replace("_", ""))
        source += (
            f"/// An errand.\n#[derive(Arguments)] struct {types[-1]} {{ {fields} }}\n"
            f"impl Command for {types[-1]} {{ fn run(self, _: &Request) -> Result<Response> "
            '{ Ok(Response::done("Done.")) } }\n'
        )
    (plugin / "src/lib.rs").write_text(f"{source}export!(commands: [{', '.join(types)}]);\n")
    (plugin / "sentences/en.toml").write_text("")
    home.run("plugin", "build", plugin)
    return plugin


def with_examples(jarvis: Path, plugin: Path, commands: Commands, count: int) -> Home:
    """Writes the plugin's sentences, and gives a new home for it."""
    tables = (
        f"[{name}]\nharmless = true\nexamples = {json.dumps(it['examples'][:count])}\n"
        for name, it in commands.items()
    )
    (plugin / "sentences/en.toml").write_text("".join(tables))
    return Home(jarvis, Path(tempfile.mkdtemp(dir=plugin.parent)))


def plans(home: Home, sentences: list[str]) -> list[Any]:
    lines = "".join(json.dumps({"text": MARK.sub(r"\1", text)}) + "\n" for text in sentences)
    return [json.loads(line) for line in home.run("plan", feed=lines).splitlines()]


def words(text: object) -> str:
    return " ".join(re.findall(r"\w+", str(text).casefold()))
