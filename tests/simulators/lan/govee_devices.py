"""Simulated Govee devices: a light at HOST, and a cloud at 127.0.0.1:8443 that also has a plug.

Usage: govee_devices.py HOST [OWN_ADDRESS_FOR_MULTICAST BROADCAST_ADDRESS]

The light's status lags its commands, and with the trouble "slow" by seconds. A "slow" cloud takes
as long as the real one. The "router" may have the trouble "drops multicast" or "drops all".
"""

import asyncio
import json
import socket
import sys
from functools import partial

import harness
from aiohttp import web
from harness import Json

KEY = "0a1b2c3d-simulated-key"
GROUP = "239.255.255.250"
SCAN_PORT, ANSWER_PORT, COMMAND_PORT, CLOUD_PORT = 4001, 4002, 4003, 8443
LIGHT, PLUG = "1F:80:C5:32:32:36:72:4E", "2A:11:D4:AD:FC:B5:BA:CC"
LISTED = {LIGHT: ("Bedside Lamp", "H6008", "light"), PLUG: ("Humidifier", "H5083", "socket")}
KINDS = {
    "powerSwitch": "on_off",
    "brightness": "range",
    "colorRgb": "color_setting",
    "colorTemperatureK": "color_setting",
}

values: dict[str, dict[str, int]] = {
    LIGHT: {"powerSwitch": 0, "brightness": 100, "colorRgb": 0, "colorTemperatureK": 2700},
    PLUG: {"powerSwitch": 0},
}
cloud = {"requests": 0}
# What the light's status says.
shown = dict(values[LIGHT])


def change(device: str, instance: str, value: int) -> None:
    values[device][instance] = value
    if instance == "colorRgb":
        values[device]["colorTemperatureK"] = 0
    lag = 2.5 if harness.troubles.get("Bedside Lamp") == "slow" else 0.3
    asyncio.get_running_loop().call_later(lag, shown.update, dict(values[LIGHT]))


def obey(command: str, data: Json, host: str) -> Json | None:
    light = shown
    match command:
        case "scan":
            return {"ip": host, "device": LIGHT, "sku": "H6008", "wifiVersionSoft": "1.02.03"}
        case "devStatus":
            return {
                "onOff": light["powerSwitch"],
                "brightness": light["brightness"],
                "color": dict(zip("rgb", light["colorRgb"].to_bytes(3, "big"), strict=True)),
                "colorTemInKelvin": light["colorTemperatureK"],
            }
        case "turn" | "brightness":
            change(LIGHT, "powerSwitch" if command == "turn" else command, data["value"])
        case "colorwc" if data["colorTemInKelvin"]:
            change(LIGHT, "colorTemperatureK", data["colorTemInKelvin"])
        case "colorwc":
            change(LIGHT, "colorRgb", int.from_bytes([data["color"][c] for c in "rgb"], "big"))
    return None


def capabilities(device: str) -> list[Json]:
    ranges = {"brightness": (1, 100), "colorRgb": (0, 0xFFFFFF), "colorTemperatureK": (2700, 6500)}
    return [
        {
            "type": f"devices.capabilities.{KINDS[instance]}",
            "instance": instance,
            "parameters": {
                "range": dict(zip(("min", "max"), ranges.get(instance, (0, 1)), strict=True))
            },
            "state": {"value": value},
        }
        for instance, value in values[device].items()
    ]


async def serve_cloud(request: web.Request) -> web.Response:
    cloud["requests"] += 1
    await request.read()
    if request.headers.get("Govee-API-Key") != KEY:
        return web.json_response({"message": "Invalid API Key", "status": 401}, status=401)
    match harness.troubles.get("cloud"):
        case "slow":
            await asyncio.sleep(4 if request.match_info["path"] == "device/control" else 2)
        case "busy":
            return web.Response(status=429, headers={"Retry-After": "3600"})
        case "garbled":
            return web.Response(text="<html>")
    if request.match_info["path"] == "user/devices":
        data = [
            {"device": device, "deviceName": name, "sku": model, "type": f"devices.types.{kind}"}
            | {"capabilities": capabilities(device)}
            for device, (name, model, kind) in LISTED.items()
        ]
        return web.json_response({"code": 200, "message": "success", "data": data})
    payload = (await request.json())["payload"]
    device = payload["device"]
    if request.match_info["path"] == "device/control":
        wanted = payload["capability"]
        known = [(one["type"], one["instance"]) for one in capabilities(device)]
        if (wanted["type"], wanted["instance"]) not in known:
            return web.json_response({"code": 400, "msg": "devices not support this instance"})
        change(device, wanted["instance"], wanted["value"])
    payload["capabilities"] = capabilities(device)
    return web.json_response({"code": 200, "msg": "success", "payload": payload})


async def main(host: str, own_address: str = "", broadcast: str = "") -> None:
    def hear(packet: bytes, peer: harness.Peer) -> None:
        if not packet.startswith(b"{") or harness.is_lost("Bedside Lamp", packet):
            return
        message = json.loads(packet)["msg"]
        if data := obey(message["cmd"], message["data"], host):
            reply = json.dumps({"msg": {"cmd": message["cmd"], "data": data}}).encode()
            for datagram in harness.datagrams("Bedside Lamp", reply):
                commands.sendto(datagram, (peer[0], ANSWER_PORT))

    def route(dropped_by: tuple[str, ...], packet: bytes, peer: harness.Peer) -> None:
        if harness.troubles.get("router") not in dropped_by:
            hear(packet, peer)

    commands = harness.listen(host, COMMAND_PORT, hear)
    harness.listen(host, SCAN_PORT, hear)
    if own_address:
        membership = socket.inet_aton(GROUP) + socket.inet_aton(own_address)
        harness.listen(broadcast, SCAN_PORT, partial(route, ("drops all",)))
        group = harness.listen(GROUP, SCAN_PORT, partial(route, ("drops all", "drops multicast")))
        group.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
    app = web.Application()
    app.router.add_route("*", "/router/api/v1/{path:.*}", serve_cloud)
    runner = web.AppRunner(app)
    await runner.setup()
    await web.TCPSite(runner, "127.0.0.1", CLOUD_PORT).start()
    await harness.take_orders(lambda: {LISTED[d][0]: values[d] for d in values} | {"cloud": cloud})


if __name__ == "__main__":
    asyncio.run(main(*sys.argv[1:]))
