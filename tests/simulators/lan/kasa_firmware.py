"""How simulated Kasa devices answer requests, in the IOT and the SMART dialect."""

import base64
from dataclasses import dataclass, field

from harness import Json

LIGHTING = "smartlife.iot.smartbulb.lightingservice"
CATEGORIES = {
    "": "plug.powerstrip.sub-plug",
    "brightness": "kasa.switch.outlet.sub-dimmer",
    "fan_speed_level": "kasa.switch.outlet.sub-fan",
}


@dataclass
class Firmware:
    name: str
    model: str
    kind: str
    # Of KLAP, or of the AES transport's login. 0 for the legacy protocol.
    version: int = 0
    is_aes: bool = False
    answers_udp_commands: bool = True
    light: Json = field(default_factory=dict)
    outlets: list[str] = field(default_factory=list)
    # The brightness or speed of outlets that have one.
    levels: dict[str, Json] = field(default_factory=dict)
    mac: str = ""
    # The names of what is on: the device, or its outlets.
    on: set[str] = field(default_factory=set)

    def states(self) -> Json:
        names = self.outlets or [self.name]
        return {name: {"on": name in self.on, **self.level(name)} for name in names}

    def level(self, name: str) -> Json:
        return self.levels.get(name, self.light)

    def answer(self, request: Json) -> Json:
        return self.smart(request) if self.kind.startswith("SMART.") else self.iot(request)

    def switch(self, name: str, is_on: bool) -> None:
        (self.on.add if is_on else self.on.discard)(name)

    def outlet_ids(self) -> dict[str, str]:
        return {f"8006{self.mac.replace(':', '')}{at:02}": n for at, n in enumerate(self.outlets)}

    def iot(self, request: Json) -> Json:
        children = request.pop("context", {}).get("child_ids", [])
        names = [self.outlet_ids()[child] for child in children] or self.outlets or [self.name]
        reply: Json = {}
        for service, methods in request.items():
            results = {m: self.iot_call(service, m, a, names) for m, a in methods.items()}
            is_known = any(result is not None for result in results.values())
            known = {m: {**r, "err_code": 0} for m, r in results.items() if r is not None}
            reply[service] = (
                known if is_known else {"err_code": -1, "err_msg": "module not support"}
            )
        return reply

    def iot_call(self, service: str, method: str, arguments: Json, names: list[str]) -> Json | None:
        is_bulb = self.kind == "IOT.SMARTBULB"
        if (service, method) == ("system", "get_sysinfo"):
            return self.sysinfo()
        if (service, method) == ("system", "set_relay_state") and not is_bulb:
            for name in names:
                self.switch(name, arguments["state"] == 1)
            return {}
        is_level = method in ("set_brightness", "set_dimmer_transition")
        if service == "smartlife.iot.dimmer" and is_level and self.light:
            self.light["brightness"] = arguments["brightness"]
            return {}
        if (service, method) == (LIGHTING, "transition_light_state") and is_bulb:
            if self.name in self.on or arguments.get("ignore_default") == 1:
                self.light.update({key: arguments[key] for key in self.light if key in arguments})
            self.switch(self.name, arguments["on_off"] == 1)
            return self.light_state()
        if method == "get_realtime" and is_bulb:
            return {"power_mw": 0}
        if method == "get_time":
            return {"year": 2026, "month": 1, "mday": 1, "hour": 0, "min": 0, "sec": 0}
        return {"index": 39} if method == "get_timezone" else None

    def light_state(self) -> Json:
        if self.name in self.on:
            return {"on_off": 1, **self.light}
        return {"on_off": 0, "dft_on_state": self.light}

    def sysinfo(self) -> Json:
        info: Json = {"alias": self.name, "model": self.model, "sw_ver": "1.0.0", "hw_ver": "1.0"}
        info |= {"deviceId": f"8006{self.mac.replace(':', '')}", "rssi": -50}
        if self.kind == "IOT.SMARTBULB":
            info |= {"mic_type": self.kind, "mic_mac": self.mac.replace(":", "")}
            info |= {"is_dimmable": 1, "is_color": 1, "is_variable_color_temp": 1}
            return info | {"light_state": self.light_state(), "preferred_state": []}
        info |= {"type": self.kind, "mac": self.mac, "feature": "TIM", "led_off": 0, "on_time": 0}
        if self.outlets:
            children = [
                {"id": child, "alias": name, "state": int(name in self.on), "on_time": 0}
                for child, name in self.outlet_ids().items()
            ]
            return info | {"children": children, "child_num": len(children)}
        info["dev_name"] = "Smart Wi-Fi Dimmer" if self.light else "Smart Wi-Fi Plug"
        return info | {"relay_state": int(self.name in self.on), **self.light}

    def smart(self, request: Json, outlet: str | None = None) -> Json:
        name = self.outlet_ids()[outlet] if outlet else self.name
        params = request.get("params") or {}
        result: Json = {}
        match request.get("method"):
            case "multipleRequest":
                calls = params["requests"]
                result["responses"] = [
                    {"method": call["method"], **self.smart(call, outlet)} for call in calls
                ]
            case "control_child":
                result["responseData"] = self.smart(params["requestData"], params["device_id"])
            case "component_nego":
                result = self.components(outlet)
            case "get_device_info":
                result = self.device_info(outlet)
            case "set_device_info":
                level = self.level(name)
                level.update({key: params[key] for key in level if key in params})
                self.switch(name, params.get("device_on", name in self.on))
            case "get_child_device_list":
                start = params.get("start_index", 0)
                page = [self.device_info(child) for child in self.outlet_ids()][start : start + 1]
                result = {"child_device_list": page, "start_index": start, "sum": len(self.outlets)}
            case "get_child_device_component_list":
                each = [{"device_id": id_, **self.components(id_)} for id_ in self.outlet_ids()]
                result = {"child_component_list": each, "start_index": 0, "sum": len(each)}
            case "get_device_time":
                result = {"timestamp": 1767225600, "time_diff": 0, "region": "UTC"}
            case _:
                return {"error_code": -1002}
        return {"error_code": 0, "result": result}

    def components(self, outlet: str | None) -> Json:
        names = ["device", "time"]
        names += ["child_device", "control_child"] if self.outlets and not outlet else []
        level = self.level(self.outlet_ids()[outlet] if outlet else self.name)
        names += ["brightness"] if "brightness" in level else []
        return {"component_list": [{"id": name, "ver_code": 1} for name in names]}

    def device_info(self, outlet: str | None) -> Json:
        name = self.outlet_ids()[outlet] if outlet else self.name
        info: Json = {"nickname": base64.b64encode(name.encode()).decode(), "type": self.kind}
        info |= {"device_id": outlet or self.mac, "mac": self.mac.replace(":", "-")}
        info |= {"model": self.model, "fw_ver": "1.0.0 Build 1", "hw_ver": "1.0"}
        if outlet:
            info["category"] = CATEGORIES[next(iter(self.level(name)), "")]
        if outlet or not self.outlets:
            info["device_on"] = name in self.on
        return info | self.level(name)
