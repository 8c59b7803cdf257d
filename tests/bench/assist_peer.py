"""Home Assistant's sentence matcher and speech engine behind the `jarvis plan` interface.

Usage: assist_peer.py [--whisper FASTER_WHISPER_FOLDER] --home HOME.json < requests.jsonl

This is the template matcher alone, with no LLM agent. Choosing devices from its slots is ours.
"""

import argparse
import json
import os
import sys
import time
from pathlib import Path

import hassil
import home_assistant_intents
from score import Json

PLAIN = {
    "HassGetState": "get_device_state",
    "HassClimateGetTemperature": "get_device_state",
    "HassGetCurrentTime": "get_current_time",
    "HassGetCurrentDate": "get_current_time",
    "HassGetWeather": "get_weather",
    "HassTimerStatus": "check_timers",
    "HassCancelTimer": "cancel_timer",
    "HassCancelAllTimers": "cancel_timer",
    "HassPauseTimer": "pause_timer",
    "HassUnpauseTimer": "resume_timer",
}
TIMED = {
    "HassStartTimer": ("set_timer", 1),
    "HassIncreaseTimer": ("adjust_timer", 1),
    "HassDecreaseTimer": ("adjust_timer", -1),
}
LISTS = {
    "HassListAddItem": "add_to_list",
    "HassShoppingListAddItem": "add_to_list",
    "HassListRemoveItem": "remove_from_list",
    "HassListCompleteItem": "remove_from_list",
    "HassShoppingListCompleteItem": "remove_from_list",
}
# intent: (domain, action, the slot that holds the value)
ACTIONS: dict[str, tuple[str | None, str, str | None]] = {
    "HassTurnOn": (None, "turn_on", None),
    "HassTurnOff": (None, "turn_off", None),
    "HassSetPosition": (None, "set_position", "position"),
    "HassFanSetSpeed": ("fan", "set_speed", "percentage"),
    "HassClimateSetTemperature": ("climate", "set_temperature", "temperature"),
    "HassSetVolume": ("media_player", "set_volume", "volume_level"),
    "HassMediaPause": ("media_player", "pause", None),
    "HassMediaUnpause": ("media_player", "play", None),
    "HassMediaNext": ("media_player", "next", None),
    "HassMediaPrevious": ("media_player", "previous", None),
    "HassMediaPlayerMute": ("media_player", "mute", None),
    "HassMediaPlayerUnmute": ("media_player", "unmute", None),
    "HassVacuumStart": ("vacuum", "start", None),
    "HassVacuumCleanArea": ("vacuum", "start", None),
    "HassVacuumReturnToBase": ("vacuum", "dock", None),
    "HassLawnMowerStartMowing": ("lawn_mower", "start", None),
    "HassLawnMowerDock": ("lawn_mower", "dock", None),
}
LIGHT = {
    "brightness": "set_brightness",
    "color": "set_color",
    "temperature": "set_color_temperature",
}
ON_OFF = {
    "cover": ("open", "close"),
    "valve": ("open", "close"),
    "lock": ("lock", "unlock"),
    "vacuum": ("start", "stop"),
}


def targets(slots: Json, domain: str | None, home: list[Json], room: str | None) -> list[Json]:
    wanted = {
        "name": slots.get("name"),
        "domain": slots.get("domain", domain),
        "class": slots.get("device_class"),
    }
    if domain != "vacuum":  # a vacuum's area is where it goes, not where it is
        wanted |= {"area": slots.get("area"), "floor": slots.get("floor")}
    found = [d for d in home if all(v is None or d.get(k) == v for k, v in wanted.items())]
    if not {"name", "area", "floor", "everywhere"} & set(slots):
        return [d for d in found if d.get("area") == room] or found
    return found


def calls_for(intent: str, slots: Json, home: list[Json], room: str | None) -> list[Json] | None:
    """An Assist intent as calls; None for an intent that has no counterpart."""
    if intent in PLAIN:
        return [{"command": PLAIN[intent]}]
    if intent in LISTS:
        return [{"command": LISTS[intent], "arguments": {"item": slots["item"].strip()}}]
    if intent in TIMED:
        command, sign = TIMED[intent]
        seconds = sum(
            int(slots.get(u, 0)) * n for u, n in (("hours", 3600), ("minutes", 60), ("seconds", 1))
        )
        label = {"label": slots["name"].strip()} if "name" in slots else {}
        return [{"command": command, "arguments": {"seconds": sign * seconds, **label}}]
    domain: str | None
    slot: str | None
    if intent == "HassLightSet":
        slot = next(s for s in LIGHT if s in slots)
        domain, action, value = "light", LIGHT[slot], slots[slot]
    elif intent == "HassSetVolumeRelative":
        step = slots["volume_step"]
        domain, value = "media_player", None if isinstance(step, str) else abs(step)
        action = "volume_down" if step == "down" or (value and step < 0) else "volume_up"
    elif intent in ACTIONS:
        domain, action, slot = ACTIONS[intent]
        value = slots.get(slot) if slot else None
    else:
        return None
    calls = []
    for device in targets(slots, domain, home, room):
        pair = ON_OFF.get(device["domain"]) if action in ("turn_on", "turn_off") else None
        arguments = {
            "action": pair[action == "turn_off"] if pair else action,
            "devices": [device["id"]],
        }
        calls.append(
            {
                "command": "control_device",
                "arguments": arguments | ({} if value is None else {"value": value}),
            }
        )
    return calls


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--home", type=Path, required=True)
    parser.add_argument("--whisper")
    options = parser.parse_args()
    home = json.loads(options.home.read_text())["devices"]
    intents = hassil.Intents.from_dict(home_assistant_intents.get_intents("en"))
    names = [(d["name"], d["name"], {"domain": d["domain"]}) for d in home]
    lists = {"name": hassil.TextSlotList.from_tuples(names, allow_template=False)}
    for place in ("area", "floor"):
        lists[place] = hassil.TextSlotList.from_strings(
            sorted({d[place] for d in home if d.get(place)})
        )
    if options.whisper:
        from faster_whisper import WhisperModel

        threads = min(usable_cores(), 8)  # as many as Jarvis takes
        whisper = WhisperModel(options.whisper, compute_type="int8", cpu_threads=threads)
    hassil.recognize_best("warm up", intents, slot_lists=lists)
    for line in sys.stdin:
        request, start = json.loads(line), time.perf_counter()
        text, room = request.get("text"), request.get("room")
        if "audio" in request:
            text = "".join(
                s.text for s in whisper.transcribe(request["audio"], beam_size=1, language="en")[0]
            )
        context = {"area": {"value": room, "text": room}} if room else None
        match = hassil.recognize_best(
            text,
            intents,
            slot_lists=lists,
            intent_context=context,
            best_slot_name="name",
            language="en",
        )
        calls = None
        if match:
            slots = {name: entity.value for name, entity in match.entities.items()}
            if (match.intent_metadata or {}).get("slot_combination") == "domain_all":
                slots["everywhere"] = True
            calls = calls_for(match.intent.name, slots, home, room)
        print(
            json.dumps(
                {"heard": text, "calls": calls or [], "ms": 1000 * (time.perf_counter() - start)}
            ),
            flush=True,
        )


if __name__ == "__main__":
    main()
