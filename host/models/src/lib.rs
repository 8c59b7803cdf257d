//! Finds, checks, downloads and imports model files.
