"""What a household and a plugin's author do with the release. It is all left on the stage."""

import base64
import hmac
import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from stage import Stage

# Monday 2027-03-01, at noon in the home's zone.
NOON = 1_803_898_800
PASSPHRASE = "throw-away passphrase"


def live(stage: Stage, version: str) -> None:
    shutil.copytree(stage.folder / "source/home", stage.folder / "home")
    publish(stage)
    install(stage)
    use(stage)
    pair(stage)
    stage.run("pantry", "lock", "packages.lock")
    drop_bundle(stage.folder / "home", version)
    back_up(stage)


def publish(stage: Stage) -> None:
    def pantry(*words: str) -> None:
        stage.run("pantry", *words, "--registry", "registry")

    stage.run("pantry", "registry", "init", "registry")
    pantry("publish", "source/witness-agent")
    manifest = stage.folder / "source/witness-phrases/plugin.toml"
    first = manifest.read_text()
    for version in ["1.0.0", "1.1.0", "1.2.0"]:
        manifest.write_text(first.replace("1.0.0", version))
        pantry("publish", "source/witness-phrases")
    pantry("verify", "witness-phrases@1.1.0")
    pantry("yank", "witness-phrases@1.2.0")


def install(stage: Stage) -> None:
    for name in ["command", "protocol", "manager"]:
        stage.run("pantry", "install", "--local", f"source/witness-{name}", "--yes")
    for words in [
        "registry add village registry",
        "install witness-agent witness-phrases@1.0.0 --yes",
        "update witness-phrases --yes",
        "pin witness-agent",
        "revoke witness-agent speak",
        "disable weather",
        "remove jokes",
    ]:
        stage.run("pantry", *words.split())


def use(stage: Stage) -> None:
    stage.run("config", "set", "history.keep-days", "365")
    stage.run("secret", "set", "witness-command", "PASSWORD", given="throw-away password")
    stage.run("secret", "set", "witness-command", "SERVER", given="127.0.0.1")
    stage.run("secret", "set", "witness-command", "TOKEN", given="throw-away-token")
    stage.run("secret", "set", "witness-command", "GREETING", "--room", "Study", given="cheers")
    stage.run("devices", "scan")
    edit = ["--name", "Reading Lamp", "--area", "Study", "--alias", "Glow"]
    stage.run("devices", "edit", "light.witness_lamp", *edit)
    stage.run("devices", "edit", "switch.witness_pump", "--hide")
    stage.run("agents", "run", "witness-agent")
    for sentence in [
        "sign the guest book for Grandma",
        "try the host",
        "set the reading lamp to 60 percent",
        "add crème fraîche and tea to the shopping list",
        "create a packing list",
        "add socks to the packing list",
        "set a stew timer for 90 minutes",
        "set a dough timer for 45 minutes",
        "pause the dough timer",
        "turn off the reading lamp at 11 pm",
        "yes",
        "wake me up at 6:30 am on weekdays",
        "remind me tomorrow at 9 am to feed the cat",
    ]:
        print(f"{sentence}: {stage.run('ask', sentence).strip()}")


def pair(stage: Stage) -> None:
    """A phone and a script get their credentials, and the home its certificate authority."""
    with stage.serving():
        secret = json.loads(stage.run("pair", "--json"))["url"].split("#pair=")[1]
        extracted = hmac.digest(b"", base64.urlsafe_b64decode(secret + "="), "sha256")
        proof = hmac.digest(extracted, b"jarvis pairing proof 1\x01", "sha256")
        body = {"proof": base64.urlsafe_b64encode(proof).decode().rstrip("="), "name": "Old phone"}
        phone = json.loads(stage.request("POST /api/v1/pair", body)[1])
    key = json.loads(stage.run("pair", "key", "doorbell", "--room", "Hall", "--json"))
    credentials = {
        "phone": phone["token"],
        "phone_id": phone["client"]["id"],
        "phone_link": f"/#pair={secret}",
        "key": key["token"],
    }
    (stage.folder / "credentials.json").write_text(json.dumps(credentials, indent=2) + "\n")
    with stage.serving("--tls"):
        authority = json.loads((stage.folder / "home/tls/authority.json").read_text())
    (stage.folder / "authority.crt").write_text(authority["certificate"])


def back_up(stage: Stage) -> None:
    """Of a second, smaller home."""
    stage.run("config", "set", "room", "Attic", home="small")
    stage.run("secret", "set", "jarvis", "NTFY_TOKEN", home="small", given="throw-away-token")
    stage.run("ask", "add nails to the shopping list", home="small")
    bundled = json.loads(stage.run("pantry", "list", "--json", home="small"))
    stage.run("pantry", "remove", *[package["name"] for package in bundled], home="small")
    shutil.rmtree(stage.folder / "small/packages/store")
    stage.run("backup", "home.backup", home="small", given=PASSPHRASE)


def drop_bundle(home: Path, version: str) -> None:
    """The release's own packages are megabytes, and a later binary replaces them unread."""
    path = home / "packages/state.json"
    state = json.loads(path.read_text())
    records = state["packages"].values()
    editions = [it[age] for it in records for age in ["current", "previous"] if age in it]
    kept = {it["digest"] for it in editions if it["source"]["kind"] != "bundled"}
    for folder in (home / "packages/store").iterdir():
        if folder.name not in kept:
            shutil.rmtree(folder)
    # So that even this very binary takes itself for a later one.
    path.write_text(path.read_text().replace(state["bundle"]["fingerprint"], version))
    shutil.rmtree(home / "cache")
    with closing(sqlite3.connect(home / "jarvis.db")) as database:
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
