"""Rewrites the all-MiniLM-L6-v2 sentence embedder as GGUF."""

import json
from pathlib import Path

import gguf
from safetensors.numpy import load


def write_minilm(path: Path, weights: bytes, settings: bytes, vocabulary: bytes) -> None:
    config = json.loads(settings)
    words = vocabulary.decode().rstrip("\n").split("\n")
    special = {w for w in words if w.startswith("[") and w.endswith("]")}
    out = gguf.GGUFWriter(path, "bert")
    out.add_name("all-MiniLM-L6-v2")
    out.add_block_count(config["num_hidden_layers"])
    out.add_context_length(config["max_position_embeddings"])
    out.add_embedding_length(config["hidden_size"])
    out.add_feed_forward_length(config["intermediate_size"])
    out.add_head_count(config["num_attention_heads"])
    out.add_layer_norm_eps(config["layer_norm_eps"])
    out.add_causal_attention(False)
    out.add_pooling_type(gguf.PoolingType.MEAN)
    out.add_tokenizer_model("bert")
    out.add_token_type_count(config["type_vocab_size"])
    out.add_token_list(
        [w if w in special else w[2:] if w.startswith("##") else "\u2581" + w for w in words]
    )
    out.add_token_types(
        [gguf.TokenType.CONTROL if w in special else gguf.TokenType.NORMAL for w in words]
    )
    names = gguf.get_tensor_name_map(gguf.MODEL_ARCH.BERT, config["num_hidden_layers"])
    for old, tensor in load(weights).items():
        if not old.startswith("pooler") and not old.endswith("position_ids"):
            new = names.get_name(old, try_suffixes=(".weight", ".bias"))
            if new is None:
                raise ValueError(f"GGUF has no name for the tensor {old}")
            half = tensor.ndim == 2 and not new.startswith(("position_embd", "token_types"))
            out.add_tensor(new, tensor.astype("f2" if half else "f4"))
    out.write_header_to_file()
    out.write_kv_data_to_file()
    out.write_tensors_to_file()
    out.close()
