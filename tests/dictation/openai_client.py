"""Asks for transcripts with the official client, and prints what came back as JSON."""

import json
import sys
from pathlib import Path

import openai


def main(url: str, key: str, recording: str, not_sound: str) -> None:
    client = openai.OpenAI(base_url=f"{url}/v1", api_key=key, max_retries=0)
    create, file = client.audio.transcriptions.create, Path(recording)
    verbose = create(model="whisper-1", file=file, response_format="verbose_json")
    found: dict[str, object] = {
        "text": create(model="whisper-1", file=file, language="en", prompt="Monday, letter").text,
        "srt": create(model="whisper-1", file=file, response_format="srt"),
        "starts": [segment.start for segment in verbose.segments or []],
    }
    try:
        create(model="whisper-1", file=Path(not_sound))
    except openai.BadRequestError as error:
        found["bad"] = error.message
    try:
        stranger = client.with_options(api_key="not-a-key").audio.transcriptions
        stranger.create(model="whisper-1", file=Path(not_sound))
    except openai.AuthenticationError as error:
        found["stranger"] = error.status_code
    print(json.dumps(found))


if __name__ == "__main__":
    main(*sys.argv[1:])
