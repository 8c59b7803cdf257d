"""A Philips Hue bridge on 127.0.0.1: pairing, and the CLIP v2 API over HTTPS.

Usage: hue_bridge.py PORT CERTIFICATE

CERTIFICATE is a file that is made if it is missing, so another name is another certificate.
"""

import asyncio
import json
import ssl
import sys
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import hue_home
from aiohttp import web
from console import obey
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

AT_ONCE = 3
FEATURES = ("on", "dimming", "color", "color_temperature")


def make_certificate(path: Path) -> None:
    """Like a real one, it names the bridge's id and not its address."""
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, hue_home.BRIDGE_ID)])
    start = datetime(2020, 1, 1)
    end = start + timedelta(days=20 * 365)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, start, end)
    pem, form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    private = key.private_bytes(pem, form, serialization.NoEncryption())
    path.write_bytes(private + builder.sign(key, hashes.SHA256()).public_bytes(pem))


def clip(data: list[Any], errors: list[str], status: int = 200) -> web.Response:
    body = {"errors": [{"description": error} for error in errors], "data": data}
    return web.json_response(body, status=status)


class Bridge:
    def __init__(self) -> None:
        self.resources = {resource["id"]: resource for resource in hue_home.furnish()}
        self.key = "simulated-application-key"
        # The button is pressed once this many attempts to pair have been turned down.
        self.attempts_before_press = 1
        self.busy_answers = 0
        self.garbage: str | None = None
        self.is_silent = False
        self.unpowered: list[str] = []
        # It warns about these, though they obey.
        self.doubted: list[str] = []
        self.under_way = 0
        self.heard: list[str] = []

    def all(self, kind: str) -> list[Any]:
        return [it for it in self.resources.values() if kind in ("", it["type"])]

    def report(self) -> dict[str, Any]:
        heard, self.heard = self.heard, []
        return {"heard": heard, **{it["metadata"]["name"]: it for it in self.all("light")}}

    async def config(self, _: web.Request) -> web.Response:
        config = {"bridgeid": hue_home.BRIDGE_ID.upper(), "mac": hue_home.MAC, "modelid": "BSB002"}
        return web.json_response(config)

    async def create_user(self, request: web.Request) -> web.Response:
        if not isinstance((await request.json()).get("devicetype"), str):
            return web.json_response([{"error": {"type": 5, "description": "no devicetype"}}])
        if self.attempts_before_press > 0:
            self.attempts_before_press -= 1
            error = {"type": 101, "address": "", "description": "link button not pressed"}
            return web.json_response([{"error": error}])
        return web.json_response([{"success": {"username": self.key}}])

    async def events(self, request: web.Request) -> web.StreamResponse:
        stream = web.StreamResponse(headers={"Content-Type": "text/event-stream"})
        await stream.prepare(request)
        await asyncio.Event().wait()
        return stream

    async def resource(self, request: web.Request) -> web.Response:
        kind = request.match_info.get("kind", "")
        self.heard.append(f"{request.method} {kind}")
        if request.headers.get("hue-application-key") != self.key:
            return clip([], ["unauthorized user"], 403)
        if self.is_silent:
            await asyncio.Event().wait()
        if self.garbage is not None:
            return web.Response(text=self.garbage)
        if self.busy_answers > 0 or self.under_way == AT_ONCE:
            self.busy_answers = max(self.busy_answers - 1, 0)
            return web.Response(status=429, text="<html>Too many requests</html>")
        self.under_way += 1
        try:
            body = await request.read()
            await asyncio.sleep(0.01)
        finally:
            self.under_way -= 1
        for radio in self.all("zigbee_connectivity"):
            name = self.resources[radio["owner"]["rid"]]["metadata"]["name"]
            radio["status"] = "connectivity_issue" if name in self.unpowered else "connected"
        if request.method == "GET":
            return clip(self.all(kind), [])
        target = self.resources.get(request.match_info["id"])
        if target is None or target["type"] != kind:
            return clip([], ["Not Found"], 404)
        return self.put(target, json.loads(body))

    def put(self, target: dict[str, Any], body: dict[str, Any]) -> web.Response:
        if target["type"] == "scene":
            if body != {"recall": {"action": "active"}}:
                return clip([], ["invalid recall"], 400)
            target["status"]["active"] = "static"
            orders = [(self.resources[a["target"]["rid"]], a["action"]) for a in target["actions"]]
        elif any(name not in FEATURES or name not in target for name in body):
            return clip([], ["attribute is not supported"], 400)
        elif target["type"] == "grouped_light":
            orders = [(light, body) for light in self.lights_in(target["owner"])]
        else:
            orders = [(target, body)]
        errors = []
        for light, order in orders:
            if light["metadata"]["name"] in self.unpowered:
                what = f"device ({target['type']}) has communication issues"
                errors = [f"{what}, command (.on.on) may not have effect"]
            else:
                change(light, order)
            if light["metadata"]["name"] in self.doubted:
                what = f'device ({target["type"]}) is "soft off"'
                errors.append(f"{what}, command (.on) may not have effect")
        return clip([hue_home.link(target)], errors, 207 if errors else 200)

    def lights_in(self, place: dict[str, str]) -> list[Any]:
        children = self.resources[place["rid"]]["children"]
        is_home = place["rtype"] == "bridge_home"
        return [light for light in self.all("light") if is_home or light["owner"] in children]


def change(light: dict[str, Any], order: dict[str, Any]) -> None:
    for feature in order.keys() & light.keys():
        light[feature].update(order[feature])
    if "color_temperature" in light and "color_temperature" in order:
        light["color_temperature"]["mirek_valid"] = True
    elif "color_temperature" in light and "color" in order:
        light["color_temperature"].update(mirek=None, mirek_valid=False)


async def serve(port: int, certificate: Path) -> None:
    if not certificate.exists():
        make_certificate(certificate)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate)
    bridge, app = Bridge(), web.Application()
    app.router.add_get("/api/config", bridge.config)
    app.router.add_post("/api", bridge.create_user)
    app.router.add_get("/eventstream/clip/v2", bridge.events)
    app.router.add_get("/clip/v2/resource", bridge.resource)
    app.router.add_get("/clip/v2/resource/{kind}", bridge.resource)
    app.router.add_put("/clip/v2/resource/{kind}/{id}", bridge.resource)
    runner = web.AppRunner(app)
    await runner.setup()
    await web.TCPSite(runner, "127.0.0.1", port, ssl_context=tls).start()
    await obey(bridge)


if __name__ == "__main__":
    asyncio.run(serve(int(sys.argv[1]), Path(sys.argv[2])))
