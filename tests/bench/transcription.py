"""Times `jarvis transcribe` beside faster-whisper, and compares its memory at 6 and 60 minutes."""

import os
import re
import subprocess
import sys
import tempfile
import time
import wave
from pathlib import Path

from figures import Beside, Figure, keeps, within


def words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+(?:'[^\W_]+)?", text.lower().replace("’", "'"))


def word_errors(said: list[str], written: list[str]) -> float:
    """Substitutions, deletions and insertions, as a share of the words that were said."""
    costs = list(range(len(written) + 1))
    for row, wanted in enumerate(said, 1):
        diagonal, costs[0] = costs[0], row
        for column, word in enumerate(written, 1):
            cost = min(costs[column] + 1, costs[column - 1] + 1, diagonal + (word != wanted))
            diagonal, costs[column] = costs[column], cost
    return costs[-1] / len(said)


def converted(recording: Path, target: Path, seconds: int | None = None) -> Path:
    repeat, cut = (["-stream_loop", "-1"], ["-t", str(seconds)]) if seconds else ([], [])
    command = ["ffmpeg", "-v", "error", *repeat, "-i", str(recording), *cut]
    subprocess.run([*command, "-ac", "1", "-ar", "16000", str(target)], check=True)
    return target


def run_jarvis(jarvis: Path, file: Path) -> tuple[str, float, float]:
    """The text, the seconds that the whole process took, and its peak memory in MB."""
    began = time.perf_counter()
    process = subprocess.Popen([jarvis, "transcribe", file], stdout=subprocess.PIPE, text=True)
    assert process.stdout
    text = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("jarvis transcribe failed")
    per_megabyte = 1 << (20 if sys.platform == "darwin" else 10)
    return text, time.perf_counter() - began, usage.ru_maxrss / per_megabyte


def run_peer(folder: Path, file: Path) -> tuple[str, float]:
    """Greedy and skipping silence, as Jarvis is. Loading its model is not timed."""
    from faster_whisper import WhisperModel

    threads = min(os.cpu_count() or 1, 8)
    model = WhisperModel(str(folder), compute_type="int8", cpu_threads=threads)
    began = time.perf_counter()
    segments, _ = model.transcribe(str(file), beam_size=1, language="en", vad_filter=True)
    return "".join(segment.text for segment in segments), time.perf_counter() - began


def measure(jarvis: Path, whisper: Path, recording: Path, text: Path) -> list[Figure]:
    """`recording` is a few minutes of speech, and `text` what is said. The long files repeat it."""
    said = words(text.read_text(encoding="utf-8-sig"))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        # Before the peer is loaded, since a child starts with its parent's peak memory.
        short_peak, long_peak = (
            run_jarvis(jarvis, converted(recording, folder / f"{minutes}.wav", minutes * 60))[2]
            for minutes in [6, 60]
        )
        file = converted(recording, folder / "recording.wav")
        with wave.open(str(file)) as sound:
            length = sound.getnframes() / sound.getframerate()
        ours, seconds, _ = run_jarvis(jarvis, file)
        theirs, their_seconds = run_peer(whisper, file)
    their_speed = Beside("faster-whisper", length / their_seconds)
    their_errors = Beside("faster-whisper", 100 * word_errors(said, words(theirs)))
    six_minutes = Beside("6 minutes", short_peak)
    return [
        keeps("A long recording, speed", length / seconds, "× real time", their_speed, 1),
        Figure("Its word errors", 100 * word_errors(said, words(ours)), "%", their_errors),
        within("Peak memory for 60 minutes", long_peak, "MB", six_minutes, 1.2),
    ]
