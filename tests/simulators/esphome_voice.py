"""The voice assistant of ESPHome's firmware, with the habits of a Voice Preview Edition."""

import array
import asyncio
import json
import subprocess
import urllib.request
import wave
from collections.abc import Callable, Coroutine
from typing import Any

from aioesphomeapi import api_pb2

api: Any = api_pb2
RATE = 48_000
CHUNK_BYTES = 1024
CHUNK_SECONDS = 0.032
CLOSING_SECONDS = 0.05
BUFFERING_SECONDS = 0.3
PLAYBACK_TIMEOUT_SECONDS = 2


def report(event: str, **more: Any) -> None:
    print(json.dumps({"event": event, **more}), flush=True)


def fetch(url: str) -> "array.array[int]":
    """Only the format that it lists is built in."""
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as response:
        assert response.headers["Content-Type"] == "audio/flac"
        sound = response.read()
    assert int.from_bytes(sound[18:21]) >> 4 == RATE
    decoder = "ffmpeg -v error -xerror -err_detect crccheck+explode -f flac -i - -f s16le -"
    decoded = subprocess.run(decoder.split(), input=sound, stdout=subprocess.PIPE, check=True)
    return array.array("h", decoded.stdout)


class Voice:
    def __init__(self, send: Callable[[Any], None]) -> None:
        self.send = send
        self.state = "idle"
        self.work: asyncio.Task[None] | None = None
        # What is said when the microphone next opens.
        self.speech: list[str] = []
        self.listens_again = False
        self.caption = ""
        self.is_firewalled = False
        self.loses_sound = False

    def enter(self, state: str, work: Coroutine[Any, Any, None] | None = None) -> None:
        if self.work and self.work is not asyncio.current_task():
            self.work.cancel()
        self.state, self.work = state, asyncio.create_task(work) if work else None
        report(state)

    def press(self, flags: int = 0) -> None:
        """The button and the wake word both stop whatever is going on, or else begin a run."""
        self.listens_again = False
        if self.state == "idle":
            self.enter("starting")
            self.send(api.VoiceAssistantRequest(start=True, flags=flags))
        elif self.state == "playing":
            self.finish()
        else:
            self.send(api.VoiceAssistantRequest(start=False))
            if self.state != "waiting":
                self.enter("idle")

    def follow(self, message: Any) -> None:
        if isinstance(message, api.VoiceAssistantResponse):
            assert (self.state, message.port, message.error) == ("starting", 0, False)
            self.enter("listening", self.stream())
        elif isinstance(message, api.VoiceAssistantAnnounceRequest):
            assert self.state == "idle"
            self.caption, self.listens_again = message.text, message.start_conversation
            self.enter("playing", self.play(message.media_id))
        elif isinstance(message, api.VoiceAssistantEventResponse):
            step = api.VoiceAssistantEvent.Name(message.event_type).removeprefix("VOICE_ASSISTANT_")
            self.take_step(step, {item.name: item.value for item in message.data})

    def take_step(self, step: str, data: dict[str, str]) -> None:
        if step == "STT_VAD_END":
            self.enter("closing", self.close_microphone())
        elif step == "STT_END":
            report("heard", text=data["text"])
        elif step == "INTENT_END":
            self.listens_again = data["continue_conversation"] == "1"
        elif step == "TTS_START":
            self.caption = data["text"]
        elif step == "TTS_END":
            self.enter("playing", self.play(data["url"]))
        elif step == "ERROR":
            report("error", code=data["code"])
        # While its microphone closes, it misses this.
        elif step == "RUN_END" and self.state in ("starting", "listening", "waiting"):
            self.enter("idle")

    async def stream(self) -> None:
        sound = b""
        if self.speech:
            with wave.open(self.speech.pop(0)) as file:
                sound = file.readframes(file.getnframes())
        while sound or not self.loses_sound:
            chunk, sound = sound[:CHUNK_BYTES].ljust(CHUNK_BYTES, b"\0"), sound[CHUNK_BYTES:]
            self.send(api.VoiceAssistantAudio(data=chunk, data2=bytes(CHUNK_BYTES)))
            await asyncio.sleep(CHUNK_SECONDS)

    async def close_microphone(self) -> None:
        await asyncio.sleep(CLOSING_SECONDS)
        self.enter("waiting")

    async def play(self, url: str) -> None:
        if self.is_firewalled:
            report("unplayed", url=url)
            await asyncio.sleep(PLAYBACK_TIMEOUT_SECONDS)
        else:
            samples = await asyncio.to_thread(fetch, url)
            seconds, peak = len(samples) / RATE, max(samples) / 32_768
            report("sound", url=url, text=self.caption, seconds=seconds, peak=peak)
            await asyncio.sleep(BUFFERING_SECONDS + seconds)
        self.finish()

    def finish(self) -> None:
        self.send(api.VoiceAssistantAnnounceFinished(success=True))
        self.enter("idle")
        if self.listens_again:
            self.press()
