//! Secrets that a plugin uses without reading, and sensitive values that it must not let slip.

mod blanked;
mod framing;
#[cfg(test)]
mod fuzz;
mod scrub;
mod sealed;
mod sensitive;
mod unseal;

pub use blanked::Blanked;
pub use sealed::{Placeholders, SealedSecrets};
pub use sensitive::Sensitive;
pub use unseal::Unsealer;
