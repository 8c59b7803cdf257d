"""Zigbee2MQTT on a broker at a loopback port, with the real one's habits.

It retains no state, answers late and with all that it remembers, tells of a failure only in its
log, and announces its lights to Home Assistant as well. Orders come as `console.py` describes.
"""

import argparse
import asyncio
import itertools
import json
import time
from socket import IPPROTO_TCP, TCP_NODELAY, socket
from typing import Any, cast

import paho.mqtt.client as mqtt
from console import obey
from paho.mqtt.enums import CallbackAPIVersion
from zigbee_devices import THERMOMETER, Device, Json, crowd, household

BASE = "zigbee2mqtt"
GROUP, GROUPED = "cooking lights", ["kitchen/ceiling", "kitchen/counter"]


class Bridge:
    def __init__(self, client: mqtt.Client, devices: list[Device]) -> None:
        self.client, self.devices = client, {device.name: device for device in devices}
        for number, device in enumerate(devices, 1):
            device.address = f"0x00158d00{number:08x}"
        self.members = [self.devices[name] for name in GROUPED]
        #: The names of devices that never answer, and the seconds until that is logged.
        self.unplugged: list[str] = []
        self.timeout = 10.0
        self.commands: list[Json] = []
        self.reported_at = 0.0

    def report(self) -> Json:
        """The commands since the last call. Times are `time.monotonic()`."""
        commands, self.commands = self.commands, []
        return {"commands": commands, "reported_at": self.reported_at}

    def __setattr__(self, name: str, value: Any) -> None:
        """The orders `reports`, `rename`, `remove` and `publish` are carried out, not kept."""
        if name == "reports":
            self.reported_at = time.monotonic()
            for device, change in value.items():
                self.tell(self.devices[device], change)
        elif name == "rename":
            device = self.devices[value[1]] = self.devices.pop(value[0])
            self.send(device.name, "", retain=True)
            device.name = value[1]
            self.list_devices()
            self.tell(device, {})
        elif name == "remove":
            del self.devices[value]
            self.list_devices()
        elif name == "publish":
            for topic, payload in value.items():
                text = payload if isinstance(payload, str) else json.dumps(payload)
                self.client.publish(topic, text, qos=1, retain=True).wait_for_publish()
        else:
            super().__setattr__(name, value)

    def send(self, topic: str, payload: Any, retain: bool = False) -> mqtt.MQTTMessageInfo:
        text = payload if isinstance(payload, str) else json.dumps(payload, separators=(",", ":"))
        return self.client.publish(f"{BASE}/{topic}", text, retain=retain)

    def log(self, level: str, message: str) -> None:
        self.send("bridge/logging", {"level": level, "message": f"z2m: {message}"})

    def list_devices(self) -> None:
        coordinator = {"ieee_address": "0x00", "friendly_name": "Coordinator", "definition": None}
        listed = [coordinator, *(device.listed() for device in self.devices.values())]
        self.send("bridge/devices", listed, retain=True)

    def announce(self) -> None:
        # With its own reports echoed, the broker would drop some of what it waits for.
        orders = [f"{'+/' * depth}{verb}" for depth in (1, 2, 3) for verb in ("set", "get")]
        self.client.subscribe([(f"{BASE}/{topic}", 0) for topic in [*orders, "bridge/state"]])
        self.list_devices()
        members = [{"ieee_address": device.address, "endpoint": 1} for device in self.members]
        self.send("bridge/groups", [{"id": 1, "friendly_name": GROUP, "members": members}], True)
        for device in self.devices.values():
            self.send(f"{device.name}/availability", {"state": "online"}, retain=True)
        for device in self.members:
            about = {"identifiers": [f"zigbee2mqtt_{device.address}"], "name": device.name}
            config = {"command_topic": f"{BASE}/{device.name}/set", "device": about}
            topic = f"homeassistant/light/{device.address}/light/config"
            self.client.publish(topic, json.dumps(config), retain=True)
        self.send("bridge/state", {"state": "online"}, retain=True)

    def tell(self, device: Device, change: Json) -> None:
        device.state |= {key: value for key, value in change.items() if key != "action"}
        payload = device.state | change | {"linkquality": 87}
        self.send(device.name, payload)
        self.log("info", f"MQTT publish: topic '{BASE}/{device.name}', payload '{payload}'")

    async def answer(self, name: str, verb: str, order: Json) -> None:
        if verb == "set":
            self.commands.append({"at": time.monotonic(), "device": name, "set": order})
        if name == GROUP:
            for member in self.members if verb == "set" else []:
                self.tell(member, order)
            self.send(GROUP, self.members[0].state)
        elif name not in self.devices:
            self.log("error", f"Entity '{name}' is unknown")
        elif name in self.unplugged:
            # Something else that it remembers is published meanwhile.
            self.tell(self.devices[name], {})
            await asyncio.sleep(self.timeout)
            cause = "Error: ZCL command genOnOff.on({}) failed (timed out after 10000ms)"
            self.log(
                "error", f"Publish '{verb}' '{next(iter(order))}' to '{name}' failed: '{cause}'"
            )
        else:
            await asyncio.sleep(self.devices[name].delay)
            await self.carry_out(self.devices[name], order if verb == "set" else {})

    async def carry_out(self, device: Device, order: Json) -> None:
        if "position" in device.state and order and order.get("state") != "STOP":
            goal = order.get("position", 100 if order.get("state") == "OPEN" else 0)
            while gap := goal - device.state["position"]:
                await asyncio.sleep(1)
                position = device.state["position"] + max(-40, min(40, gap))
                self.tell(device, {"position": position, "state": "OPEN" if position else "CLOSE"})
            return
        if "lock_state" in device.state and order:
            order = order | {"lock_state": f"{order['state'].lower()}ed"}
        if "color" in order or "color_temp" in order:
            order = order | {"color_mode": "xy" if "color" in order else "color_temp"}
        self.tell(device, order)

    async def chatter(self, rate: float) -> None:
        """The crowd's thermometers report in turn, each time another reading."""
        talkers = [it for it in self.devices.values() if it.exposes is THERMOMETER][1:]
        start = time.monotonic()
        for count, device in enumerate(itertools.cycle(talkers)):
            await asyncio.sleep(start + count / rate - time.monotonic())
            self.tell(device, {"temperature": 15 + (device.state["temperature"] - 14) % 10})


