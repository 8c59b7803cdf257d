"""The host's calls into the plugin, and the plugin's into the host. Only a component loads this."""

import importlib
import pkgutil
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from datetime import timedelta
from types import SimpleNamespace as Record
from typing import Any

import wit_world.imports
from componentize_py_types import Err

from . import _cards, _host, _plugin
from ._cards import Card, Control, Item, Press
from ._host import PluginError, from_json, to_json, to_timestamp
from ._turn import Previous, Request, Response

_INTERFACES = {
    module.name: importlib.import_module(f"wit_world.imports.{module.name}")
    for module in pkgutil.iter_modules(wit_world.imports.__path__)
}


def _call_host(name: str, *arguments: Any) -> Any:
    interface, function = name.replace("-", "_").split(".")
    if name == "http.send":
        arguments[0].trust = _INTERFACES["network"].Trust_System()
    try:
        # The bindings add an underscore to a name that Python has taken.
        return getattr(_INTERFACES[interface], function.replace("raise", "raise_"))(*arguments)
    except Err as error:
        raise PluginError(error.value.message, error.value.code) from None


@contextmanager
def _called() -> Iterator[None]:
    """An exception that is not meant for the user is a crash, whose detail goes to the log."""
    _host.connected = _call_host
    try:
        yield
    except PluginError as error:
        raise Err(Record(code=error.code, message=error.message)) from None
    except Err as error:
        raise Err(error.value) from None
    except (Exception, SystemExit) as error:
        # While it was built, the plugin's folder was `/0` and the SDK's was `/1`.
        for line in "".join(traceback.format_exception(error)).splitlines():
            if 'File "/1/' not in line:
                _call_host("log.write", "error", line.replace('File "/0/', 'File "'))
        raise Err(Record(code="failed", message=_plain_failure())) from None


def _plain_failure() -> str:
    try:
        return _host.message("jarvis-failed")
    except LookupError:
        # A plugin that is being checked has no messages.
        return "It failed."


def _request(request: Any) -> Request:
    last = request.previous
    previous = last and Previous(last.command, from_json(last.data), from_json(last.metadata))
    return Request(
        request.text,
        request.room,
        request.conversation,
        request.language,
        request.certain,
        previous,
    )


def _response(response: Response) -> Record:
    undo, parameter = _plugin.undo_action(response), response.parameter
    return Record(
        kind=response.kind,
        message=response.message,
        data=to_json(response.data),
        metadata=to_json(response.metadata),
        buttons=[Record(**asdict(button)) for button in response.buttons],
        question=Record(parameter=parameter, options=list(response.options)) if parameter else None,
        clear_history=response.clear_history,
        extra=to_json({"undo": undo}) if undo else "",
    )


def _card(card: Card) -> Record:
    items, controls = [*map(_item, card.items)], [*map(_control, card.controls)]
    return _record(card, items=items, controls=controls)


def _item(item: Item) -> Record:
    due = item.due and to_timestamp(item.due)
    return _record(item, due=due, controls=[*map(_control, item.controls)])


def _control(control: Control) -> Record:
    return _record(control, fields=[*map(_record, control.fields)])


def _record(part: object, **changed: Any) -> Record:
    return Record(**vars(part) | changed, extra="")


def _receipt(response: Response) -> Record:
    undo = None if response.undo is None else to_json(response.undo)
    return Record(message=response.message, undo=undo, extra="")


class Commands:
    def describe(self) -> str:
        return to_json([command._describe() for command in _plugin.commands.values()])

    def pre_route(self, name: str, request: Any) -> str | None:
        with _called():
            arguments = _plugin.commands[name]._steps["pre-route"](_request(request))
            return None if arguments is None else to_json(arguments)

    def post_process(self, name: str, arguments: str, request: Any) -> str:
        with _called():
            step = _plugin.commands[name]._steps["post-process"]
            return to_json(step(from_json(arguments), _request(request)))

    def run(self, name: str, arguments: str, request: Any) -> Record:
        with _called():
            given = from_json(arguments) or {}
            return _response(_plugin.commands[name]._answer(given, _request(request)))

    def act(self, name: str, action: str, request: Any) -> Record:
        with _called():
            return _response(_plugin.commands[name]._answer_action(action, _request(request)))


class Agents:
    def run(self, name: str) -> Record:
        with _called():
            if name not in _plugin.agents:
                raise LookupError(f'No function has the decorator @agent("{name}").')
            return Record(context=_plugin.agents[name](), extra="")


class Cards:
    def show(self) -> list[Record]:
        with _called():
            return [_card(card) for card in _cards.show()]

    def press(self, card: str, item: str | None, action: str, values: str) -> Record:
        with _called():
            return _receipt(_cards.receipt("press", Press(card, item, action, from_json(values))))

    def undo(self, note: str) -> Record:
        with _called():
            return _receipt(_cards.receipt("undo", from_json(note)))


class Setup:
    def check(self) -> str:
        with _called():
            if _plugin.checker is None:
                raise PluginError("It has no way to try its settings.", "unsupported")
            if not isinstance(found := _plugin.checker(), str):
                raise TypeError(f"A check must return a str, not {found!r}.")
            return found


class Lifecycle:
    def initialize(self) -> None:
        with _called():
            for step in _plugin.initializers:
                step()

    def due(self, job: Any, late_ms: int) -> None:
        with _called():
            for step in _plugin.wakers:
                step(_plugin.read_job(job), timedelta(milliseconds=late_ms))
