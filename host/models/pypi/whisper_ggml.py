"""Rewrites a CTranslate2 Whisper model in whisper.cpp's format."""

import io
import struct
from pathlib import Path

import numpy as np


def read_ctranslate2(data: bytes) -> dict[str, np.ndarray]:
    """Tensors of a CTranslate2 model.bin, binary version 6."""
    stream = io.BytesIO(data)

    def unpack(layout: str) -> tuple[int, ...]:
        return struct.unpack("<" + layout, stream.read(struct.calcsize("<" + layout)))

    def text() -> str:
        return stream.read(unpack("H")[0])[:-1].decode()

    unpack("I"), text(), unpack("I")
    tensors = {}
    for _ in range(unpack("I")[0]):
        name = text()
        shape = unpack("I" * unpack("B")[0])
        kind, size = unpack("BI")
        tensors[name] = np.frombuffer(
            stream.read(size), ["f4", "i1", "i2", "i4", "f2"][kind]
        ).reshape(shape)
    return tensors


def mel_filters(bands: int) -> np.ndarray:
    """Slaney-scale filter bank for 16 kHz audio and a 400-point FFT."""
    step = np.log(6.4) / 27
    mels = np.linspace(0, 15 + np.log(8) / step, bands + 2)
    edges = np.where(mels < 15, mels * 200 / 3, 1000 * np.exp(step * (mels - 15)))
    bins = np.linspace(0, 8000, 201)
    low, mid, high = edges[:-2, None], edges[1:-1, None], edges[2:, None]
    triangle = np.minimum((bins - low) / (mid - low), (high - bins) / (high - mid))
    return np.asarray(np.maximum(0, triangle) * 2 / (high - low), "f4")


def token_bytes(vocabulary: bytes) -> list[bytes]:
    """Undo GPT-2's printable spelling of bytes, up to the first special token."""
    plain = [*range(33, 127), *range(161, 173), *range(174, 256)]
    byte_of = {chr(b): b for b in plain}
    byte_of |= {chr(256 + i): b for i, b in enumerate(b for b in range(256) if b not in plain)}
    tokens = vocabulary.decode().split("\n")
    return [bytes(byte_of[c] for c in token) for token in tokens[: tokens.index("<|endoftext|>")]]


def whisper_tensors(source: dict[str, np.ndarray], layers: dict[str, int]) -> dict[str, np.ndarray]:
    """Rename to whisper.cpp's names, splitting the fused attention projections."""
    out = {"decoder.token_embedding.weight": source["decoder/embeddings/weight"]}

    def norm(old: str, new: str) -> None:
        out[f"{new}.weight"], out[f"{new}.bias"] = source[f"{old}/gamma"], source[f"{old}/beta"]

    def linear(old: str, *new: str) -> None:
        for part in ("weight", "bias"):
            for name, piece in zip(new, np.split(source[f"{old}/{part}"], len(new)), strict=True):
                if not (part == "bias" and name.endswith(".key")):
                    out[f"{name}.{part}"] = piece

    for conv in ("conv1", "conv2"):
        out[f"encoder.{conv}.weight"] = source[f"encoder/{conv}/weight"]
        out[f"encoder.{conv}.bias"] = source[f"encoder/{conv}/bias"].reshape(-1, 1)
    norm("encoder/layer_norm", "encoder.ln_post")
    norm("decoder/layer_norm", "decoder.ln")
    for side, count in layers.items():
        out[f"{side}.positional_embedding"] = source[f"{side}/position_encodings/encodings"]
        for i in range(count):
            old, new = f"{side}/layer_{i}", f"{side}.blocks.{i}"
            norm(f"{old}/self_attention/layer_norm", f"{new}.attn_ln")
            linear(
                f"{old}/self_attention/linear_0",
                *(f"{new}.attn.{p}" for p in ("query", "key", "value")),
            )
            linear(f"{old}/self_attention/linear_1", f"{new}.attn.out")
            norm(f"{old}/ffn/layer_norm", f"{new}.mlp_ln")
            linear(f"{old}/ffn/linear_0", f"{new}.mlp.0")
            linear(f"{old}/ffn/linear_1", f"{new}.mlp.2")
            if side == "decoder":
                norm(f"{old}/attention/layer_norm", f"{new}.cross_attn_ln")
                linear(f"{old}/attention/linear_0", f"{new}.cross_attn.query")
                linear(
                    f"{old}/attention/linear_1", f"{new}.cross_attn.key", f"{new}.cross_attn.value"
                )
                linear(f"{old}/attention/linear_2", f"{new}.cross_attn.out")
    return out


def write_whisper(path: Path, model: bytes, vocabulary: bytes) -> None:
    source = read_ctranslate2(model)
    sides = ("encoder", "decoder")
    layers = {
        s: sum(n.startswith(s) and n.endswith("ffn/linear_0/bias") for n in source) for s in sides
    }
    bands = source["encoder/conv1/weight"].shape[1]
    header = [0x67676D6C, len(source["decoder/embeddings/weight"])]
    for side in sides:
        header += [
            *source[f"{side}/position_encodings/encodings"].shape,
            int(source[f"{side}/num_heads"]),
            layers[side],
        ]
    tokens = token_bytes(vocabulary)
    with path.open("wb") as out:
        out.write(struct.pack("<14i", *header, bands, 1, bands, 201) + mel_filters(bands).tobytes())
        out.write(
            struct.pack("<i", len(tokens)) + b"".join(struct.pack("<i", len(t)) + t for t in tokens)
        )
        for name, tensor in whisper_tensors(source, layers).items():
            half = tensor.ndim > 1 and name.endswith(".weight")
            out.write(
                struct.pack(
                    f"<{3 + tensor.ndim}i", tensor.ndim, len(name), half, *tensor.shape[::-1]
                )
            )
            out.write(name.encode() + tensor.astype("f2" if half else "f4").tobytes())
