//! Everything that this plugin says in English.

pub mod hearing;

use jarvis_sdk::english::{alternatives, count, list, sentence};

use crate::shelf::{List, Removal};

pub const ADD_WHAT: &str = "What should I add?";
pub const REMOVE_WHAT: &str = "What should I take off?";
pub const CALLED_WHAT: &str = "What should the list be called?";
pub const NAME_TOO_LONG: &str = "That name is too long. What should the list be called?";
pub const TOO_MANY_LISTS: &str = "There are too many lists already. Delete one first.";
pub const TOO_WORDY: &str = "That's too much to add at once. Try a few things at a time.";
pub const NOTHING_PENDING: &str = "There's no list waiting to be deleted.";

pub fn full(name: &str) -> String {
    format!("Your {name} list is full. Take something off first.")
}

pub fn all_lists(names: &[String]) -> String {
    match names {
        [] => "You have no lists yet.".to_owned(),
        _ => format!("You have {}: {}.", count(names.len(), "list"), list(names)),
    }
}

pub fn which_list(names: &[String]) -> String {
    format!("Which list: {}?", alternatives(names))
}

pub fn no_list(name: &str, names: &[String]) -> String {
    format!("There's no {name} list. {}", all_lists(names))
}

pub fn created(name: &str, is_new: bool) -> String {
    match is_new {
        true => format!("Created your {name} list."),
        false => format!("Your {name} list already exists."),
    }
}

pub fn added(added: &[String], had: &[String], name: &str, is_new: bool) -> String {
    let whose = if is_new && !hearing::is_standard(name) { "a new" } else { "your" };
    let done = format!("Added {} to {whose} {name} list.", list(added));
    match (added, had) {
        (_, []) => done,
        ([], _) => format!("Your {name} list already has {}.", list(had)),
        _ => format!("{done} It already had {}.", list(had)),
    }
}

pub fn removed(removed: &[String], absent: &[String], name: &str) -> String {
    let done = format!("Took {} off your {name} list.", list(removed));
    match (removed, absent) {
        ([], []) => String::new(),
        (_, []) => done,
        ([], _) => format!("I can't find {} on your {name} list.", alternatives(absent)),
        _ => format!("{done} I can't find {}.", alternatives(absent)),
    }
}

pub fn which_item(so_far: &str, items: &[String]) -> String {
    format!("{so_far} Which one: {}?", alternatives(items)).trim_start().to_owned()
}

pub fn on_no_list(item: &str) -> String {
    format!("I can't find {item} on any list.")
}

pub fn has(found: &[String], item: &str, name: &str) -> String {
    match found {
        [] => format!("No, I can't find {item} on your {name} list."),
        _ => format!("Yes, your {name} list has {}.", list(found)),
    }
}

pub fn opening(List { name, items }: &List) -> String {
    match items.len() {
        0 => format!("Your {name} list is empty"),
        amount => format!("Your {name} list has {}:", count(amount, "item")),
    }
}

pub fn part(opening: &str, items: &[String], left: usize) -> String {
    match left {
        0 if opening.is_empty() && items.is_empty() => "That's everything.".to_owned(),
        0 => sentence(&format!("{opening} {}", list(items))),
        _ => {
            let items = sentence(&format!("{opening} {}", items.join(", ")));
            format!("{items} Say \"more\" for the other {left}.")
        }
    }
}

pub fn removal_verb(removal: Removal) -> &'static str {
    match removal {
        Removal::Delete => "Delete",
        Removal::Clear => "Clear",
    }
}

pub fn confirm_removal(List { name, items }: &List, removal: Removal) -> String {
    format!("Your {name} list has {}. {} it?", count(items.len(), "item"), removal_verb(removal))
}

pub fn removal_done(name: &str, removal: Removal) -> String {
    match removal {
        Removal::Delete => format!("Deleted your {name} list."),
        Removal::Clear => format!("Your {name} list is now empty."),
    }
}
