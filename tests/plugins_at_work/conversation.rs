//! A plugin's own questions, its hooks and its buttons.

use super::transit;

#[test]
fn its_own_questions_are_asked() {
    transit(1).converse(&[
        ("when is the next tram", "Where are you waiting?"),
        ("the harbour", "harbour."),
        ("describe a tram route", "Which route shall I look up?"),
        ("express", "Route express is a loop."),
    ]);
}

#[test]
fn hooks_that_are_not_listed_are_called() {
    assert_eq!(transit(1).ask("ding ding home"), "At noon from Elm Street.");
}

#[test]
fn a_button_is_pressed_in_everyday_words_but_not_by_a_request_or_a_negation() {
    let home = transit(1);
    let after_buttons = |words| home.chat(&["ding ding home", words]).remove(1);
    assert_eq!(after_buttons("the next one please"), "Pressed next.");
    assert_eq!(after_buttons("yeah, remind me"), "Pressed remind.");
    for words in ["tell me a joke", "remind me to buy milk at noon", "don't remind me"] {
        let reply = after_buttons(words);
        assert!(!reply.contains("Pressed"), "{words}: {reply}");
    }
}
