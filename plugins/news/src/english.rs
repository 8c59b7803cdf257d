//! Everything that this plugin says in English.

use jarvis_sdk::english::{duration, sentence};

pub const NOTHING: &str = "Your feeds have no headlines.";
pub const OPENING: &str = "Here are the headlines.";
pub const MORE: &str = "Say \"more\" for the rest.";

pub fn old_news(seconds: u64) -> String {
    format!("I can't reach your feeds, so these are from {} ago.", duration(seconds / 60 * 60))
}

pub fn not_a_feed(setting: &str) -> String {
    format!(
        "The address in {setting} is not an RSS or Atom feed. Run `jarvis secret set news {setting}`."
    )
}

pub fn read_out(headlines: &[String]) -> String {
    headlines.iter().map(|headline| sentence(headline)).collect::<Vec<_>>().join(" ")
}

pub fn context(headlines: &[String]) -> String {
    format!("News headlines: {}", read_out(headlines))
}
