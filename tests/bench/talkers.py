"""The ways in which the soak test's clients reach the host. Each gives a turn as JSON."""

import json
import subprocess
from http.client import HTTPConnection
from typing import Any, Protocol

from homes import Home
from served import TIMEOUT_SECONDS, Api


class Talker(Protocol):
    def say(self, text: str) -> Any: ...

    def hang_up(self) -> None:
        """The next sentence makes a new connection, and may start a new conversation."""


class Requests:
    """Plain requests on a connection that is kept alive."""

    def __init__(self, api: Api, room: str) -> None:
        self.api, self.room = api, room
        self.connection: HTTPConnection = api.connect()

    def say(self, text: str) -> Any:
        return json.load(self.api.send(self.connection, "turns", {"text": text, "room": self.room}))

    def hang_up(self) -> None:
        self.connection.close()


class Streams(Requests):
    """Each turn as a stream of events, whose parts must add up to the reply."""

    def say(self, text: str) -> Any:
        with self.api.stream("turns", {"text": text, "room": self.room}) as stream:
            *events, turn = stream
        parts = " ".join(event["text"] for event in events if event["event"] == "reply")
        return turn if parts == turn.get("reply") else {"reply": f"{parts!r} for {turn}"}


class Asks:
    """A `jarvis ask` for each turn, which goes through the host's socket."""

    def __init__(self, home: Home, room: str) -> None:
        self.home, self.room = home, room

    def say(self, text: str) -> Any:
        command = [str(self.home.jarvis), "ask", "--json", "--room", self.room, text]
        done = subprocess.run(
            command, env=self.home.environment, capture_output=True, timeout=TIMEOUT_SECONDS
        )
        return json.loads(done.stdout) if done.stdout else {"reply": done.stderr.decode()}

    def hang_up(self) -> None:
        pass


class Chats:
    """A `jarvis chat` that stays on the host's socket until it is killed."""

    def __init__(self, home: Home, room: str) -> None:
        self.home, self.room = home, room
        self.chat: subprocess.Popen[bytes] | None = None

    def say(self, text: str) -> Any:
        self.chat = self.chat or subprocess.Popen(
            [self.home.jarvis, "chat", "--json", "--room", self.room],
            env=self.home.environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        assert self.chat.stdin and self.chat.stdout
        self.chat.stdin.write(f"{text}\n".encode())
        self.chat.stdin.flush()
        return next(line for line in map(json.loads, self.chat.stdout) if "event" not in line)

    def hang_up(self) -> None:
        if self.chat:
            self.chat.kill()
            self.chat.communicate()
            self.chat = None
