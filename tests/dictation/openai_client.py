"""Asks for transcripts with the official client, and prints what came back as JSON."""

import json
import sys
import zlib
from pathlib import Path

import openai
from openai.types import Model
from openai.types.audio import TranscriptionVerbose


def main(url: str, key: str, recording: str, not_sound: str) -> None:
    client = openai.OpenAI(base_url=f"{url}/v1", api_key=key, max_retries=0)
    create, file = client.audio.transcriptions.create, Path(recording)
    verbose = create(model="whisper-1", file=file, response_format="verbose_json")
    timed = create(
        model="whisper-1",
        file=file,
        response_format="verbose_json",
        timestamp_granularities=["word", "segment"],
    )
    # The client takes whatever comes, unless it is told to check.
    for answer in (verbose, timed):
        TranscriptionVerbose.model_validate(answer.to_dict(), strict=True)
    assert verbose.words is None
    for segment in verbose.segments or []:
        text = segment.text.encode()
        assert abs(segment.compression_ratio - len(text) / len(zlib.compress(text))) < 0.1, segment
        assert segment.tokens and -2 < segment.avg_logprob < 0, segment
        assert 0 <= segment.no_speech_prob < 1, segment
    models = [*client.models.list(), client.models.retrieve("whisper-1")]
    found: dict[str, object] = {
        "text": create(model="whisper-1", file=file, language="en", prompt="Monday, letter").text,
        "srt": create(model="whisper-1", file=file, response_format="srt"),
        "starts": [segment.start for segment in verbose.segments or []],
        "words": [word.to_dict() for word in timed.words or []],
        "models": [Model.model_validate(model.to_dict(), strict=True).id for model in models],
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
