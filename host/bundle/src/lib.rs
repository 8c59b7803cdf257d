//! The packages that ship inside the binary.
