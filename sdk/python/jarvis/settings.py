"""The settings and secrets that the manifest declares."""

from ._host import PluginError, call, message


def get(key: str) -> str | None:
    """A per-room setting has the value of the speaker's room. A sealed secret is denied."""
    value: str | None = call("settings.get", key)
    return value


def require(key: str) -> str:
    """Tells the user to give a value, if there is none."""
    return _present(key, get(key))


def sealed(key: str) -> str:
    """A placeholder, which the host replaces in HTTP requests to the secret's `sealed-to`."""
    return _present(key, call("settings.sealed", key))


def set(key: str, value: str | None) -> None:
    """Stores a value that the plugin obtained. The setting needs `writable = true`."""
    call("settings.set", key, value)


def _present(key: str, value: str | None) -> str:
    if value is None:
        raise PluginError(message("jarvis-setting-unset", key=key), "needs-setup")
    return value
