"""Drives the simulated satellite with aioesphomeapi, the client that Home Assistant uses.

Usage: esphome_client.py PORT [KEY]
"""

import asyncio
import json
import sys
from typing import Any

from aioesphomeapi.client import APIClient
from aioesphomeapi.model import VoiceAssistantEventType, VoiceAssistantTimerEventType


async def drive(port: str, key: str | None = None) -> None:
    client = APIClient("127.0.0.1", int(port), None, noise_psk=key)
    await client.connect(login=True)
    features = (await client.device_info()).voice_assistant_feature_flags
    entities, _ = await client.list_entities_services()
    states: asyncio.Queue[Any] = asyncio.Queue()
    chunks: asyncio.Queue[bytes] = asyncio.Queue()

    async def start(*_: Any) -> int:
        return 0

    async def stop(_: bool) -> None:
        sys.exit("The satellite ended its run.")

    async def hear(chunk: bytes, *_: Any) -> None:
        chunks.put_nowait(chunk)

    client.subscribe_states(states.put_nowait)
    client.subscribe_voice_assistant(handle_start=start, handle_stop=stop, handle_audio=hear)
    wake_words = (await client.get_voice_assistant_configuration(60)).active_wake_words
    chunk = await chunks.get()
    client.send_voice_assistant_event(VoiceAssistantEventType.VOICE_ASSISTANT_RUN_END, {})
    started = VoiceAssistantTimerEventType.VOICE_ASSISTANT_TIMER_STARTED
    client.send_voice_assistant_timer_event(started, "1", "tea", 180, 180, True)
    client.media_player_command(entities[-1].key, volume=0.25)
    while getattr(await states.get(), "volume", None) != 0.25:
        pass
    await client.disconnect()
    seen = {"features": features, "wake_words": wake_words, "chunk_bytes": len(chunk)}
    print(json.dumps({"event": "done", "entities": [it.name for it in entities], **seen}))


if __name__ == "__main__":
    asyncio.run(drive(*sys.argv[1:]))
