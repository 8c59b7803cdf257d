"""Times `jarvis transcribe` beside faster-whisper, and compares its memory at 6 and 60 minutes.

RECORDING is a few minutes of speech, and TEXT what is said in it. The long files repeat it.
Needs ffmpeg, and the packages of requirements.txt.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
import wave
from pathlib import Path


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


def run_jarvis(jarvis: str, file: Path) -> tuple[str, float, float]:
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


def run_peer(folder: str, file: Path) -> tuple[str, float]:
    """Greedy and skipping silence, as Jarvis is. Loading its model is not timed."""
    from faster_whisper import WhisperModel

    model = WhisperModel(folder, compute_type="int8", cpu_threads=min(os.cpu_count() or 1, 8))
    began = time.perf_counter()
    segments, _ = model.transcribe(str(file), beam_size=1, language="en", vad_filter=True)
    return "".join(segment.text for segment in segments), time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jarvis", required=True)
    parser.add_argument("--whisper", required=True, help="faster-whisper's copy of the weights")
    parser.add_argument("--no-memory", action="store_true", help="leave out the long files")
    parser.add_argument("recording", type=Path)
    parser.add_argument("text", type=Path)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        os.environ.update(JARVIS_HOME=str(folder / "home"), JARVIS_OFFLINE="1")
        os.environ.update(HF_HUB_OFFLINE="1", ORT_DISABLE_TELEMETRY="1")
        # Before the peer is loaded, since a child starts with its parent's peak memory.
        for minutes in [] if options.no_memory else [6, 60]:
            long = converted(options.recording, folder / f"{minutes}.wav", minutes * 60)
            _, seconds, peak = run_jarvis(options.jarvis, long)
            print(f"{minutes} minutes: {seconds:.1f} s, peak memory {peak:.0f} MB", flush=True)
        file = converted(options.recording, folder / "recording.wav")
        with wave.open(str(file)) as sound:
            length = sound.getnframes() / sound.getframerate()
        said = words(options.text.read_text(encoding="utf-8-sig"))
        print(f"{length / 60:.1f} minutes, {len(said)} words")
        for name, (text, seconds) in {
            "jarvis": run_jarvis(options.jarvis, file)[:2],
            "faster-whisper": run_peer(options.whisper, file),
        }.items():
            errors = word_errors(said, words(text))
            print(f"{name}: {length / seconds:.1f} times real time, {errors:.1%} word errors")


if __name__ == "__main__":
    main()
