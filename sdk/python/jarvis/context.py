"""On whose behalf a call is made."""

from dataclasses import dataclass
from typing import Literal

from ._host import call, from_json

Role = Literal["owner", "member", "child", "guest"]


@dataclass(frozen=True)
class Origin:
    #: The way in, such as `voice`, `api`, `routine`, `schedule` or `agent`.
    door: str
    room: str | None
    #: Who is asking, where that is known. It grants nothing.
    person: str | None
    #: For a request from a phone or a key.
    role: Role | None
    language: str


def current() -> Origin:
    origin = call("context.current")
    role = (from_json(origin.extra) or {}).get("role")
    return Origin(origin.door, origin.room, origin.person, role, origin.language)
