//! The rules in a manifest's `network`, `discovery` and `sealed-to` lists.

mod discovery;
mod rule;
mod zone;

pub use discovery::DiscoveryRule;
pub use rule::{HostPattern, NetworkRule, Scheme};
pub use zone::Zone;

/// A line of a manifest that cannot be granted as it is written.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("`{}` is not allowed: {cause}.", crate::text::printable(rule))]
pub struct RuleError {
    pub rule: String,
    pub cause: String,
}

impl RuleError {
    pub(crate) fn new(rule: &str, cause: impl Into<String>) -> Self {
        Self { rule: rule.chars().take(100).collect(), cause: cause.into() }
    }
}

fn parse_port(text: &str) -> Result<u16, &'static str> {
    let port = text.parse().ok().filter(|&port| port != 0 && !text.starts_with('+'));
    port.ok_or("a port is a number from 1 to 65535")
}
