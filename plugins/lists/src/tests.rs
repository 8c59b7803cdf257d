use jarvis_sdk::prelude::*;
use jarvis_sdk::testing::FakeHost;

use crate::english;
use crate::items::{AddToList, RemoveFromList};
use crate::reading::ReadList;
use crate::whole::{CreateList, DeleteList};

fn add(host: &FakeHost, item: &str, list: Option<&str>) -> String {
    host.run::<AddToList>(json!({"item": item, "list": list})).unwrap().message
}

fn remove(host: &FakeHost, item: &str) -> String {
    host.run::<RemoveFromList>(json!({"item": item})).unwrap().message
}

fn read(host: &FakeHost, list: Option<&str>, text: &str) -> String {
    host.run_with::<ReadList>(json!({"list": list}), Request::new(text)).unwrap().message
}

#[test]
fn commands_json_is_current() {
    jarvis_sdk::assert_commands_json!();
}

#[test]
fn several_items_are_told_apart() {
    let split = |said, list| english::items(said, list).join("|");
    assert_eq!(split("some tea, rice, and oat milk", "shopping"), "tea|rice|oat milk");
    assert_eq!(split("fish and chips and peas", "shopping"), "fish and chips|peas");
    assert_eq!(split("1,000 staples", "shopping"), "1,000 staples");
    assert_eq!(split("wash and fold towels", "to-do"), "wash and fold towels");
}

#[test]
fn names_are_forgiving_and_nothing_is_listed_twice() {
    let host = FakeHost::new();
    assert_eq!(add(&host, "lemons", None), "Added lemons to your shopping list.");
    assert_eq!(
        add(&host, "a lemon and rice", Some("my Grocery List")),
        "Added rice to your shopping list. It already had a lemon."
    );
    assert_eq!(add(&host, "pegs", Some("camping trip")), "Added pegs to a new camping trip list.");
    assert_eq!(add(&host, "rope", None), "Added rope to your camping trip list.");
    assert_eq!(add(&host, "something", None), "What should I add?");
    assert_eq!(
        read(&host, Some("camping"), ""),
        "Your camping trip list has 2 items: pegs and rope."
    );
    assert_eq!(read(&host, Some("to do"), ""), "Your to-do list is empty.");
    assert_eq!(read(&host, None, "name my lists"), "You have 2 lists: shopping and camping trip.");
    let has_rice = read(&host, Some("shopping"), "is there any rice on there");
    assert_eq!(has_rice, "Yes, your shopping list has rice.");
}

#[test]
fn removal_finds_the_list_and_asks_when_unsure() {
    let host = FakeHost::new();
    add(&host, "oat milk, goat milk, jam and tea", None);
    add(&host, "stamps", Some("errands"));
    assert_eq!(remove(&host, "that"), "Took stamps off your errands list.");
    assert_eq!(
        remove(&host, "jam and milk"),
        "Took jam off your shopping list. Which one: oat milk or goat milk?"
    );
    assert_eq!(remove(&host, "the last item"), "Took tea off your shopping list.");
    assert_eq!(remove(&host, "soap"), "I can't find soap on any list.");
    assert_eq!(read(&host, None, ""), "Your shopping list has 2 items: oat milk and goat milk.");
}

#[test]
fn more_can_be_added_without_naming_the_list_again() {
    let host = FakeHost::new();
    assert_eq!(host.pre_route::<AddToList>("add jam"), None);
    add(&host, "tea", Some("picnic"));
    let claimed = host.pre_route::<AddToList>("Oh, and add jam to it as well.");
    assert_eq!(claimed, Some(json!({"item": "jam", "list": "picnic"})));
    for other in ["add five minutes", "add this song to my favourites", "play jam", "add"] {
        assert_eq!(host.pre_route::<AddToList>(other), None, "{other}");
    }
}

#[test]
fn a_long_list_is_read_in_parts() {
    let host = FakeHost::new();
    add(&host, "b, c, d, e, f, g, h, i, j, k, l", None);
    assert_eq!(
        read(&host, None, ""),
        "Your shopping list has 11 items: b, c, d, e, f, g, h, i. Say \"more\" for the other 3."
    );
    let rest = host.act::<ReadList>("more").unwrap();
    assert_eq!((rest.kind, &*rest.message), (ResponseKind::Success, "J, k and l."));
}

#[test]
fn losing_items_is_confirmed_by_word_or_button() {
    let host = FakeHost::new();
    let delete = |text| host.run_with::<DeleteList>(json!({"list": "gifts"}), Request::new(text));
    let _ = host.run::<CreateList>(json!({"list": "a list for gifts"})).unwrap();
    add(&host, "scarf", None);
    let asked = delete("clear the gifts list").unwrap();
    assert_eq!(asked.message, "Your gifts list has 1 item. Clear it?");
    assert_eq!((asked.kind, asked.buttons.len()), (ResponseKind::Confirm, 2));
    assert_eq!(delete("yes").unwrap().message, "Your gifts list is now empty.");

    add(&host, "socks", None);
    let _ = delete("").unwrap();
    let _ = host.act::<DeleteList>("cancel").unwrap();
    assert_eq!(delete("").unwrap().kind, ResponseKind::Confirm);
    assert_eq!(host.act::<DeleteList>("remove").unwrap().message, "Deleted your gifts list.");
    assert_eq!(read(&host, None, ""), "You have no lists yet.");
}
