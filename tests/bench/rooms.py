"""Listening in a full house, and over Jarvis's own sound, through simulated satellites."""

import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from figures import Beside, Figure, median, within
from homes import Home
from listening import by_espeak, by_piper
from satellite import RATE, Satellite, Sound
from served import Api, serve

COMMANDS = 24
ORDERS = [
    "Jarvis, turn on the kitchen light",
    "Jarvis, what time is it",
    "Jarvis, turn off the kitchen light",
    "Jarvis, lock the front door",
]
INTERRUPTIONS = 12
PERSON_LEVEL = 0.03
#: Seconds in which a last consonant is still faintly heard.
RELEASE = 0.15
#: This makes Jarvis's voice about 10 dB louder at the microphone than the person is.
ECHO = 0.6
TALK = [
    "I told him the bus would be late again, but he never listens to a word I say",
    "The second half was much better, although the keeper should have saved that one",
    "Put the flour in first and then add the eggs one at a time while you stir",
    "She moved to the coast last spring and we have not heard from her since",
    "Tomorrow will start bright in the east, with showers spreading by the afternoon",
    "If you take the early train you can be back before the children finish school",
]


def sound_of(file: bytes, tail: float = 0) -> Sound:
    """From where the voice begins to `tail` seconds after it ends, as loud as a person."""
    convert = ["ffmpeg", "-v", "error", "-i", "-", "-ac", "1", "-ar", str(RATE), "-f", "f64le", "-"]
    sound = np.frombuffer(subprocess.check_output(convert, input=file))
    voiced = np.flatnonzero(np.abs(sound) > 0.03 * np.abs(sound).max())
    sound = sound[max(0, voiced[0] - RATE // 20) : voiced[-1] + int(tail * RATE)]
    return np.asarray(sound * PERSON_LEVEL / sound.std())


@contextmanager
def house(jarvis: Path, satellites: list[Satellite], config: str = "") -> Iterator[Api]:
    with tempfile.TemporaryDirectory() as scratch:
        home = Home(jarvis, Path(scratch))
        home.run("pantry", "remove", "weather")
        entries = (it.entry(f"Room {number}") for number, it in enumerate(satellites))
        (home.path / "config.toml").write_text("\n".join([config, *entries]))
        with serve(home) as served:
            if not all(it.wait_for("run-satellite", 60) for it in satellites):
                raise RuntimeError("the host did not take its satellites")
            time.sleep(5)
            yield served.key("bench")


def reply_times(room: Satellite, orders: list[Sound]) -> list[float]:
    found = []
    for run in range(COMMANDS):
        ended = room.hear(orders[run % len(orders)])
        if reply := room.wait_for("audio-chunk", 8):
            found.append(1000 * (reply[0] - ended))
        room.wait_for_quiet(1.2)
    return found


def measure_full_house(jarvis: Path) -> list[Figure]:
    orders = [sound_of(by_piper(order)) for order in ORDERS]
    talk = [np.pad(sound_of(by_piper(line)), (0, RATE // 3)) for line in TALK]
    room, *others = satellites = [Satellite() for _ in range(4)]
    with house(jarvis, satellites):
        quiet = reply_times(room, orders)
        for number, other in enumerate(others):
            other.hear(np.concatenate((talk * 16)[2 * number :]))
        time.sleep(5)
        found = reply_times(room, orders)
    name = "End of speech to the reply's sound, three other rooms full of talk, median"
    return [
        within(name, median(found), "ms", Beside("a quiet house", median(quiet)), 1.3),
        Figure(
            f"Of {COMMANDS} such commands, answered",
            len(found),
            "",
            Beside("a quiet house", len(quiet)),
        ),
    ]


def cuts_speech_short(api: Api, room: Satellite, word: Sound, run: int) -> bool:
    story = " and ".join((TALK * 2)[run % len(TALK) :][:3]).replace(",", "")
    api.fetch("commands/announce", {"arguments": {"message": story}})
    room.wait_for("audio-start", 30)
    time.sleep(room.random.uniform(1, 3))
    left = room.hear(room.from_afar(word)) - room.now()
    was_cut = room.wait_for("audio-stop", left + 2.5) is not None
    room.wait_for_quiet(1)
    return was_cut


def silences_alarm(api: Api, room: Satellite, word: Sound, run: int) -> bool:
    api.fetch("commands/set_timer", {"arguments": {"seconds": 1}, "room": "Room 0"})
    room.wait_for("audio-start", 30)
    time.sleep(room.random.uniform(0.3, 1.8))
    time.sleep(room.hear(room.from_afar(word)) - room.now() + 2.5)
    was_ringing = b"was ringing" in api.fetch("turns", {"text": "stop", "explain": True})
    room.wait_for_quiet(1)
    return not was_ringing


def measure_interruptions(jarvis: Path, names: list[Path]) -> list[Figure]:
    """With recordings of the name, those are said. Otherwise synthetic voices say "stop"."""
    words = [sound_of(name.read_bytes(), RELEASE) for name in names]
    voices = [by_piper, by_piper, by_espeak] * (INTERRUPTIONS // 3)
    words = words or [sound_of(speak("Stop"), RELEASE) for speak in voices]
    said = f'Of {len(words)} times "{"Jarvis" if names else "stop"}"'
    trials = [("its own voice", cuts_speech_short), ("an alarm", silences_alarm)]
    figures = []
    for over, trial in trials[: 1 if names else 2]:
        heard = {}
        for cancels in ["false", "true"]:
            room = Satellite(ECHO)
            with house(jarvis, [room], f"[listening]\necho-cancelling = {cancels}") as api:
                heard[cancels] = sum(trial(api, room, it, run) for run, it in enumerate(words))
        without = Beside("without echo cancelling", heard["false"])
        figures.append(Figure(f"{said} over {over}, heard", heard["true"], "", without))
    return figures
