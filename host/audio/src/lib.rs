//! Microphones, speakers, audio files, resampling and voice activity.
