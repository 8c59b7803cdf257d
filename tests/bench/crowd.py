"""Makes large homes: packages that each have their own commands and sentences, and devices.

    crowd.py JARVIS FOLDER --packages 200 --devices 5000

leaves `FOLDER/home` (a JARVIS_HOME), `FOLDER/devices.json` (for `plan --home`) and
`FOLDER/requests.jsonl` (for `plan`, each with the `kind` of sentence and the right `command`).
A smaller home is the start of a larger one, so the same requests suit both.
"""

import argparse
import json
from dataclasses import dataclass
from pathlib import Path

import wasmtime
from homes import PROJECT, Home
from hub import devices

SUBJECTS = """
aquarium beehive compost sourdough telescope kayak piano greenhouse bicycle tortoise kiln canoe
orchard pond sauna terrarium loom banjo caravan hamster pantry cellar trampoline parrot violin
scooter allotment bonsai cheese cider drone easel ferret forge gecko hammock harp hedge igloo
jigsaw kite ladder lathe llama mandolin meadow moped mushroom oboe orchid paddock pigeon pony
quilt rabbit raft saddle sailboat skateboard sledge snorkel surfboard tandem tent tractor trellis
trombone tuba ukulele vineyard wardrobe wheelbarrow windmill woodpile xylophone yacht yoghurt
accordion alpaca anvil apiary aviary bagpipe barbecue barrel basket bassoon birdbath boat bookcase
boomerang brewery budgie cactus camera campfire canary carpet cello chessboard chicken chimney
clarinet cloak compass cornet cradle crossword cymbal dinghy donkey dovecote drum duckling
dulcimer fern fiddle flute fossil fountain gazebo gerbil glider goat goldfish gondola goose guitar
harmonica hatchery helmet herbarium hovercraft iguana jukebox kennel kimchi kitten kombucha
lantern lavender lizard lobster locket lute marimba marmalade microscope mosaic motorbike necklace
newt oar organ ostrich oyster parachute peacock pergola piccolo pickle piglet pottery puppet
puppy quail racket reef rhubarb rockery rowboat rucksack saxophone scarecrow seedling sheep
silo sitar ski snail spindle stable sundial tapestry teapot toboggan tomato toolbox topiary trailer
tricycle trumpet tulip turkey typewriter unicycle viola wagon walnut wetsuit wormery zither
""".split()


@dataclass(frozen=True)
class Errand:
    """One kind of command. `X` stands for the package's subject."""

    verb: str
    parameter: tuple[str, str] | None
    templates: tuple[str, ...]
    examples: tuple[str, ...]
    by_template: str
    paraphrase: str
    harmless: bool = False


ERRANDS = (
    Errand(
        "inspect",
        None,
        ("(inspect|examine|look over) X", "(how is|how are) X (doing|getting on)"),
        ("give me the X report", "is all well with the X", "any news of the X", "check on my X"),
        "how is the X getting on",
        "is everything well with my X",
        harmless=True,
    ),
    Errand(
        "book",
        ("when", "date-time"),
        ("(book|reserve) X [for] {when}", "put X in diary [for] {when}"),
        ("I need the X tomorrow", "keep the X free on Friday", "hold the X for me at noon"),
        "reserve the X for tomorrow",
        "keep my X free on Monday",
    ),
    Errand(
        "log",
        ("minutes", "duration"),
        ("(log|record) {minutes} (with|on|at) X", "i spent {minutes} (with|on|at) X"),
        ("the X took me an hour", "count ten minutes of X work", "that was 5 minutes of X time"),
        "log twenty minutes on the X",
        "the X took me about two hours",
    ),
    Errand(
        "annotate",
        ("note", "text"),
        ("(jot|write) [down] {note} in X (journal|notebook)", "X (journal|notebook) entry {note}"),
        ("note [a crack](note) about the X", "tell the X journal [all clear](note)"),
        "jot down needs paint in the X journal",
        "note a dent about my X",
    ),
    Errand(
        "rate",
        ("stars", "number"),
        ("(rate|score) X {stars} [stars]", "give X {stars} stars"),
        ("the X deserves 4 stars", "mark the X as 2 out of five", "my X rating is 3"),
        "rate the X four stars",
        "I think the X deserves 5 stars",
    ),
    Errand(
        "locate",
        None,
        ("(locate|track down) X", "where did (i|we) (leave|put) X"),
        ("I have lost the X", "who had the X last", "help me find the X", "the X has gone missing"),
        "where did we leave the X",
        "I seem to have lost my X",
        harmless=True,
    ),
    Errand(
        "move",
        ("place", "area"),
        ("(carry|shift) X (to|into) {place}", "X (lives|belongs) [in] {place}"),
        ("the X has a new spot", "we rehoused the X", "file the X under another room"),
        "carry the X to the alder kitchen",
        "we have rehoused my X",
    ),
)
COMMANDS_IN_PACKAGE = 3

