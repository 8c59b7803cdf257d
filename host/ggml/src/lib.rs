//! The one copy of ggml that speech recognition and the language models share.
