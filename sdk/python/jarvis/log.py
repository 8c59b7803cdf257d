"""The plugin's log, which `jarvis plugin logs` shows. What `print` writes goes there too."""

from ._host import call


def error(text: object) -> None:
    call("log.write", "error", str(text))


def warn(text: object) -> None:
    call("log.write", "warn", str(text))


def info(text: object) -> None:
    call("log.write", "info", str(text))


def debug(text: object) -> None:
    call("log.write", "debug", str(text))
