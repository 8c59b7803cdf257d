//! Package format, signatures, git registries and version resolution.
