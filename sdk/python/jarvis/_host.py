"""The one door to the host, real or fake, and the errors that come through it."""

import json
from collections.abc import Callable, Iterable
from datetime import datetime, timezone
from typing import Any

#: Takes a function's name in the WIT, such as `storage.get`, and its arguments.
connected: Callable[..., Any] | None = None
#: While the component is built: the manifest line that each interface still needs.
lacking: dict[str, str] = {}


class PluginError(Exception):
    """A failure whose message is a sentence for the user. Any other exception is only logged."""

    def __init__(self, message: str, code: str = "failed") -> None:
        super().__init__(message)
        self.message, self.code = message, code


class Ask(PluginError):
    """An argument is missing or wrong. The user's answer fills it, and the command runs again."""

    def __init__(self, parameter: str, message: str, options: Iterable[str] = ()) -> None:
        super().__init__(message, "invalid")
        self.parameter, self.options = parameter, list(options)


def call(function: str, *arguments: Any) -> Any:
    if connected is None:
        raise RuntimeError(
            f"{function} needs the host, so call it from a command, an agent or a hook, not while "
            "the module loads. In a test, make a FakeHost first."
        )
    return connected(function, *arguments)


def require(interface: str) -> None:
    if interface in lacking:
        raise ImportError(
            f"The plugin uses `{interface}`, which its plugin.toml does not ask for. "
            f"Add under [permissions]: {lacking[interface]}"
        )


def message(id: str, /, **values: str | float | None) -> str:
    """One of the messages in `messages/`, in the language of the call."""
    try:
        return str(call("messages.format", id, to_json(values)))
    except PluginError as error:
        raise LookupError(error.message) from None


def to_json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def from_json(text: str | bytes) -> Any:
    return json.loads(text or "null")


def to_timestamp(at: datetime) -> int:
    """A time with no zone is on the home's clocks."""
    if at.tzinfo is None:
        return int(call("clock.resolve", None, at.isoformat(timespec="seconds")))
    return round(at.timestamp() * 1000)


def from_timestamp(milliseconds: int) -> datetime:
    return datetime.fromtimestamp(milliseconds / 1000, timezone.utc)
