"""The decorators that declare what a plugin does."""

import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Literal, TypeVar, get_type_hints, overload

from ._host import Ask, PluginError, from_json, from_timestamp, message, to_json
from ._parameters import Parameter
from ._turn import CANCEL, Request, Response

UNDO = "jarvis-undo:"

Arguments = dict[str, Any]
Effect = Literal["reads", "adds", "changes"]
Run = Callable[..., Response | str]
Act = TypeVar("Act", bound=Callable[[Any, Request], Response | str])
PreRoute = TypeVar("PreRoute", bound=Callable[[Request], Arguments | None])
PostProcess = TypeVar("PostProcess", bound=Callable[[Arguments, Request], Arguments])
Agent = TypeVar("Agent", bound=Callable[[], str | None])
Initialize = TypeVar("Initialize", bound=Callable[[], None])
Due = TypeVar("Due", bound=Callable[["Job", timedelta], None])
Check = TypeVar("Check", bound=Callable[[], str])

commands: dict[str, "Command"] = {}
agents: dict[str, Callable[[], str | None]] = {}
initializers: list[Callable[[], None]] = []
wakers: list[Callable[["Job", timedelta], None]] = []
checker: Callable[[], str] | None = None


@dataclass(frozen=True)
class Job:
    """A wake-up. Its id is private to the plugin, and its room is where `due` speaks and acts."""

    id: str
    at: datetime
    room: str | None = None
    payload: Any = None


def read_job(job: Any) -> Job:
    return Job(job.id, from_timestamp(job.at), job.room, from_json(job.payload))


class Command:
    """What `@command` makes of a function. Its methods decorate the command's other steps."""

    def __init__(self, run: Run, effect: Effect, ask: Mapping[str, str]) -> None:
        self.name, self._run, self._effect = run.__name__, run, effect
        self._steps: dict[str, Callable[..., Any]] = {}
        doc, hints = inspect.getdoc(run) or "", get_type_hints(run)
        self._description = " ".join(re.split(r"\n(?:\n|Args:|:param)", doc)[0].split())
        if not self._description:
            raise TypeError(f"The command {self.name} needs a docstring that says what it does.")
        declared = inspect.signature(run).parameters
        if unknown := set(ask) - set(declared):
            raise TypeError(f"`ask` names {min(unknown)}, which is no parameter of {self.name}.")
        self._requests = [name for name in declared if hints.get(name) is Request]
        self._parameters = [
            Parameter(parameter, hints.get(name), doc, ask.get(name))
            for name, parameter in declared.items()
            if name not in self._requests
        ]

    def act(self, step: Act) -> Act:
        """`step(action, request)` handles a button, or `more` after a chunked response."""
        self._steps["act"] = step
        return step

    def undo(self, step: Act) -> Act:
        """`step(note, request)` takes back what a response with an `undo` note did."""
        self._steps["undo"] = step
        return step

    def pre_route(self, step: PreRoute) -> PreRoute:
        """`step(request)` claims a sentence that no template matched, by giving the arguments."""
        self._steps["pre-route"] = step
        return step

    def post_process(self, step: PostProcess) -> PostProcess:
        """`step(arguments, request)` gives the router's arguments, mended."""
        self._steps["post-process"] = step
        return step

    def _describe(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "description": self._description,
            "parameters": [parameter.describe() for parameter in self._parameters],
            "hooks": [hook for hook in ("pre-route", "post-process") if hook in self._steps],
            "effect": self._effect,
        }

    def _answer(self, given: Arguments, request: Request) -> Response:
        def run() -> Response | str:
            arguments = {one.name: one.read(given.get(one.name)) for one in self._parameters}
            return self._run(**arguments, **dict.fromkeys(self._requests, request))

        return respond(run)

    def _answer_action(self, action: str, request: Request) -> Response:
        if action == CANCEL:
            return Response(message("jarvis-cancelled"))
        is_undo = action.startswith(UNDO)
        given = from_json(action.removeprefix(UNDO)) if is_undo else action
        if (step := self._steps.get("undo" if is_undo else "act")) is None:
            action = "undo" if is_undo else action
            refusal = message("jarvis-no-such-action", command=self.name, action=action)
            raise PluginError(refusal, "unsupported")
        return respond(lambda: step(given, request))


def respond(step: Callable[[], object]) -> Response:
    try:
        answer = step()
    except Ask as ask:
        return Response(ask.message, "question", parameter=ask.parameter, options=ask.options)
    if not isinstance(answer, Response | str):
        raise TypeError(f"An answer must be a Response or a str, not {answer!r}.")
    return Response(answer) if isinstance(answer, str) else answer


def undo_action(response: Response) -> str | None:
    return None if response.undo is None else UNDO + to_json(response.undo)


@overload
def command(run: Run, /) -> Command: ...
@overload
def command(*, effect: Effect = ..., ask: Mapping[str, str] = ...) -> Callable[[Run], Command]: ...
def command(
    run: Run | None = None, /, *, effect: Effect = "changes", ask: Mapping[str, str] | None = None
) -> Command | Callable[[Run], Command]:
    """Makes a function a command, with its name, docstring and typed parameters.

    A parameter with no default is asked for when it is missing; `ask` gives the id of the message
    to ask it with. `effect` is the most that the command does.
    """

    def declare(run: Run) -> Command:
        if run.__name__ in commands:
            raise TypeError(f"Two commands are named {run.__name__}.")
        return commands.setdefault(run.__name__, Command(run, effect, ask or {}))

    return declare(run) if run else declare


def agent(name: str) -> Callable[[Agent], Agent]:
    """Runs as the manifest's `[[agents]]` entry says. It may give facts for the language model."""

    def declare(run: Agent) -> Agent:
        agents[name] = run
        return run

    return declare


def initialize(step: Initialize) -> Initialize:
    """Runs before the first call in a home, and after an update, a failure or a new setting."""
    initializers.append(step)
    return step


def due(step: Due) -> Due:
    """`step(job, late)` runs when a job has come due, late if the host was not running."""
    wakers.append(step)
    return step


def check(step: Check) -> Check:
    """Tries the settings that a person has just saved, and says what it found."""
    global checker
    checker = step
    return step
