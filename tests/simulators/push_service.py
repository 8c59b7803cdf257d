"""A push service on loopback, which also holds the browser's keys and so can read each message.

`http_ece` decrypts them and `py_vapid` checks their signatures. It prints its address.

POST /subscriptions  {"key": the home's}  gives what `PushSubscription.toJSON` would
POST /ID                                  takes a push
PUT  /ID             [500, 410]           sets the statuses of the next pushes
GET  /ID                                  gives every push so far, and the status that it got
"""

import json
import os
import time
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

import http_ece
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from py_vapid import Vapid02
from py_vapid.utils import b64urldecode, b64urlencode

LONGEST_VALID_SECONDS = 86_400


@dataclass
class Subscription:
    home_key: str
    key: Any = field(default_factory=lambda: ec.generate_private_key(ec.SECP256R1()))
    secret: bytes = field(default_factory=lambda: os.urandom(16))
    statuses: list[int] = field(default_factory=list)
    pushes: list[dict[str, Any]] = field(default_factory=list)

    def keys(self) -> dict[str, str]:
        point = self.key.public_key().public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
        return {"p256dh": b64urlencode(point), "auth": b64urlencode(self.secret)}

    def is_signed(self, authorization: str) -> bool:
        # py_vapid takes no space after the comma, though RFC 8292's own example has one.
        header = authorization.replace(", ", ",")
        parts = dict(part.split("=", 1) for part in header.removeprefix("vapid ").split(","))
        claims = json.loads(b64urldecode(parts["t"].split(".")[1].encode()))
        return bool(
            Vapid02.verify(header)
            and parts["k"] == self.home_key
            and claims["aud"] == origin
            and 0 < claims["exp"] - time.time() <= LONGEST_VALID_SECONDS
        )


subscriptions: dict[str, Subscription] = {}


class Handler(BaseHTTPRequestHandler):
    def do_POST(self) -> None:
        if self.path == "/subscriptions":
            path = f"/{os.urandom(8).hex()}"
            subscriptions[path] = Subscription(json.loads(self.body())["key"])
            self.answer(201, {"endpoint": origin + path, "keys": subscriptions[path].keys()})
            return
        to = subscriptions[self.path]
        text = http_ece.decrypt(
            self.body(),
            private_key=to.key,
            auth_secret=to.secret,
            version=self.headers["Content-Encoding"],
        )
        status = to.statuses.pop(0) if to.statuses else 201
        if not to.is_signed(self.headers["Authorization"]):
            status = 403
        to.pushes.append(
            {"status": status, "urgency": self.headers["Urgency"], "text": text.decode()}
        )
        self.answer(status, {})

    def do_PUT(self) -> None:
        subscriptions[self.path].statuses = json.loads(self.body())
        self.answer(200, {})

    def do_GET(self) -> None:
        self.answer(200, subscriptions[self.path].pushes)

    def body(self) -> bytes:
        return self.rfile.read(int(self.headers["Content-Length"]))

    def answer(self, status: int, value: object) -> None:
        body = json.dumps(value).encode()
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: Any) -> None:
        pass


server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
origin = f"http://127.0.0.1:{server.server_port}"
print(origin, flush=True)
server.serve_forever()
