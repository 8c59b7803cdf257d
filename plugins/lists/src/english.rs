//! What this plugin reads in English.

use jarvis_sdk::english::{has_any, words};

use crate::shelf::Removal;

pub const DEFAULT_LIST: &str = "shopping";
const TO_DO: &str = "to-do";

/// Things with "and" in their names.
const PAIRS: &str = "salt and vinegar, cheese and onion, mac and cheese, macaroni and cheese, \
    fish and chips, half and half, sweet and sour, gin and tonic, pork and beans, fruit and nut, \
    cookies and cream, black and white, oil and vinegar, ben and jerry, head and shoulders";

fn is_among(word: &str, set: &str) -> bool {
    set.split(' ').any(|one| one.eq_ignore_ascii_case(word))
}

/// The lists that every home has, whether or not they have been used.
pub fn is_standard(name: &str) -> bool {
    [DEFAULT_LIST, TO_DO].contains(&name)
}

/// "my grocery list" gives "shopping", and "the list" gives nothing.
pub fn list_name(said: &str) -> Option<String> {
    let said = said.trim().trim_end_matches(['.', '!', '?']);
    let opening = "a an the my our this that it list lists for of called named";
    // "A new list" has no name, but "New York" and "new baby" keep their first word.
    let mut name: Vec<&str> = said.split_whitespace().collect();
    while let [first, rest @ ..] = &name[..]
        && (is_among(first, opening)
            || (*first == "new" && rest.first().is_none_or(|next| is_among(next, opening))))
    {
        name.remove(0);
    }
    name.pop_if(|last| is_among(last, "list lists"));
    let name = name.join(" ");
    match words(&name).concat().as_str() {
        "" => None,
        "shopping" | "grocery" | "groceries" | "groceryshopping" | "shop" => {
            Some(DEFAULT_LIST.to_owned())
        }
        "todo" | "todos" | "task" | "tasks" | "thingstodo" => Some(TO_DO.to_owned()),
        _ => Some(name),
    }
}

/// Words that stand in for an item without naming one.
pub fn is_vague(item: &str) -> bool {
    let vague = "a an the some new this that these those it them item items thing things something";
    let is_blank = item.chars().all(|c| c.is_whitespace() || c.is_ascii_punctuation());
    let words = words(item);
    is_blank || !words.is_empty() && words.iter().all(|word| is_among(word, vague))
}

pub fn points_back(item: &str) -> bool {
    has_any(item, &["it", "that", "this", "them", "those", "these"])
}

/// The place that "the last item" or "the first one" names in a list of this length.
pub fn position(said: &str, length: usize) -> Option<usize> {
    let mut words = words(said);
    words.retain(|word| !is_among(word, "the one item thing entry line"));
    match words.join(" ").as_str() {
        "last" => length.checked_sub(1),
        word => ["first", "second", "third", "fourth", "fifth"].iter().position(|one| *one == word),
    }
}

/// Splits "milk, eggs and bread". A task such as "wash and fold the towels" stays whole.
pub fn items(said: &str, list: &str) -> Vec<String> {
    let has_tasks = list == TO_DO || has_any(list, &["chore", "chores", "jobs", "errands"]);
    let parts: Vec<&str> = said.trim().trim_end_matches(['.', '!']).split(", ").collect();
    let mut items = Vec::new();
    for part in &parts {
        let part = part.trim().trim_start_matches("and ");
        let pieces = split_at_and(part);
        let are_short = pieces.iter().all(|piece| piece.split_whitespace().count() <= 4);
        if are_short && (!has_tasks || parts.len() > 1) {
            items.extend(pieces);
        } else {
            items.push(part.to_owned());
        }
    }
    let bare = |item: &String| item.trim().trim_start_matches("some ").to_owned();
    items.iter().map(bare).filter(|item| !item.is_empty()).collect()
}

fn split_at_and(text: &str) -> Vec<String> {
    let mut pieces: Vec<String> = Vec::new();
    for piece in text.split(" and ") {
        let is_pair = |before: &str| {
            let (before, after) = (words(before), words(piece));
            let (Some(left), Some(right)) = (before.last(), after.first()) else { return false };
            let joined = format!("{left} and {right}");
            PAIRS.split(", ").any(|pair| joined == pair || joined.strip_suffix('s') == Some(pair))
        };
        match pieces.last_mut() {
            Some(before) if is_pair(before) => *before = format!("{before} and {piece}"),
            _ => pieces.push(piece.to_owned()),
        }
    }
    pieces
}

/// The "jam" of "oh and add jam to it as well", unless the words may be for something else.
pub fn further_item(said: &str) -> Option<String> {
    let said = said.trim().trim_end_matches(['.', '!']);
    let words: Vec<&str> = said.split_whitespace().collect();
    let verb =
        words.iter().position(|w| !is_among(w.trim_end_matches(','), "oh and also now please"))?;
    let mut item = words[verb + 1..].join(" ");
    for ending in [" please", " too", " as well", " to it", " to that", " on it"] {
        item.truncate(item.strip_suffix(ending).unwrap_or(&item).trim_end_matches(',').len());
    }
    let elsewhere = "to on in at for second seconds minute minutes hour hours alarm timer reminder";
    let is_item = !item.split(' ').any(|word| is_among(word, elsewhere)) && !is_vague(&item);
    (is_among(words[verb], "add") && is_item).then_some(item)
}

pub fn asks_for_all_lists(said: &str) -> bool {
    has_any(said, &["lists"])
}

/// The "rice" of "is there rice on the list".
pub fn item_in_question(said: &str) -> Option<String> {
    let words = words(said);
    let (first, rest) =
        words.split_first().filter(|(first, _)| is_among(first, "is are do did"))?;
    let end = rest.iter().position(|word| is_among(word, "on in"))?;
    let padding = "i we you have put add got there any already still anything much";
    let item: Vec<&str> =
        rest[..end].iter().map(String::as_str).filter(|word| !is_among(word, padding)).collect();
    let item = item.join(" ");
    let is_about_an_item = is_among(first, "is are") || has_any(said, &["have", "put", "add"]);
    (is_about_an_item && !is_vague(&item)).then_some(item)
}

pub fn removal(said: &str) -> Removal {
    let clears = has_any(said, &["clear", "empty", "wipe", "reset", "everything"]);
    if clears { Removal::Clear } else { Removal::Delete }
}
