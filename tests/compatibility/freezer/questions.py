"""What every later release is asked about the frozen files, in this order.

`holds` is a part of the answer: an object's other members and an array's other items don't count,
and a text that starts with `~` need only be contained. Keep Jarvis's own wording out of it, since
that may change. The answer's members and their types are recorded besides.
"""

import json
import shlex
from typing import Any

from household import NOON, PASSPHRASE

Step = dict[str, Any]


def run(words: str, holds: Any = None, **more: Any) -> Step:
    """`more` may have `home`, `input` and `status`."""
    return {"run": [*shlex.split(words), "--json"], "holds": holds, **more}


def ask(sentence: str, data: Any = None, reply: str = "", **more: Any) -> Step:
    answers = [] if data is None else [{"data": data}]
    return run(f"ask '{sentence}'", {"reply": f"~{reply}", "answers": answers}, **more)


def call(line: str, holds: Any = None, body: Any = None, **more: Any) -> Step:
    """`more` may have `as`, `status`, `stream` and `wait`."""
    method, path = line.split()
    return {"request": f"{method} /api/v1{path}", "body": body, "holds": holds, **more}


def mcp(*requests: tuple[str, Any]) -> str:
    hello = {"name": "witness", "version": "1"}
    opening = {"protocolVersion": "2025-06-18", "capabilities": {}, "clientInfo": hello}
    return "".join(
        json.dumps({"jsonrpc": "2.0", "id": number, "method": method, "params": params}) + "\n"
        for number, (method, params) in enumerate([("initialize", opening), *requests])
    )


LAMP = {"id": "light.witness_lamp", "name": "Reading Lamp", "area": "Study", "floor": "Downstairs"}
ARGUMENTS = {
    "sum": "12 times 2",
    "items": ["eggs", "tea"],
    "count": 3,
    "level": 40,
    "flag": True,
    "size": "extra_large",
    "length": -90,
    "time": "2027-03-28T07:30:00+02:00",
    "days": ["mon", "fri"],
    "devices": [LAMP["id"]],
    "area": "Study",
    "color": "teal",
    "value": 2.5,
}

STORED = [
    run("config", {"room": "Study", "time-zone": "Europe/Berlin", "history": {"keep-days": 365}}),
    run("config path"),
    run("history", [{"heard": "sign the guest book for Grandma", "reply": "That makes 1 guest."}]),
    run(
        "pantry list",
        [
            {"name": "witness-agent", "pinned": True, "source": {"name": "village"}},
            {"name": "witness-phrases", "version": "1.1.0", "previous": "1.0.0"},
            {"name": "weather", "enabled": False},
        ],
    ),
    run("pantry info jokes --offline", {"installed": False}),
    run("pantry info witness-agent", {"grants": [{"id": "speak", "granted": False}]}),
    run("pantry info witness-command"),
    run("pantry registry list", [{"name": "village"}]),
    run("pantry search witness --offline", [{"name": "witness-phrases", "verified": True}]),
    run("pantry key"),
    run("pantry lock"),
    run("secret list", [{"key": "GREETING", "room": "Study", "value": "cheers"}]),
    run(
        "pair list", [{"name": "Old phone", "kind": "phone"}, {"name": "doorbell", "room": "Hall"}]
    ),
    run("devices list", {"devices": [{**LAMP, "aliases": ["Lantern", "Glow"], "state": "on"}]}),
    run("devices list --hidden", {"devices": [{"id": "switch.witness_pump"}]}),
    run("devices state glow", {"devices": [{"attributes": {"brightness": 60}}]}),
    run("alerts", [{"package": "witness-agent", "message": "Run 1."}]),
    run("agents", [{"package": "witness-agent"}]),
    run("routines", [{"name": "reading"}, {"name": "roll-call", "package": "witness-phrases"}]),
    run("routines show reading"),
    ask("what is on the shopping list", reply="crème fraîche"),
    ask("what is on the packing list", reply="socks"),
    ask("how long is left on the stew timer", {"timers": [{"label": "stew"}]}),
    ask("how long is left on the dough timer", {"timers": [{"label": "dough", "paused": True}]}),
    ask("what timers do I have", reply="reading lamp"),
    ask("what alarms do I have", reply="6:30"),
    ask("what reminders do I have", reply="feed the cat"),
]

