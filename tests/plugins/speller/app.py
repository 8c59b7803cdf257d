"""A command in Python. componentize-py generates `wit_world` from world.wit."""

import json

from componentize_py_types import Err
from wit_world import exports
from wit_world.exports.commands import Request, Response
from wit_world.imports import messages
from wit_world.imports.types import Error

COMMANDS = [
    {
        "name": "spell_word",
        "description": "Spells a word aloud.",
        "parameters": [{"name": "word", "type": "text", "required": True}],
    }
]


def say(message: str, **values: str) -> str:
    return str(messages.format(message, json.dumps(values)))


class Commands(exports.Commands):
    def describe(self) -> str:
        return json.dumps(COMMANDS)

    def pre_route(self, command: str, request: Request) -> str | None:
        return None

    def post_process(self, command: str, arguments: str, request: Request) -> str:
        return arguments

    def run(self, command: str, arguments: str, request: Request) -> Response:
        word = str(json.loads(arguments).get("word") or "")
        letters = [letter.upper() for letter in word if letter.isalnum()]
        if not letters:
            raise Err(Error("invalid", say("no-letters")))
        return Response(
            kind="final",
            message=say("spelled", letters=say("jarvis-list-separator").join(letters)),
            data="",
            metadata="",
            buttons=[],
            question=None,
            clear_history=False,
            extra="",
        )

    def act(self, command: str, action: str, request: Request) -> Response:
        raise Err(Error("unsupported", say("no-buttons")))
