"""A Logitech Harmony hub with a television, an amplifier and a cable box.

Usage: harmony_hub.py ADDRESS
"""

import asyncio
import json
import sys
from typing import Any

from aiohttp import web
from console import answer_searches, obey

REMOTE_ID = 4242
KIND = "urn:myharmony-com:device:harmony:1"
VOLUME = ["VolumeUp", "VolumeDown", "Mute"]
APPLIANCES = {
    "71": ("Samsung TV", "Television", ["PowerOn", "PowerOff", "InputHdmi1", *VOLUME]),
    "72": ("Amplifier", "StereoReceiver", ["PowerOn", "PowerOff", "InputPhono", *VOLUME]),
    "73": ("Cable Box", "PVR", ["PowerToggle", "ChannelUp", "Select", "Play", "Pause"]),
}


def group(appliance: str, buttons: list[str]) -> dict[str, Any]:
    def function(name: str) -> dict[str, str]:
        action = {"command": name, "type": "IRCommand", "deviceId": appliance}
        return {"name": name, "label": name, "action": json.dumps(action)}

    return {"name": "Buttons", "function": [function(name) for name in buttons]}


ACTIVITIES: list[dict[str, Any]] = [
    {"id": "-1", "label": "PowerOff", "type": "PowerOff", "roles": [], "controlGroup": []},
    {
        "id": "31",
        "label": "Listen to Records",
        "type": "VirtualCdMulti",
        "roles": {"VolumeActivityRole": "72"},
        "controlGroup": [group("72", VOLUME)],
    },
    {
        "id": "32",
        "label": "Watch TV",
        "type": "VirtualTelevisionN",
        "roles": {"VolumeActivityRole": "71", "ChannelChangingActivityRole": "73"},
        "controlGroup": [group("71", VOLUME), group("73", APPLIANCES["73"][2][1:])],
    },
]
CONFIG = {
    "activity": ACTIVITIES,
    "device": [
        {"id": key, "label": label, "type": kind, "controlGroup": [group(key, buttons)]}
        for key, (label, kind, buttons) in APPLIANCES.items()
    ],
    "sequence": [{"id": 5, "name": "Night Mode"}],
}


class Hub:
    def __init__(self) -> None:
        # "noisy" puts garbage before each answer, "garbage" sends nothing else, "silent" sends
        # nothing, and "refusing" turns down every press.
        self.mode = "normal"
        self.activity = "-1"
        self.emitted: list[str] = []
        self.sockets: set[web.WebSocketResponse] = set()
        self.held: set[str] = set()

    def report(self) -> dict[str, Any]:
        emitted, self.emitted = self.emitted, []
        return {"activity": self.activity, "emitted": emitted, "held": sorted(self.held)}

    async def provision(self, request: web.Request) -> web.Response:
        if request.headers.get("Origin") != "http://sl.dhg.myharmony.com":
            return web.Response(status=400)
        if (await request.json())["cmd"] != "setup.account?getProvisionInfo":
            return web.json_response({"code": "417"}, status=417)
        data = {
            "activeRemoteId": REMOTE_ID,
            "discoveryServer": "https://svcs.myharmony.com/Discovery/Discovery.svc",
        }
        return web.json_response({"code": "200", "msg": "OK", "data": data})

    async def converse(self, request: web.Request) -> web.StreamResponse:
        if dict(request.query) != {"domain": "svcs.myharmony.com", "hubId": str(REMOTE_ID)}:
            return web.Response(status=401)
        socket = web.WebSocketResponse()
        await socket.prepare(request)
        self.sockets.add(socket)
        try:
            async for message in socket:
                if self.mode in ("noisy", "garbage"):
                    for junk in ['{"id": ', "[1, 2]", '{"id": {}, "code": [], "data": 3}']:
                        await socket.send_str(junk)
                    await socket.send_bytes(b"\xff\x00")
                if self.mode not in ("garbage", "silent"):
                    await self.serve(socket, message.json()["hbus"])
        finally:
            self.sockets.discard(socket)
        return socket

    async def serve(self, socket: web.WebSocketResponse, request: dict[str, Any]) -> None:
        async def answer(data: Any = None, code: int = 200, **fields: str) -> None:
            reply = {"cmd": request["cmd"], "id": request["id"], "code": code, "msg": "OK"}
            await socket.send_json({**reply, "data": data or {}, **fields})

        parameters = request["params"]
        match request["cmd"].removeprefix("vnd.logitech.harmony/vnd.logitech."):
            case "harmony.engine?config":
                await answer(CONFIG)
            case "harmony.engine?getCurrentActivity":
                await answer({"result": self.activity})
            case "connect.discoveryinfo?get":
                await answer({"friendlyName": "Harmony Hub", "remoteId": str(REMOTE_ID)})
            case "vnd.logitech.connect/vnd.logitech.statedigest?get":
                await answer({"activityId": self.activity, "configVersion": 9, "syncStatus": 0})
            case "harmony.activityengine?runactivity":
                self.activity = parameters["activityId"]
                await answer()
                await answer({"done": "1", "total": "2"}, 100, cmd="harmony.engine?startActivity")
                finished = {"activityId": self.activity, "errorCode": "200"}
                notice = {"type": "harmony.engine?startActivityFinished", "data": finished}
                for listener in list(self.sockets):
                    await listener.send_json(notice)
                await answer(cmd="harmony.engine?startActivity")
            case "harmony.engine?changeChannel":
                self.emitted.append(f"channel {parameters['channel']}")
                await answer()
            case "harmony.engine?holdAction":
                if not self.hold(parameters["status"], parameters["action"]):
                    await answer(code=566, msg="Command not found")
            case _:
                await answer(code=404, msg="Unknown command")

    def hold(self, status: str, written: str) -> bool:
        action = json.loads(written.replace("::", ":"))
        label, _, buttons = APPLIANCES.get(action.get("deviceId"), ("", "", []))
        if action.get("sequenceId") == "5":
            name = "sequence 5"
        elif action.get("command") in buttons and self.mode != "refusing":
            name = f"{label} {action['command']}"
        else:
            return False
        if status == "press":
            self.held.add(name)
            self.emitted.append(name)
        elif status == "hold":
            self.emitted[-1] = f"{name} held"
        else:
            self.held.discard(name)
        return True


async def main(address: str) -> None:
    hub = Hub()
    app = web.Application()
    app.add_routes([web.post("/", hub.provision), web.get("/", hub.converse)])
    runner = web.AppRunner(app)
    await runner.setup()
    await web.TCPSite(runner, address, 8088).start()
    found = f"HTTP/1.1 200 OK\r\nST: {KIND}\r\nLOCATION: http://{address}:8088/description.xml\r\n"
    answer_searches(
        address,
        "239.255.255.250",
        1900,
        lambda question: [f"{found}\r\n".encode()] if KIND.encode() in question else [],
    )
    await obey(hub)


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1]))
