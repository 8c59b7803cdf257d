"""Writing down what the release offers and answers."""

import json
import re
import time
from collections.abc import Iterator
from contextlib import nullcontext
from typing import Any

from questions import SESSIONS, Step
from stage import Stage


def verbs(stage: Stage, *verb: str) -> Iterator[str]:
    """A line for each verb, with its flags and their listed values."""
    text = stage.run(*verb, "-h")
    flags = re.findall(r"^ +(?:(-\w), )?(--[\w-]+)", text, re.MULTILINE)
    lists = re.findall(r"\[possible\s+values:([^]]+)]", text)
    words = [flag for pair in flags for flag in pair if flag]
    words += [value.strip() for values in lists for value in values.split(",")]
    yield f"{' '.join(['jarvis', *verb])}: {' '.join(words)}"
    for listing in re.findall(r"^Commands:\n(.*?)\n\n", text, re.MULTILINE | re.DOTALL):
        for name in re.findall(r"^  (\S+)", listing, re.MULTILINE):
            if name != "help":
                yield from verbs(stage, *verb, name)


def sessions(stage: Stage, tokens: dict[str, str]) -> Iterator[dict[str, Any]]:
    for session in SESSIONS:
        stage.set_clock(session["clock"])
        with stage.serving() if session["serve"] else nullcontext():
            steps = [recorded(stage, step, tokens) for step in session["steps"]]
        yield {**session, "steps": steps}


def recorded(stage: Stage, step: Step, tokens: dict[str, str]) -> Step:
    deadline = time.monotonic() + (120 if step.get("wait") else 0)
    while not holds(answer := take(stage, step, tokens), step["holds"]):
        if time.monotonic() > deadline:
            raise SystemExit(f"{step} was answered with {json.dumps(answer)}")
        time.sleep(0.2)
    step = {name: value for name, value in step.items() if value is not None}
    return {**step, "members": sorted(set(members(answer, "")))}


def take(stage: Stage, step: Step, tokens: dict[str, str]) -> Any:
    if "run" in step:
        home, given = step.get("home", "home"), step.get("input", "")
        return values(stage.run(*step["run"], home=home, given=given, status=step.get("status", 0)))
    accept = "text/event-stream" if step.get("stream") else "*/*"
    token = tokens[step.get("as", "phone")]
    status, text = stage.request(step["request"], step["body"], token, accept)
    if status != step.get("status", 200):
        raise SystemExit(f"{step} was answered with {status}: {text}")
    return values(re.sub(r"(?m)^data: ", "", text))


def values(text: str) -> Any:
    """One JSON value as it is, and several as an array. Text for people gives none."""
    found = []
    while text := text.lstrip():
        try:
            value, end = json.JSONDecoder().raw_decode(text)
        except json.JSONDecodeError:
            break
        found.append(value)
        text = text[end:]
    return found[0] if len(found) == 1 else found or None


def holds(whole: Any, part: Any) -> bool:
    if isinstance(part, dict):
        return isinstance(whole, dict) and all(holds(whole.get(name), part[name]) for name in part)
    if isinstance(part, list):
        return isinstance(whole, list) and all(any(holds(a, b) for a in whole) for b in part)
    if isinstance(part, str) and part.startswith("~"):
        return isinstance(whole, str) and part[1:] in whole
    return part is None or bool(whole == part)


def members(value: Any, path: str) -> Iterator[str]:
    """Such as `.calls[].command string`. A null has no type, and timings have no fixed names."""
    if isinstance(value, dict):
        yield f"{path} object"
        if not path.endswith(".stages"):
            for name, member in value.items():
                yield from members(member, f"{path}.{name}")
    elif isinstance(value, list):
        yield f"{path} array"
        for item in value:
            yield from members(item, f"{path}[]")
    elif value is not None:
        yield f"{path} " + {bool: "boolean", str: "string"}.get(type(value), "number")
    elif path:
        yield path
