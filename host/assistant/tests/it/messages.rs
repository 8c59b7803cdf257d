use std::collections::BTreeSet;

use crate::{name_at, sources};

#[test]
fn every_message_that_is_said_is_written_and_the_other_way_round() {
    let sources = sources();
    let calls = sources.iter().flat_map(|(_, text)| text.split("say!(").skip(1));
    let ids = calls.filter_map(|call| call.split_once('"')).map(|(_, rest)| name_at(rest));
    // Those with this prefix are shared with plugins, and come with `jarvis-messages`.
    let said: BTreeSet<_> = ids.filter(|id| !id.starts_with("jarvis-")).collect();
    let lines = include_str!("../../messages/en.ftl").lines();
    let written: BTreeSet<_> =
        lines.map(name_at).filter(|id| id.starts_with(char::is_alphabetic)).collect();
    assert_eq!(said.symmetric_difference(&written).collect::<Vec<_>>(), [&""; 0]);
}
