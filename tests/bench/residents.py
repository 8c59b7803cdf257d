"""What the soak test's clients say. Each has its own list, timer and lamp, and knows each reply."""

import itertools
import random
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from hub import Hub
from served import Api
from talkers import Talker

ITEMS = "lentils rice oats leeks plums flour honey".split()
#: What a fault of tests/plugins/unruly is answered with, and how often it is asked for.
FAULTS = {
    "greet": ("Hello.", 6),
    "trap": ("ran into a problem", 4),
    "panic": ("ran into a problem", 4),
    "recurse": ("ran into a problem", 2),
    "hog": ("ran into a problem", 3),
    "spin": ("took too long", 1),
}
#: Others' faults may get in the way of any call to it, and of calls to no other plugin.
KNOCK_ONS = ("set it aside", "unruly plugin took too long", "unruly plugin can't answer just now")


@dataclass
class Ledger:
    """What all the clients share. Only the keeper of the packages writes the two counts."""

    updates_begun: int = 0
    updates_ended: int = 0
    milliseconds: list[float] = field(default_factory=list)
    wrong: list[str] = field(default_factory=list)


@dataclass
class Resident:
    #: Of its list and its timer.
    name: str
    lamp: dict[str, str]
    talker: Talker
    api: Api
    hub: Hub
    ledger: Ledger
    dice: random.Random
    items: list[str] = field(default_factory=list)
    has_list: bool = False

    def do_something(self) -> None:
        weights: dict[Callable[[], None], float] = {
            self.calculate: 20,
            self.keep_list: 20,
            self.clear_list: 3,
            self.time_something: 8,
            self.be_rung: 0.5,
            self.dim_lamp: 10,
            self.ask_edition: 10,
            self.provoke: 8,
            self.overhear: 5,
            self.talker.hang_up: 3,
        }
        self.dice.choices(list(weights), list(weights.values()))[0]()

    def say(self, text: str) -> str:
        started = time.perf_counter()
        turn = self.talker.say(text)
        self.ledger.milliseconds.append((time.perf_counter() - started) * 1000)
        return str(turn.get("reply", turn))

    def check(self, is_right: bool, what: str) -> None:
        if not is_right:
            self.ledger.wrong.append(f"{self.name} ({type(self.talker).__name__}): {what}")

    def expect(self, text: str, *right: str) -> None:
        reply = self.say(text)
        self.check(reply in right, f"{text!r} got {reply!r}, not {right[0]!r}")

    def calculate(self) -> None:
        one, other = self.dice.randint(2, 99), self.dice.randint(2, 99)
        answer = f"{one} times {other} is {one * other}."
        self.expect(f"what is {one} times {other}", answer)
        if self.dice.random() < 0.2:
            self.expect("say that again", answer)

    def keep_list(self) -> None:
        item, name = self.dice.choice(ITEMS), f"{self.name} list"
        if item in self.items:
            self.items.remove(item)
            self.expect(f"take the {item} off the {name}", f"Took {item} off your {name}.")
        else:
            whose = "your" if self.has_list else "a new"
            self.items.append(item)
            self.has_list = True
            self.expect(f"add {item} to the {name}", f"Added {item} to {whose} {name}.")
        match self.items:
            case []:
                contents = "is empty"
            case [only]:
                contents = f"has 1 item: {only}"
            case _:
                *most, last = self.items
                contents = f"has {len(self.items)} items: {', '.join(most)} and {last}"
        self.expect(f"what's on the {name}", f"Your {name} {contents}.")

    def clear_list(self) -> None:
        if not self.items:
            return
        name, count = f"{self.name} list", len(self.items)
        question = f"Your {name} has {count} item{'s' * (count > 1)}. Clear it?"
        self.expect(f"clear the {name}", question)
        if self.dice.random() < 0.5:
            self.expect("no", "Okay.")
        else:
            self.items.clear()
            self.expect("yes", f"Your {name} is now empty.")

    def time_something(self) -> None:
        minutes, name = self.dice.randint(20, 59), f"{self.name} timer"
        self.expect(f"set a {name}", "For how long?")
        self.expect(f"{minutes} minutes", f"{name.capitalize()} set for {minutes} minutes.")
        # The room is named while other rooms have timers too.
        done = f"Cancelled the {name}"
        self.expect(f"cancel the {name}", f"{done}.", f"{done} in the {self.lamp['area']}.")

    def be_rung(self) -> None:
        name = f"{self.name} timer"
        with self.api.stream("events") as events:
            self.expect(f"set a {name} for 1 second", f"{name.capitalize()} set for 1 second.")
            alerts = (event["alert"] for event in events if event["event"] == "alert")
            alert = next(alert for alert in alerts if name in alert["message"].lower())
        self.check(alert["room"] == self.lamp["area"], f"it rang in another room: {alert}")
        self.expect("stop", "Okay.")

    def dim_lamp(self) -> None:
        percent, name = self.dice.randint(2, 99), self.lamp["name"]
        self.expect(f"set the brightness of the {name.lower()}", "How bright, in percent?")
        self.expect(f"{percent} percent", f"Set the {name} to {percent} percent.")
        self.expect(f"how bright is the {name.lower()}", f"The {name} is at {percent} percent.")
        self.expect("turn it off", f"Turned off the {name}.")
        state = self.hub.states.get(self.lamp["id"])
        self.check(state == {"state": "off"}, f"the hub has its lamp as {state}")

    def ask_edition(self) -> None:
        """Once an update has ended, no turn may get the edition that it replaced."""
        oldest = self.ledger.updates_ended
        paraphrase = "I wonder which edition the estate is on"
        reply = self.say(self.dice.choice(["which edition is the estate", paraphrase]))
        updates = range(oldest, self.ledger.updates_begun + 1)
        right = [f"This is edition {count % 2}." for count in updates]
        self.check(reply in right, f"the edition was {reply!r}, not one of {right}")

    def provoke(self) -> None:
        how = self.dice.choices(list(FAULTS), [weight for _, weight in FAULTS.values()])[0]
        reply = self.say(f"unruly plugin {how}")
        is_right = any(words in reply for words in (FAULTS[how][0], *KNOCK_ONS))
        self.check(is_right, f"{how!r} got {reply!r}")

    def overhear(self) -> None:
        """A member's stream tells nothing of others' conversations. It is dropped half read."""
        with self.api.stream("events") as events:
            own = f"{self.dice.randint(100, 999)} plus 0"
            self.expect(f"what is {own}", f"{own} is {own.split()[0]}.")
            for event in itertools.takewhile(lambda it: it["event"] != "data-changed", events):
                if event["event"] == "reply":
                    self.check(event["room"] == self.lamp["area"], f"it overheard {event}")
