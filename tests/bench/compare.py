"""Scores Jarvis and its peer on the same cases, one after the other. `scripts/bench` runs this."""

import argparse
import json
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

from score import Json, is_right, plan_all, read_cases, score

HEADINGS = ["Set", "Planner", "Cases", "Right %", "Wrong action %", "Asked %", "p50 ms", "p95 ms"]


def print_table(rows: list[Json]) -> None:
    cells = [HEADINGS, *([str(value) for value in row.values()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    for line in cells:
        padded = (cell.ljust(width) for cell, width in zip(line, widths, strict=True))
        print(f"| {' | '.join(padded)} |")


def print_misses(pairs: list[tuple[Json, Json]]) -> None:
    for case, plan in pairs:
        if not is_right(case, plan):
            wanted, got = json.dumps(case["accept"][0]), json.dumps(plan)
            print(f"{case['text']!r}\n  wanted {wanted}\n  got    {got}", file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench")
    parser.add_argument("--jarvis", required=True, help=argparse.SUPPRESS)
    parser.add_argument("--whisper", required=True, help=argparse.SUPPRESS)
    parser.add_argument("--misses", action="store_true", help="show what Jarvis got wrong")
    parser.add_argument("--json", action="store_true", help="print a row a line, as JSON")
    parser.add_argument("files", metavar="CASES.jsonl", nargs="+", type=Path)
    options = parser.parse_intermixed_args()

    rows = []
    for name, cases in [(path.stem, read_cases(path)) for path in options.files]:
        peer = [sys.executable, str(Path(__file__).with_name("assist_peer.py"))]
        if any("audio" in case for case in cases):
            peer += ["--whisper", options.whisper]
        for planner, command in (("jarvis", [options.jarvis, "plan"]), ("peer", peer)):
            print(f"Scoring {planner} on {name}", file=sys.stderr)
            pairs = plan_all(command, cases)
            if options.misses and planner == "jarvis":
                print_misses(pairs)
            rows.append({"set": name, "planner": planner, **asdict(score(pairs))})
    if options.json:
        print("\n".join(map(json.dumps, rows)))
    else:
        print_table(rows)


if __name__ == "__main__":
    try:
        main()
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