PLUGINS = [
    ask("name the visitors", ["Grandma"]),
    ask("who has been here", ["Grandma"]),
    ask("call the roll", reply="Grandma"),
    run("ask sign the guest book", {"awaits_answer": True}),
    ask("uncle", reply="That makes 2 guests."),
    ask("strike out", reply="Did strike for Uncle."),
    run("ask xyzzy auntie", {"tier": "pre-route", "reply": "That makes 2 guests."}),
    ask("witness two minutes at 30 percent on the glow", {"length": 120, "devices": [LAMP["id"]]}),
    ask(
        "try the host",
        {
            "slept": True,
            "zone": "Europe/Berlin",
            "zones": True,
            "summer": "2027-07-01T19:00:00+09:00",
            "random": 16,
            "keys": ["v1/guests", "v1/initialized"],
            "password": True,
            "sealed": [True, True],
            "greeting": "cheers",
            "volume": 7,
            "cancelled": True,
            "jobs": ["later"],
            "raised": True,
            "devices": ["Reading Lamp"],
            "area": "Study",
            "before": {"attributes": {"brightness": 60}},
            "after": {"attributes": {"brightness": 40}},
            "complete": "needs-setup",
            "converse": "needs-setup",
        },
    ),
    run("agents run witness-agent", {"context": "This was run 2."}),
    run("devices scan", [{"manager": "witness-manager", "found": 2}]),
    run("routines run reading", {"reply": "~Enjoy the book."}),
    run("devices state glow", {"devices": [{"attributes": {"brightness": 75}}]}),
]

VERBS = [
    run("commands", [{"name": "set_timer"}, {"name": "try_host", "package": "witness-command"}]),
    run(
        "plan",
        {"calls": [{"command": "set_timer", "arguments": {"seconds": 420, "label": "eggs"}}]},
        input='{"text": "boil some eggs", "room": null}',
    ),
    run("plan", {"calls": [{"ask": "seconds"}]}, input='{"text": "set a timer"}'),
    run("plan", input="not JSON"),
    run("chat", {"reply": "~Grandma"}, input="read the guest book"),
    run(
        "mcp",
        [{"result": {"tools": [{"name": "read_guest_book"}]}}, {"result": {"isError": False}}],
        input=mcp(
            ("tools/list", {}),
            ("resources/read", {"uri": "jarvis://devices"}),
            ("tools/call", {"name": "read_guest_book", "arguments": {}}),
        ),
    ),
    run("models"),
    run("dictate status"),
    run("pair key script"),
    run("pair"),
    run("plugin new hello --kind command"),
    run("pantry info nothing --offline", status=4),
    run("config set history.keep-days never", status=2),
]

PACKAGES = [
    run("pantry registry check registry"),
    run("pantry rollback witness-phrases --yes"),
    run("pantry update witness-phrases --offline --yes", {"installed": [{"version": "1.1.0"}]}),
    run("pantry verify witness-agent@1.0.0 --registry registry"),
    run("pantry registry add town registry", home="new"),
    run("pantry registry refresh", home="new"),
    run("pantry install witness-agent", home="new", status=6),
    run("pantry install witness-agent --yes", {"installed": [{"version": "1.0.0"}]}, home="new"),
    run("pantry search witness", [{"name": "witness-agent", "verified": True}], home="new"),
    run("pantry install witness-phrases --yes", {"installed": [{"version": "1.1.0"}]}, home="new"),
]

BACKUP = [
    run("restore home.backup", home="restored", input=PASSPHRASE),
    run("config", {"room": "Attic"}, home="restored"),
    run("history", [{"heard": "add nails to the shopping list"}], home="restored"),
    run("secret rotate --to file", home="restored"),
    run("secret list", [{"key": "NTFY_TOKEN", "set": True}], home="restored"),
    run("doctor", home="restored"),
]

ROUTES = [
    call("GET /me", {"client": {"name": "Old phone", "role": "owner"}}),
    call("GET /me", {"client": {"name": "doorbell", "role": "member"}}, **{"as": "key"}),
    call("GET /clients", {"error": {"code": "forbidden"}}, status=403, **{"as": "key"}),
    call("GET /alerts", {"alerts": [{"message": "The job came due."}]}, wait=True),
    call("GET /alerts", {"alerts": [{"package": "timers", "message": "~stew"}]}, wait=True),
    call("GET /devices", {"devices": [LAMP]}),
    call("POST /devices/light.witness_lamp/actions", {"state": "off"}, {"action": "turn_off"}),
    call("GET /packages/witness-command"),
    call("GET /commands"),
    call(
        "POST /commands/show_arguments",
        {"answers": [{"data": ARGUMENTS}]},
        {"arguments": ARGUMENTS},
    ),
    call("POST /commands/read_list", {"reply": "~tea"}, {"arguments": {"list": "shopping"}}),
    call(
        "POST /turns",
        [{"event": "planned"}, {"event": "reply"}, {"event": "turn"}],
        {"text": "sign the guest book for Grandpa"},
        stream=True,
    ),
    call("POST /turns", {"reply": "Did strike for Grandpa."}, {"button": "strike"}),
]

LOCK = [run("pantry install --lock packages.lock --yes")]

SESSIONS: list[dict[str, Any]] = [
    {"clock": NOON + 1800, "serve": False, "steps": STORED + PLUGINS + VERBS + PACKAGES + BACKUP},
    {"clock": NOON + 4 * 3600, "serve": True, "steps": ROUTES},
    {"clock": NOON + 5 * 3600, "serve": False, "steps": LOCK},
]
