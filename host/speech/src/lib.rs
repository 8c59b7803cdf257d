//! Transcription and voices.
