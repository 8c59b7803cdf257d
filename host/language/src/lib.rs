//! Language model providers, prompt formats and embeddings.
