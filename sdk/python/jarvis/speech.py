"""Speaking outside a reply. Needs `speak = true`."""

from ._host import call, require

require("speech")


def say(text: str, room: str | None = None) -> None:
    """With no room, in every room."""
    call("speech.say", text, room)
