//! Which message is chosen, and how values go into it.

use jarvis_messages::{Error, Messages};
use serde_json::json;

use crate::{english, say};

#[test]
fn the_language_falls_back_to_a_wider_one_and_then_to_english() {
    let files = [("en", "hi = Hello\nbye = Bye"), ("DE", "hi = Hallo"), ("de-CH", "hi = Grüezi")];
    let messages = Messages::parse(files).unwrap();
    let said = ["de", "De-at", "de_ch", "en-GB", "fr", ""]
        .map(|language| say(&messages, language, "hi", json!({})).unwrap());
    assert_eq!(said, ["Hallo", "Hallo", "Grüezi", "Hello", "Hello", "Hello"]);
    assert_eq!(say(&messages, "de", "bye", json!({})).unwrap(), "Bye");
    assert_eq!(say(&messages, "de", "yo", json!({})), Err(Error::Unknown("yo".into())));
}

#[test]
fn shared_messages_stand_behind_a_package_s_own() {
    fn shareable(messages: Messages) -> impl Send + Sync {
        messages
    }
    shareable(Messages::default());
    assert_eq!(say(&Messages::default(), "de", "jarvis-cancel", json!({})).unwrap(), "Cancel");
    let own = english("jarvis-cancel = Never mind").unwrap();
    assert_eq!(say(&own, "en", "jarvis-cancel", json!({})).unwrap(), "Never mind");
    let ordinals = [1, 2, 3, 11, 22, 113]
        .map(|number| say(&own, "en", "jarvis-ordinal", json!({"number": number})).unwrap());
    assert_eq!(ordinals, ["1st", "2nd", "3rd", "11th", "22nd", "113th"]);
}

#[test]
fn plurals_follow_the_file_s_language() {
    let text = "cups = { $count ->\n [one] one\n *[other] many\n}";
    let messages = Messages::parse([("en", text), ("fr", text)]).unwrap();
    let said = ["en", "fr"].map(|tag| say(&messages, tag, "cups", json!({"count": 0})).unwrap());
    assert_eq!(said, ["many", "one"]);
}

#[test]
fn values_stay_as_they_are() {
    let messages = english("it = <{ $it }>\nsecret = no\nnumber = { NUMBER($it) }").unwrap();
    for (value, said) in [
        (json!("{ secret } $it"), "<{ secret } $it>"),
        (json!("007"), "<007>"),
        (json!(true), "<true>"),
        (json!(null), "<>"),
        (json!(2.5), "<2.5>"),
        (json!(2027.0), "<2027>"),
        (json!(u64::MAX), "<18446744073709551615>"),
    ] {
        assert_eq!(say(&messages, "en", "it", json!({"it": value})).unwrap(), said);
    }
    assert_eq!(say(&messages, "en", "number", json!({"it": "few"})).unwrap(), "few");
}

#[test]
fn a_missing_or_nested_value_is_named() {
    let messages = english("hi = Hello, { $name }").unwrap();
    let errors = [json!({}), json!({"name": []})]
        .map(|values| say(&messages, "en", "hi", values).unwrap_err().to_string());
    assert_eq!(errors[0], "The message \"hi\" needs the value \"name\".");
    assert_eq!(errors[1], "The message \"hi\" needs text or a number as \"name\".");
}

#[test]
fn a_file_saved_on_windows_reads_like_any_other() {
    let messages = english("\u{FEFF}# Note\r\npoem =\r\n    one\r\n\r\n    two\r\n").unwrap();
    assert_eq!(say(&messages, "en", "poem", json!({})).unwrap(), "one\n\ntwo");
}
