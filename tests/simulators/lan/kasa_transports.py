"""The device's side of KLAP and of the AES transport."""

import hashlib
import json
import os
import struct
from base64 import b64decode, b64encode

from aiohttp import web
from cryptography.hazmat.primitives import padding, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.asymmetric.padding import PKCS1v15
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from harness import Json
from kasa_firmware import Firmware

ACCOUNT = ("home@example.com", "correct horse")
WRONG_TRANSPORT, BAD_KEY, WRONG_LOGIN, NO_SESSION = 1003, -1010, -1501, 9999


def sha256(*parts: bytes) -> bytes:
    return hashlib.sha256(b"".join(parts)).digest()


def seal(key: bytes, iv: bytes, message: Json) -> bytes:
    padder = padding.PKCS7(128).padder()
    plain = padder.update(json.dumps(message).encode()) + padder.finalize()
    return Cipher(algorithms.AES(key), modes.CBC(iv)).encryptor().update(plain)


def unseal(key: bytes, iv: bytes, sealed: bytes) -> Json:
    plain = Cipher(algorithms.AES(key), modes.CBC(iv)).decryptor().update(sealed)
    return dict(json.loads(plain[: -plain[-1]]))


def cookies(session: str) -> dict[str, str]:
    return {"Set-Cookie": f"TP_SESSIONID={session};TIMEOUT=86400"}


def failure(code: int) -> web.Response:
    return web.json_response({"error_code": code})


class Klap:
    def __init__(self, firmware: Firmware) -> None:
        self.firmware = firmware
        self.is_first_version = firmware.version == 1
        inner, outer = ("md5", "md5") if self.is_first_version else ("sha1", "sha256")
        hashes = b"".join(hashlib.new(inner, part.encode()).digest() for part in ACCOUNT)
        self.account = hashlib.new(outer, hashes).digest()
        self.seeds: dict[str, tuple[bytes, bytes]] = {}
        self.proven: set[str] = set()

    def serve(self, request: web.Request, body: bytes) -> web.Response:
        session = request.cookies.get("TP_SESSIONID", "")
        if request.path == "/app":
            return failure(WRONG_TRANSPORT)
        if request.path == "/app/handshake1":
            session, seed = os.urandom(16).hex(), os.urandom(16)
            self.seeds[session] = (body, seed)
            proof = sha256(body, b"" if self.is_first_version else seed, self.account)
            return web.Response(body=seed + proof, headers=cookies(session))
        if session not in self.seeds or "TIMEOUT" in request.cookies:
            return web.Response(status=403)
        theirs, ours = self.seeds[session]
        if request.path == "/app/handshake2":
            if body == sha256(ours, b"" if self.is_first_version else theirs, self.account):
                self.proven.add(session)
            return web.Response(status=200 if session in self.proven else 403)
        secret = theirs + ours + self.account
        sequence = struct.pack(">i", int(request.query["seq"]))
        signing = sha256(b"ldk", secret)[:28] + sequence
        if session not in self.proven or body[:32] != sha256(signing, body[32:]):
            return web.Response(status=403)
        key, iv = sha256(b"lsk", secret)[:16], sha256(b"iv", secret)[:12] + sequence
        sealed = seal(key, iv, self.firmware.answer(unseal(key, iv, body[32:])))
        return web.Response(body=sha256(signing, sealed) + sealed)


class Aes:
    def __init__(self, firmware: Firmware) -> None:
        self.firmware = firmware
        name, password = (hashlib.sha1(part.encode()).hexdigest() for part in ACCOUNT)
        proof = {"password2": password} if firmware.version == 2 else {"password": ACCOUNT[1]}
        login = {"username": name, **proof}
        self.login = {key: b64encode(text.encode()).decode() for key, text in login.items()}
        self.secrets: dict[str, bytes] = {}
        self.tokens: dict[str, str] = {}

    def serve(self, request: web.Request, body: bytes) -> web.Response:
        if request.path != "/app":
            return web.Response(text="<html><body><center>200 OK</center></body></html>")
        outer, session = json.loads(body), request.cookies.get("TP_SESSIONID", "")
        if outer["method"] == "handshake":
            return self.handshake(outer["params"]["key"])
        if session not in self.secrets or "TIMEOUT" in request.cookies:
            return failure(NO_SESSION)
        key, iv = self.secrets[session][:16], self.secrets[session][16:]
        inner = unseal(key, iv, b64decode(outer["params"]["request"]))
        if inner["method"] == "login_device":
            reply = self.log_in(session, inner["params"])
        elif session in self.tokens and request.query.get("token") == self.tokens[session]:
            reply = self.firmware.answer(inner)
        else:
            return failure(NO_SESSION)
        result = {"response": b64encode(seal(key, iv, reply)).decode()}
        return web.json_response({"error_code": 0, "result": result})

    def handshake(self, pem: str) -> web.Response:
        public = serialization.load_pem_public_key(pem.encode())
        if not isinstance(public, rsa.RSAPublicKey) or public.key_size != 1024:
            return failure(BAD_KEY)
        session = os.urandom(16).hex()
        self.secrets[session] = os.urandom(32)
        result = {"key": b64encode(public.encrypt(self.secrets[session], PKCS1v15())).decode()}
        return web.json_response({"error_code": 0, "result": result}, headers=cookies(session))

    def log_in(self, session: str, login: Json) -> Json:
        if login != self.login:
            del self.secrets[session]
            return {"error_code": WRONG_LOGIN}
        self.tokens[session] = os.urandom(16).hex()
        return {"error_code": 0, "result": {"token": self.tokens[session]}}