async def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("port", type=int)
    parser.add_argument("--login", nargs=2, metavar=("USER", "PASSWORD"))
    parser.add_argument("--devices", type=int, default=0, help="so many, beside the usual few")
    parser.add_argument("--changes", type=float, default=0, help="among those, each second")
    options, loop, online = parser.parse_args(), asyncio.get_running_loop(), asyncio.Event()
    client = mqtt.Client(CallbackAPIVersion.VERSION2)
    bridge = Bridge(client, household() + crowd(options.devices))

    def receive(_client: mqtt.Client, _data: None, message: mqtt.MQTTMessage) -> None:
        name, _, verb = message.topic.removeprefix(f"{BASE}/").rpartition("/")
        if verb in ("set", "get"):
            answer = bridge.answer(name, verb, json.loads(message.payload))
            asyncio.run_coroutine_threadsafe(answer, loop)
        elif (name, verb) == ("bridge", "state") and not message.retain:
            loop.call_soon_threadsafe(online.set)

    def greet(*_: Any) -> None:
        cast(socket, client.socket()).setsockopt(IPPROTO_TCP, TCP_NODELAY, 1)
        loop.call_soon_threadsafe(bridge.announce)

    client.on_connect, client.on_message = greet, receive
    client.will_set(f"{BASE}/bridge/state", '{"state":"offline"}', retain=True)
    client.reconnect_delay_set(1, 1)
    if options.login:
        client.username_pw_set(*options.login)
    client.connect("127.0.0.1", options.port)
    client.loop_start()
    await online.wait()
    chatter = [loop.create_task(bridge.chatter(options.changes))] if options.changes else []
    await obey(bridge)
    for task in chatter:
        task.cancel()


if __name__ == "__main__":
    asyncio.run(main())
