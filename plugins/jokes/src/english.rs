//! Reading the topic that was asked for, in English.

use jarvis_sdk::english::words;

/// Words that describe any joke at all.
const PRAISE: &str = "a an the some any me about another new good best great nice cool funny \
    really very short quick clean silly bad corny dad kids random joke jokes pun puns one";

/// The topic without its flattery, if anything is left.
pub fn subject(topic: &str) -> Option<String> {
    let mut words = words(topic);
    words.retain(|word| PRAISE.split_whitespace().all(|praise| praise != word));
    (!words.is_empty()).then(|| words.join(" "))
}
