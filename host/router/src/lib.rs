//! Words and a vocabulary in, calls out.
