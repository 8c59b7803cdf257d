"""A Wyoming satellite in a room, at the speed of sound.

Its microphone hears its own loudspeaker: late by another amount each time, a little distorted, and
with the room's reverberation.
"""

import json
import queue
import socket
import threading
import time
from contextlib import suppress
from typing import Any, BinaryIO, TypeAlias

import numpy as np
from numpy.typing import NDArray

Sound: TypeAlias = NDArray[np.float64]

RATE = 16_000
CHUNK = 1024
TAPS = 16
LONGEST_SECONDS = 1200
HISS = 0.0006
REVERBERATION_SECONDS = 0.4
#: The loudspeaker is beside the microphone, and the person is across the room.
OWN_DIRECT_DB, PERSON_DIRECT_DB = 10, 3
LATENESS_SECONDS = (0.05, 0.35)


def room_response(direct_db: float, random: np.random.Generator) -> Sound:
    times = np.arange(int(REVERBERATION_SECONDS * RATE)) / RATE
    tail = random.normal(size=len(times)) * 10 ** (-3 * times / REVERBERATION_SECONDS)
    tail[: RATE // 500] = 0
    tail *= 10 ** (-direct_db / 20) / np.linalg.norm(tail)
    tail[0] = 1
    return np.asarray(tail / np.linalg.norm(tail))


def convolved(sound: Sound, response: Sound) -> Sound:
    length = len(sound) + len(response)
    size = 1 << length.bit_length()
    return np.fft.irfft(np.fft.rfft(sound, size) * np.fft.rfft(response, size))[:length]


class Satellite:
    """`echo` is how much of what it plays reaches its microphone."""

    def __init__(self, echo: float = 0.0, seed: int = 0) -> None:
        self.random, self.echo = np.random.default_rng(seed), echo
        self.own_path = room_response(OWN_DIRECT_DB, self.random)
        self.air = np.zeros(LONGEST_SECONDS * RATE)
        self.events: queue.Queue[tuple[float, str, Any]] = queue.Queue()
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.sending, self.began = threading.Lock(), time.monotonic()
        self.playing_from, self.played = 0.0, 0
        threading.Thread(target=self.serve, daemon=True).start()

    def entry(self, room: str) -> str:
        address = f"tcp://127.0.0.1:{self.listener.getsockname()[1]}"
        return f'[[wyoming.satellites]]\nroom = "{room}"\naddress = "{address}"\n'

    def now(self) -> float:
        return time.monotonic() - self.began

    def hear(self, sound: Sound) -> float:
        """Starts a sound in the room. Returns when it will end."""
        start = self.now() + 0.1
        self.mix(int(start * RATE), sound)
        return start + len(sound) / RATE

    def from_afar(self, sound: Sound) -> Sound:
        return convolved(sound, room_response(PERSON_DIRECT_DB, self.random))

    def wait_for(self, kind: str, seconds: float) -> tuple[float, Any] | None:
        """When the next such event came, and its data."""
        until = self.now() + seconds
        with suppress(queue.Empty):
            while True:
                at, came, data = self.events.get(timeout=max(0.0, until - self.now()))
                if came == kind:
                    return at, data
        return None

    def wait_for_quiet(self, seconds: float) -> None:
        while self.wait_for("audio-chunk", seconds):
            pass

    def mix(self, start: int, sound: Sound) -> None:
        self.air[start : start + len(sound)] += sound

    def serve(self) -> None:
        self.connection = self.listener.accept()[0]
        self.connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        with suppress(OSError), self.connection.makefile("rb") as stream:
            while line := stream.readline():
                self.receive(json.loads(line), stream)

    def receive(self, header: Any, stream: BinaryIO) -> None:
        kind, data = header["type"], header.get("data") or {}
        data |= json.loads(stream.read(header.get("data_length") or 0) or "{}")
        payload = stream.read(header.get("payload_length") or 0)
        self.events.put((self.now(), kind, data))
        if kind == "describe":
            self.send("info")
        elif kind == "ping":
            self.send("pong")
        elif kind == "run-satellite":
            threading.Thread(target=self.stream, daemon=True).start()
        elif kind == "audio-start":
            free_at = self.playing_from + self.played / data["rate"]
            self.playing_from = max(free_at, self.now()) + self.random.uniform(*LATENESS_SECONDS)
            self.played, self.rate = 0, data["rate"]
            self.cone, self.sampled = np.zeros(TAPS), int(self.playing_from * RATE) + 1
        elif kind == "audio-chunk":
            self.play(np.frombuffer(payload, "<i2") / 32768)
        elif kind == "audio-stop":
            left = self.playing_from + self.played / self.rate - self.now()
            threading.Timer(max(0.0, left), self.send, ["played"]).start()

    def play(self, samples: Sound) -> None:
        """The microphone samples the air by its own clock, and hears nothing above its range."""
        self.played += len(samples)
        self.cone = np.concatenate([self.cone, np.tanh(samples)])
        ready = int((self.playing_from + (self.played - TAPS) / self.rate) * RATE)
        steps = np.arange(self.sampled, ready)
        if self.echo and len(steps):
            places = (steps / RATE - self.playing_from) * self.rate + TAPS
            near = places.astype(int)[:, None] + np.arange(1 - TAPS, TAPS + 1)
            off, band = near - places[:, None], 0.95 * RATE / self.rate
            weights = band * np.sinc(band * off) * np.cos(np.pi * off / TAPS / 2) ** 2
            sound = (self.cone[near] * weights).sum(axis=1)
            self.mix(self.sampled, self.echo * convolved(sound, self.own_path))
            self.sampled = ready

    def stream(self) -> None:
        self.send("run-pipeline", {"start_stage": "wake", "end_stage": "tts"})
        hiss, form = np.random.default_rng(0), {"rate": RATE, "width": 2, "channels": 1}
        for start in range(int(self.now() * RATE), len(self.air) - CHUNK, CHUNK):
            time.sleep(max(0.0, (start + CHUNK) / RATE - self.now()))
            sound = self.air[start : start + CHUNK] + hiss.normal(0, HISS, CHUNK)
            pcm = (np.clip(sound, -1, 1) * 32767).astype("<i2").tobytes()
            if not self.send("audio-chunk", form, pcm):
                return

    def send(self, kind: str, data: Any = None, payload: bytes = b"") -> bool:
        header = {"type": kind, "data": data or {}, "payload_length": len(payload)}
        with self.sending, suppress(OSError):
            self.connection.sendall(f"{json.dumps(header)}\n".encode() + payload)
            return True
        return False
