"""Makes a release's compatibility fixtures: `freeze.py BINARY VERSION`. Run scripts/freeze."""

import hashlib
import json
import os
import re
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import household
import recording
from stage import Stage

RELEASES = Path(__file__).resolve().parent.parent
PROJECT = RELEASES.parent.parent
# A home records where its registries and packages came from, so this must name nobody.
STAGE = Path("/tmp/jarvis-freeze")
STORED = ["home", "registry", "home.backup", "packages.lock", "credentials.json", "authority.crt"]
SUMS = "SHA256SUMS"
MOST_BYTES = 1_500_000


def main(binary: Path, version: str) -> None:
    release = RELEASES / version
    if (release / SUMS).exists():
        raise SystemExit(f"{version} is frozen, for good. Raise the version in Cargo.toml first.")
    if not (release / "source").is_dir():
        raise SystemExit(
            f"Copy the last release's `source` folder into {release}, and add what is new to it."
        )
    if STAGE.exists():
        raise SystemExit(f"{STAGE} is in the way. Remove it, unless another freeze is running.")
    STAGE.mkdir(mode=0o700)
    try:
        frozen = freeze(Stage(binary, STAGE, household.NOON), release / "source", version)
        check(frozen)
        listed = [path.relative_to(frozen) for path in files(frozen)]
        sums = [
            f"{hashlib.sha256((frozen / it).read_bytes()).hexdigest()}  {it}\n" for it in listed
        ]
        (frozen / SUMS).write_text("".join(sums))
        for old in release.iterdir():
            if old.name != "source":
                shutil.rmtree(old) if old.is_dir() else old.unlink()
        shutil.copytree(frozen, release, dirs_exist_ok=True, copy_function=shutil.copyfile)
    finally:
        shutil.rmtree(STAGE)
    print(f"Froze {release}. Name its plugins in sdk/tests/it/released.rs, and commit.")


def freeze(stage: Stage, source: Path, version: str) -> Path:
    if stage.run("--version").split() != ["jarvis", version]:
        raise SystemExit(f"{stage.binary} is not Jarvis {version}.")
    (STAGE / ".gitconfig").write_text("[user]\nname = Jarvis\nemail = jarvis@localhost\n")
    for manifest in shutil.copytree(source, STAGE / "source").glob("*/Cargo.toml"):
        shutil.copy(PROJECT / "Cargo.lock", manifest.parent)
        stage.build(manifest.parent)
    household.live(stage, version)

    frozen = STAGE / "frozen"
    shutil.copytree(source, frozen / "source")
    shutil.copytree(PROJECT / "wit", frozen / "wit")
    for name in STORED:
        if (STAGE / name).is_dir():
            shutil.copytree(STAGE / name, frozen / name, ignore=shutil.ignore_patterns(".git"))
        else:
            shutil.copy(STAGE / name, frozen)
    (frozen / ".gitattributes").write_text("* -text linguist-generated\n")
    (frozen / ".gitignore").write_text("# Whatever the user's own rules ignore.\n!*\n")

    # Only now, since asking changes the home.
    tokens = json.loads((STAGE / "credentials.json").read_text())
    (frozen / "verbs.txt").write_text("".join(f"{line}\n" for line in recording.verbs(stage)))
    write_json(frozen / "answers.json", list(recording.sessions(stage, tokens)))
    with stage.serving():
        document = stage.request("GET /api/v1/openapi.json", None, tokens["phone"])[1]
    write_json(frozen / "openapi.json", json.loads(document))
    return frozen


def write_json(path: Path, value: object) -> None:
    path.write_text(json.dumps(value, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())


def check(frozen: Path) -> None:
    """They are committed, so they must be small and say nothing about this machine."""
    size = sum(path.stat().st_size for path in files(frozen))
    if size > MOST_BYTES:
        raise SystemExit(f"The fixtures take {size} bytes, and may take {MOST_BYTES}.")
    own = [f"{Path.home()}/", str(PROJECT), os.environ["JARVIS_PLUGIN_TARGET_DIR"]]
    own += [name for name in [socket.gethostname()] if len(name) > 7 and name != "localhost"]
    mirror = r"registry/src/(?!index\.crates\.io-)[^/]+"
    telltale = re.compile("|".join([*map(re.escape, own), mirror]).encode())
    log = subprocess.check_output(["git", "-C", STAGE / "registry", "log"])
    for where, contents in [
        ("The registry's log", log),
        *((it, it.read_bytes()) for it in files(frozen)),
    ]:
        if found := telltale.search(contents):
            raise SystemExit(f"{where} gives away {found[0]!r}.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), sys.argv[2])