#: Of the first two wings, which the smallest home has. Each is a kind, a command and a sentence.
HOME_REQUESTS = (
    ("device", "control_device", "turn on the alder study reading lamp"),
    ("device", "control_device", "switch off the lights in the birch lounge"),
    ("device", "control_device", "set the birch hall ceiling light to 40 percent"),
    ("device", "control_device", "close the blind"),
    ("device", "control_device", "turn on the fan in the alder attic"),
    ("device", "get_device_state", "is the birch porch lock locked"),
    ("device", "get_device_state", "what is the humidity in the alder bathroom"),
    ("built-in", "set_timer", "set a timer for twelve minutes"),
    ("built-in", "add_to_list", "add lentils to the shopping list"),
    ("built-in", "calculate", "what is 17 times 23"),
    ("built-in", "get_current_time", "what time is it"),
    ("paraphrase", "control_device", "I could do with the birch study fan running"),
    ("paraphrase", "chat", "why do swallows fly south in autumn"),
)
REQUESTED_PACKAGES = 5
ROOM = "Alder Kitchen"


def errands_of(number: int) -> list[Errand]:
    return [ERRANDS[(number + 2 * step) % len(ERRANDS)] for step in range(COMMANDS_IN_PACKAGE)]


def write_package(folder: Path, number: int) -> None:
    subject = SUBJECTS[number]
    commands, sentences = [], ""
    for errand in errands_of(number):
        name = f"{errand.verb}_{subject}"
        parameters = [errand.parameter] if errand.parameter else []
        commands.append(
            {
                "name": name,
                "description": f"{errand.verb.title()} the {subject}.",
                "parameters": [{"name": key, "type": kind} for key, kind in parameters],
            }
        )
        table = {
            "harmless": errand.harmless,
            "templates": errand.templates,
            "examples": errand.examples,
            "counter_examples": ["who invented the X"],
        }
        lines = "".join(f"{key} = {json.dumps(value)}\n" for key, value in table.items())
        sentences += f"[{name}]\n{lines.replace('X', subject)}\n"

    source = (PROJECT / "tests/plugins/raw/commands.wat").read_text()
    for key, text in {"COMMANDS": json.dumps(commands), "MESSAGE": f"The {subject}: done."}.items():
        source = source.replace(f"@{key}@", text.replace('"', '\\"'))
        source = source.replace(f"@{key}_LENGTH@", str(len(text)))
    (folder / "sentences").mkdir(parents=True)
    (folder / "sentences/en.toml").write_text(sentences)
    (folder / "commands.json").write_text(json.dumps(commands))
    (folder / "plugin.wasm").write_bytes(wasmtime.wat2wasm(source))
    (folder / "plugin.toml").write_text(
        f'[package]\nname = "{subject}-keeper"\nversion = "1.0.0"\n'
        f'description = "Looks after the {subject}."\nkinds = ["command"]\n'
    )


def fill(home: Home, packages: int) -> None:
    """Installs packages until the home has this many in all, and those that are asked for."""
    installed = {package["name"] for package in home.json("pantry", "list")}
    lacking = [at for at, subject in enumerate(SUBJECTS) if f"{subject}-keeper" not in installed]
    asked_for = sum(number < REQUESTED_PACKAGES for number in lacking)
    for number in lacking[: max(asked_for, packages - len(installed))]:
        folder = home.scratch / "packages" / SUBJECTS[number]
        write_package(folder, number)
        home.install(folder)


def requests() -> list[dict[str, str]]:
    rows = list(HOME_REQUESTS)
    for number, subject in enumerate(SUBJECTS[:REQUESTED_PACKAGES]):
        errand = errands_of(number)[0]
        for kind, text in (("package", errand.by_template), ("paraphrase", errand.paraphrase)):
            rows.append((kind, f"{errand.verb}_{subject}", text.replace("X", subject)))
    return [
        {"text": text, "room": ROOM, "kind": kind, "command": command}
        for kind, command, text in rows
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jarvis", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--packages", type=int, default=200)
    parser.add_argument("--devices", type=int, default=5000)
    options = parser.parse_args()
    home = Home(options.jarvis, options.folder)
    fill(home, options.packages)
    (home.scratch / "devices.json").write_text(json.dumps({"devices": devices(options.devices)}))
    lines = [json.dumps(request) + "\n" for request in requests()]
    (home.scratch / "requests.jsonl").write_text("".join(lines))


if __name__ == "__main__":
    main()
