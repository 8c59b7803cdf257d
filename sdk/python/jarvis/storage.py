"""The package's own keys and values, kept as JSON. Needs `storage = true`."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any, TypeVar

from ._host import PluginError, call, from_json, message, require, to_json

require("storage")

T = TypeVar("T")
_UPDATE_ATTEMPTS = 100


def get(key: str, default: Any = None) -> Any:
    stored = call("storage.get", key)
    return default if stored is None else from_json(stored)


def set(key: str, value: Any, expires_in: timedelta | None = None) -> None:
    lifetime = None if expires_in is None else max(0, expires_in // timedelta(milliseconds=1))
    call("storage.set", key, to_json(value).encode(), lifetime)


def delete(key: str) -> None:
    call("storage.delete", key)


def keys(prefix: str = "") -> list[str]:
    return list(call("storage.keys", prefix))


def update(key: str, default: T, change: Callable[[T], T]) -> T:
    """Stores and gives `change(value)`, which runs again if another call wrote first."""
    for _ in range(_UPDATE_ATTEMPTS):
        old = call("storage.get", key)
        value = change(from_json(to_json(default) if old is None else old))
        if call("storage.swap", key, old, to_json(value).encode()):
            return value
    raise PluginError(message("jarvis-storage-busy", key=key), "limit")
