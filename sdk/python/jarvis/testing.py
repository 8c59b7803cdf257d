"""A fake host, for tests that run in the plugin's folder with no Jarvis and no network."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path
from types import SimpleNamespace as Record
from typing import Any
from zoneinfo import ZoneInfo

from fluent.runtime import FluentBundle, FluentResource
from fluent.runtime.types import fluent_number

from . import _cards, _host, _plugin
from ._cards import ALERT, Card, Press
from ._host import PluginError, from_json, from_timestamp, to_json, to_timestamp
from ._plugin import Command
from ._turn import Previous, Request, Response
from .context import Origin, Role

_SHARED_MESSAGES = Path(__file__).parents[2] / "messages/shared/en.ftl"


@dataclass(frozen=True)
class Sent:
    """An HTTP request as the server would get it, with sealed secrets filled in."""

    method: str
    url: str
    headers: dict[str, str]
    body: str


class FakeHost:
    """Making one starts an empty home, at noon on Monday 1 March 2027. Set and read its fields."""

    def __init__(self, zone: str = "UTC", language: str = "en") -> None:
        self.zone, self.language = zone, language
        self.door = "voice"
        self.room: str | None = None
        self.person: str | None = None
        self.role: Role | None = None
        #: With no offset, it is on the home's clocks.
        self.now = datetime(2027, 3, 1, 12)
        self.settings: dict[str, str] = {}
        self.sealed: dict[str, str] = {}
        self.requests: list[Sent] = []
        self.logged: list[str] = []
        self.spoken: list[str] = []
        #: Each list's values, with their names.
        self.values: dict[str, dict[str, list[str]]] = {}
        self._alerts: dict[str, Any] = {}
        self._stored: dict[str, tuple[bytes, float]] = {}
        self._jobs: dict[str, Any] = {}
        self._answers: list[tuple[str, Record]] = []
        self._previous: Previous | None = None
        self._undo: str | None = None
        self._press_note: str | None = None
        #: Where the call that is being made differs from the fields.
        self._origin: dict[str, Any] = {}
        _host.connected = self._call

    def run(self, command: Command, request: Request | None = None, /, **given: Any) -> Response:
        """Runs a command with arguments as the router gives them, in JSON's types."""
        request = self._continuing(request)
        with self._during(room=request.room, language=request.language):
            return self._keep(command, command._answer(given, request))

    def act(self, command: Command, action: str) -> Response:
        """Taps a button, or says "more"."""
        return self._keep(command, command._answer_action(action, self._continuing(None)))

    def undo(self, command: Command) -> Response:
        assert self._undo, "The last response has no `undo` note."
        return self.act(command, self._undo)

    def show(self) -> list[Card]:
        return _cards.show()

    def press(self, card: str, action: str, item: str | None = None, /, **values: Any) -> Response:
        """Presses a control that is shown now, or an alert's button. The values go as they are."""
        if action not in self._offered(card, item):
            raise PluginError("That is no longer there.", "not-found")
        response = _cards.receipt("press", Press(card, item, action, values))
        if card == ALERT:
            self._alerts_dismiss(str(item))
        self._press_note = None if response.undo is None else to_json(response.undo)
        return response

    def undo_press(self) -> Response:
        note, self._press_note = self._press_note, None
        assert note, "The last press left no `undo` note."
        return _cards.receipt("undo", from_json(note))

    def advance(self, by: timedelta) -> None:
        """Moves the clock on, and runs the jobs that have come due."""
        self.now = from_timestamp(to_timestamp(self.now)) + by
        for job in self._schedule_pending():
            if (late := self._clock_now() - job.at) >= 0 and self._schedule_cancel(job.id):
                with self._during(door="schedule", room=job.room, person=None, role=None):
                    for step in _plugin.wakers:
                        step(_plugin.read_job(job), timedelta(milliseconds=late))

    def answer_http(self, prefix: str, body: Any, status: int = 200) -> None:
        """Answers addresses that start so, before earlier answers. A body but text goes as JSON."""
        content = (body if isinstance(body, str) else to_json(body)).encode()
        self._answers.insert(0, (prefix, Record(status=status, headers=[], body=content)))

    @property
    def alerts(self) -> dict[str, str]:
        """The message of each alert that `person` is shown, by its id."""
        return {id: alert.message for id, alert in self._alerts.items() if self._is_shown(alert)}

    def _is_shown(self, alert: Any) -> bool:
        person = from_json(alert.extra)["person"]
        is_theirs = alert.priority == "ring" or not person or self.person in (None, person)
        return is_theirs and (alert.expires is None or alert.expires > self._clock_now())

    def _offered(self, card: str, item: str | None) -> list[str]:
        if card == ALERT and item in self.alerts:
            return [button["action"] for button in from_json(self._alerts[item].extra)["buttons"]]
        for shown in (one for one in self.show() if one.id == card):
            places = {None: shown.controls} | {one.id: one.controls for one in shown.items}
            return [control.action for control in places.get(item, ())]
        return []

    @contextmanager
    def _during(self, **origin: str | None) -> Iterator[None]:
        self._origin = origin
        try:
            yield
        finally:
            self._origin = {}

    def _continuing(self, request: Request | None) -> Request:
        request = request or Request(language=self.language)
        room, previous = request.room or self.room, request.previous or self._previous
        return replace(request, room=room, previous=previous)

    def _keep(self, command: Command, response: Response) -> Response:
        kept = from_json(to_json([response.data, response.metadata]))
        self._previous = None if response.kind == "final" else Previous(command.name, *kept)
        self._undo = _plugin.undo_action(response)
        return response

    def _call(self, function: str, *arguments: Any) -> Any:
        method = getattr(self, "_" + function.replace(".", "_").replace("-", "_"))
        return method(*arguments)

    def _log_write(self, level: str, text: str) -> None:
        self.logged.append(text)

    def _clock_now(self) -> int:
        return to_timestamp(self.now)

    def _clock_utc_offset(self, zone: str | None, at: int) -> float:
        offset = from_timestamp(at).astimezone(ZoneInfo(zone or self.zone)).utcoffset()
        return offset.total_seconds() if offset else 0

    def _clock_resolve(self, zone: str | None, shown: str) -> int:
        local = datetime.fromisoformat(shown)
        return to_timestamp(local.replace(tzinfo=ZoneInfo(zone or self.zone)))

    def _context_current(self) -> Record:
        usual = Origin(self.door, self.room, self.person, self.role, self.language)
        origin = replace(usual, **self._origin)
        return Record(**vars(origin), extra=to_json({"role": origin.role}))

    def _messages_format(self, id: str, given: str) -> str:
        values = {name: _fluent(value) for name, value in from_json(given).items()}
        for language in (self.language, self.language.partition("-")[0], "en"):
            bundle = FluentBundle([language, "en"], use_isolating=False)
            own = Path("messages", f"{language}.ftl")
            for file in filter(Path.exists, [own, _SHARED_MESSAGES] if language == "en" else [own]):
                saved = file.read_bytes()
                encoding = "utf-16" if saved[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
                bundle.add_resource(FluentResource(saved.decode(encoding)))
            if bundle.has_message(id) and (pattern := bundle.get_message(id).value):
                text, errors = bundle.format_pattern(pattern, values)
                if errors:
                    raise PluginError(f'The message "{id}" failed: {errors[0]}', "invalid")
                return str(text)
        raise PluginError(f'messages/en.ftl has no message "{id}".', "not-found")

    def _values_replace(self, name: str, entries: list[Any]) -> None:
        self.values[name] = {entry.value: entry.names for entry in entries}

    def _settings_get(self, key: str) -> str | None:
        if key in self.sealed:
            raise PluginError(f"{key} is sealed, so use `settings.sealed`.", "denied")
        return self.settings.get(key)

    def _settings_sealed(self, key: str) -> str | None:
        return f"sealed{key.encode().hex()}x" if key in self.sealed else None

    def _settings_set(self, key: str, value: str | None) -> None:
        self.settings.pop(key, None)
        self.settings |= {} if value is None else {key: value}

    def _storage_get(self, key: str) -> bytes | None:
        value, end = self._stored.get(key, (None, 0))
        return value if self._clock_now() < end else None

    def _storage_set(self, key: str, value: bytes, lifetime: int | None) -> None:
        end = float("inf") if lifetime is None else self._clock_now() + lifetime
        self._stored[key] = (value, end)

    def _storage_delete(self, key: str) -> None:
        self._stored.pop(key, None)

    def _storage_keys(self, prefix: str) -> list[str]:
        return sorted(k for k in self._stored if k.startswith(prefix) and self._storage_get(k))

    def _storage_swap(self, key: str, expected: bytes | None, value: bytes) -> bool:
        if is_expected := self._storage_get(key) == expected:
            self._storage_set(key, value, None)
        return is_expected

    def _schedule_set(self, job: Any) -> None:
        self._jobs[job.id] = job

    def _schedule_cancel(self, id: str) -> bool:
        return self._jobs.pop(id, None) is not None

    def _schedule_pending(self) -> list[Any]:
        return sorted(self._jobs.values(), key=lambda job: job.at)

    def _alerts_raise(self, alert: Any) -> None:
        self._alerts[alert.id] = alert

    def _alerts_dismiss(self, id: str) -> None:
        self._alerts.pop(id, None)

    def _speech_say(self, text: str, room: str | None) -> None:
        self.spoken.append(text)

    def _http_send(self, request: Any) -> Record:
        def unseal(text: str) -> str:
            for key, value in self.sealed.items():
                text = text.replace(str(self._settings_sealed(key)), value)
            return text

        headers = {name: unseal(value) for name, value in request.headers}
        body = unseal(request.body.decode(errors="replace"))
        self.requests.append(sent := Sent(request.method, unseal(request.url), headers, body))
        for prefix, answer in self._answers:
            if sent.url.startswith(prefix):
                return answer
        raise PluginError(f"Nothing answers {sent.url}. Use `answer_http`.", "unreachable")


def _fluent(value: Any) -> Any:
    """As the host words it: a number has no separators, and none of its digits is rounded off."""
    if isinstance(value, bool) or value is None:
        return "" if value is None else str(value).lower()
    if isinstance(value, int | float):
        return fluent_number(value, useGrouping=False, maximumFractionDigits=15)
    return value
