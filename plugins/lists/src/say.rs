//! Choosing and filling in the messages about lists.

use jarvis_sdk::message;
use jarvis_sdk::wording::{alternatives, list, sentence, series};

use crate::english;

pub fn all_lists(names: &[String]) -> String {
    message!("all-lists", count = names.len(), names = list(names))
}

pub fn which_list(names: &[String]) -> String {
    message!("which-list", names = alternatives(names))
}

pub fn no_list(name: &str, names: &[String]) -> String {
    message!("no-list", name, count = names.len(), names = list(names))
}

pub fn added(added: &[String], had: &[String], name: &str, is_new: bool) -> String {
    let is_new = is_new && !english::is_standard(name);
    match (added, had) {
        (_, []) => message!("added", added = list(added), name, is_new),
        ([], _) => message!("had-all", had = list(had), name),
        _ => message!("added-some", added = list(added), had = list(had), name, is_new),
    }
}

pub fn removed(removed: &[String], absent: &[String], name: &str) -> String {
    match (removed, absent) {
        ([], []) => String::new(),
        (_, []) => message!("removed", removed = list(removed), name),
        ([], _) => message!("removed-none", absent = alternatives(absent), name),
        _ => message!("removed-some", removed = list(removed), absent = alternatives(absent), name),
    }
}

/// What an undo has put `back` and taken `off`.
pub fn undone(back: &[String], off: &[String], name: &str, is_gone: bool) -> String {
    match (back, off) {
        ([], []) if is_gone => message!("removal-done", name, removal = "delete"),
        ([], [_, ..]) => message!("removed", removed = list(off), name),
        ([] | [_, _, _, _, _, ..], _) => message!("list-back", name),
        _ => message!("items-back", items = list(back), name),
    }
}

pub fn which_item(so_far: &str, items: &[String]) -> String {
    let question = message!("which-item", items = alternatives(items));
    format!("{so_far} {question}").trim_start().to_owned()
}

pub fn has(found: &[String], item: &str, name: &str) -> String {
    match found {
        [] => message!("lacks", item, name),
        _ => message!("has", items = list(found), name),
    }
}

/// Reads `items`, after which so many are `left`.
pub fn part(name: &str, items: &[String], left: usize, is_sequel: bool) -> String {
    let count = items.len() + left;
    let items = if left == 0 { list(items) } else { series(items) };
    let said = sentence(&match (is_sequel, count) {
        (false, _) => message!("contents", name, count, items),
        (true, 0) => message!("no-more"),
        (true, _) => items,
    });
    if left == 0 { said } else { format!("{said} {}", message!("say-more", count = left)) }
}
