"""Measures hands-free listening. Each part runs only if its option is given.

The models are those in JARVIS_MODELS. --quiet and --latency use the real microphone path, on a
device made of ALSA's file plugin, so they need Linux; --latency speaks with espeak-ng.
"""

import argparse
import json
import os
import random
import statistics
import subprocess
import tempfile
import threading
import time
import wave
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

RATE = 48_000
BYTES_PER_SECOND = RATE * 2 * 4
HISS = 0.002
ORDERS = ["Jarvis, open the garage door", "Jarvis, shut the garage door"]


def wakes(jarvis: str, clip: Path) -> int:
    command = [jarvis, "listen", "--json", "--audio", str(clip)]
    lines = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.splitlines()
    return sum(json.loads(line)["event"] == "wake" for line in lines)


def clips_in(path: Path) -> list[Path]:
    return sorted(path.glob("*.wav")) if path.is_dir() else [path]


def seconds_of(clip: Path) -> float:
    with wave.open(str(clip)) as file:
        return float(file.getnframes() / file.getframerate())


def spoken(text: str) -> list[float]:
    """Ends where the voice does."""
    voice = subprocess.check_output(["espeak-ng", "-v", "en-us", "-s", "150", "--stdout", text])
    convert = ["ffmpeg", "-v", "error", "-i", "-", "-ar", str(RATE), "-f", "f32le", "-"]
    samples = array("f", subprocess.check_output(convert, input=voice)).tolist()
    return samples[: max(at for at, sample in enumerate(samples) if abs(sample) > 0.01)]


class Room:
    """A microphone that hears `samples` over faint hiss, at the speed of sound."""

    def __init__(self, folder: Path, samples: list[float]) -> None:
        noise = random.Random(1)
        noisy = (sample + HISS * (noise.random() - 0.5) for sample in samples)
        sound, self.pipe, self.config = (folder / name for name in ["raw", "pipe", "alsa.conf"])
        sound.write_bytes(array("f", (one for sample in noisy for one in [sample] * 2)).tobytes())
        self.pipe.unlink(missing_ok=True)
        os.mkfifo(self.pipe)
        self.config.write_text(
            f'pcm.default {{ type file file "{self.pipe}" infile "{sound}" format raw '
            "slave.pcm { type null } }"
        )
        self.sound, self.began = sound, 0.0
        threading.Thread(target=self.keep_time, daemon=True).start()

    def keep_time(self) -> None:
        """ALSA's null device has no clock. Emptying its copy of the sound on time gives it one."""
        pipe, passed = os.open(self.pipe, os.O_RDWR), 0
        while block := os.read(pipe, BYTES_PER_SECOND // 100):
            self.began = self.began or time.monotonic()
            passed += len(block)
            time.sleep(max(0.0, self.began + passed / BYTES_PER_SECOND - time.monotonic()))


@contextmanager
def listening(jarvis: str, room: Room) -> Iterator[subprocess.Popen[bytes]]:
    command = [jarvis, "listen", "--json", "--silent"]
    environment = {**os.environ, "ALSA_CONFIG_PATH": str(room.config)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as process:
        try:
            yield process
        finally:
            process.kill()


def processor_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def quiet_share(jarvis: str, folder: Path, seconds: int) -> float:
    with listening(jarvis, Room(folder, [0.0] * RATE * (seconds + 10))) as process:
        assert process.stdout and b"microphone" in process.stdout.readline()
        time.sleep(5)
        before = processor_seconds(process.pid)
        time.sleep(seconds)
        return (processor_seconds(process.pid) - before) / seconds


def sound_clock(pid: int, room: Room) -> float:
    """Seconds into the room's sound, by how much of it the microphone has been given."""
    asked = time.monotonic()
    files = Path(f"/proc/{pid}/fd").iterdir()
    number = next(file.name for file in files if os.path.realpath(file) == str(room.sound))
    info = Path(f"/proc/{pid}/fdinfo/{number}")
    before = info.read_text().split()[1]
    # Sound comes in blocks, and a block's last sample is "now" only as it arrives.
    while (position := info.read_text().split()[1]) == before:
        time.sleep(0.001)
    return int(position) / BYTES_PER_SECOND - (time.monotonic() - asked)


def latencies(jarvis: str, folder: Path, runs: int) -> list[float]:
    orders, samples, ends = [spoken(order) for order in ORDERS], [0.0] * 2 * RATE, []
    for run in range(runs):
        samples += orders[run % 2]
        ends.append(len(samples) / RATE)
        samples += [0.0] * (2 * RATE + run * 331)
    room, found = Room(folder, samples + [0.0] * 5 * RATE), []
    with listening(jarvis, room) as process:
        assert process.stdout and b"microphone" in process.stdout.readline()
        threading.Timer(len(samples) / RATE + 3, process.kill).start()
        for line in process.stdout:
            if json.loads(line)["event"] == "device-state":
                now = sound_clock(process.pid, room)
                found.append(now - max(end for end in ends if end < now))
    return found


def measure(options: argparse.Namespace, folder: Path) -> None:
    for name in ["yes", "no"]:
        if path := getattr(options, name):
            clips = clips_in(path)
            woken = [clip for clip in clips if wakes(options.jarvis, clip)]
            wrong = [clip.name for clip in clips if (clip in woken) != (name == "yes")]
            print(f"{name}: {len(woken)} of {len(clips)} clips woke it; wrong: {wrong}")
    if options.talk:
        clips = clips_in(options.talk)
        count = sum(wakes(options.jarvis, clip) for clip in clips)
        print(f"talk: {count} wakes in {sum(map(seconds_of, clips)) / 60:.1f} minutes")
    if options.quiet:
        print(f"quiet room: {quiet_share(options.jarvis, folder, options.quiet):.1%} of a core")
    if options.latency:
        found = latencies(options.jarvis, folder, options.latency)
        print(
            f"end of speech to the device: median {statistics.median(found) * 1000:.0f} ms, "
            f"worst {max(found) * 1000:.0f} ms, {len(found)} of {options.latency} obeyed"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jarvis", required=True)
    parser.add_argument("--yes", type=Path, help="WAV clips that say the wake word")
    parser.add_argument("--no", type=Path, help="WAV clips that don't")
    parser.add_argument("--talk", type=Path, help="long WAV recordings without the wake word")
    parser.add_argument("--quiet", type=int, metavar="SECONDS")
    parser.add_argument("--latency", type=int, metavar="RUNS")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(JARVIS_HOME=f"{folder}/home", JARVIS_OFFLINE="1")
        measure(options, Path(folder).resolve())


if __name__ == "__main__":
    main()
