"""What a command is told, and what it answers."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from ._host import message

CANCEL = "cancel"


@dataclass(frozen=True)
class Previous:
    """What is kept of the plugin's last response."""

    command: str
    data: Any = None
    metadata: Any = None


@dataclass(frozen=True)
class Request:
    """The circumstances of a call. A command gets it through a parameter of this type."""

    text: str = ""
    room: str | None = None
    conversation: str = ""
    language: str = "en"
    #: When false, answer `confirm` before doing what is hard to undo.
    certain: bool = True
    #: There while the conversation is still about this plugin.
    previous: Previous | None = None


@dataclass(frozen=True)
class Button:
    """Something to tap or say next. Its action goes to the command's `act`."""

    label: str
    action: str
    style: Literal["primary", "secondary", "destructive"] = "primary"
    icon: str | None = None

    @classmethod
    def cancel(cls) -> "Button":
        """A button that the SDK answers."""
        return cls(message("jarvis-cancel"), CANCEL, "secondary")


@dataclass(frozen=True)
class Response:
    """A command's answer. A plain string stands for `Response(string)`."""

    #: Spoken as it is. When empty, the language model words a reply from `data`.
    message: str
    #: - `final`: done, and the conversation ends.
    #: - `success`: done, and the conversation stays open.
    #: - `follow-up`: done, and the next sentence is probably for this command.
    #: - `chunked`: there is more; "more" calls `act` with the action `more`.
    #: - `confirm`: nothing was done; "yes" repeats the call with `Request.certain` set.
    #: - `question`: nothing was done; the answer fills `parameter`. Raising `Ask` makes one.
    #: - `error`: it could not be done.
    kind: Literal["final", "success", "follow-up", "chunked", "confirm", "question", "error"] = (
        "final"
    )
    _: KW_ONLY
    #: Facts for screens and the language model.
    data: Any = None
    #: Notes that come back in `Request.previous`, which the language model never sees.
    metadata: Any = None
    buttons: Sequence[Button] = ()
    #: A note that comes back to the command's `undo` when the user says "undo that".
    undo: Any = None
    clear_history: bool = False
    parameter: str | None = None
    options: Sequence[str] = ()
