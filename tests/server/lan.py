"""Starts the host with its defaults on a make-believe LAN, and reports what a neighbour sees.

It runs only in an empty network namespace, whose two interfaces lead to each other.
"""

import http.client
import json
import os
import ssl
import subprocess
import sys

from zeroconf import Zeroconf

ADDRESS = "192.168.77.1"
SERVICE = "_jarvis._tcp.local."


def make_lan() -> None:
    os.environ["PATH"] += ":/usr/sbin:/sbin"
    if subprocess.check_output(["ip", "-oneline", "address"]):
        sys.exit("This must run in a network namespace of its own.")
    for step in [
        "link set lo up",
        "link add lan0 type veth peer name lan1",
        f"address add {ADDRESS}/24 dev lan0",
        "link set lan1 up",
        "link set lan0 up",
    ]:
        subprocess.run(["ip", *step.split()], check=True)


def answers(url: str) -> bool:
    scheme, place = url.split("://")
    # The authority is checked by another test.
    context = ssl.create_default_context()
    context.check_hostname = False
    context.verify_mode = ssl.CERT_NONE
    connection = (
        http.client.HTTPSConnection(place, context=context)
        if scheme == "https"
        else http.client.HTTPConnection(place)
    )
    try:
        connection.request("GET", "/health")
        return connection.getresponse().status == 200
    except (OSError, http.client.HTTPException):
        return False


def announcement() -> str:
    with Zeroconf(interfaces=[ADDRESS]) as neighbour:
        found = neighbour.get_service_info(SERVICE, f"jarvis.{SERVICE}", timeout=120_000)
    return f"{found.server} {' '.join(found.parsed_addresses())} {found.port}" if found else ""


def main(jarvis: str) -> None:
    make_lan()
    with subprocess.Popen([jarvis, "serve", "--json"], stdout=subprocess.PIPE) as host:
        try:
            assert host.stdout is not None
            host.stdout.readline()
            urls = [
                f"https://{ADDRESS}:7743",
                f"http://{ADDRESS}:7743",
                f"http://{ADDRESS}:7700",
                "http://127.0.0.1:7700",
            ]
            seen = {
                "announced": announcement(),
                "link": json.loads(subprocess.check_output([jarvis, "pair", "--json"]))["url"],
                "answers": [url for url in urls if answers(url)],
            }
            print(json.dumps(seen))
        finally:
            host.terminate()


if __name__ == "__main__":
    main(sys.argv[1])
