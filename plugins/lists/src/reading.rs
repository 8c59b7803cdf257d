//! Reading lists out.

use jarvis_sdk::Effect;
use jarvis_sdk::prelude::*;

use crate::shelf::{List, Shelf, Topic};
use crate::{english, items, say};

const AT_A_TIME: usize = 8;

/// Read out what is on a list, or say which lists there are.
#[derive(Arguments)]
pub struct ReadList {
    /// The list's name.
    list: Option<String>,
}

impl Command for ReadList {
    const EFFECT: Effect = Effect::Reads;

    fn run(self, request: &Request) -> Result<Response> {
        let shelf = Shelf::load()?;
        let names = shelf.names();
        let index = match self.list.as_deref().and_then(english::list_name) {
            Some(name) => match shelf.find(&name) {
                None if english::is_standard(&name) => {
                    return Ok(read(&List { name, items: Vec::new() }, &names, request));
                }
                None => return Ok(Response::success(say::no_list(&name, &names))),
                found => found,
            },
            None if english::asks_for_all_lists(&request.text) => {
                let data = json!({"lists": names});
                return Ok(Response::success(say::all_lists(&names)).data(data));
            }
            None => shelf.implied(&Topic::of(request)).or(shelf.named(english::DEFAULT_LIST)),
        };
        let list = index.map(|index| &shelf.lists[index]);
        Ok(list.map_or_else(|| shelf.ask_which(), |list| read(list, &names, request)))
    }

    fn act(_more: &str, request: &Request) -> Result<Response> {
        let topic = Topic::of(request);
        Ok(chunk(true, &topic.unread, topic.list.as_deref().unwrap_or_default()))
    }
}

fn read(list: &List, names: &[String], request: &Request) -> Response {
    let response = match english::item_in_question(&request.text) {
        Some(item) => Response::success(say::has(&items::like(list, &item), &item, &list.name))
            .metadata(json!(Topic::about(&list.name))),
        None => chunk(false, &list.items, &list.name),
    };
    response.data(json!({"list": list.name, "items": list.items, "lists": names}))
}

fn chunk(is_sequel: bool, items: &[String], list: &str) -> Response {
    // Nobody wants to say "more" for the sake of one or two.
    let length = if items.len() > AT_A_TIME + 2 { AT_A_TIME } else { items.len() };
    let (now, later) = items.split_at(length);
    let message = say::part(list, now, later.len(), is_sequel);
    let response =
        if later.is_empty() { Response::success(message) } else { Response::chunked(message) };
    response.metadata(json!(Topic { unread: later.to_vec(), ..Topic::about(list) }))
}
