"""An Apple TV's side of HomeKit pair-setup and pair-verify. Both check all that they are sent."""

import hashlib
import json
import secrets
from collections.abc import Generator
from pathlib import Path

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from cryptography.hazmat.primitives.asymmetric.x25519 import X25519PrivateKey, X25519PublicKey
from cryptography.hazmat.primitives.ciphers.aead import ChaCha20Poly1305
from cryptography.hazmat.primitives.hashes import SHA512
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from pyatv.auth.hap_tlv8 import read_tlv, write_tlv
from srptools import SRPContext, SRPServerSession, constants

IDENTIFIER, SALT, KEY, PROOF, ENCRYPTED, STEP, ERROR, SIGNATURE = 1, 2, 3, 4, 5, 6, 7, 10
PIN = "0427"
TV_ID = b"5D797FD3-3538-427E-A47B-A32FC6CF3A6A"
REFUSAL = {STEP: b"\x04", ERROR: b"\x02"}

Records = dict[int, bytes]
# It is sent each request, and yields each answer.
Dialogue = Generator[Records, Records, None]


def derive(secret: bytes, salt: str, purpose: str) -> bytes:
    return bytes(HKDF(SHA512(), 32, salt.encode(), purpose.encode()).derive(secret))


class Envelope:
    def __init__(self, secret: bytes, name: str) -> None:
        self.cipher = ChaCha20Poly1305(derive(secret, f"{name}-Salt", f"{name}-Info"))

    def seal(self, nonce: bytes, records: Records) -> bytes:
        return bytes(self.cipher.encrypt(bytes(4) + nonce, write_tlv(records), None))

    def open(self, nonce: bytes, message: Records) -> Records:
        return dict(read_tlv(self.cipher.decrypt(bytes(4) + nonce, message[ENCRYPTED], None)))


class Keyring:
    """The remotes that have paired. They are kept in a file, to outlast a restart."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.signer = Ed25519PrivateKey.from_private_bytes(bytes(range(32)))

    def remotes(self) -> dict[str, str]:
        return dict(json.loads(self.path.read_text())) if self.path.exists() else {}

    def set_up(self) -> Dialogue:
        context = SRPContext(
            "Pair-Setup",
            PIN,
            prime=constants.PRIME_3072,
            generator=constants.PRIME_3072_GEN,
            hash_func=hashlib.sha512,
        )
        salt = b"\x80" + secrets.token_bytes(15)
        verifier = context.get_common_password_verifier(context.get_common_password_hash(salt))
        session = SRPServerSession(context, f"{verifier:x}", secrets.token_hex(32))
        request = yield {STEP: b"\x02", SALT: salt, KEY: bytes.fromhex(session.public)}

        shared, proof, own_proof = (
            bytes.fromhex(value if isinstance(value, str) else value.decode())
            for value in session.process(request[KEY].hex(), salt.hex())
        )
        if request[PROOF] != proof:
            yield REFUSAL
            return
        request = yield {STEP: b"\x04", PROOF: own_proof}

        def binding(side: str) -> bytes:
            return derive(shared, f"Pair-Setup-{side}-Sign-Salt", f"Pair-Setup-{side}-Sign-Info")

        envelope = Envelope(shared, "Pair-Setup-Encrypt")
        remote = envelope.open(b"PS-Msg05", request)
        signed = binding("Controller") + remote[IDENTIFIER] + remote[KEY]
        Ed25519PublicKey.from_public_bytes(remote[KEY]).verify(remote[SIGNATURE], signed)
        known = {**self.remotes(), remote[IDENTIFIER].decode(): remote[KEY].hex()}
        self.path.write_text(json.dumps(known))
        key = self.signer.public_key().public_bytes_raw()
        signature = self.signer.sign(binding("Accessory") + TV_ID + key)
        identity = {IDENTIFIER: TV_ID, KEY: key, SIGNATURE: signature}
        yield {STEP: b"\x06", ENCRYPTED: envelope.seal(b"PS-Msg06", identity)}

    def verify(self, theirs: bytes, agreed: list[bytes], is_impostor: bool) -> Dialogue:
        """Adds the shared secret to `agreed` if the remote is a known one."""
        private = X25519PrivateKey.generate()
        ours = private.public_key().public_bytes_raw()
        shared = private.exchange(X25519PublicKey.from_public_bytes(theirs))
        envelope = Envelope(shared, "Pair-Verify-Encrypt")
        signer = Ed25519PrivateKey.generate() if is_impostor else self.signer
        identity = {IDENTIFIER: TV_ID, SIGNATURE: signer.sign(ours + TV_ID + theirs)}
        request = yield {STEP: b"\x02", KEY: ours, ENCRYPTED: envelope.seal(b"PV-Msg02", identity)}

        remote = envelope.open(b"PV-Msg03", request)
        key = self.remotes().get(remote[IDENTIFIER].decode())
        if key is None:
            yield REFUSAL
            return
        signed = theirs + remote[IDENTIFIER] + ours
        Ed25519PublicKey.from_public_bytes(bytes.fromhex(key)).verify(remote[SIGNATURE], signed)
        agreed.append(shared)
        yield {STEP: b"\x04"}
