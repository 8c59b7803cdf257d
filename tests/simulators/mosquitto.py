"""Becomes a real mosquitto on loopback, with its files in the current folder. It keeps nothing."""

import argparse
import getpass
import os
import socket
import subprocess
import time
from pathlib import Path


def configuration(options: argparse.Namespace) -> str:
    lines = [f"listener {options.port} 127.0.0.1", f"user {getpass.getuser()}"]
    lines += ["pid_file mosquitto.pid", "log_dest file mosquitto.log"]
    if options.login:
        subprocess.run(["mosquitto_passwd", "-b", "-c", "passwords", *options.login], check=True)
    lines.append("password_file passwords" if options.login else "allow_anonymous true")
    if options.tls:
        request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=broker -days 2"
        files = ["-keyout", "broker.key", "-out", "broker.crt"]
        subprocess.run([*request.split(), *files], check=True, capture_output=True)
        lines += [f"listener {options.tls} 127.0.0.1", "certfile broker.crt", "keyfile broker.key"]
    return "\n".join(lines) + "\n"


def say_when_ready(broker: int, port: int) -> None:
    while os.getppid() == broker:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                print("ready", flush=True)
                return
        time.sleep(0.02)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("port", type=int)
    parser.add_argument("--login", nargs=2, metavar=("USER", "PASSWORD"))
    parser.add_argument("--tls", type=int, metavar="PORT", help="a second port, with broker.crt")
    options, broker = parser.parse_args(), os.getpid()
    Path("mosquitto.conf").write_text(configuration(options))
    if os.fork() == 0:
        say_when_ready(broker, options.tls or options.port)
    else:
        os.execvp("mosquitto", ["mosquitto", "-c", "mosquitto.conf"])


if __name__ == "__main__":
    main()
